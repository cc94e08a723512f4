"""How far triads lie from keys, and keys from one another, in Lerdahl's distance."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from chordd.symbolic.decoding.vocabulary import NO_TRIAD, TRIADS, triad_chord
from chordd.symbolic.neural.layers import Floats
from chordd.symbolic.theory.chord import Chord
from chordd.symbolic.theory.key import KEYS, Key
from chordd.symbolic.theory.lerdahl import lerdahl_distance

# A key is named once so many different triads have sounded, or fewer have changed so often, and they lie near it.
FEWEST_TRIADS = FEWEST_CHANGES = 3

# Chosen on the development sets.
_FURTHEST_MEAN_DISTANCE = 11.0
_FOREIGN_TONE = 4.0  # added distance for each tone of a triad that the key does not have
_DOMINANT_IN_MINOR = 6.0  # the distance given to V in minor, whose leading tone the signature lacks


def lie_near(chords_s: NDArray[np.number], index: int) -> bool:
    """Whether the triads, each heard for so many seconds, lie near the key with this index."""
    return bool(chords_s @ triad_distances()[:, index] <= _FURTHEST_MEAN_DISTANCE * chords_s.sum())


def tonic_chord(key: Key) -> Chord:
    return Chord.of(key.tonic, "m" if key.minor else "")


def _distance(chord: Chord, key: Key) -> float:
    if key.minor and chord == Chord.of(key.tonic + 7):
        return _DOMINANT_IN_MINOR
    return lerdahl_distance(tonic_chord(key), key, chord, key) + _FOREIGN_TONE * len(set(chord.tones) - key.scale)


@cache
def triad_distances() -> Floats:
    """(84, 24): of each triad from each key."""
    in_c = np.array([[_distance(triad_chord(t), key) for t in range(NO_TRIAD)] for key in KEYS[::12]], np.float32)
    return np.stack([np.roll(in_c[int(key.minor)], key.tonic * len(TRIADS)) for key in KEYS], axis=1)


@cache
def key_distances() -> Floats:
    """(24, 24)"""
    return np.array([[lerdahl_distance(tonic_chord(a), a, tonic_chord(b), b) for b in KEYS] for a in KEYS], np.float32)
