"""The singer's sheet: lines with their chords, bars without words as a grid, and what returns written once."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import groupby

from chordd.symbolic.chart.chart import Chart, ChartBar, Stretch
from chordd.symbolic.chart.folding import straight
from chordd.symbolic.songbook.recalls import written_once
from chordd.symbolic.songbook.rows import BEFORE, Bars, ChordedLine, Part, Placed, Remark, Row
from chordd.symbolic.songbook.singing import Singing, SungLine

UNTIMED, OUTSIDE = "Words not yet timed", "Words past the end"

_LATE_SYLLABLE_BEATS = 0.55  # a syllable this little after a chord is sung to its change
_LATE_LINE_BEATS = 1.2  # likewise a whole line: singers often come in after the beat
_SHORTEST_GRID_BARS = 2  # the chords of a single bar go with a line


def singers_sheet(chart: Chart, *, exact_recalls: bool = False) -> list[Part]:
    """None unless the sheet was asked for and some words have a place in the bars: the chart itself then serves."""
    if not (chart.options.words and (singing := Singing(chart)).lines):
        return []
    parts = _Layout(chart, singing).parts()
    return parts if chart.options.repeats is False else list(written_once(parts, chart.bars, exactly=exact_recalls))


def loose_words(chart: Chart) -> list[Part]:
    """The lines that have no place in the bars, if the words were asked for. They are printed after the chart."""
    if not chart.options.words:
        return []
    loose = ((OUTSIDE, Singing(chart).outside), (UNTIMED, [line for line in chart.words.lines if line.start_s is None]))
    return [Part(label, [ChordedLine(line) for line in lines]) for label, lines in loose if lines]


def words_advice(chart: Chart) -> Iterator[str]:
    """What the user should know of lines that have no place in the bars."""
    if late := Singing(chart).outside if chart.words else []:
        yield (
            f"{_lines(len(late))} timed past the end of the music, from “{late[0].text}” on, and will be printed "
            "after the chart: check that the words are for this recording"
        )
    if untimed := sum(line.start_s is None for line in chart.words.lines):
        yield f"{_lines(untimed)} not timed, and will be printed after the chart: tap along to them in the page"


def _lines(count: int) -> str:
    return "1 line is" if count == 1 else f"{count} lines are"


class _Layout:
    def __init__(self, chart: Chart, singing: Singing) -> None:
        self._singing, self._timeline, self._sung = singing, singing.timeline, singing.lines
        self._written = straight(chart).bars
        self._bars = [written.bar for written in self._written]
        self._rows = [ChordedLine(sung.line) for sung in self._sung]
        self._starts = [sung.positions[0] for sung in self._sung]
        self._sections: list[int] = []  # of each line; they never go back
        for sung in self._sung:
            self._sections.append(max([singing.section_of(sung.middle), *self._sections[-1:]]))
        self._grids = list(self._wordless())

    def _home(self, sung: SungLine) -> int:
        """The first bar of a line, but for one that it only leads in from."""
        first = sung.positions[0]
        return self._timeline.bar_index(min(first + self._timeline.meter(first).beats / 2, sung.positions[-1] + 0.5))

    def _wordless(self) -> Iterator[range]:
        sung_in = {
            index
            for sung in self._sung
            if sung.positions[-1] > -_LATE_SYLLABLE_BEATS
            for index in range(
                self._home(sung), max(self._timeline.bar_index(sung.positions[-1]), self._home(sung)) + 1
            )
        }

        def kind(index: int) -> tuple[bool, int]:
            return index in sung_in, self._singing.section_of(self._timeline.bar_lines[index])

        for (has_words, section), run in groupby(range(len(self._bars)), kind):
            indexes = list(run)
            if not has_words and (len(indexes) >= _SHORTEST_GRID_BARS or section not in self._sections):
                yield range(indexes[0], indexes[-1] + 1)

    def parts(self) -> list[Part]:
        in_grids = {index for grid in self._grids for index in grid}
        for index, bar in enumerate(self._bars):
            for symbol in () if index in in_grids else bar.symbols:
                self._place(self._timeline.bar_lines[index] + float(symbol.beat), symbol, bar)
        rows: dict[int, list[tuple[float, Row]]] = {start: [] for start in self._singing.section_starts}
        for number, (sung, row) in enumerate(zip(self._sung, self._rows, strict=True)):
            section = self._sections[number]
            if not rows[section] or self._home(sung) - 1 in in_grids:
                self._restate(number)
            rows[section].append((sung.positions[0], row))
        for grid in self._grids:
            position = self._timeline.bar_lines[grid.start]
            rows[self._singing.section_of(position)].append((position, Bars.of(self._bars[grid.start : grid.stop])))
        for position, remark in self._remarks():
            rows[self._singing.section_of(position)].append((self._row_start(position) - 0.01, remark))
        ordered = ((start, [row for _, row in sorted(own, key=lambda each: each[0])]) for start, own in rows.items())
        return [Part(self._label(start, own), own) for start, own in ordered if own]

    def _remarks(self) -> Iterator[tuple[int, Remark]]:
        for index, written in enumerate(self._written):
            if said := [*written.changes, *filter(None, [written.bar.note])]:
                yield self._timeline.bar_lines[index], Remark(", ".join(said))

    def _row_start(self, position: float) -> float:
        """Of the line or the grid that is under way."""
        grids = (self._timeline.bar_lines[grid.start] for grid in self._grids)
        return max((start for start in (*self._starts, *grids) if start <= position), default=position)

    def _label(self, start: int, rows: Sequence[Row]) -> str:
        """A heading that came with the words says more than a letter."""
        name = self._bars[start].section
        headings = [row.line.heading for row in rows if isinstance(row, ChordedLine)][:1]
        return headings[0] if any(headings) and len(name) <= 1 else name

    def _place(self, position: float, symbol: Stretch, bar: ChartBar) -> None:
        following = bisect_right(self._starts, position + 1e-3)
        if following and not self._leads(following, position):
            self._rows[following - 1].chords.append(Placed(self._character(following - 1, position), symbol, bar))
        else:
            row, near = self._rows[following], self._starts[following] - position <= _LATE_LINE_BEATS
            row.chords.append(Placed(0 if near else BEFORE, symbol, bar))

    def _leads(self, following: int, position: float) -> bool:
        """Whether a chord belongs to the line that comes after it."""
        if following == len(self._sung):
            return False
        last, wait = self._sung[following - 1], self._starts[following] - position
        if last.line.cues and position <= last.positions[-1] + 0.25:
            return False
        if wait <= _LATE_SYLLABLE_BEATS:
            return True
        in_its_bar = self._timeline.bar_index(position) == self._home(self._sung[following])
        if position < last.end and not last.line.cues:
            return in_its_bar and wait <= _LATE_LINE_BEATS
        after_a_grid = any(last.positions[0] < self._timeline.bar_lines[grid.start] < position for grid in self._grids)
        in_its_section = self._sections[following - 1] < self._sections[following] <= self._singing.section_of(position)
        return in_its_bar or after_a_grid or in_its_section

    def _character(self, number: int, position: float) -> int:
        """Where the syllable begins that is sung as a chord changes. If that has a chord already, where it ends."""
        sung, row = self._sung[number], self._rows[number]
        text, at = sung.line.text, sung.syllable_at(position + 1e-3)
        if at + 1 < len(sung.positions):
            at += sung.positions[at + 1] - position < min(_LATE_SYLLABLE_BEATS, position - sung.positions[at])
        if position >= max(sung.end, sung.positions[-1] + _LATE_SYLLABLE_BEATS):
            return len(text)
        if row.chords and row.chords[-1].at >= sung.starts[at]:
            return sung.starts[at] + len(text[sung.starts[at] : (*sung.starts, None)[at + 1]].rstrip())
        return sung.starts[at]

    def _restate(self, number: int) -> None:
        """A line that a reader may start from names its chord, even if that is held over."""
        sung, row = self._sung[number], self._rows[number]
        position = max(sung.positions[0], self._timeline.bar_lines[self._home(sung)])
        index = self._timeline.bar_index(position)
        bar, beat = self._bars[index], position - self._timeline.bar_lines[index]
        stretch = next((each for each in bar.stretches if each.beat <= beat < each.end_beat), None)
        at = sung.starts[sung.syllable_at(position + _LATE_SYLLABLE_BEATS / 2)]
        named = any(each.at <= at or each.symbol is stretch for each in row.chords)
        if stretch and stretch.chord and not named:
            row.chords.insert(0, Placed(at, stretch, bar))
