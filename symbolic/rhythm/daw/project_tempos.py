"""The tempos that a project has, from beats that were timed through a port, with its jitter and stalls."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from chordd.symbolic.rhythm.evidence.cues import Times

_JITTER_S = 0.03  # a little more than an audio buffer of 1,024 frames
_STALL_SHARE = 0.4  # a single beat that is longer still was meant
_SAME_TEMPO = 0.006  # share
_CLOCK_ERROR = 0.0015  # share; between the sound card's crystal and the computer's, with what small stalls add
_ROUND_BPM = (1.0, 0.5, 0.1, 0.01)


class _Stretch(NamedTuple):
    beats: int
    quarters: float  # over which its tempo was measured
    quarter_s: float


def even_lengths_s(lengths_s: Times, quarters: Times) -> Times:
    """The beats' lengths under as few and as round tempos as explain them. `quarters` are their written lengths."""
    usual_s = quarters * np.median(sliding_window_view(np.pad(lengths_s / quarters, 2, "symmetric"), 5), axis=1)
    stalled = (abs(lengths_s - usual_s) > _JITTER_S) & (abs(lengths_s / usual_s - 1) < _STALL_SHARE)
    times_s, places = np.append(0, np.where(stalled, usual_s, lengths_s).cumsum()), np.append(0, quarters.cumsum())

    stretches: list[_Stretch] = []
    for first, last in pairwise(_corners(times_s, places)):
        quarter_s = float(np.polyfit(places[first : last + 1] - places[first], times_s[first : last + 1], 1)[0])
        stretch = _Stretch(last - first, float(places[last] - places[first]), quarter_s)
        if len(stretches) > 1 and _is_stall(stretches[-1], stretches[-2]) and _alike(stretches[-2], stretch):
            stretch = stretch._replace(beats=stretch.beats + stretches.pop().beats)
        if stretches and _alike(before := stretches[-1], stretch):
            both = before.quarters + stretch.quarters
            mean_s = (before.quarters * before.quarter_s + stretch.quarters * stretch.quarter_s) / both
            stretch = _Stretch(stretches.pop().beats + stretch.beats, both, mean_s)
        stretches.append(stretch)
    even_s: Times = quarters * np.repeat([60 / _round_bpm(s) for s in stretches], [s.beats for s in stretches])
    return even_s


def _alike(one: _Stretch, other: _Stretch) -> bool:
    slack_s = max(_SAME_TEMPO * one.quarter_s, _JITTER_S / min(one.quarters, other.quarters))
    return abs(one.quarter_s - other.quarter_s) <= slack_s


def _is_stall(stretch: _Stretch, before: _Stretch) -> bool:
    return 0 < (stretch.quarter_s - before.quarter_s) * stretch.quarters < _STALL_SHARE * before.quarter_s


def _round_bpm(stretch: _Stretch) -> float:
    tempo_bpm = 60 / stretch.quarter_s
    slack_bpm = tempo_bpm * max(_CLOCK_ERROR, _JITTER_S / 2 / (stretch.quarters * stretch.quarter_s))
    rounded = (round(tempo_bpm / step) * step for step in _ROUND_BPM)
    return next((each for each in rounded if each and abs(each - tempo_bpm) <= slack_bpm), tempo_bpm)


def _corners(times_s: Times, places: Times) -> list[int]:
    """The beats between which a straight line stays within the jitter, by Douglas and Peucker's splitting."""
    corners, waiting = [0], [len(times_s) - 1]
    while waiting:
        own = slice(corners[-1], waiting[-1] + 1)
        errors_s = abs(times_s[own] - np.interp(places[own], places[own][[0, -1]], times_s[own][[0, -1]]))
        if errors_s.max() > _JITTER_S:
            waiting.append(corners[-1] + int(errors_s.argmax()))
        else:
            corners.append(waiting.pop())
    return corners
