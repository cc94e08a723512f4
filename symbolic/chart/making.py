"""From a take to its chart: find the bars, put the chords in them, then keys, letters and tempo marks."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import replace
from math import inf

from chordd.symbolic.chart.barring import barred, with_whole_pickup
from chordd.symbolic.chart.chart import Chart, ChartBar
from chordd.symbolic.chart.corrections import corrected
from chordd.symbolic.chart.form.sections import Heading, find_sections
from chordd.symbolic.chart.form.stated import stated_sections
from chordd.symbolic.chart.options import ChartOptions, Place
from chordd.symbolic.chart.signatures import written_keys
from chordd.symbolic.chart.splicing import spliced
from chordd.symbolic.chart.stretches import simplified
from chordd.symbolic.chart.tempo_marks import tempo_marks
from chordd.symbolic.chart.titles import LONGEST_TITLE, one_line
from chordd.symbolic.chart.vote import voted
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.rhythm.grid import Bar, Grid
from chordd.symbolic.rhythm.sources import find_grid
from chordd.symbolic.take import Take
from chordd.symbolic.theory.key import Key
from chordd.symbolic.theory.names import Notation, chord_name

_UNTITLED = "Untitled"


def make_chart(take: Take, options: ChartOptions | None = None) -> Chart:
    options = options or ChartOptions()
    return chart_on_grid(take, chart_grid(take, options), options)


def chart_grid(take: Take, options: ChartOptions) -> Grid:
    """Of the options only `tempo_bpm`, `meter`, whole `shift_beats` and `pass_number` count here."""
    if not any(span.chord for span in take.reading.chords):
        if take.written:
            raise ChorddError(
                "this score has no chord symbols, and its notes make no chords: add symbols or a harmony part"
            )
        raise ChorddError("there are no chords in this take: play some, or check the input and the channels")
    return find_grid(
        take,
        tempo_bpm=options.tempo_bpm,
        meter=options.meter,
        shift_beats=round(options.shift_beats),
        pass_number=options.pass_number,
    )


def chart_on_grid(take: Take, grid: Grid, options: ChartOptions) -> Chart:
    return finish_chart(draft_chart(take, grid, options), options)


def draft_chart(take: Take, grid: Grid, options: ChartOptions) -> Chart:
    """The half that runs models: the whole take in bars and sections, with no names yet.

    Of the options only `melody` and `with_notes` count here, so a draft serves many charts.
    """
    take, chart = in_bars(take, grid, options)
    bars, timed = list(chart.bars), chart.grid.bars
    stated = {index: Heading(name) for index, name in stated_sections(take.sections, timed).items()}
    for index, (section, role) in (stated or find_sections(take, bars, timed)).items():
        bars[index] = replace(bars[index], section=section, role=role)
    bars = bars if take.written else voted(bars, timed, take.notes)
    return replace(chart, bars=tuple(bars), own_keys=take.own_keys, parts=take.parts)


def in_bars(take: Take, grid: Grid, options: ChartOptions) -> tuple[Take, Chart]:
    """The take on the chart's time line, which may be a DAW's, and its chords in these bars."""
    if options.with_notes and not take.notes:
        raise ChorddError("this take has no MIDI notes to add: leave out --with-notes")
    as_played = grid
    if grid.from_daw:
        take, grid = spliced(take, grid)
    bars, timed = barred(take, grid, options)
    played = timed if grid is as_played else _in_the_take(grid.bars[: len(timed)], as_played)
    notes = take.notes if options.with_notes else ()
    grid = replace(grid, bars=tuple(timed))
    return take, Chart(take.title, tuple(bars), grid, options, notes, played=tuple(played), words=take.words)


def finish_chart(draft: Chart, options: ChartOptions) -> Chart:
    """The quick half: corrections, the chosen bars, written keys and names, tempo marks and transposition."""
    chosen = _chosen(draft.grid.bars, options.start, options.stop)
    bars = corrected(draft.bars, draft.played, options.corrections)
    bars = simplified(bars, options.naming.detail)[chosen]
    grid = replace(draft.grid, bars=draft.grid.bars[chosen])
    if (options.start or options.stop) and not any(stretch.chord for bar in bars for stretch in bar.stretches):
        raise ChorddError("there are no chords between --from and --to: choose a wider range")
    opening, *others = bars[0].stretches
    bars[0] = replace(bars[0], stretches=(opening._replace(new=opening.chord is not None), *others))
    bars[0] = replace(bars[0], melody=tuple(note._replace(tied_in=False) for note in bars[0].melody))
    bars[-1] = replace(bars[-1], melody=tuple(note._replace(tied_over=False) for note in bars[-1].melody))

    from_s = grid.bars[0].start_s if options.start else -inf
    to_s = grid.bars[-1].end_s if options.stop else inf
    notes = tuple(note for note in draft.notes if note.end_s > from_s and note.onset_s < to_s)
    title = one_line(options.title or "", LONGEST_TITLE) or one_line(draft.title, LONGEST_TITLE) or _UNTITLED
    marked = _marked(bars, grid, options.key, options.naming.notation, own_keys=draft.own_keys)
    chart = Chart(title, marked, grid, options, notes, played=draft.played[chosen], words=draft.words)
    return chart.transposed(options.transpose)


def spelled_in(chart: Chart, key: Key) -> Chart:
    """With the bars that sound in this key written in it: in Gb major, where F# major is usual."""
    notation = chart.options.naming.notation
    bars = (
        replace(bar, key=key).transposed(0, notation) if bar.key and bar.key.index == key.index else bar
        for bar in chart.bars
    )
    return replace(chart, bars=tuple(bars))


def _in_the_take(bars: Sequence[Bar], as_played: Grid) -> list[Bar | None]:
    """For each bar on the DAW's time line, the pass that won it."""
    by_number = {bar.number: bar for bar in with_whole_pickup(as_played.bars)[0]}
    return [by_number.get(bar.number) for bar in bars]


def _chosen(bars: Sequence[Bar], start: Place | None, stop: Place | None) -> slice:
    """The bars from one place to another."""
    first, end = 0, len(bars)
    if start:
        if start.unit == "bar":
            first = bisect_left(bars, start.value, key=lambda bar: bar.number)
        else:
            first = bisect_right(bars, start.value + 1e-3, key=lambda bar: bar.end_s)
    if stop:
        if stop.unit == "bar":
            end = bisect_right(bars, stop.value, key=lambda bar: bar.number)
        else:
            end = bisect_left(bars, stop.value - 1e-3, key=lambda bar: bar.start_s)
    if first >= end:
        raise ChorddError(
            f"--from and --to leave no bars: choose from bar {bars[0].number} to {bars[-1].number}, "
            f"or from {max(bars[0].start_s, 0):.0f}s to {bars[-1].end_s:.0f}s"
        )
    return slice(first, end)


def _marked(
    bars: list[ChartBar], grid: Grid, given: Key | None, notation: Notation, *, own_keys: bool
) -> tuple[ChartBar, ...]:
    """The bars with their tempo marks, written keys, and names spelled for those keys."""
    tempos = tempo_marks(grid.bars)
    keys = [given or bar.key for bar in bars]
    if not own_keys:
        keys = written_keys(keys, {index for index, bar in enumerate(bars) if bar.section})
    return tuple(
        replace(
            bar,
            key=key,
            stretches=tuple(each._replace(name=chord_name(each.chord, key, notation)) for each in bar.stretches),
            tempo_bpm=tempos.get(index),
        )
        for index, (bar, key) in enumerate(zip(bars, keys, strict=True))
    )
