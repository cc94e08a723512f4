"""A writer's sketch: one way of playing, kept up through a progression that comes round again."""

import random

from chordd.symbolic.theory.chord import Chord
from training.music.band import guitar, keys, single_notes, two_hands
from training.music.band.arranger import Lines, Part, made_up_tune, performed
from training.music.band.feel import Feel, offbeats
from training.music.band.sheets import any_sheet, as_written
from training.music.band.voicings import Hands
from training.music.harmony import Harmony, scale_of
from training.music.lines import Line, Placed, next_pitch
from training.music.performance import Performance
from training.music.truth import as_played


def skank(section: Placed, feel: Feel, rng: random.Random, _own_bass: bool) -> Line:
    """Short chords that leave every change to the bassist."""
    hands, rhythm, length = Hands(rng, own_bass=False), offbeats(feel, rng), rng.uniform(0.12, 0.5)
    return [
        (onset, min(length, room), pitch)
        for start, end, harmony in section
        for pitches in [hands.upper(harmony.chord)]
        for onset, room, _ in rhythm.strokes(start, end)
        for pitch in pitches
    ]


# Who plays a sketch: the share, and the chance that a bassist joins.
_SKETCHERS: dict[Part, tuple[float, float]] = {
    two_hands.oom_pah: (7, 0),
    two_hands.low_figure: (3, 0),
    two_hands.rolled: (3, 0.2),
    two_hands.pulsing: (2.5, 0.1),
    two_hands.boogie: (1, 0),
    skank: (3, 1),
    keys.pad: (2, 0.8),
    keys.stabs: (1.5, 0.6),
    keys.arpeggio: (2, 0.4),
    keys.broken: (1, 0.2),
    keys.ballad: (1.5, 0),
    guitar.strum: (1, 0.4),
    guitar.picking: (1.5, 0.2),
}
_PALETTES = ("as written", "as written", "pop", "pop", "sevenths", "slashes", "jazz")


def sketch(rng: random.Random, part: Part | None = None) -> Performance:
    """One way of playing, kept up through a progression and its repeats, often under a tune."""
    feel = Feel.any(rng)
    part = part or rng.choices(list(_SKETCHERS), [share for share, _ in _SKETCHERS.values()])[0]
    sheet, has_bass = _round_and_round(feel, rng), part in _SKETCHERS and rng.random() < _SKETCHERS[part][1]
    chord_notes = part(sheet, feel, rng, not has_bass)
    lines: Lines = {(part.__name__, 0): chord_notes}
    if has_bass:
        lines["bass", 0] = single_notes.bass(sheet, feel, rng)
    if rng.random() < (0.85 if part is two_hands.low_figure else 0.5):
        lines["tune", 0] = made_up_tune(sheet, feel, chord_notes, rng)
    return performed(lines, as_played(sheet, chord_notes, has_bass=has_bass), feel, rng)


def riff(rng: random.Random) -> Performance:
    """One note at a time and nobody else. Unlike a tune, it keeps coming back to the root of its chord."""
    feel = Feel.any(rng)
    sheet, up = any_sheet(feel, rng, 12, "as written"), rng.choice((12, 12, 24))
    line = [(onset, length, pitch + up) for onset, length, pitch in single_notes.bass(sheet, feel, rng)]
    triads = [(start, end, each._replace(chord=each.chord.simplified("triads"))) for start, end, each in sheet]
    return performed({("riff", 0): line}, triads, feel, rng)


def combo(rng: random.Random) -> Performance:
    """A bassist, who mostly walks, under a player who leaves the roots out."""
    feel, palette = Feel.any(rng), rng.choice(("jazz", "jazz", "jazz", "sevenths"))
    sheet = any_sheet(feel, rng, 12, palette)
    chord_notes = keys.comping(sheet, feel, rng, False)
    lines = {("comping", 0): chord_notes, ("bass", 0): single_notes.bass(sheet, feel, rng, walking=rng.random() < 0.7)}
    if rng.random() < 0.25:
        lines["tune", 0] = made_up_tune(sheet, feel, chord_notes, rng)
    return performed(lines, as_played(sheet, chord_notes, has_bass=True), feel, rng)


def _round_and_round(feel: Feel, rng: random.Random) -> Placed:
    """A few bars, two to four times. A repeat may go another way, so that memory is not always right."""
    bars, palette = rng.choice((2, 4, 4, 4, 6, 8, 8)), rng.choice(_PALETTES)
    whole = _with_voice_leading(any_sheet(feel, rng, 2 * bars, palette), feel, rng)
    length, sheet = bars * feel.bar_beats, []
    for turn in range(rng.choice((2, 2, 3)) + (bars < 4)):
        parting = length - feel.bar_beats * rng.randint(1, bars) if turn and rng.random() < 0.25 else length
        for low, high, shift in ((0, parting, turn * length), (length + parting, 2 * length, (turn - 1) * length)):
            spans = [(max(start, low), min(end, high), harmony) for start, end, harmony in whole]
            sheet += [(start + shift, end + shift, harmony) for start, end, harmony in spans if end > start]
    return sheet


def _with_voice_leading(sheet: Placed, feel: Feel, rng: random.Random) -> Placed:
    """Inversions and passing notes that let the bass move by step, and suspensions that resolve."""
    share, led = rng.choice((0.0, 0.25, 0.5)), []
    for (start, end, harmony), (*_, following) in zip(sheet, [*sheet[1:], sheet[0]], strict=True):
        chord, goal = harmony.chord, following.chord.bass
        halves = [chord]
        if chord.bass == chord.root and chord.type.suffix in ("", "m", "7", "m7") and rng.random() < share:
            ways = [[Chord(chord.root, chord.type, tone)] for tone in chord.tones[1:3] if _a_step(tone, goal)]
            if end - start >= feel.bar_beats:
                ways += [[chord, later] for later in _later_halves(harmony, goal)]
                ways += [[Chord.of(chord.root, "sus4"), chord]] * (chord.type.suffix == "")
            halves = [as_written(each) for each in rng.choice(ways or [halves])]
        edges = [start, *[start + (end - start + 1) // 2][: len(halves) - 1], end]
        led += [(a, b, harmony._replace(chord=each)) for a, b, each in zip(edges, edges[1:], halves, strict=False)]
    return led


def _later_halves(harmony: Harmony, goal: int) -> list[Chord]:
    root, minor = harmony.chord.root, harmony.chord.type.suffix.startswith("m")
    seventh = next_pitch(root + 12, scale_of(harmony), -1) % 12
    suffix = "m7" if minor else "7" if (root - seventh) % 12 == 2 else "maj7"
    if minor and (root - seventh) % 12 != 2:
        return []
    basses = [bass for bass in (seventh, harmony.chord.tones[1]) if _a_step(bass, goal)]
    return [Chord.of(root, suffix if bass == seventh else harmony.chord.type.suffix, bass) for bass in basses] * 2


def _a_step(one: int, other: int) -> bool:
    return (one - other) % 12 in (1, 2, 10, 11)
