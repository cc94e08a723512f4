"""The beats and the metre of a stretch of sound whose mel levels were kept. A steady song gets one tempo.

The weights were chosen on the recordings and the development sets.
"""

from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from chordd.symbolic.rhythm.evidence.beat_evidence import BeatEvidence, chance_at, near
from chordd.symbolic.rhythm.evidence.cues import FRAME_RATE_HZ, Times
from chordd.symbolic.rhythm.evidence.network import TEMPOS_BPM
from chordd.symbolic.rhythm.grid import Meter
from chordd.symbolic.rhythm.playing.downbeats import best_barring, divides_in_three, downbeat_gains, log_odds
from chordd.symbolic.rhythm.playing.following import followed
from chordd.symbolic.rhythm.playing.tracking import even_pulse, frames_of

Course = NDArray[np.float64]  # the tempo in each second from the first strike

_RATIOS = (1, 2, 1 / 2, 3, 1 / 3, 3 / 2, 2 / 3, 4 / 3, 3 / 4)
_RANGE_BPM = (40.0, 225.0)
_SWAY = 0.12  # log ratio by which a beat may leave the course for nothing
_SWAY_COST = 30.0  # for each further unit
_EDGE_S = 3  # how far from its true time the course may jump
_EVEN_PULL = 2.0  # log odds

# What speaks for a way to count.
_CHANCE_WEIGHT = 8.0
_STRUCK_WEIGHT = 4.0  # in a full mix only: one or two players may well leave every second beat out
_BAR_WEIGHT = 0.8
_TEMPO_WEIGHT = 0.2
_FULL_BAR, _CROWDED_COST = 0.875, 0.7  # for each halving of the usual chord below this share of a bar

_JUMP = 0.12  # log ratio from one second to the next
_LEAST_NEW_TEMPO_S, _AMPLE_NEW_TEMPO_S, _LEAST_NEW_SHARE = 6, 30, 0.2
_STRUCK_S = 0.04
_BETTER_STRUCK = 0.3  # by this share, the new tempo's beats must be more often struck than the old one's

_HEARD_THIRDS = 0.1  # chance, above that of the beat's middle

# How a metre's bar lines count against those of 4/4.
_SIMPLE = {Meter(4, 4): 1.0, Meter(3, 4): 0.8, Meter(5, 4): 0.8}
_COMPOUND = {Meter(12, 8): 1.0, Meter(6, 8): 0.75, Meter(9, 8): 0.7}


def beats_along(evidence: BeatEvidence, course_bpm: Course) -> Times:
    """The best beats near this course."""
    first, last = frames_of(evidence.strikes_s[0], evidence.end_s)
    chances, course = evidence.salience.beat[first:last], 60 * FRAME_RATE_HZ / course_bpm
    gains = log_odds(chances)
    if evidence.is_sparse:  # a lone player may syncopate throughout, and is then held in place by the first note
        gains += _EVEN_PULL * even_pulse(chances, np.median(course), evidence.strikes_s[0] * FRAME_RATE_HZ - first)
    periods = np.arange(int(course.min() / np.exp(2 * _SWAY)), int(course.max() * np.exp(2 * _SWAY)) + 2)
    fits = -_SWAY_COST * np.maximum(abs(np.log(periods / course[:, None])) - _SWAY, 0)
    fits = sliding_window_view(np.pad(fits, ((_EDGE_S, _EDGE_S), (0, 0)), "edge"), 2 * _EDGE_S + 1, axis=0).max(axis=2)
    return (first + followed(gains, periods, fits)) / FRAME_RATE_HZ


def counted_course(evidence: BeatEvidence, course_bpm: Course) -> Course:
    """At the one of its related tempos that the players count."""
    course_bpm = steadied(evidence, course_bpm)
    usual_bpm = float(np.sort(course_bpm)[len(course_bpm) // 2])
    ratios = (ratio for ratio in _RATIOS if ratio == 1 or _RANGE_BPM[0] <= ratio * usual_bpm <= _RANGE_BPM[1])
    return max(ratios, key=lambda ratio: count_score(evidence, beats_along(evidence, ratio * course_bpm))) * course_bpm


def count_score(evidence: BeatEvidence, beats_s: Times, meter: Meter | None = None) -> float:
    """How much speaks for counting these beats: in the given metre, or else in the one that suits them."""
    beat_s, gains = np.median(np.diff(beats_s)), downbeat_gains(evidence, beats_s).tolist()
    tempos = evidence.salience.tempo[int(evidence.strikes_s[0]) : int(evidence.end_s) + 1].mean(axis=0)
    chord_s = np.median(np.diff(evidence.new_roots_s)) if len(evidence.new_roots_s) > 3 else np.inf
    of_bars = (
        _BAR_WEIGHT * worth * each.beats * best_barring(gains, each.beats).score / len(gains)
        - _CROWDED_COST * np.log2(np.clip(_FULL_BAR * each.beats * beat_s / chord_s, 1, 2.8))
        for each, worth in ({meter: 1.0} if meter else _meters(evidence, beats_s)).items()
    )
    return float(
        _CHANCE_WEIGHT * chance_at(evidence.salience.beat, beats_s).mean()
        + _STRUCK_WEIGHT * near(beats_s, evidence.accents_s).mean() * (not evidence.is_sparse)
        + _TEMPO_WEIGHT * np.log(np.interp(np.log(60 / beat_s), np.log(TEMPOS_BPM), tempos) + 0.01)
        + max(of_bars)
    )


def steadied(evidence: BeatEvidence, course_bpm: Course) -> Course:
    """A new tempo must last, and leave the old one's beats unstruck. Otherwise it is a cross-rhythm."""
    edges = [0, *(np.flatnonzero(abs(np.diff(np.log(course_bpm))) > _JUMP) + 1).tolist(), len(course_bpm)]
    usual_bpm = float(np.sort(course_bpm)[len(course_bpm) // 2])
    parts = [slice(*pair) for pair in pairwise(edges)]
    others = [part for part in parts if abs(np.log(course_bpm[part] / usual_bpm)).min() > _JUMP / 2]
    if not others:
        return course_bpm
    steady_bpm = course_bpm.copy()
    for part in others:
        steady_bpm[part] = usual_bpm
    old_s, new_s = (beats_along(evidence, each) for each in (steady_bpm, course_bpm))
    main = max((part for part in parts if part not in others), key=lambda part: part.stop - part.start)
    least_s = np.clip(_LEAST_NEW_SHARE * len(course_bpm), _LEAST_NEW_TEMPO_S, _AMPLE_NEW_TEMPO_S)

    def within(times_s: Times, part: slice) -> Times:
        return times_s[slice(*np.searchsorted(times_s - evidence.strikes_s[0], (part.start, part.stop)))]

    def struck(beats_s: Times) -> float:
        return float(near(beats_s, evidence.accents_s, _STRUCK_S).sum() / max(len(beats_s), 1))

    def busyness(part: slice) -> float:
        return (len(within(evidence.accents_s, part)) + 1) / float(course_bpm[part].sum())

    for part in (part for part in others if part.stop - part.start >= least_s):
        if struck(within(new_s, part)) - struck(within(old_s, part)) > _BETTER_STRUCK:
            # The players keep their figure, which tells at which octave they count now.
            tempos_bpm = course_bpm[part] * 2.0 ** np.round(np.log2(busyness(part) / busyness(main)))
            countable = _RANGE_BPM[0] <= np.median(tempos_bpm) <= _RANGE_BPM[1]
            steady_bpm[part] = tempos_bpm if countable else course_bpm[part]
    return steady_bpm


def is_compound(evidence: BeatEvidence, beats_s: Times) -> bool:
    """Whether the beat divides in three: by the accents, or since the network half takes its thirds for beats."""
    places_s = (beats_s[:-1] + part * np.diff(beats_s) for part in (1 / 3, 1 / 2, 2 / 3))
    first, half, second = (chance_at(evidence.salience.beat, each_s).mean() for each_s in places_s)
    return bool(min(first, second) > half + _HEARD_THIRDS) or divides_in_three(beats_s, evidence.accents_s)


def heard_meter(evidence: BeatEvidence, beats_s: Times) -> Meter:
    gains = downbeat_gains(evidence, beats_s).tolist()
    meters = _meters(evidence, beats_s)
    return max(meters, key=lambda meter: meters[meter] * best_barring(gains, meter.beats).score)


def _meters(evidence: BeatEvidence, beats_s: Times) -> dict[Meter, float]:
    return _COMPOUND if is_compound(evidence, beats_s) else _SIMPLE
