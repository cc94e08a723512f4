"""New bar lines over the beats that are kept. A position counts those beats from the first bar line."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate, groupby
from statistics import mode
from typing import NamedTuple

from chordd.symbolic.chart.timeline import Timeline, parts_per_beat
from chordd.symbolic.rhythm.grid import Bar, Meter

_JOINED_S = 0.05  # bars of one pass meet; a jump leaves more than this
_ON_THE_LINE_BEATS = 0.3
_OPENING_CHANGES = 2  # more pieces begin on a downbeat than with a pickup, so the opening counts for so many more


class _Span(NamedTuple):
    start: Fraction
    end: Fraction
    meter: Meter


class Lines:
    """Bars that follow one another, or a DAW's: those lie in the order of their numbers, and their times may jump."""

    def __init__(self, bars: Sequence[Bar], *, from_bar_one: bool) -> None:
        self._first_number = min(bars[0].number, 1) if from_bar_one else bars[0].number
        slots: list[tuple[Meter, Bar | None]] = []
        for bar in bars:
            slots += [(slots[-1][0] if slots else bar.meter, None)] * (bar.number - self._first_number - len(slots))
            slots.append((bar.meter, bar))
        lines = list(map(Fraction, accumulate((meter.beats for meter, _ in slots), initial=0)))
        self._spans = [_Span(at, at + meter.beats, meter) for at, (meter, _) in zip(lines, slots, strict=False)]
        self._old = {span: bar for span, (_, bar) in zip(self._spans, slots, strict=True) if bar}
        self._end = lines[-1]
        runs: list[tuple[int, list[Bar]]] = []  # play without a break, and the position at which it starts
        reached = None
        for span, bar in self._old.items():
            if span.start != reached or abs(bar.start_s - runs[-1][1][-1].end_s) > _JOINED_S:
                runs.append((int(span.start), []))
            runs[-1][1].append(bar)
            reached = span.end
        self._runs = [(start, Timeline(own)) for start, own in runs]
        self._stops_s = [
            (before[1], after[0]) for bar in bars for before, after in zip(bar.rolled_s, bar.rolled_s[1:], strict=False)
        ]

    def shifted(self, beats: float) -> list[Bar]:
        """Every bar line and beat so much later. A whole bar later is no change."""
        usual = mode(span.meter.beats for span in self._spans)
        shift = Fraction(abs(beats)) % usual * (1 if beats > 0 else -1)
        spans = [_Span(start + shift, end + shift, meter) for start, end, meter in self._spans]
        while spans[0].start > 0:
            spans.insert(0, _Span(spans[0].start - spans[0].meter.beats, spans[0].start, spans[0].meter))
        while spans[-1].end < self._end:
            spans.append(_Span(spans[-1].end, spans[-1].end + spans[-1].meter.beats, spans[-1].meter))
        return self._bars(spans)

    def recounted(self, ratio: float, changes_s: Sequence[float]) -> list[Bar]:
        """Counted faster or slower by a power of two, in the same metres. The chords say which bar lines go."""
        changes = self._positions(changes_s)
        opening = min(changes, default=0) - _ON_THE_LINE_BEATS
        changes += (
            [float(span.start) for span in self._spans if span.start >= opening][:1] * _OPENING_CHANGES * bool(changes)
        )
        spans: list[_Span] = []
        for meter, group in groupby(self._spans, key=lambda span: span.meter):
            own = list(group)
            start, end, length = own[0].start, own[-1].end, meter.beats / Fraction(ratio)
            first = _best_line([span.start for span in own[: max(round(1 / ratio), 1)]], length, end, changes)
            spans += self._even(start, first, end, length, meter)
        return self._bars(spans)

    def regrouped(self, meter: Meter, changes_s: Sequence[float]) -> list[Bar]:
        """The same beats in bars of another metre. The chords say where those begin."""
        length = Fraction(meter.beats)
        changes = self._positions(changes_s)
        changes += changes[:1] * _OPENING_CHANGES
        first = _best_line(list(map(Fraction, range(meter.beats))), length, self._end, changes)
        return self._bars(self._even(Fraction(0), first, self._end, length, meter))

    def from_here(self, time_s: float, meter: Meter | None, pinned_s: list[float]) -> list[Bar]:
        """A bar starts at this time, in this metre if one is given, and the bars after it follow.

        They do so until they meet an old bar line, or one of `pinned_s`, to which this one is added.
        """
        found = self._positions([time_s + _JOINED_S])
        if not found:
            return self._bars(self._spans)
        at = self._index(found[0])
        old, pins = self._spans[at], {self._nearest_part(each) for each in self._positions(pinned_s)}
        start = self._nearest_part(found[0])
        spans = [*self._spans[:at], *([_cut(old, start)] if start > old.start else [])]
        pinned_s.append(time_s + _JOINED_S)
        old_lines = {span.start: index for index, span in enumerate(self._spans)}
        first = True
        while start < self._end and (first or start not in old_lines):
            own = meter if first and meter else self._usual_meter(start)
            beat_quarters = self._spans[self._index(start)].meter.beat_quarters
            length = Fraction(own.bar_quarters) / Fraction(beat_quarters) if first and meter else own.beats
            span = _Span(start, start + length, own)
            ahead = [pin for pin in pins if start < pin < span.end and not first]
            spans.append(_cut(span, min(ahead)) if ahead else span)
            start, first = spans[-1].end, False
        return self._bars([*spans, *self._spans[old_lines.get(start, len(self._spans)) :]])

    def _index(self, position: float | Fraction) -> int:
        return max(bisect_right(self._spans, position, key=lambda span: span.start) - 1, 0)

    def _nearest_part(self, position: float) -> Fraction:
        parts = parts_per_beat(self._spans[self._index(position)].meter)
        return Fraction(round(position * parts), parts)

    def _usual_meter(self, position: Fraction) -> Meter:
        """That of the bar there, unless it is a lone odd one."""
        at = self._index(position)
        before, own, after = (self._spans[min(max(at + step, 0), len(self._spans) - 1)].meter for step in (-1, 0, 1))
        return own if own in (before, after) and (at or own == after) else after

    def _positions(self, times_s: Iterable[float]) -> list[float]:
        """Of the times that lie within the bars, in the order of those."""
        in_order_s = sorted(times_s)
        return [
            start + timeline.position(time_s)
            for start, timeline in self._runs
            for time_s in in_order_s[
                bisect_right(in_order_s, timeline.time_s(0) - _JOINED_S) : bisect_right(
                    in_order_s, timeline.time_s(timeline.end)
                )
            ]
        ]

    def _even(self, start: Fraction, first: Fraction, end: Fraction, length: Fraction, meter: Meter) -> Iterator[_Span]:
        """Bars from `start` to `end` with a line at `first`. Those that reach over are cut, but not at the edges."""
        line = first - length if first > start else first
        while line < end:
            span = _Span(line, line + length, meter)
            from_here, to_here = (
                max(line, start) if start else line,
                min(span.end, end) if end < self._end else span.end,
            )
            yield _Span(from_here, to_here, _meter_of((to_here - from_here) / length, meter))
            line = span.end

    def _bars(self, spans: Iterable[_Span]) -> list[Bar]:
        """A bar across a DAW's jump belongs to the pass that has most of it, and one that no pass has is left out."""
        bars = []
        for number, span in enumerate(spans, self._first_number):
            if old := self._old.get(span):
                bars.append(old if old.number == number else replace(old, number=number))
                continue
            begin, end, beats = float(span.start), float(span.end), span.meter.beats
            shares = [min(end, start + timeline.end) - max(begin, start) for start, timeline in self._runs]
            if max(shares) > 0:
                start, timeline = self._runs[shares.index(max(shares))]
                *beats_s, end_s = (timeline.time_s(begin - start + (end - begin) * n / beats) for n in range(beats + 1))
                bars.append(Bar(number, span.meter, tuple(beats_s), end_s, rolled_s=self._rolled_s(beats_s[0], end_s)))
        return bars

    def _rolled_s(self, start_s: float, end_s: float) -> tuple[tuple[float, float], ...]:
        stops_s = [time_s for stop_s in self._stops_s if start_s < stop_s[0] < stop_s[1] < end_s for time_s in stop_s]
        edges_s = [start_s, *stops_s, end_s]
        return tuple(zip(edges_s[::2], edges_s[1::2], strict=True)) if stops_s else ()


def share_on_lines(bars: Sequence[Bar], changes_s: Sequence[float]) -> float:
    """The share of these times that fall on a bar line."""
    timeline = Timeline(bars)
    lines = set(timeline.bar_lines)
    places = [timeline.position(time_s) for time_s in changes_s]
    return sum(round(at) in lines and abs(at - round(at)) < _ON_THE_LINE_BEATS for at in places) / max(len(places), 1)


def _best_line(choices: list[Fraction], length: Fraction, end: Fraction, changes: list[float]) -> Fraction:
    """The first bar line from which bars of this length have the most chord changes on their lines."""
    own = [change for change in changes if choices[0] - _ON_THE_LINE_BEATS < change < end]

    def on_lines(first: Fraction) -> int:
        early, beats = float(first) - _ON_THE_LINE_BEATS, float(length)
        return sum((change - early) % beats < 2 * _ON_THE_LINE_BEATS for change in own)

    return max(choices, key=on_lines)


def _cut(span: _Span, end: Fraction) -> _Span:
    return _Span(span.start, end, _meter_of((end - span.start) / (span.end - span.start), span.meter))


def _meter_of(share: Fraction, whole: Meter) -> Meter:
    """Of this share of a bar, counted in its own notes where they fit."""
    notes = share * whole.numerator
    finer = next((times for times in (1, 2, 4) if (notes * times).denominator == 1), 4)
    return Meter(max(round(notes * finer), 1), whole.denominator * finer)
