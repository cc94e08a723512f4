"""All that one reading of a take has found: chords, keys, beats and sections. Times in seconds."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf
from typing import NamedTuple

from chordd.symbolic.chart.chart import Chart, ChartBar
from chordd.symbolic.chart.making import chart_grid, draft_chart, in_bars
from chordd.symbolic.chart.options import ChartOptions, SectionFix
from chordd.symbolic.chart.stretches import restruck
from chordd.symbolic.chart.timeline import Timeline
from chordd.symbolic.midi.events import Note
from chordd.symbolic.reading import ChordChange, Reading
from chordd.symbolic.rhythm.grid import Bar, Grid, Meter
from chordd.symbolic.take import Take
from chordd.symbolic.theory.chord import Chord

_APART_S = 0.02  # two bars of one pass meet exactly, and no chord is this short


class Hints(NamedTuple):
    """What the readers were told of the bars."""

    tempo_bpm: float | None = None
    meter: Meter | None = None
    shift_beats: int = 0


@dataclass(frozen=True, eq=False)
class Findings:
    reading: Reading  # as it was heard, with the next-best names and the chances
    notes: tuple[Note, ...]
    grid: Grid  # in the take's own time, to its very end
    draft: Chart  # the chords in bars after the passes have voted, with keys and sections but no names

    @classmethod
    def of(cls, take: Take, hints: Hints, pass_number: int | None = None) -> "Findings":
        """This runs the models."""
        grid = chart_grid(take, ChartOptions(**hints._asdict(), pass_number=pass_number))
        return cls(take.reading, take.notes, grid, draft_chart(take, grid, ChartOptions()))

    @property
    def sections(self) -> list[SectionFix]:
        pairs = zip(self.draft.bars, self.draft.played, strict=True)
        return [SectionFix(played.start_s, bar.section, bar.role) for bar, played in pairs if played and bar.section]

    def draft_on(self, grid: Grid, options: ChartOptions) -> Chart:
        """The same chords in any bars, with no sections. Of the options only `melody` and `with_notes` count."""
        if grid is self.grid and not (options.melody or options.with_notes):
            return replace(self.draft, bars=tuple(map(_unnamed, self.draft.bars)))
        # With a key, none is looked for.
        take = Take(self._settled, notes=self.notes, key=self.reading.main_key, parts=self.draft.parts)
        _, new = in_bars(take, grid, options)
        same = {_place(*pair): pair[0] for pair in zip(self.draft.bars, self.draft.played, strict=True) if pair[1]}
        bars = [
            replace(bar, key=old.key, stretches=old.stretches) if (old := same.get(_place(bar, played))) else bar
            for bar, played in zip(new.bars, new.played, strict=True)
        ]
        return replace(self.draft, bars=tuple(restruck(bars)), grid=new.grid, notes=new.notes, played=new.played)

    @cached_property
    def _settled(self) -> Reading:
        """The draft's chords, each from the moment at which it was heard, so that other bars can place it afresh."""
        placed = Reading.from_changes(self._placed(), max(self.reading.end_s, *(bar.end_s for bar in self.grid.bars)))
        beat_s = 60 / self.grid.tempo_bpm
        changes: list[ChordChange] = []
        for span in placed.chords:
            after_s = max(span.start_s - beat_s, changes[-1].time_s + _APART_S if changes else -inf)
            heard_s = self._heard_s(span.chord, after_s, min(span.start_s + beat_s, span.end_s - 2 * _APART_S))
            time_s = min(heard_s, key=lambda each_s: abs(each_s - span.start_s), default=span.start_s)
            changes.append(ChordChange(time_s, span.chord, span.key, span.confidence))
        return Reading.from_changes(changes, placed.end_s)

    def _placed(self) -> Iterator[ChordChange]:
        """Where a DAW's bars leave out a part of the take, the chords there are as they were heard."""
        pairs = [(played, bar) for played, bar in zip(self.draft.played, self.draft.bars, strict=True) if played]
        reached_s = 0.0
        for played, bar in sorted(pairs, key=lambda pair: pair[0].start_s):
            if self.grid.from_daw and played.start_s > reached_s + _APART_S:
                yield from _changes_between(self.reading, reached_s, played.start_s)
            timeline, reached_s = Timeline([played]), played.end_s
            for stretch in bar.stretches:
                yield ChordChange(max(timeline.time_s(stretch.beat), 0.0), stretch.chord, bar.key, stretch.confidence)
        yield ChordChange(reached_s, None)

    def _heard_s(self, chord: Chord | None, from_s: float, to_s: float) -> list[float]:
        """When this chord, or silence, began between two times."""
        spans = self.reading.chords
        first, last = (bisect_left(spans, time_s, key=lambda span: span.start_s) for time_s in (from_s, to_s))
        ends_s = [self.reading.end_s] if chord is None and from_s <= self.reading.end_s < to_s else []
        return [span.start_s for span in spans[first:last] if span.chord == chord] or ends_s


def _unnamed(bar: ChartBar) -> ChartBar:
    return replace(bar, section="", role="") if bar.section else bar


def _place(bar: ChartBar, played: Bar | None) -> object:
    return played and (played.beats_s, played.end_s, bar.meter, bar.first_beat)


def _changes_between(reading: Reading, from_s: float, to_s: float) -> Iterator[ChordChange]:
    for span in reading.between(from_s, to_s):
        yield ChordChange(max(span.start_s, from_s), span.chord, span.key, span.confidence)
