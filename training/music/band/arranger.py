"""A sheet, handed out to players and labelled with what they then play."""

import random
from collections.abc import Callable, Sequence
from dataclasses import replace
from math import ceil

from chordd.symbolic.theory.chord import Chord
from chordd.symbolic.theory.chord_types import TYPE_BY_SUFFIX
from training.music.band import guitar, keys, single_notes
from training.music.band.feel import Feel
from training.music.band.sheets import any_sheet
from training.music.drums import DRUM_CHANNEL, groove
from training.music.lines import Line, Placed, timed
from training.music.performance import Performance, loosened, pedalled
from training.music.truth import as_played, with_thirds

Part = Callable[[Placed, Feel, random.Random, bool], Line]  # the last argument: there is no bassist
Lines = dict[tuple[str, int], Line]  # by role and player

_CHORD_PARTS: dict[Part, float] = {
    keys.pad: 3.5,
    keys.stabs: 5,
    keys.arpeggio: 4.5,
    keys.broken: 1.5,
    guitar.strum: 3.5,
    guitar.picking: 1.7,
    keys.ballad: 1,
}
_FURTHER_PARTS: dict[Part, float] = {**_CHORD_PARTS, keys.ballad: 0, keys.guide_tones: 4, guitar.power_chords: 2}
# Who leads, and on which palette of chords, each with its share. None is anyone, and any.
_LINE_UPS: dict[tuple[Part | None, str | None], float] = {
    (None, None): 70,
    (guitar.power_chords, None): 4,
    (keys.comping, "jazz"): 9,
    (keys.comping, "sevenths"): 2,
    (guitar.strum, "pop"): 9,
    (keys.arpeggio, "pop"): 6,
}
_PEDALLED = dict.fromkeys(("arpeggio", "broken", "ballad", "stabs", "oom_pah", "low_figure"), 0.15)  # chances
_PEDALLED |= {"rolled": 0.4, "pulsing": 0.4}


def arrangement(rng: random.Random, bars: int = 16, *, drums: bool = False) -> Performance:
    """Anything from one arpeggiator to a band with a tune. `roles` tells what each channel plays."""
    feel = Feel.any(rng)
    ((leader, palette),) = rng.choices(list(_LINE_UPS), list(_LINE_UPS.values()))
    sheet = any_sheet(feel, rng, bars, palette)
    players, sung = rng.choice((1, 1, 1, 1, 1, 1, 2, 2, 3, 4)), rng.random() < 0.3
    if leader is guitar.power_chords and not sung:
        sheet = [(a, b, h._replace(chord=Chord(h.chord.root, TYPE_BY_SUFFIX["5"], h.chord.root))) for a, b, h in sheet]
    piece = arranged(sheet, feel, rng, players=players, tunes=None if sung else (), leader=leader)
    if drums:
        notes = groove(0, piece.chords[-1].end_s, feel.beat_s, rng) if (feel.bar_beats, feel.steps) == (4, 4) else []
        piece = replace(piece, notes=piece.notes + notes, roles={**piece.roles, DRUM_CHANNEL: "drums"})
    return piece


def arranged(
    sheet: Placed,
    feel: Feel,
    rng: random.Random,
    *,
    players: int,
    tunes: Sequence[Line] | None,
    leader: Part | None = None,
) -> Performance:
    """`players` play chords. With `tunes` None, a tune is made up. The parts may change every few chords."""
    has_bass, length = leader is keys.comping or rng.random() < (0.5 if players == 1 else 0.9), rng.choice((8, 64, 64))
    lines: Lines = {}
    for first in range(0, len(sheet), length):
        section = sheet[first : first + length]
        for player in range(players):
            choices = _FURTHER_PARTS if player else {leader: 1.0} if leader else _CHORD_PARTS
            (part,) = rng.choices(list(choices), list(choices.values()))
            part = keys.stabs if has_bass and part is keys.ballad else part
            lines.setdefault((part.__name__, player), []).extend(part(section, feel, rng, not (has_bass or player)))
        if has_bass:
            lines.setdefault(("bass", 0), []).extend(
                single_notes.bass(section, feel, rng, walking=leader is keys.comping and rng.random() < 0.7)
            )
    chord_notes = [note for (role, _), line in lines.items() if role != "bass" for note in line]
    labels = as_played(sheet, chord_notes, has_bass=has_bass)
    for player, line in enumerate([made_up_tune(sheet, feel, chord_notes, rng)] if tunes is None else tunes):
        lines["tune", player] = line
    for voice in range(rng.randrange(players)):  # the larger the band, the more counter-melodies
        lines["tune", -1 - voice] = single_notes.song(sheet, feel, rng, rng.randint(52, 74))
    if players > 1:
        labels = with_thirds(labels, [note for line in lines.values() for note in line])
    if players > 1 and rng.random() < 0.25:
        lines["hook", 0] = single_notes.hook(sheet, feel, rng)
    return performed(lines, labels, feel, rng)


def made_up_tune(sheet: Placed, feel: Feel, chord_notes: Line, rng: random.Random) -> Line:
    top = sorted(pitch for _, _, pitch in chord_notes)[len(chord_notes) * 9 // 10]
    lowest = min(max(top + rng.randint(-4, 5), 60), 79)
    return single_notes.tune(sheet, rng, lowest) if rng.random() < 0.35 else single_notes.song(sheet, feel, rng, lowest)


def performed(lines: Lines, sheet: Placed, feel: Feel, rng: random.Random) -> Performance:
    swung = [
        [(feel.swung(on), feel.swung(on + length) - feel.swung(on), pitch) for on, length, pitch in line]
        for line in lines.values()
    ]
    piece = timed(swung, [(feel.swung(a), feel.swung(b), harmony) for a, b, harmony in sheet], feel.beat_s)
    channels = [channel for channel in range(16) if channel != DRUM_CHANNEL]
    levels, unevenness = [rng.randint(60, 105) for _ in lines], rng.choice((0, 3, 8, 12))
    notes = [
        note._replace(
            velocity=levels[note.channel] + rng.randint(-unevenness, unevenness), channel=channels[note.channel % 15]
        )
        for note in piece.notes
    ]
    bar_beats = ceil(feel.bar_beats)
    beats = [
        ((bar * feel.bar_beats + beat) * feel.beat_s, beat + 1)
        for bar in range(ceil(sheet[-1][1] / feel.bar_beats))
        for beat in range(bar_beats)
    ]
    roles = {channel: role for channel, (role, _) in zip(channels, lines, strict=False)}
    piece = replace(piece, notes=notes, roles=roles, beats=beats)
    if rng.random() < 0.3:
        piece = loosened(piece, rng, detaching=0.15)
    return pedalled(piece, rng) if roles[0] in _PEDALLED and rng.random() < _PEDALLED[roles[0]] else piece
