"""What a user has mended, laid over the finished bars so that one correction moves nothing else.

Corrections are at sounding pitch and in the take's own seconds, so they outlive other bar lines and engines.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from chordd.symbolic.chart.chart import ChartBar, Stretch
from chordd.symbolic.chart.options import ChordFix, Corrections
from chordd.symbolic.chart.stretches import overlaid, restruck
from chordd.symbolic.chart.timeline import Timeline, parts_per_beat
from chordd.symbolic.chart.titles import LONGEST_SECTION_NAME, one_line
from chordd.symbolic.rhythm.grid import Bar

_PAST_THE_MIDDLE_BEATS = 0.25  # what lies in the very middle of a bar goes with that bar, however uneven its beats


def corrected(bars: Sequence[ChartBar], played: Sequence[Bar | None], corrections: Corrections) -> list[ChartBar]:
    mended, places = list(bars), Places(played)
    for fix in corrections.chords:
        for index, beat, end_beat in places.covered(fix):
            mended[index] = overlaid(mended[index], Stretch(beat, end_beat, fix.chord, "", new=True, mended=True))
    for time_s, name, role in corrections.sections:
        if (at := places.nearest_line(time_s)) is not None:
            mended[at] = replace(mended[at], section=one_line(name, LONGEST_SECTION_NAME), role=role)
    for time_s, text in corrections.notes:
        if (at := places.nearest_line(time_s)) is not None:
            mended[at] = replace(mended[at], note=text)
    return restruck(mended) if corrections.chords else mended


class Places:
    """Where times of the take lie in a chart."""

    def __init__(self, played: Sequence[Bar | None]) -> None:
        indexed = ((index, bar) for index, bar in enumerate(played) if bar)
        self.in_time = sorted(indexed, key=lambda each: each[1].start_s)

    def covered(self, fix: ChordFix) -> Iterator[tuple[int, Fraction, Fraction]]:
        """The bars and beats that a fix covers. One that has become too short for the bars keeps the least room."""
        middle_s = (fix.start_s + fix.end_s) / 2
        for at in range(bisect_right(self.in_time, fix.start_s, key=lambda each: each[1].end_s), len(self.in_time)):
            index, bar = self.in_time[at]
            if bar.start_s >= fix.end_s:
                break
            parts, timeline = parts_per_beat(bar.meter), Timeline([bar])
            start, end = (min(max(round(timeline.position(s) * parts), 0), bar.meter.beats * parts) for s in fix[:2])
            if start == end and bar.start_s <= middle_s < bar.end_s:
                start = min(start, bar.meter.beats * parts - 1)
                end = start + 1
            if start < end:
                yield index, Fraction(start, parts), Fraction(end, parts)

    def nearest_line(self, time_s: float) -> int | None:
        """The bar that it opens. None for a time more than a bar from any, as in a pass that has been played over."""
        at = max(bisect_right(self.in_time, time_s, key=lambda each: each[1].start_s) - 1, 0)
        own = self.in_time[at][1]
        late = Timeline([own]).position(time_s) > own.meter.beats / 2 + _PAST_THE_MIDDLE_BEATS
        near = self.in_time[at : at + 1 + late][::-1]
        return next((index for index, bar in near if abs(bar.start_s - time_s) < bar.end_s - bar.start_s), None)
