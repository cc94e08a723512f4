"""What a singer's sheet is made of."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from chordd.symbolic.chart.chart import BARS_PER_LINE, ChartBar, Stretch
from chordd.symbolic.words.words import Line

BEFORE = -1  # the place of a chord that comes before the words of its line


class Placed(NamedTuple):
    """A chord over a character of a line; at the line's length, after its words."""

    at: int
    symbol: Stretch
    bar: ChartBar


@dataclass(eq=False)
class ChordedLine:
    line: Line
    chords: list[Placed] = field(default_factory=list)

    def pieces(self) -> list[tuple[Placed | None, str]]:
        """The line, cut where a chord stands. A chord before or after the words stands over a space."""
        text = self.line.text
        starts = [max(chord.at, 0) for chord in self.chords]
        opening = text[: starts[0]] if starts else text
        pieces: list[tuple[Placed | None, str]] = [(None, opening)] if opening else []
        for chord, start, end in zip(self.chords, starts, [*starts[1:], len(text)], strict=False):
            if chord.at == BEFORE and end > 0:
                pieces += [(chord, " "), (None, text[:end])]
            elif start == len(text):
                pieces[-1:] = [(pieces[-1][0], pieces[-1][1].rstrip() + " "), (chord, " ")]
            else:
                pieces.append((chord, text[start:end] or " " * (start == 0)))
        return pieces


class Bars(NamedTuple):
    """Bars without words. The first has a symbol."""

    bars: tuple[ChartBar, ...]

    @classmethod
    def of(cls, bars: Sequence[ChartBar]) -> "Bars":
        first, *others = bars
        return cls((replace(first, stretches=(first.stretches[0]._replace(new=True), *first.stretches[1:])), *others))

    def lines(self) -> list[tuple[ChartBar, ...]]:
        return [self.bars[at : at + BARS_PER_LINE] for at in range(0, len(self.bars), BARS_PER_LINE)]


class Remark(NamedTuple):
    text: str


class Again(NamedTuple):
    """Stands for rows that are written above, under that label."""

    label: str
    rows: tuple["Row", ...]
    whole: bool  # or else they only begin that part

    @property
    def text(self) -> str:
        lines = [row.line.text for row in self.rows if isinstance(row, ChordedLine)]
        which = f"as {self.label} above" if self.whole else f"the first {len(lines)} lines of {self.label}"
        return f"{which}: {lines[0].rstrip(',;:.')}…"


Row = ChordedLine | Bars | Remark | Again


class Part(NamedTuple):
    label: str
    rows: list[Row]

    def divided(self) -> tuple[tuple[Row, ...], tuple[Row, ...], tuple[Row, ...]]:
        """The rows before its words, those from the first line to the last, and those after."""
        sung = [at for at, row in enumerate(self.rows) if isinstance(row, ChordedLine | Again)]
        start, end = (sung[0], sung[-1] + 1) if sung else (len(self.rows), len(self.rows))
        return tuple(self.rows[:start]), tuple(self.rows[start:end]), tuple(self.rows[end:])
