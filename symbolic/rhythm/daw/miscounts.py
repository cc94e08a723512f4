"""Ardour's beats, set right in the metres that are not counted in quarters. It states them so to JACK and to LV2.

Its ticks always run through a quarter note, whatever it says a beat holds. In x/8 they so reach only half a beat. In
x/2 they run twice a beat, and the beat is rounded: it turns a quarter early. Other programs count as they say, so each
stretch of play is judged by what it shows.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from chordd.symbolic.rhythm.daw.messages import DawPosition

_FEWEST_BEATS = 2  # to tell ticks that stop half way from reports that came early in their beats
_LATE_IN_A_BEAT = 0.9  # quantile; a report may be a little older or newer than its beat


def recounted(positions: Sequence[DawPosition]) -> list[DawPosition]:
    """One for each, in their order."""
    return [position for stretch in _stretches(positions) for position in _recounted(stretch)]


def _count(position: DawPosition) -> float:
    return (position.bar - 1) * position.meter.numerator + position.notes


def _stretches(positions: Sequence[DawPosition]) -> Iterator[Sequence[DawPosition]]:
    """Play in one metre with no jump, up to and with the report of its stop."""
    first = 0
    for index, (last, one) in enumerate(pairwise(positions), 1):
        stride = max(one.meter.denominator // 8, 1)  # the most beats from one report to the next
        if not last.rolling or one.meter != last.meter or abs(_count(one) // 1 - _count(last) // 1) > stride:
            yield positions[first:index]
            first = index
    if positions:
        yield positions[first:]


def _recounted(stretch: Sequence[DawPosition]) -> Sequence[DawPosition]:
    meter = stretch[0].meter
    if meter.denominator == 4:
        return stretch
    quarters = 4 / meter.denominator  # in a beat
    beats, ticks = np.divmod([_count(position) for position in stretch], 1)
    if quarters < 1:
        if beats[-1] - beats[0] < _FEWEST_BEATS or np.quantile(ticks, _LATE_IN_A_BEAT) > (1 + quarters) / 2:
            return stretch
        counts = beats + ticks / quarters
    else:
        turns = np.diff(ticks) < -0.5
        if turns.sum() <= beats[-1] - beats[0]:
            return stretch
        whole = np.append(0, turns.cumsum())
        first = np.min(quarters * beats - whole) + quarters / 2 - 1
        counts = np.maximum(first + whole + ticks, 0) / quarters
    bars, notes = np.divmod(counts, meter.numerator)
    return [
        position._replace(bar=int(bar) + 1, notes=float(own))
        for position, bar, own in zip(stretch, bars, notes, strict=True)
    ]
