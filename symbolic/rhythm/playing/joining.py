"""Passages of found beats, joined into one chain of whole bars. Times in seconds."""

from collections.abc import Sequence
from itertools import pairwise
from math import ceil
from typing import NamedTuple

import numpy as np

from chordd.symbolic.rhythm.evidence.beat_evidence import ON_THE_BEAT_S
from chordd.symbolic.rhythm.evidence.cues import Times
from chordd.symbolic.rhythm.grid import Bar, Meter

_EDGE_BEATS = 5  # beyond its ends, a passage carries on at the tempo of this many beats


class Passage(NamedTuple):
    beats_s: Times  # at least two
    downbeats: list[int]  # indexes of beats: the first is 0 or less, and the last begins the last bar
    meter: Meter


def joined_bars(
    passages: Sequence[Passage], start_s: float, end_s: float, shift_beats: int = 0, *, regular: bool = False
) -> tuple[Bar, ...]:
    """Bars from `start_s` to `end_s`. If they must be `regular`, an odd one is stretched or squeezed into its metre."""
    beats_s: list[float] = []
    starts: list[tuple[int, Meter]] = []  # each bar's first beat, and the metre of its passage
    for own_s, downbeats, meter in (_shifted(passage, shift_beats) for passage in passages):
        pickup = -downbeats[0]
        if starts:
            silent = (own_s[0] - beats_s[-1]) / _usual_beat_s(beats_s[-_EDGE_BEATS:]) - 1 - pickup
            count = _rest(starts, len(beats_s), silent - starts[-1][1].beats / 2) + pickup
            beats_s += np.linspace(beats_s[-1], own_s[0], count + 2)[1:-1].tolist()
        else:
            beats_s += (own_s[0] - _usual_beat_s(own_s[:_EDGE_BEATS].tolist()) * np.arange(pickup, 0, -1)).tolist()
        starts += [(len(beats_s) + downbeat, meter) for downbeat in downbeats]
        beats_s += own_s.tolist()
    beat_s = _usual_beat_s(beats_s[-_EDGE_BEATS:])
    count = _rest(starts, len(beats_s), (max(end_s, start_s + 2 * ON_THE_BEAT_S) - beats_s[-1]) / beat_s - 1 - 1e-6)
    beats_s += (beats_s[-1] + beat_s * np.arange(1, count + 2)).tolist()
    bars: list[Bar] = []
    for (first, meter), (last, _) in pairwise((*starts, (len(beats_s) - 1, Meter()))):
        if beats_s[last] > start_s + ON_THE_BEAT_S and (beats_s[first] < end_s or not bars):
            bars.append(_bar(len(bars) + 1, meter, beats_s[first : last + 1], regular=regular))
    return tuple(bars)


def _shifted(passage: Passage, shift_beats: int) -> Passage:
    """With the bar lines moved later. It always gains a bar in front if its first beat would be left out."""
    length = passage.meter.beats
    moved = [downbeat + shift_beats % length for downbeat in (passage.downbeats[0] - length, *passage.downbeats)]
    return passage._replace(downbeats=[downbeat for downbeat in moved if -length < downbeat < len(passage.beats_s)])


def _rest(starts: list[tuple[int, Meter]], beats_so_far: int, at_least: float) -> int:
    """Finish the last bar, and add empty ones until so many beats have passed. Gives how many did."""
    first, meter = starts[-1]
    owed = max(first + meter.beats - beats_so_far, 0)
    empty = max(ceil((at_least - owed) / meter.beats), 0)
    starts += [(beats_so_far + owed + index * meter.beats, meter) for index in range(empty)]
    return owed + empty * meter.beats


def _usual_beat_s(beats_s: list[float]) -> float:
    return float(np.median(np.diff(beats_s)))


def _bar(number: int, meter: Meter, edges_s: list[float], *, regular: bool) -> Bar:
    beats = len(edges_s) - 1
    if beats != meter.beats and regular:
        edges_s = np.linspace(edges_s[0], edges_s[-1], meter.beats + 1).tolist()
    elif beats != meter.beats:
        meter = Meter(beats * meter.numerator // meter.beats, meter.denominator)
    return Bar(number, meter, tuple(edges_s[:-1]), edges_s[-1])
