"""The same bars, counted twice as fast or half as fast. The downbeats stay downbeats as far as they can."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from math import ceil, log

import numpy as np

from chordd.symbolic.rhythm.evidence.beat_evidence import BeatEvidence, chance_at, near
from chordd.symbolic.rhythm.grid import Bar, Meter
from chordd.symbolic.rhythm.pauses import with_pauses

_RATIOS = (1 / 4, 1 / 3, 1 / 2, 2 / 3, 1, 3 / 2, 2, 3, 4)
_SAME_TEMPO = 0.08  # log ratio; as near as a tempo is tapped or guessed
_NEAR_TEMPO = 0.25
_OPENING_GAIN = 2.0  # in chord changes, for the bar line that the first chord is on, or leads to
_LATE_CHORD_S = 0.3


def simple_ratio(tempo_bpm: float, own_bpm: float) -> float | None:
    """The ratio of the tempos, if it is one at which the same beats can be counted."""
    return next((ratio for ratio in _RATIOS if abs(log(tempo_bpm / own_bpm / ratio)) < _SAME_TEMPO), None)


def is_near(tempo_bpm: float, own_bpm: float) -> bool:
    return abs(log(tempo_bpm / own_bpm)) < _NEAR_TEMPO


def recounted(
    bars: Sequence[Bar], ratio: float, evidence: BeatEvidence, shift_beats: int, *, regular: bool
) -> tuple[Bar, ...]:
    """`ratio` is 2 or a half. If the bars must be `regular`, one that is left without a partner keeps its beats."""
    new: list[Bar] = []
    groups = [list(group) for _, group in groupby(bars, key=lambda bar: (bar.pause, bar.meter))]
    for group in groups:
        if group[0].pause:
            new += group
        elif ratio > 1:
            new += (half for bar in group for half in _halves(bar))
        else:
            new += _pairs(group, evidence, opens=group is groups[0], closes=group is groups[-1], regular=regular)
    chain = with_pauses(_shifted(new, shift_beats), evidence.end_s)
    return tuple(bar for bar in chain if bar.start_s < evidence.end_s - 1e-6) or chain[:1]


def _shifted(bars: list[Bar], shift_beats: int) -> Iterator[Bar]:
    """With the bar lines moved later, in each stretch between pauses."""
    for pause, group in groupby(bars, key=lambda bar: bar.pause):
        own = list(group)
        shift = shift_beats % own[0].meter.beats
        if pause or not shift:
            yield from () if pause and shift else own  # between shifted bars, a pause is made anew
            continue
        first_s, last_s = own[0].end_s - own[0].start_s, own[-1].end_s - own[-1].start_s
        edges_s = [
            *(time_s - first_s for time_s in own[0].beats_s[shift:]),
            *(time_s for bar in own for time_s in bar.beats_s),
            *(own[-1].end_s + beat * last_s / own[-1].meter.beats for beat in range(shift + 1)),
        ]
        at = 0
        for meter in (own[0].meter, *(bar.meter for bar in own)):
            yield Bar(0, meter, tuple(edges_s[at : at + meter.beats]), edges_s[at + meter.beats])
            at += meter.beats


def _halves(bar: Bar) -> Iterator[Bar]:
    edges_s = [time_s for a, b in pairwise((*bar.beats_s, bar.end_s)) for time_s in (a, (a + b) / 2)]
    middle = len(bar.beats_s)
    yield Bar(0, bar.meter, tuple(edges_s[:middle]), edges_s[middle])
    yield Bar(0, bar.meter, tuple(edges_s[middle:]), bar.end_s)


def _pairs(bars: list[Bar], evidence: BeatEvidence, *, opens: bool, closes: bool, regular: bool) -> Iterator[Bar]:
    """The pairs begin where more speaks for it. At the ends of the take, a single bar is filled up."""
    lines_s = np.array([bar.start_s for bar in bars])
    gains = near(lines_s, evidence.new_roots_s) + chance_at(evidence.salience.downbeat, lines_s)
    gains -= gains.mean()
    gains[np.searchsorted(lines_s, evidence.new_roots_s[: int(opens)] - _LATE_CHORD_S).clip(0, len(bars) - 1)] += (
        _OPENING_GAIN
    )
    skipped = int(gains[1::2].sum() > gains[::2].sum())
    for first in range(-skipped, len(bars), 2):
        pair = bars[max(first, 0) : first + 2]
        meter, start_s, end_s = pair[0].meter, pair[0].start_s, pair[-1].end_s
        beats_s = [time_s for bar in pair for time_s in bar.beats_s]
        if len(pair) == 1 and first < 0 and opens:
            beats_s = [*(time_s - (end_s - start_s) for time_s in beats_s), *beats_s]
        elif len(pair) == 1 and first >= 0 and closes:
            beats_s, end_s = [*beats_s, *(time_s + end_s - start_s for time_s in beats_s)], 2 * end_s - start_s
        elif len(pair) == 1 and regular:
            yield pair[0]
            continue
        elif len(pair) == 1:
            meter = Meter(ceil(meter.beats / 2) * meter.numerator // meter.beats, meter.denominator)
        yield Bar(0, meter, tuple(beats_s[::2]), end_s)
