"""The chart as the bars of a DAW project that begins at time 0, so that it lines up with what was recorded.

Silence before the chart becomes bars of its own, and a first bar that began before time 0 is cut short. The project
opens at the music's tempo, for that is the one that a DAW shows, and some take no other.
Positions are in quarter notes from the start of the project.
"""

import re
from fractions import Fraction
from itertools import pairwise
from math import ceil, inf
from typing import NamedTuple

from chordd.symbolic.chart.chart import Chart, ChartBar, Stretch
from chordd.symbolic.chart.labels import Labels
from chordd.symbolic.chart.timeline import Timeline
from chordd.symbolic.midi.tempo_map import Tempo, TempoMap
from chordd.symbolic.rhythm.grid import Meter

_NEGLIGIBLE_BEATS = 0.25  # a first beat this near time 0 is stretched to begin there
_WIDEST_STRETCH = 4.0
_SLOWEST_QUARTER_S = 16.0  # a MIDI file can say no slower tempo, so a long pause takes several bars
_SLOWEST_QUARTER_US = 0xFFFFFF
_DRIFT_S = 0.002  # the tempo stays as it is until a beat would be this far out
_SIXTEENTH = Fraction(1, 4)
_UNITS = tuple(Fraction(1, 2**halvings) for halvings in range(4))  # for a short bar: quarters down to thirty-seconds
_SAME_TEMPO = 0.04  # share
_LETTER = re.compile(r"[A-Z]{1,2}[0-9]*'*")


class ProjectBar(NamedTuple):
    start: Fraction
    meter: Meter
    chart_bar: ChartBar | None = None
    cut: Fraction = Fraction(0)  # quarter notes that are missing from the front of the chart's bar

    @property
    def end(self) -> Fraction:
        return self.start + Fraction(self.meter.bar_quarters)


class Region(NamedTuple):
    """One symbol, for as long as it holds."""

    start: Fraction
    end: Fraction
    symbol: Stretch
    bar: ChartBar


class Project:
    def __init__(self, chart: Chart) -> None:
        self.bars: list[ProjectBar] = []
        first = chart.bars[0]
        zero = Timeline(chart.grid.bars[:1]).position(0.0)
        slack = inf if chart.options.midi_type == 1 else _SAME_TEMPO  # type 1 opens as in the first release
        if zero < -_NEGLIGIBLE_BEATS:
            for meter in _lead_in(-zero, first.meter, first.number - 1, slack):
                self._add(meter)
        cut = _cut(first, zero, slack) if zero > _NEGLIGIBLE_BEATS else Fraction(0)
        self.beats: list[tuple[Fraction, float]] = [(Fraction(0), 0.0)]  # position and time, both rising
        for bar, timed in zip(chart.bars, chart.grid.bars, strict=True):
            own_cut = cut if bar is first else Fraction(0)
            self._add(
                _meter_of(Fraction(bar.meter.bar_quarters) - cut, bar.meter) if own_cut else bar.meter, bar, own_cut
            )
            start = self.bars[-1].start
            if start > self.beats[-1][0]:
                self.beats.append((start, timed.start_s))
            if timed.pause:
                for _ in range(int((timed.end_s - timed.start_s) / (bar.meter.bar_quarters * _SLOWEST_QUARTER_S))):
                    self._add(bar.meter)
                self.beats.append((self.bars[-1].end, timed.end_s))
                continue
            entry = _entry(bar) if own_cut and slack < inf else 0  # silent beats share what the cut was out by
            beat_quarters = Fraction(timed.meter.beat_quarters)
            for beat, time_s in enumerate((*timed.beats_s[1:], timed.end_s), 1):
                position = start - own_cut + beat * beat_quarters
                if beat >= entry and position > self.beats[-1][0] and time_s > self.beats[-1][1]:
                    self.beats.append((position, time_s))
        self._open_at(60 / (chart.grid.bars[0].tempo_bpm * first.meter.beat_quarters), slack)

    def _open_at(self, quarter_s: float, slack: float) -> None:
        """If the way to the first beat has another tempo, it begins at this one, and its remainder makes up for it."""
        if len(self.beats) > 1 and self.beats[1][0] <= self.bars[0].end:
            quarters, time_s = self.beats[1]
            if abs(quarters * quarter_s - time_s) > slack * time_s > 0:
                step = min(quarters / 4, _SIXTEENTH)
                if step * quarter_s < time_s:
                    self.beats.insert(1, (step, step * quarter_s))

    def _add(self, meter: Meter, chart_bar: ChartBar | None = None, cut: Fraction = Fraction(0)) -> None:
        self.bars.append(ProjectBar(self.bars[-1].end if self.bars else Fraction(0), meter, chart_bar, cut))

    def tempos(self) -> TempoMap:
        """As few tempos as keep every beat at its time."""
        tempos: list[Tempo] = []
        time_s = 0.0
        for (start, start_s), (end, end_s) in pairwise(self.beats):
            quarters = float(end - start)
            if not tempos or abs(time_s + quarters * tempos[-1].quarter_s - end_s) > _DRIFT_S:
                own_s = (end_s - start_s) / quarters
                on_time = abs(time_s - start_s) < _DRIFT_S / 2
                quarter_us = round(1e6 * (own_s if on_time else (end_s - time_s) / quarters))
                tempos.append(Tempo(float(start), time_s, min(max(quarter_us, 1), _SLOWEST_QUARTER_US) / 1e6))
            time_s += quarters * tempos[-1].quarter_s
        return TempoMap(tuple(tempos))

    def sections(self) -> list[tuple[Fraction, str]]:
        """Where each begins, and what the chart calls it."""
        bars = [(start, bar) for start, _, bar, _ in self.bars if bar]
        labels = Labels([bar for _, bar in bars])
        return [(start, labels.of([index])) for index, (start, bar) in enumerate(bars) if bar.section]

    def named_sections(self) -> list[tuple[Fraction, str]]:
        """For lists that hold chords too, where a mere letter would read as one."""
        return [(start, name) for start, name in self.sections() if not _LETTER.fullmatch(name)]

    def regions(self) -> list[Region]:
        regions: list[Region] = []
        for start, _, bar, cut in self.bars:
            if bar is None:
                continue
            for stretch in bar.stretches:
                begin, end = (
                    start + max(beat * Fraction(bar.meter.beat_quarters) - cut, Fraction(0))
                    for beat in (stretch.beat, stretch.end_beat)
                )
                if stretch.new:
                    regions.append(Region(begin, end, stretch, bar))
                elif regions and regions[-1].symbol.chord == stretch.chord:
                    regions[-1] = regions[-1]._replace(end=end)
        return [region for region in regions if region.end > region.start]


def _lead_in(beats: float, meter: Meter, numbered: int, slack: float) -> list[Meter]:
    """Whole bars if their tempo can make up the difference within `slack`; or else a short one comes first.

    `numbered` bars come before the chart's first, and so many it is if any tempo within reason allows.
    """
    if numbered > 0 and 1 / _WIDEST_STRETCH <= beats / (numbered * meter.beats) <= _WIDEST_STRETCH:
        return [meter] * numbered
    if beats >= meter.beats * 3 / 4:
        plain = [meter] * max(round(beats / meter.beats), 1)
    else:
        plain = [_meter_of(ceil(beats - _NEGLIGIBLE_BEATS) * Fraction(meter.beat_quarters), meter)]
    if abs(sum(each.bar_quarters for each in plain) / (beats * meter.beat_quarters) - 1) <= slack:
        return plain
    whole, short = divmod(_rounded(beats * meter.beat_quarters, slack), Fraction(meter.bar_quarters))
    return [*([_meter_of(short, meter)] if short else []), *[meter] * whole]


def _cut(bar: ChartBar, beats: float, slack: float) -> Fraction:
    """The quarter notes of a bar that lie before time 0. A chord at about that time was played on its beat."""
    meter, near_a_beat = bar.meter, abs(beats - round(beats)) < _NEGLIGIBLE_BEATS
    if slack < inf and _entry(bar) > beats + _NEGLIGIBLE_BEATS:
        left = _rounded((meter.beats - beats) * meter.beat_quarters, slack)
        return max(Fraction(meter.bar_quarters) - left, Fraction(0))
    sixteenths = round((round(beats) if near_a_beat else beats) * meter.beat_quarters * 4)
    return min(sixteenths, round(meter.bar_quarters * 4) - 1) * _SIXTEENTH


def _entry(bar: ChartBar) -> int:
    """The beat in which its first chord begins."""
    return next((int(stretch.beat) for stretch in bar.stretches if stretch.chord), bar.meter.beats)


def _rounded(quarters: float, slack: float) -> Fraction:
    """To the longest notes that come within this share."""
    lengths = [max(round(quarters / unit), 1) * unit for unit in _UNITS]
    return next((length for length in lengths if abs(length / quarters - 1) <= slack), lengths[-1])


def _meter_of(quarters: Fraction, like: Meter) -> Meter:
    """A metre of this length, counted in the notes of another where they fit."""
    notes = quarters * like.denominator / 4
    return Meter(notes.numerator, like.denominator * notes.denominator)
