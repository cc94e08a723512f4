"""Put the chords and the tune of a take into bars."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import floor

from chordd.symbolic.chart.chart import ChartBar, MelodyNote, Stretch
from chordd.symbolic.chart.melody import TuneNote, tune
from chordd.symbolic.chart.options import ChartOptions
from chordd.symbolic.chart.snapping import Placed, snap
from chordd.symbolic.chart.timeline import Timeline, bar_beside
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.reading import Reading
from chordd.symbolic.rhythm.grid import Bar, Grid
from chordd.symbolic.take import Take
from chordd.symbolic.theory.key import Key

_FOUND_SOURCES = ("tempo", "playing")
# A few chords tried out in free time have no real bars, so a pause between them must be long by the clock to be N.C.
_FEW_CHORDS = 8
_FREE_PAUSE_S = 3.5
_EARLY_BEATS = 0.25  # a first note this little before a beat enters on it


def barred(take: Take, grid: Grid, options: ChartOptions) -> tuple[list[ChartBar], list[Bar]]:
    """The bars up to the end of the music, each with the key heard in it and no names yet, and their times."""
    reading = take.reading
    whole_bars, first_beat = with_whole_pickup(grid.bars)
    found = grid.source in _FOUND_SOURCES
    if found:
        whole_bars = _with_room_for_upbeat(whole_bars, reading)
    timeline = Timeline(whole_bars)
    free = found and sum(1 for span in reading.chords if span.chord) < _FEW_CHORDS
    changes = snap(reading.chords, timeline, _FREE_PAUSE_S if free else 0.0)
    if not changes:
        raise ChorddError("no chord was played while the DAW ran: choose another --pass, or play while it runs")
    melody = tune(take.notes, options.melody, timeline, take.parts) if options.melody else []

    entry = min([changes[0].position, *(note.start for note in melody[:1])])
    if found:
        first_note = timeline.position(min((note.onset_s for note in take.notes), default=timeline.time_s(entry)))
        first_beat = Fraction(max(floor(min(float(entry), first_note + _EARLY_BEATS)), 0))
    count = bisect_left(timeline.bar_lines, max([changes[-1].position, *(note.end for note in melody[-1:])]))
    first_beat = min(first_beat, entry)
    pickup = 0 < first_beat < timeline.bar_lines[1] and count > 1
    timed = [replace(bar, number=bar.number - pickup) for bar in whole_bars[:count]]
    bars = [
        ChartBar(
            bar.number,
            bar.meter,
            _key_at(changes, line + Fraction(bar.meter.beats, 2)),
            _stretches(changes, line, first_beat if pickup and not line else Fraction(0), bar.meter.beats),
            melody=_melody(melody, line, bar.meter.beats),
        )
        for bar, line in zip(timed, timeline.bar_lines, strict=False)
    ]
    return bars, timed


def with_whole_pickup(bars: Sequence[Bar]) -> tuple[Sequence[Bar], Fraction]:
    """A file writes a pickup as a short first bar. Give it the metre of the next, and say on which beat it begins."""
    if len(bars) < 2 or any(bars[0].meter.bar_quarters >= bar.meter.bar_quarters for bar in bars[1:3]):
        return bars, Fraction(0)
    short, meter = bars[0], bars[1].meter
    beats = Fraction(short.meter.bar_quarters) / Fraction(meter.beat_quarters)
    beat_s = (short.end_s - short.start_s) / beats
    whole = Bar(short.number, meter, tuple(short.end_s - n * beat_s for n in range(meter.beats, 0, -1)), short.end_s)
    return [whole, *bars[1:]], meter.beats - beats


def _with_room_for_upbeat(bars: Sequence[Bar], reading: Reading) -> Sequence[Bar]:
    """Found bars may begin just after the first chord, as if it were pushed. Not so if the next is on the line."""
    starts_s = [span.start_s for span in reading.chords if span.chord][:2]
    opening = Timeline(bars[:1])
    if (
        len(starts_s) < 2
        or opening.position(starts_s[0]) > -_EARLY_BEATS
        or opening.position(starts_s[1]) > _EARLY_BEATS
    ):
        return bars
    return [replace(bar, number=bar.number + 1) for bar in (bar_beside(bars[0], -1), *bars)]


def _change_index(changes: list[Placed], position: Fraction) -> int:
    """The change in force at a position; -1 before the first."""
    return bisect_right(changes, position, key=lambda change: change.position) - 1


def _key_at(changes: list[Placed], position: Fraction) -> Key | None:
    return changes[min(max(_change_index(changes, position), 0), len(changes) - 2)].key


def _stretches(changes: list[Placed], line: int, start: Fraction, beats: int) -> tuple[Stretch, ...]:
    """One bar, not yet named. The silences before the first chord and after the last get no symbol."""
    stretches = []
    index = _change_index(changes, line + start)
    while start < beats:
        change = changes[index] if index >= 0 else Placed(Fraction(0), None)
        end = min(changes[index + 1].position - line, Fraction(beats)) if index + 1 < len(changes) else Fraction(beats)
        new = change.position == line + start and 0 <= index < len(changes) - 1
        stretches.append(Stretch(start, end, change.chord, "", new, change.confidence))
        start, index = end, index + 1
    return tuple(stretches)


def _melody(notes: list[TuneNote], line: int, beats: int) -> tuple[MelodyNote, ...]:
    first = bisect_right(notes, Fraction(line), key=lambda note: note.end)
    last = bisect_left(notes, Fraction(line + beats), key=lambda note: note.start)
    return tuple(
        MelodyNote(
            max(start - line, Fraction(0)), min(end - line, Fraction(beats)), pitch, start < line, end > line + beats
        )
        for start, end, pitch in notes[first:last]
    )
