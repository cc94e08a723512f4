"""Lay the winning passes of a take with a DAW end to end, on the project's own time line: bar 1 is at time 0."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

import numpy as np

from chordd.symbolic.chart.timeline import bar_beside
from chordd.symbolic.keys.final import with_keys
from chordd.symbolic.midi.events import Note
from chordd.symbolic.outline import Outline
from chordd.symbolic.reading import ChordChange, Reading
from chordd.symbolic.rhythm.daw.passes import EARLY_S
from chordd.symbolic.rhythm.daw.project_tempos import even_lengths_s
from chordd.symbolic.rhythm.evidence.chord_time import ChordTime
from chordd.symbolic.rhythm.evidence.cues import Times
from chordd.symbolic.rhythm.grid import Bar, Grid
from chordd.symbolic.take import Take

_JOINED_WITHIN_S = 0.05  # bars of one pass meet exactly; a stop or a jump leaves more than this
_SILENCED_WITHIN_S = 0.2  # a chord that ends this near a stop was ended by it
_MOST_SOUND_APART = 0.05  # share of the music; more, while the DAW stood still, may have swayed the key
_SHORTEST_BEAT_S = 1e-3


@dataclass
class _Piece:
    """Play without a break: its times in the take and in the project, from its start to its end."""

    played_s: list[float]
    moved_s: list[float]
    last_bar: Bar  # in the project

    def moved(self, times_s: Sequence[float]) -> list[float]:
        """What sounds on after the end does so to the end of the bar."""
        beyond_s = np.maximum(np.array(times_s) - self.played_s[-1], 0)
        moved_s: list[float] = np.minimum(
            np.interp(times_s, self.played_s, self.moved_s) + beyond_s, self.last_bar.end_s
        ).tolist()
        return moved_s

    def changes(self, reading: Reading) -> list[ChordChange]:
        """Ending with silence."""
        first = bisect_right(reading.chords, self.played_s[0], key=lambda span: span.end_s)
        last = bisect_left(reading.chords, self.played_s[-1] - EARLY_S, key=lambda span: span.start_s)
        spans = reading.chords[first:last]
        *starts_s, end_s = self.moved([*(span.start_s for span in spans), spans[-1].end_s if spans else 0.0])
        changes = [ChordChange(at_s, s.chord, s.key, s.confidence) for at_s, s in zip(starts_s, spans, strict=True)]
        return [*changes, ChordChange(end_s, None)]

    def notes(self, notes: list[Note]) -> Iterator[Note]:
        """With those that came just ahead of its start."""
        first, last = (
            bisect_left(notes, time_s - EARLY_S, key=lambda note: note.onset_s)
            for time_s in (self.played_s[0], self.played_s[-1])
        )
        own = notes[first:last]
        times_s = np.reshape(self.moved([time_s for note in own for time_s in note[:3]]), (-1, 3)).tolist()
        for note, (onset_s, release_s, end_s) in zip(own, times_s, strict=True):
            if end_s > onset_s:
                yield note._replace(onset_s=onset_s, release_s=release_s, end_s=end_s)


def spliced(take: Take, grid: Grid) -> tuple[Take, Grid]:
    """The take as the DAW would play it back. Bars that were never reached are silent."""
    bars = _in_the_project(grid.bars)
    by_number = {bar.number: bar for bar in bars}
    pieces = _pieces(grid.bars, [by_number[bar.number] for bar in grid.bars])
    played_notes = sorted(take.notes)
    notes = tuple(note for piece in pieces for note in piece.notes(played_notes))
    reading = Reading.from_changes(_joined_changes(pieces, take.reading), bars[-1].end_s)
    reading = replace(
        reading, outline=_joined_outline(pieces, outline) if (outline := take.reading.outline) and pieces else None
    )
    sounding = ChordTime(take.reading)
    kept_s = sum(sounding.seconds(piece.played_s[0], piece.played_s[-1]) for piece in pieces)
    if not take.key and kept_s < (1 - _MOST_SOUND_APART) * sounding.total_s:
        reading = with_keys(reading)
    return replace(take, reading=reading, notes=notes), replace(grid, bars=tuple(bars))


def _rolled_s(bar: Bar) -> tuple[tuple[float, float], ...]:
    return bar.rolled_s or ((bar.start_s, bar.end_s),)


def _without_stops(bar: Bar, times_s: Sequence[float]) -> Times:
    """Times in a bar, less the time for which the DAW has stood still in it."""
    spans_s = np.array(_rolled_s(bar))
    stops_s, lengths_s = spans_s[:-1, 1], spans_s[1:, 0] - spans_s[:-1, 1]
    rolling_s: Times = np.array(times_s) - np.clip(np.array(times_s)[:, None] - stops_s, 0, lengths_s).sum(axis=1)
    return rolling_s


def _in_the_project(played: Sequence[Bar]) -> list[Bar]:
    lengths_s = np.concatenate([np.diff(_without_stops(bar, (*bar.beats_s, bar.end_s))) for bar in played])
    quarters = np.array([bar.meter.beat_quarters for bar in played for _ in bar.beats_s])
    even_s = iter(even_lengths_s(np.maximum(lengths_s, _SHORTEST_BEAT_S), quarters).tolist())
    bars: list[Bar] = []
    for bar in played:
        own_s = [next(even_s) for _ in bar.beats_s]
        while bars and bars[-1].number + 1 < bar.number:
            bars.append(bar_beside(bars[-1], 1))
        start_s = bars[-1].end_s if bars else max(bar.number - 1, 0) * bar.meter.beats * own_s[0]
        *beats_s, end_s = accumulate(own_s, initial=start_s)
        bars.append(Bar(bar.number, bar.meter, tuple(beats_s), end_s))
    return bars


def _pieces(played: Sequence[Bar], moved: Sequence[Bar]) -> list[_Piece]:
    pieces: list[_Piece] = []
    for bar, in_project in zip(played, moved, strict=True):
        edges_s = _without_stops(bar, (*bar.beats_s, bar.end_s))
        for start_s, end_s in _rolled_s(bar):
            played_s = [start_s, *(time_s for time_s in bar.beats_s if start_s < time_s < end_s), end_s]
            moved_s = np.interp(
                _without_stops(bar, played_s), edges_s, (*in_project.beats_s, in_project.end_s)
            ).tolist()
            last = pieces[-1] if pieces else None
            if last and max(abs(start_s - last.played_s[-1]), moved_s[0] - last.moved_s[-1]) <= _JOINED_WITHIN_S:
                last.played_s[-1:], last.moved_s[-1:], last.last_bar = played_s, moved_s, in_project
            else:
                pieces.append(_Piece(played_s, moved_s, in_project))
    return pieces


def _joined_outline(pieces: Sequence[_Piece], outline: Outline) -> Outline:
    """What was never reached is like the quietest step."""
    times_s = np.arange(int(pieces[-1].last_bar.end_s * outline.rate_hz) + 1) / outline.rate_hz
    steps = np.full(len(times_s), outline.bands_db.mean(axis=1).argmin())
    for piece in pieces:
        own = slice(*np.searchsorted(times_s, (piece.moved_s[0], piece.moved_s[-1])))
        steps[own] = np.rint(np.interp(times_s[own], piece.moved_s, piece.played_s) * outline.rate_hz)
    steps = steps.clip(0, len(outline.glide) - 1)
    return Outline(outline.rate_hz, outline.chroma[steps], outline.bands_db[steps], outline.glide[steps])


def _joined_changes(pieces: Sequence[_Piece], reading: Reading) -> list[ChordChange]:
    """A DAW ends its notes when it stops, and may not strike them again. Such a chord holds on, for up to two bars."""
    joined: list[ChordChange] = []
    for before, piece in zip([None, *pieces], pieces, strict=False):
        changes, start_s = piece.changes(reading), piece.moved_s[0]
        cut_off = (
            before and len(joined) > 1 and joined[-2].chord and abs(joined[-1].time_s - start_s) < _SILENCED_WITHIN_S
        )
        longest_s = 2 * (piece.last_bar.end_s - piece.last_bar.start_s)
        if cut_off and len(changes) > 1 and not changes[0].chord and changes[1].time_s - start_s < longest_s:
            del joined[-1], changes[0]
        while joined and joined[-1].time_s > start_s:
            joined.pop()
        joined += changes
    return joined
