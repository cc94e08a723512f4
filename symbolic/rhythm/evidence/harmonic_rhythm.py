"""Where the chords say that bars begin, by a small network that has learned it from the bars of hits."""

from functools import cache
from pathlib import Path

import numpy as np

from chordd.symbolic.neural.layers import Floats, load_weights
from chordd.symbolic.reading import Reading
from chordd.symbolic.rhythm.evidence.cues import Times
from chordd.symbolic.rhythm.evidence.network import convolved
from chordd.symbolic.theory.chord import Chord

BEAT_DILATIONS = (1, 2, 4, 1, 8, 3)
_SILENT, _MINOR, _NEW_NAME, _NEW_ROOT, _NEW_BASS, _SHARE, _TEMPO, _STEPS = range(8)
HARMONY_CUES = _STEPS + 12

_INTO_THE_BEAT = 0.4  # a chord that is pushed or heard late has come by then, and the next has not


def bar_line_odds(reading: Reading, beats_s: Times) -> Floats:
    """For each beat, the log odds that it begins a bar."""
    return convolved(harmony_cues(reading, beats_s), _shipped_weights(), BEAT_DILATIONS)[:, 0]


def harmony_cues(reading: Reading, beats_s: Times) -> Floats:
    """Shape (beats, HARMONY_CUES): how each beat's chord follows the last, and how common its root is."""
    lengths_s = np.gradient(beats_s)
    chords = [reading.chord_at(time_s) for time_s in (beats_s + _INTO_THE_BEAT * lengths_s).tolist()]
    roots = np.array([chord.root if chord else 12 for chord in chords])
    cues = np.zeros((len(chords), HARMONY_CUES), np.float32)
    cues[:, _SILENT] = roots == 12
    cues[:, _SHARE] = 2 * np.bincount(roots)[roots] / len(roots) * (roots < 12)
    cues[:, _TEMPO] = 2 * np.log2(0.5 / np.median(lengths_s))
    last: Chord | None = None
    for beat, chord in enumerate(chords):
        if chord and chord != last and beat:  # the first beat may lie anywhere in its chord
            cues[beat, (_NEW_NAME, _MINOR)] = 1, "b3" in chord.type.degrees
            if last:
                cues[beat, (_NEW_ROOT, _NEW_BASS)] = chord.root != last.root, chord.bass != last.bass
                cues[beat, _STEPS + (chord.root - last.root) % 12] = 1
        last = chord
    return cues


@cache
def _shipped_weights() -> dict[str, Floats]:
    return load_weights(Path(__file__).with_name("harmonic_rhythm.npz"))
