"""Beats for playing that has no rhythm but its chord changes. There the usual chord is taken to fill a bar."""

from math import ceil, floor, log

import numpy as np

from chordd.symbolic.rhythm.evidence.beat_evidence import near
from chordd.symbolic.rhythm.evidence.cues import Times

USUAL_BEAT_S = 0.5
_BEAT_RANGE_S = (0.29, 1.2)  # outside it, a chord is counted as part of a bar, or as several bars
_SHARE = 0.8  # of the strikes
_TOO_SLOW_FOR_A_BEAT_S = 1.4
_TOO_QUICK_FOR_A_CHORD_S = 0.3
_EXACT_BEATS = 0.12  # lengths this near to whole beats are meant
_LOOSE_COSTS = (0.0, 0.2, 0.4)  # of whole bars, half bars and odd beats, against the log ratio of the lengths


def are_block_chords(strikes_s: Times, changes_s: Times) -> bool:
    if len(strikes_s) < 3:
        return True
    gaps_s = np.diff(strikes_s)
    bare = near(strikes_s[1:], changes_s) | (gaps_s > _TOO_SLOW_FOR_A_BEAT_S)
    return bool(bare.mean() >= _SHARE and np.median(gaps_s) > _TOO_QUICK_FOR_A_CHORD_S)


def block_chord_beats(strikes_s: Times, end_s: float, bar_beats: int, tempo_bpm: float | None) -> Times:
    """At least two beats, from the first strike on, with one on every strike that is not a slip of the hand."""
    gaps_s = np.diff(strikes_s) if len(strikes_s) > 1 else np.array([max(end_s - strikes_s[0], 1.0)])
    beat_s = 60 / tempo_bpm if tempo_bpm else _beat_of(gaps_s, bar_beats)
    lengths = gaps_s / beat_s
    exact = abs(lengths - lengths.round()).max() <= _EXACT_BEATS
    counts = lengths.round() if exact else np.array([_loose_count(length, bar_beats) for length in lengths.tolist()])
    places, firsts = np.unique(np.append(0, counts.cumsum())[: len(strikes_s)], return_index=True)
    if len(places) < 2:
        return float(strikes_s[0]) + beat_s * np.arange(2.0)
    return np.interp(np.arange(places[-1] + 1), places, strikes_s[firsts])


def _beat_of(gaps_s: Times, bar_beats: int) -> float:
    ordered = np.sort(gaps_s)
    # The chord length that fills the most time, with pauses counted as no longer than two ordinary chords.
    filled = np.minimum(ordered, 2 * np.median(ordered)).cumsum()
    chord_s = float(ordered[np.searchsorted(filled, filled[-1] / 2)])
    counts = [count for count in range(1, bar_beats + 1) if bar_beats % count == 0]
    beat_s = chord_s / max((count for count in counts if chord_s / count >= _BEAT_RANGE_S[0]), default=1)
    while beat_s > _BEAT_RANGE_S[1]:
        beat_s /= 2
    return beat_s if beat_s >= _BEAT_RANGE_S[0] else USUAL_BEAT_S


def _loose_count(length: float, bar_beats: int) -> int:
    """The beats that a chord of this measured length was meant to last."""
    if length < 0.5:
        return 0
    units = (bar_beats, bar_beats // 2 if bar_beats % 2 == 0 else bar_beats, 1)
    options = (
        (abs(log(count / length)) + cost, count)
        for unit, cost in zip(units, _LOOSE_COSTS, strict=True)
        for count in (max(floor(length / unit), 1) * unit, ceil(length / unit) * unit)
    )
    return min(options)[1]
