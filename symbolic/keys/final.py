"""The keys of a whole take: the best path through the network's chances. Scores are log chances times seconds."""

from dataclasses import replace
from functools import cache
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from chordd.symbolic.decoding.path import best_path
from chordd.symbolic.decoding.vocabulary import NO_TRIAD, triad_class
from chordd.symbolic.keys.cues import CHORD_CUES, STEP_S, step_cues, summed_until, with_edges
from chordd.symbolic.keys.nearness import FEWEST_CHANGES, FEWEST_TRIADS, key_distances, lie_near
from chordd.symbolic.keys.network import shipped_network
from chordd.symbolic.neural.layers import Floats
from chordd.symbolic.reading import Reading
from chordd.symbolic.theory.key import KEYS, Key

# Chosen on the development sets.
_FLOOR = 0.01  # under a chance
_SCORER_SHARE = 0.6
_CHROMA_SHARE = 0.3  # for what the chroma says by itself, since a record's chords may be misheard throughout
_MODULATION, _MODULATION_PER_DISTANCE = 2.6, 0.18
_SOUND_DOUBT = 5.0  # times dearer is a modulation in sound, where a few misheard chords can look like one
_VAMP_SHARE = 0.9  # of the time, on so few triads
_LONGEST_SPAN_S = 16.0  # a chord that is held for ever, or a silence, says no more about the key
_TELLING_SOUND_S = 12.0  # so much sound has a key even on one chord


def with_keys(reading: Reading, key: Key | None = None, scorers_keys: Floats | None = None) -> Reading:
    """With the given key throughout, or else with those that are found.

    `scorers_keys` are a chord scorer's own chances of the 24 keys, for each step of `reading.chances`.
    """
    spans = reading.chords
    keys = [key] * len(spans) if key or not any(span.chord for span in spans) else _keys(reading, scorers_keys)
    return replace(reading, chords=tuple(replace(span, key=each) for span, each in zip(spans, keys, strict=True)))


def _keys(reading: Reading, scorers_keys: Floats | None) -> list[Key | None]:
    """Of each span. A chord or two make no key of their own, and like a rest they stay in the one before them."""
    spans = reading.chords
    triads = np.array([triad_class(span.chord) for span in spans])
    lengths_s = np.array([min(span.end_s - span.start_s, _LONGEST_SPAN_S) for span in spans])
    chords = np.flatnonzero(triads != NO_TRIAD)
    each_s = np.sort(np.bincount(triads[chords], lengths_s[chords]))
    if each_s[-FEWEST_TRIADS:].sum() > _VAMP_SHARE * each_s.sum():
        scorers_keys = None  # the chord scorer knows no modes, and takes G F for a piece in C
    costs = _modulation_costs() * (_SOUND_DOUBT if reading.outline else 1)
    path = np.array(best_path(_gains(reading, lengths_s, scorers_keys)[chords], costs))
    found: dict[int, Key | None] = {}
    for index in set(path.tolist()):
        own = chords[path == index]
        heard_s = np.bincount(triads[own], lengths_s[own], NO_TRIAD)
        turns = len(list(groupby(triads[own])))
        enough = np.count_nonzero(heard_s) >= FEWEST_TRIADS or turns > FEWEST_CHANGES
        if enough or (reading.outline and heard_s.sum() >= _TELLING_SOUND_S):
            found |= dict.fromkeys(own.tolist(), KEYS[index] if lie_near(heard_s, index) else None)
    keys, key = [], found[min(found)] if found else None
    for at in range(len(spans)):
        key = found.get(at, key)
        keys.append(key)
    return keys


def _gains(reading: Reading, lengths_s: NDArray[np.float64], scorers_keys: Floats | None) -> NDArray[np.float64]:
    """(spans, 24). The network's steps skip what lies beyond each span's length."""
    starts_s, outline = np.array([span.start_s for span in reading.chords]), reading.outline
    edges_s = np.append(0, np.cumsum(lengths_s))
    steps_s = np.arange(0, edges_s[-1], STEP_S)
    own = np.searchsorted(edges_s, steps_s, side="right") - 1
    sound = (outline.chroma, outline.rate_hz) if outline else (None, 0.0)
    cues = step_cues(reading, starts_s[own] + steps_s - edges_s[own], *sound)
    scores = np.log(shipped_network().chances(with_edges(cues)) + _FLOOR)
    if outline:
        cues[..., :CHORD_CUES] = 0
        scores += _CHROMA_SHARE * (np.log(shipped_network().chances(with_edges(cues)) + _FLOOR) - scores)
    del cues  # 20 MB for a day
    gains = np.diff(summed_until(np.append(steps_s, edges_s[-1]), scores, edges_s), axis=0)
    if scorers_keys is not None and reading.chances:
        times_s = np.append(reading.chances.starts_s, reading.end_s)
        sums = summed_until(times_s, np.log(scorers_keys + _FLOOR), np.append(starts_s, starts_s + lengths_s))
        gains += _SCORER_SHARE * (sums[len(gains) :] - sums[: len(gains)] - gains)
    return gains


@cache
def _modulation_costs() -> NDArray[np.float64]:
    return np.where(key_distances() > 0, _MODULATION + _MODULATION_PER_DISTANCE * key_distances(), 0.0)
