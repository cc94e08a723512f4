"""Where to look, and what to try there: the chords that the engine doubts, and its next-best names."""

from bisect import bisect_right
from collections import defaultdict
from fractions import Fraction
from math import ceil, prod
from typing import NamedTuple

import numpy as np

from chordd.symbolic.chart.chart import Chart
from chordd.symbolic.reading import Reading
from chordd.symbolic.theory.chord import Chord

# Chosen with benchmarks/doubt.py, so that just under one bar in seven is marked.
_SURE = 0.8  # the geometric mean of the chances on a bar's beats
_MOST_MARKED = 1 / 2  # of one chart's bars; more marks than that point nowhere
_WITHIN_A_BEAT = np.array([0.3, 0.6, 0.9])  # not at its start, where a change may come a little late


class Doubt(NamedTuple):
    bar_index: int
    beat: Fraction  # on which the doubted stretch begins


def doubts(chart: Chart, reading: Reading) -> set[Doubt]:
    """The least sure chord of each unsure bar, in a chart at the pitch of its take. What is mended is beyond doubt."""
    sureness = {index: _sureness(chart, index, reading) for index in range(len(chart.bars))}
    chance = {index: prod(each.values()) ** (1 / chart.bars[index].meter.beats) for index, each in sureness.items()}
    unsure = sorted((index for index in chance if chance[index] < _SURE), key=chance.__getitem__)
    # Mended bars count, or each one would bring a new mark and the work would have no end.
    room = ceil(_MOST_MARKED * len(chart.bars)) - sum(any(each.mended for each in bar.stretches) for bar in chart.bars)
    return {Doubt(index, min(sureness[index], key=sureness[index].__getitem__)) for index in unsure[: max(room, 0)]}


def _sureness(chart: Chart, index: int, reading: Reading) -> dict[Fraction, float]:
    """For each stretch that could be marked, by its beat: the chance that root and third are right on all its beats."""
    played = chart.played[index]
    stretches = [each for each in chart.bars[index].stretches if (each.chord or each.new) and not each.mended]
    if not played:
        return {}
    if not reading.chances:
        return {each.beat: each.confidence ** float(each.end_beat - each.beat) for each in stretches}
    times_s = (*played.beats_s, played.end_s)
    sureness = {}
    for stretch in stretches:
        start, length = float(stretch.beat), float(stretch.end_beat - stretch.beat)
        count = ceil(length)
        beats = start + (np.arange(count)[:, None] + _WITHIN_A_BEAT) * length / count
        chances = reading.chances.that(stretch.chord, np.interp(beats, range(len(times_s)), times_s))
        sureness[stretch.beat] = float(chances.mean(axis=1).prod()) ** (length / count)
    return sureness


def next_best(reading: Reading, start_s: float, end_s: float) -> list[Chord]:
    """What the engine heard or nearly chose between two times, likeliest first."""
    weights: defaultdict[Chord, float] = defaultdict(float)
    for at in range(bisect_right(reading.chords, start_s, key=lambda span: span.end_s), len(reading.chords)):
        span = reading.chords[at]
        if span.start_s >= end_s:
            break
        share = (min(span.end_s, end_s) - max(span.start_s, start_s)) / (end_s - start_s)
        for rank, chord in enumerate(filter(None, (span.chord, *span.alternatives)), 1):
            weights[chord] += share / rank
    return sorted(weights, key=weights.__getitem__, reverse=True)
