"""Generated notes while they are still laid out in beats, and their way to a timed performance."""

from collections.abc import Collection
from itertools import groupby

from chordd.symbolic.theory.harte import harte_label
from training.music.harmony import Harmony
from training.music.performance import Label, Performance, Played, stretched

Line = list[tuple[float, float, int]]  # onset, length, pitch
Placed = list[tuple[float, float, Harmony]]  # each harmony's first beat, and the beat after its last

PIANO_KEYS = range(21, 109)


def next_pitch(pitch: int, classes: Collection[int], direction: int) -> int:
    """The nearest pitch of these classes above (1) or below (-1)."""
    return next(pitch + direction * step for step in range(1, 13) if (pitch + direction * step) % 12 in classes)


def timed(lines: list[Line], placed: Placed, beat_s: float) -> Performance:
    """One channel to a line."""
    notes = [
        Played(max(on, 0), on + length, pitch, 80, channel)
        for channel, line in enumerate(lines)
        for on, length, pitch in line
        if pitch in PIANO_KEYS
    ]
    chords = []
    for text, spans in groupby(placed, key=lambda span: harte_label(span[2].chord)):
        run = list(spans)
        chords.append(Label(run[0][0], run[-1][1], text))
    keys = [Label(start, end, str(harmony.key)) for start, end, harmony in placed]
    return stretched(Performance(notes, [], chords, keys), beat_s)
