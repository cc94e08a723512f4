"""The key while the music plays: the end of the best path so far through the 24 keys.

A key earns by lying close to the chords, in Lerdahl's distance from its tonic, and by the scorer's own opinion where
it has one. A modulation pays for the distance between the two tonics. Scores are in distance times seconds.
"""

from functools import cache
from itertools import groupby

import numpy as np

from chordd.symbolic.decoding.vocabulary import NO_TRIAD, triad_chord, triad_class
from chordd.symbolic.keys.nearness import (
    FEWEST_CHANGES,
    FEWEST_TRIADS,
    key_distances,
    lie_near,
    tonic_chord,
    triad_distances,
)
from chordd.symbolic.neural.layers import Floats
from chordd.symbolic.theory.chord import Chord
from chordd.symbolic.theory.key import KEYS, Key

# Chosen on the development sets.
_SCORER_WEIGHT = 3.0  # distance per unit of the scorer's log chance
_SCORER_FLOOR = 0.01
_MODULATION = 40.0
_MODULATION_PER_DISTANCE = 2.0
_LONGEST_STEP_S = 2.0  # a chord held for ever says no more about the key
_SEEKING_STEP_S, _STEP_S = 0.19, 0.45  # between looks, before and after a key is found
_HEARD_S = 0.15  # for a triad to count as one that has sounded
_MEMORY_S = 12.0
# A vamp is so few triads, going round. It has a tonic even where it fits another key's scale: Am D is not in G.
_MOST_TRIADS_IN_A_VAMP = 3
_VAMP_SHARE = 0.04  # of the time, for a triad to be part of it
_PASSING_SHARE = 0.4  # of the first triad's time; a key whose own tonic gets less is not the vamp's
_OPENING_WEIGHT = 2.0  # on the first triad's time


class KeyTracker:
    """The key so far, in bounded memory."""

    def __init__(self) -> None:
        self._scores = np.zeros(24, np.float32)
        self._heard_s = np.zeros(NO_TRIAD + 1, np.float32)
        self._key: Key | None = None
        self._unheard_s = 0.0
        self._opening: list[int] = []  # the first few triads in turn

    def step(self, triads: Floats, seconds: float, scorers_keys: Floats | None) -> Key | None:
        """Of many short steps, one stands for all."""
        self._unheard_s += seconds
        if self._unheard_s >= (_STEP_S if self._key else _SEEKING_STEP_S):
            heard_s = triads * min(self._unheard_s, _LONGEST_STEP_S)
            gains = _gains(heard_s, scorers_keys)
            self._scores = (self._scores[:, None] - _modulation_costs()).max(axis=0) + gains
            self._scores -= self._scores.max()
            self._heard_s = self._heard_s * np.exp(-heard_s[:-1].sum() / _MEMORY_S) + heard_s
            if len(self._opening) <= FEWEST_CHANGES:
                self._opening = _in_turn([*self._opening, int(triads.argmax())])
            self._key, self._unheard_s = _if_evident(int(self._scores.argmax()), self._heard_s, self._opening), 0.0
        return self._key


def _gains(heard_s: Floats, scorers_keys: Floats | None) -> Floats:
    """Of each key, from the seconds for which each triad was heard."""
    chords_s = heard_s[..., :-1]
    gains: Floats = -chords_s @ triad_distances()
    if scorers_keys is not None:
        gains += _SCORER_WEIGHT * np.log(scorers_keys + _SCORER_FLOOR) * chords_s.sum(axis=-1, keepdims=True)
    return gains


def _in_turn(triads: list[int]) -> list[int]:
    return [triad for triad, _ in groupby(triads) if triad != NO_TRIAD]


def _vamps_key(key: Key, chords_s: Floats, first: int) -> Key | None:
    """The key on a vamp's own tonic, if these chords are a vamp that `key` does not account for."""
    vamp = (chords_s > _VAMP_SHARE * chords_s.sum()).nonzero()[0].tolist()
    if not 2 <= len(vamp) <= _MOST_TRIADS_IN_A_VAMP:
        return None
    if key.minor and triad_chord(first) == Chord.of(key.tonic + 7):
        return None  # E and Am are a dominant and its tonic, whichever comes first
    has_tonic = chords_s[triad_class(tonic_chord(key))] >= _PASSING_SHARE * chords_s[first]
    if len(vamp) > 2 and has_tonic and set(triad_chord(first).tones) <= key.scale:
        return None
    tonic = triad_chord(max(vamp, key=lambda triad: chords_s[triad] * (_OPENING_WEIGHT if triad == first else 1)))
    return Key.of(tonic.root, minor=tonic.type.suffix == "m") if tonic.type.suffix in ("", "m") else None


def _if_evident(index: int, heard_s: Floats, opening: list[int]) -> Key | None:
    chords_s = heard_s[:-1]
    if len(opening) > FEWEST_CHANGES and (key := _vamps_key(KEYS[index], chords_s, opening[0])):
        return key
    if np.count_nonzero(chords_s >= _HEARD_S) < FEWEST_TRIADS:
        return None
    return KEYS[index] if lie_near(chords_s, index) else None


@cache
def _modulation_costs() -> Floats:
    distances = key_distances()
    return np.where(distances > 0, _MODULATION + _MODULATION_PER_DISTANCE * distances, 0).astype(np.float32)
