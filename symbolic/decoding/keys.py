"""The best path through the 24 keys.

A key earns by lying close to the chords, in Lerdahl's distance from its tonic, and by the scorer's own opinion where
it has one. A modulation pays for the distance between the two tonics. Scores are in distance times seconds.
"""

from functools import cache
from itertools import groupby

import numpy as np

from chordd.symbolic.decoding.vocabulary import NO_TRIAD, TRIADS, triad_chord, triad_class
from chordd.symbolic.neural.layers import Floats
from chordd.symbolic.theory.chord import Chord
from chordd.symbolic.theory.key import KEYS, Key
from chordd.symbolic.theory.lerdahl import lerdahl_distance

# Chosen on the development sets.
_FOREIGN_TONE = 4.0  # added distance for each tone of a triad that the key does not have
_DOMINANT_IN_MINOR = 6.0  # the distance given to V in minor, whose leading tone the signature lacks
_SCORER_WEIGHT = 3.0  # distance per unit of the scorer's log chance
_SCORER_FLOOR = 0.01
_MODULATION = 40.0
_MODULATION_PER_DISTANCE = 2.0
_LONGEST_STEP_S = 2.0  # a chord held for ever says no more about the key
_LIVE_STEP_S = 0.19
_BLOCK_S = 1.0  # the final path is taken over blocks of steps this long

# A key is named once this many different triads have sounded, and while they lie no further from it than this.
_FEWEST_TRIADS = 3
_HEARD_S = 0.15
_FURTHEST_MEAN_DISTANCE = 11.0
_MEMORY_S = 12.0
# A vamp is so few triads, going round. It has a tonic even where it fits another key's scale: Am D is not in G.
_MOST_TRIADS_IN_A_VAMP, _FEWEST_CHANGES = 3, 3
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
        if self._unheard_s >= _LIVE_STEP_S:
            heard_s = triads * min(self._unheard_s, _LONGEST_STEP_S)
            gains = _gains(heard_s, scorers_keys)
            self._scores = (self._scores[:, None] - _modulation_costs()).max(axis=0) + gains
            self._scores -= self._scores.max()
            self._heard_s = self._heard_s * np.exp(-heard_s[:-1].sum() / _MEMORY_S) + heard_s
            if len(self._opening) <= _FEWEST_CHANGES:
                self._opening = _in_turn([*self._opening, int(triads.argmax())])
            self._key, self._unheard_s = _if_evident(int(self._scores.argmax()), self._heard_s, self._opening), 0.0
        return self._key


def key_path(triads: Floats, seconds: Floats, scorers_keys: Floats | None) -> list[Key | None]:
    """The key at each step, with hindsight."""
    seconds = np.minimum(seconds, _LONGEST_STEP_S)
    heard_s = triads * seconds[:, None]
    blocks = np.cumsum(seconds, dtype=np.float64) // _BLOCK_S
    starts = np.flatnonzero(np.diff(blocks, prepend=-1))
    scores = np.add.reduceat(_gains(heard_s, scorers_keys), starts, dtype=np.float64)
    costs = _modulation_costs().astype(np.float64)
    for before, gains in zip(scores[:, :, None], scores[1:], strict=False):
        gains += np.maximum.reduce(before - costs)
    path, costs_into = [int(scores[-1].argmax())], list(costs.T.copy())
    for before in scores[-2::-1]:
        path.append(int((before - costs_into[path[-1]]).argmax()))
    by_step = np.repeat(path[::-1], np.diff(starts, append=len(blocks)))
    keys, likeliest, too_short = {}, triads.argmax(axis=1), set()
    if len(opening := _in_turn(likeliest.tolist())) > _FEWEST_CHANGES:  # the path may wander within one long vamp
        usual = KEYS[max(set(path), key=path.count)]
        if vamps_key := _vamps_key(usual, heard_s[:, :-1].sum(axis=0), opening[0]):
            return [vamps_key] * len(by_step)
    for index in set(path):
        here = by_step == index
        in_turn = _in_turn(likeliest[here].tolist())
        keys[index] = _if_evident(index, heard_s[here].sum(axis=0), in_turn)
        if keys[index] is None and len(set(in_turn)) < _FEWEST_TRIADS:
            too_short.add(index)
    found, key = [], next(filter(None, map(keys.get, path[::-1])), None)
    for index in by_step.tolist():  # a chord or two make no key of their own, and stay in the one around them
        key = key if index in too_short else keys[index]
        found.append(key)
    return found


def _gains(heard_s: Floats, scorers_keys: Floats | None) -> Floats:
    """Of each key, from the seconds for which each triad was heard."""
    chords_s = heard_s[..., :-1]
    gains: Floats = -chords_s @ _distances()
    if scorers_keys is not None:
        gains += _SCORER_WEIGHT * np.log(scorers_keys + _SCORER_FLOOR) * chords_s.sum(axis=-1, keepdims=True)
    return gains


def _in_turn(triads: list[int]) -> list[int]:
    return [triad for triad, _ in groupby(triads) if triad != NO_TRIAD]


def _vamps_key(key: Key, chords_s: Floats, first: int) -> Key | None:
    """The key on a vamp's own tonic, if these chords are a vamp that `key` does not account for."""
    vamp = np.flatnonzero(chords_s > _VAMP_SHARE * chords_s.sum()).tolist()
    has_tonic = chords_s[triad_class(_tonic(key))] >= _PASSING_SHARE * chords_s[first]
    fits = has_tonic and set(triad_chord(first).tones) <= key.scale
    if not 2 <= len(vamp) <= (2 if fits else _MOST_TRIADS_IN_A_VAMP):
        return None
    tonic = triad_chord(max(vamp, key=lambda triad: chords_s[triad] * (_OPENING_WEIGHT if triad == first else 1)))
    return Key.of(tonic.root, minor=tonic.type.suffix == "m") if tonic.type.suffix in ("", "m") else None


def _if_evident(index: int, heard_s: Floats, opening: list[int]) -> Key | None:
    chords_s = heard_s[:-1]
    if len(opening) > _FEWEST_CHANGES and (key := _vamps_key(KEYS[index], chords_s, opening[0])):
        return key
    if np.count_nonzero(chords_s >= _HEARD_S) < _FEWEST_TRIADS:
        return None
    return KEYS[index] if chords_s @ _distances()[:, index] <= _FURTHEST_MEAN_DISTANCE * chords_s.sum() else None


def _tonic(key: Key) -> Chord:
    return Chord.of(key.tonic, "m" if key.minor else "")


def _distance(chord: Chord, key: Key) -> float:
    if key.minor and chord == Chord.of(key.tonic + 7):
        return _DOMINANT_IN_MINOR
    return lerdahl_distance(_tonic(key), key, chord, key) + _FOREIGN_TONE * len(set(chord.tones) - key.scale)


@cache
def _distances() -> Floats:
    """(84, 24): of each triad from each key."""
    in_c = np.array([[_distance(triad_chord(t), key) for t in range(NO_TRIAD)] for key in KEYS[::12]], np.float32)
    return np.stack([np.roll(in_c[int(key.minor)], key.tonic * len(TRIADS)) for key in KEYS], axis=1)


@cache
def _modulation_costs() -> Floats:
    distances = np.array([[lerdahl_distance(_tonic(a), a, _tonic(b), b) for b in KEYS] for a in KEYS], np.float32)
    return np.where(distances > 0, _MODULATION + _MODULATION_PER_DISTANCE * distances, 0).astype(np.float32)
