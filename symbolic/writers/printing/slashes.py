"""Chord symbols over beat slashes, as large and as loosely as the fewest pages allow."""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

from chordd.symbolic.chart.chart import BARS_PER_LINE, Stretch
from chordd.symbolic.chart.folding import Folded, WrittenBar
from chordd.symbolic.writers.printing.lines import line_ranges, shared_out
from chordd.symbolic.writers.printing.marks import MUSIC_LEFT, MUSIC_WIDTH, head_room, print_marks, print_opening
from chordd.symbolic.writers.printing.paper import BOTTOM, MM_PER_PT, SMALL_PT, TEXT_PT, TOP, Paper
from chordd.symbolic.writers.printing.symbols import MOST_NARROWING, USUAL_NARROWING, set_symbol, symbol_width

_BAR_PADDING, _SIGN_ROOM, _SYMBOL_GAP, _NARROWEST_BEAT = 1.3, 2.4, 1.5, 2.6
_MOST_LOOSENING = 3.0  # between lines, where the page has room
_EASY_NARROWING = 0.82  # smaller type reads better than narrower
_CAPITAL_EMS = 0.73


class _Setting(NamedTuple):
    bars_per_line: int
    root_pt: float
    bar_height: float
    gap: float  # between lines


_SETTINGS = (  # from the loosest
    _Setting(4, 19, 12.5, 3.5),
    _Setting(4, 17, 10.5, 2.4),
    _Setting(4, 16, 9.2, 1.8),
    _Setting(8, 16, 10.5, 3.0),
    _Setting(8, 15, 9.0, 1.8),
    _Setting(8, 14.5, 8.2, 1.2),
)


def print_slashes(paper: Paper, folded: Folded) -> None:
    sheets = []
    for setting in _SETTINGS:
        sheets.append(_Sheet(paper, folded, setting))
        if sheets[-1].pages == 1 and not sheets[-1].crowded_lines:
            break
    min(sheets, key=lambda sheet: (sheet.pages, sheet.bars_per_line, sheet.crowded_lines)).print()


class _Sheet:
    def __init__(self, paper: Paper, folded: Folded, setting: _Setting) -> None:
        self._paper, self._setting, self._last = paper, setting, folded.bars[-1]
        self._last_thickness = 0.9 if folded.ends_at_the_bottom else 0.3
        self._lines: list[Sequence[WrittenBar]] = []
        for number, phrase in enumerate(folded.phrases()):
            needs = [self._need(written, not at, MOST_NARROWING) for at, written in enumerate(phrase)]
            ranges = line_ranges(needs, MUSIC_WIDTH, setting.bars_per_line, upbeat=folded.has_upbeat and not number)
            self._lines += [phrase[each.start : each.stop] for each in ranges]
        self.bars_per_line = setting.bars_per_line
        self.crowded_lines = sum(
            sum(self._need(written, not at, _EASY_NARROWING) for at, written in enumerate(line)) > MUSIC_WIDTH
            for line in self._lines
        )
        self._heads = [head_room(paper, line) for line in self._lines]
        self.pages, self._end = 1, paper.top
        for head in self._heads:
            if self._end + head + setting.bar_height > BOTTOM:
                self.pages, self._end = self.pages + 1, TOP
            self._end += head + setting.bar_height + setting.gap

    def print(self) -> None:
        loosening = min(max(BOTTOM - self._end, 0) / len(self._lines), _MOST_LOOSENING) if self.pages == 1 else 0
        for line, head in zip(self._lines, self._heads, strict=True):
            self._paper.make_room(head + self._setting.bar_height)
            self._paper.top += head
            print_opening(self._paper, line)
            self._line(line)
            self._paper.top += self._setting.bar_height + self._setting.gap + loosening

    def _names(self, written: WrittenBar, opens_line: bool) -> list[str]:
        """A held chord is shown again where a band may start, or an eye land."""
        bar = written.bar
        names = [stretch.name if stretch.new else "" for stretch in bar.stretches]
        return [names[0] or bar.held * bool(opens_line or bar.section), *names[1:]]

    def _stretch_needs(self, written: WrittenBar, opens_line: bool, narrowed: float) -> list[float]:
        return [
            max(
                symbol_width(self._paper, name, self._setting.root_pt) * narrowed + _SYMBOL_GAP,
                _NARROWEST_BEAT * ceil(stretch.end_beat - stretch.beat),
            )
            for stretch, name in zip(written.bar.stretches, self._names(written, opens_line), strict=True)
        ]

    def _need(self, written: WrittenBar, opens_line: bool, narrowed: float) -> float:
        signs = _SIGN_ROOM * (written.opens_repeat + bool(written.times))
        return _BAR_PADDING + signs + sum(self._stretch_needs(written, opens_line, narrowed))

    def _line(self, line: Sequence[WrittenBar]) -> None:
        paper = self._paper
        narrowed = USUAL_NARROWING if self._setting.bars_per_line == BARS_PER_LINE else _EASY_NARROWING
        while sum(needs := [self._need(each, not at, narrowed) for at, each in enumerate(line)]) > MUSIC_WIDTH:
            if narrowed < 0.1:
                break
            narrowed *= 0.97
        shares = [max(float(1 - each.bar.first_beat / each.bar.meter.beats), 0.5) for each in line]
        even = [MUSIC_WIDTH * share / max(sum(shares), BARS_PER_LINE) for share in shares]
        if not line[0].bar.pickup:
            foot = paper.top + self._setting.bar_height - 0.2
            paper.text(MUSIC_LEFT - 1.6, foot, str(line[0].bar.number), SMALL_PT, grey=True, align=1)
        x = MUSIC_LEFT
        for at, (written, width) in enumerate(zip(line, shared_out(even, needs, MUSIC_WIDTH), strict=True)):
            self._bar_lines(x, x + width, written)
            print_marks(paper, x, x + width, written, opens_line=not at)
            left = x + _BAR_PADDING + _SIGN_ROOM * written.opens_repeat
            self._bar(left, x + width - _SIGN_ROOM * bool(written.times) - left, written, not at, narrowed)
            x += width
        self._bar_line(x)

    def _bar_line(self, x: float, thickness: float = 0.3) -> None:
        top = self._paper.top
        self._paper.stroke(x, top + thickness / 2, x, top + self._setting.bar_height - thickness / 2, thickness)

    def _bar_lines(self, left: float, right: float, written: WrittenBar) -> None:
        if not written.bar.pickup:
            self._bar_line(left)
        if written.opens_repeat:
            self._repeat_sign(left, 1)
        elif written.bar.section and not written.bar.pickup:
            self._bar_line(left - 0.7)
        if written.times:
            self._repeat_sign(right, -1)
        elif written is self._last:
            self._bar_line(right + 0.5 + 0.7 * self._last_thickness, self._last_thickness)

    def _repeat_sign(self, x: float, inward: int) -> None:
        self._bar_line(x, 0.9)
        self._bar_line(x + 1.1 * inward)
        for share in (0.37, 0.63):
            self._paper.dot(x + 2.2 * inward, self._paper.top + share * self._setting.bar_height, 0.55)

    def _bar(self, x: float, width: float, written: WrittenBar, opens_line: bool, narrowed: float) -> None:
        """Beats are evenly spaced unless a name needs more room."""
        bar, root_pt = written.bar, self._setting.root_pt
        even = [
            width * float((each.end_beat - each.beat) / (bar.meter.beats - bar.first_beat)) for each in bar.stretches
        ]
        rooms = shared_out(even, self._stretch_needs(written, opens_line, narrowed), width)
        base_line = self._paper.top + _CAPITAL_EMS * root_pt * MM_PER_PT + 0.09 * self._setting.bar_height
        for stretch, name, room in zip(bar.stretches, self._names(written, opens_line), rooms, strict=True):
            set_symbol(self._paper, x, base_line, name, root_pt, narrowed, grey=not stretch.new)
            self._slashes(x, room, stretch)
            x += room

    def _slashes(self, x: float, width: float, stretch: Stretch) -> None:
        """A slash for each beat of a chord, a dot for a silent one, and "&" under a symbol off the beat."""
        paper, height = self._paper, 0.23 * self._setting.bar_height
        foot = paper.top + 0.94 * self._setting.bar_height
        if stretch.new and stretch.beat.denominator > 1:
            paper.text(x, foot, "&&" if stretch.beat - floor(stretch.beat) > Fraction(1, 2) else "&", SMALL_PT + 1)
        for beat in range(ceil(stretch.beat), ceil(stretch.end_beat)):
            left = x + 0.5 + width * float((beat - stretch.beat) / (stretch.end_beat - stretch.beat))
            if stretch.chord:
                paper.stroke(left, foot, left + 0.6 * height, foot - height, 0.35, grey=True)
            else:
                paper.text(left, foot, "·", TEXT_PT, bold=True, grey=True)
