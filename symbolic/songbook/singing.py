"""Where in a chart its words are sung. A position counts beats from the first bar line."""

from bisect import bisect_right
from typing import NamedTuple

from chordd.symbolic.chart.chart import Chart
from chordd.symbolic.chart.timeline import Timeline
from chordd.symbolic.words.syllables import TimedLine, is_wide, timed_lines
from chordd.symbolic.words.words import Line

_OPENING_COLUMNS = 40


class SungLine(NamedTuple):
    line: Line
    starts: tuple[int, ...]  # the character at which each syllable begins
    positions: tuple[float, ...]  # and where it is sung
    end: float

    @property
    def middle(self) -> float:
        """It tells the line's section: a line may lead into that, or end on the first beat of the next."""
        return (self.positions[0] + self.end) / 2

    def syllable_at(self, position: float) -> int:
        """The one that is being sung; of several with one time, the first."""
        return self.positions.index(self.positions[max(bisect_right(self.positions, position) - 1, 0)])


class Singing:
    """`lines` are in the order of the bars. `outside` are those that have a time, but no bar at that time."""

    def __init__(self, chart: Chart) -> None:
        self._chart = chart
        self.timeline = Timeline(chart.grid.bars)
        self.section_starts = [0, *(index for index, bar in enumerate(chart.bars) if bar.section and index)]
        self._played = sorted((bar.start_s, index) for index, bar in enumerate(chart.played) if bar)
        self.lines: list[SungLine] = []
        self.outside: list[Line] = []
        for timed in timed_lines(chart.words):
            sung = self._placed(timed)
            if sung and chart.options.start and sung.middle < 0:
                continue
            if sung and (sung.middle if chart.options.stop else sung.positions[0]) < self.timeline.end:
                self.lines.append(sung)
            elif not chart.options.stop:
                self.outside.append(timed.line)
        self.lines.sort(key=lambda sung: sung.positions[0])

    def _placed(self, timed: TimedLine) -> SungLine | None:
        starts, times_s = zip(*timed.syllables, strict=True)
        positions: list[float] = []
        for time_s in (*times_s, timed.end_s):
            if (position := self._position(time_s)) is not None or positions:
                positions.append(max([*positions[-1:], *(() if position is None else (position,))]))
        if not positions:
            return None
        *positions, end = [positions[0]] * (len(starts) + 1 - len(positions)) + positions
        return SungLine(timed.line, starts, tuple(positions), end)

    def _position(self, time_s: float) -> float | None:
        """None in a pass that the DAW has since played over."""
        if not self._chart.grid.from_daw:
            return self.timeline.position(time_s)
        after = bisect_right(self._played, time_s, key=lambda each: each[0])
        for _, index in self._played[max(after - 1, 0) : after]:
            if (bar := self._chart.played[index]) and time_s < bar.end_s:
                return self.timeline.bar_lines[index] + Timeline([bar]).position(time_s)
        return None

    def section_of(self, position: float) -> int:
        """The index of the section's first bar."""
        return self.section_starts[bisect_right(self.section_starts, self.timeline.bar_index(position)) - 1]


def opening_words(chart: Chart) -> dict[int, str]:
    """By the index of a section's first bar."""
    if not chart.words:
        return {}
    singing = Singing(chart)
    first = {singing.section_of(sung.middle): sung.line.text for sung in reversed(singing.lines)}
    return {index: _shortened(text) for index, text in first.items()}


def _shortened(text: str) -> str:
    room = _OPENING_COLUMNS
    for at, char in enumerate(text):
        if (room := room - 1 - is_wide(char)) < 0:
            return (text[: at + 1].rpartition(" ")[0] or text[:at]).rstrip(",;:") + "…"
    return text
