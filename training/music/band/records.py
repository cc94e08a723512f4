"""A full band's record, with all that an arranger puts round the chords."""

import random
from collections.abc import Callable

from training.music.band import guitar, keys, single_notes, songs, two_hands
from training.music.band.arranger import Lines, Part, performed
from training.music.band.feel import Feel, any_rhythm
from training.music.band.voicings import Hands, at_or_above
from training.music.harmony import scale_of
from training.music.lines import Line, Placed, next_pitch
from training.music.performance import Performance
from training.music.truth import as_played, with_thirds

_POP: dict[Part, float] = {keys.pad: 4, keys.stabs: 3, keys.arpeggio: 2.5, keys.broken: 1, keys.guide_tones: 3}
_POP |= {guitar.strum: 3, guitar.picking: 1.5, guitar.power_chords: 3, songs.skank: 1, two_hands.pulsing: 1}
_ROCK: dict[Part, float] = {guitar.power_chords: 12, guitar.picking: 1, keys.pad: 1, two_hands.boogie: 1}
_MOST_LINES = 15


def record(sheet: Placed, feel: Feel, tunes: list[Line], rng: random.Random) -> Performance:
    """Many players, some of whom rest, decorate the chords, double the tune or keep to a figure of their own."""
    lines: Lines = {}
    bandsmen, players = (_ROCK, rng.randint(1, 3)) if rng.random() < 0.25 else (_POP, rng.randint(1, 5))
    for player in range(players):
        (part,) = rng.choices(list(bandsmen), list(bandsmen.values()))
        first = rng.randrange(len(sheet)) if player and rng.random() < 0.3 else 0
        lines[part.__name__, player] = part(sheet[first:], feel, rng, rng.random() < 0.2)
    labels = as_played(sheet, [note for line in lines.values() for note in line], has_bass=True)
    lines["bass", 0] = single_notes.bass(sheet, feel, rng)
    for player, tune in enumerate(filter(None, tunes)):
        lines["tune", player] = tune
        if rng.random() < 0.4:
            lines["second voice", player] = _second_voice(tune, sheet, rng)
    for player in range(rng.randrange(3)):
        line = single_notes.song(sheet, feel, rng, rng.randint(50, 76))
        lines["counter-melody", player] = line + (_second_voice(line, sheet, rng) if rng.random() < 0.4 else [])
    labels = with_thirds(labels, [note for line in lines.values() for note in line])
    lines = {name: _mannered(line, feel, rng) for name, line in lines.items()}
    for player in range(rng.choice((0, 0, 1, 2, 3))):
        lines["double", player] = _double(rng.choice(list(lines.values())), feel, rng)
    for extra, chance in _EXTRAS.items():
        if rng.random() < chance:
            lines[extra.__name__.strip("_"), 0] = extra(sheet, feel, rng)
    return performed(dict(list(lines.items())[:_MOST_LINES]), labels, feel, rng)


def _mannered(line: Line, feel: Feel, rng: random.Random) -> Line:
    """Some players let their notes ring into the next chord, slide up to them, or come in ahead of the bar."""
    manner = rng.random()
    if manner < 0.1:
        ring = rng.uniform(0.1, 0.6)
        return [(onset, length + ring, pitch) for onset, length, pitch in line]
    if manner < 0.17:
        slid, step = {onset for onset, length, _ in line if length > 0.4 and rng.random() < 0.3}, rng.choice((1, 2))
        graces = [(onset, 0.12, pitch - step) for onset, _, pitch in line if onset in slid]
        return graces + [(on + 0.12 * (on in slid), length - 0.12 * (on in slid), pitch) for on, length, pitch in line]
    if manner < 0.25:
        early = rng.choice((feel.eighth, 1 / feel.steps))
        pushed = {onset for onset, _, _ in line if onset and not onset % 2 and rng.random() < 0.4}
        kept = [note for note in line if note[0] + early not in pushed]
        return [(on - early * (on in pushed), length + early * (on in pushed), pitch) for on, length, pitch in kept]
    return line


def _double(line: Line, feel: Feel, rng: random.Random) -> Line:
    """The same part on another sound, or a delay that is written out."""
    delay, octave = rng.choice((0, 0, 0, 0.03, 1 / feel.steps, feel.eighth, 0.75)), rng.choice((0, 0, 12))
    return [(onset + delay, length, pitch + octave) for onset, length, pitch in line]


def _second_voice(tune: Line, sheet: Placed, rng: random.Random) -> Line:
    """In thirds, sixths or octaves, or as an echo."""
    scale, (step, delay) = scale_of(sheet[0][2]), rng.choice(((-2, 0), (-2, 0), (5, 0), (-7, 0), (13, 0), (1, 0.75)))
    return [(onset + delay, length, next_pitch(pitch + step, scale, -1)) for onset, length, pitch in tune]


def _drone(sheet: Placed, feel: Feel, rng: random.Random) -> Line:
    """The tonic or the dominant, or both, high above every chord."""
    pitches = [67 + (sheet[0][2].key.tonic + step - 7) % 12 for step in rng.choice(((0,), (7,), (0, 7), (2, 7)))]
    strokes = any_rhythm(feel, rng).strokes(sheet[0][0], sheet[-1][1])[:: rng.choice((1, 1, 8))]
    ends = [*(stroke.onset for stroke in strokes[1:]), sheet[-1][1]]
    return [(s.onset, (end - s.onset) * 0.9, pitch) for s, end in zip(strokes, ends, strict=True) for pitch in pitches]


def _decoration(sheet: Placed, feel: Feel, rng: random.Random) -> Line:
    """A player whose chords lean on their neighbours in the scale, or come before the band's."""
    hands, rhythm, leaning, line = Hands(rng, own_bass=False), any_rhythm(feel, rng), rng.uniform(0.2, 0.5), []
    early = rng.choice((0, 0, feel.eighth))
    for start, end, harmony in sheet:
        upper = hands.upper(harmony.chord)[-rng.randint(2, 4) :]
        for onset, room, _ in rhythm.strokes(max(start - early, 0), max(end - early, 0.25)):
            moved, way = rng.sample(upper, rng.randint(1, 2)) if rng.random() < leaning else [], rng.choice((1, -1))
            line += [(onset, room * 0.8, next_pitch(p, scale_of(harmony), way) if p in moved else p) for p in upper]
    return line


def _percussion(sheet: Placed, feel: Feel, rng: random.Random) -> Line:
    """A shaker, congas or a guitar's dead strings on a pitched channel: the same few keys under every chord."""
    lowest, length = rng.randint(36, 70), rng.choice((0.05, 0.1, 0.2, 0.4))
    pitches, rhythm = [lowest + rng.randrange(12) for _ in range(rng.choice((1, 1, 2, 3, 4)))], any_rhythm(feel, rng)
    strokes, together = rhythm.strokes(sheet[0][0], sheet[-1][1]), rng.random() < 0.3
    hits = [(stroke, pitches if together else [pitches[stroke.place % len(pitches)]]) for stroke in strokes]
    return [(stroke.onset, min(length, stroke.room * 0.9), pitch) for stroke, struck in hits for pitch in set(struck)]


def _fills(sheet: Placed, feel: Feel, rng: random.Random) -> Line:
    """Runs that lead into some of the chords, through the scale or by semitones."""
    floor, gap, chromatic, line = rng.randint(40, 80), rng.choice((1, 0.5)) / feel.steps, rng.random() < 0.3, []
    for start, _, harmony in rng.sample(sheet, len(sheet) // 4):
        pitch, way = at_or_above(floor, rng.choice(harmony.chord.tones)), rng.choice((1, -1))
        for before in range(rng.randint(3, 9)):
            line += [(start - before * gap, gap * 0.95, pitch)] * (start >= before * gap)
            pitch = next_pitch(pitch, range(12) if chromatic else scale_of(harmony), way)
    return line


_EXTRAS: dict[Callable[[Placed, Feel, random.Random], Line], float] = {  # chances
    single_notes.hook: 0.35,
    _drone: 0.25,
    _decoration: 0.35,
    _percussion: 0.25,
    _fills: 0.35,
}
