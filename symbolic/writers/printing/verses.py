"""The singer's sheet on paper: as large as the fewest pages allow, in one column or two."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from chordd.symbolic.chart.chart import BARS_PER_LINE, ChartBar
from chordd.symbolic.songbook.rows import Bars, ChordedLine, Part, Row
from chordd.symbolic.theory.names import pretty
from chordd.symbolic.words.syllables import is_right_to_left, is_wide
from chordd.symbolic.writers.printing.paper import BOTTOM, LEFT, MM_PER_PT, TOP, WIDTH, Paper
from chordd.symbolic.writers.wording import pretty_keys

_SETTINGS = ((1, 14.0), (1, 12.5), (2, 13.0), (2, 12.0), (2, 11.0), (2, 10.0))  # columns and points, from the best
_COLUMN_GAP, _LABEL_HEIGHT, _PART_GAP = 8.0, 5.8, 2.8
_CHORD_SIZE, _CHORD_GAP = 0.92, 1.6  # of the size of the words; in millimetres
_WORDS_EMS, _CHORDS_EMS, _GRID_EMS = 1.27, 1.03, 1.7
_HANGING_EMS = 1.2  # the rest of a line that was too long
_MOST_BROKEN = 0.15  # of the lines, before a narrow column reads worse than a page turn
# A line may be broken after a word, after a Chinese, Japanese or Korean sign, or in what is too long for a word.
_WORD = re.compile(r"[\u2e80-\ud7af][、。，！？」ー]* ?|[^ \u2e80-\ud7af]{1,24} ?| ")


class _Strip(NamedTuple):
    """One printed row. `draw` is given the left edge of the column, and the top."""

    height: float
    draw: Callable[[float, float], object]
    gap: float = 0.0  # above it, unless it heads a column
    holds_next: bool = False


class _Piece(NamedTuple):
    x: float  # from the side on which the line begins
    chord: str
    words: str


def print_parts(paper: Paper, parts: Sequence[Part]) -> None:
    if parts:
        sheets = (_Sheet(paper, parts, columns, size_pt) for columns, size_pt in _SETTINGS)
        min(sheets, key=lambda sheet: (sheet.crowded, sheet.places[-1][0] // sheet.columns)).print()


class _Sheet:
    def __init__(self, paper: Paper, parts: Sequence[Part], columns: int, size_pt: float) -> None:
        self._paper, self.columns, self._pt, self._em = paper, columns, size_pt, size_pt * MM_PER_PT
        self._width = (WIDTH - _COLUMN_GAP * (columns - 1)) / columns
        self._from_the_right = [
            is_right_to_left(row.line.text) for part in parts for row in part.rows if isinstance(row, ChordedLine)
        ]
        self._mirrored = 2 * sum(self._from_the_right) > len(self._from_the_right)
        self._broken = 0
        self._strips = [strip for part in parts for strip in self._part(part)]
        self.crowded = self._broken > _MOST_BROKEN * len(self._from_the_right)
        self.places = list(self._flowed())

    def _flowed(self) -> Iterator[tuple[int, float]]:
        """The column, counted over all pages, and the top of each strip."""
        column, top = 0, self._paper.top
        for at, strip in enumerate(self._strips):
            need = sum(each.height for each in self._strips[at : at + 1 + strip.holds_next])
            top += strip.gap * bool(at)
            while top + need > BOTTOM:
                column += 1
                top = self._paper.top if column < self.columns else TOP
            yield column, top
            top += strip.height

    def print(self) -> None:
        page = 0
        for strip, (column, top) in zip(self._strips, self.places, strict=True):
            if column // self.columns > page:
                page += 1
                self._paper.add_page()
            from_the_left = (-1 - column if self._mirrored else column) % self.columns
            strip.draw(LEFT + from_the_left * (self._width + _COLUMN_GAP), top)

    def _part(self, part: Part) -> Iterator[_Strip]:
        if part.label:
            yield _Strip(_LABEL_HEIGHT, partial(self._label, part.label), _PART_GAP, holds_next=True)
        for at, row in enumerate(part.rows):
            first, *others = self._row(row)
            opens_stanza = at and isinstance(row, ChordedLine) and row.line.opens_stanza
            yield from (first._replace(gap=_PART_GAP) if opens_stanza else first, *others)

    def _row(self, row: Row) -> Iterator[_Strip]:
        if isinstance(row, ChordedLine):
            lines = self._wrapped(row)
            self._broken += len(lines) > 1
            for pieces in lines:
                height = self._em * (_WORDS_EMS + _CHORDS_EMS * any(piece.chord for piece in pieces))
                yield _Strip(height, partial(self._line, pieces, height, is_right_to_left(row.line.text)))
        elif isinstance(row, Bars):
            yield from (_Strip(_GRID_EMS * self._em, partial(self._grid, bars)) for bars in row.lines())
        else:
            yield _Strip(_GRID_EMS * self._em, partial(self._remark, pretty_keys(row.text)))

    def _wrapped(self, row: ChordedLine) -> list[list[_Piece]]:
        """Words move apart where their chords would touch."""
        lines: list[list[_Piece]] = [[]]
        x = free = 0.0  # where the next words go, and from where a chord may stand
        for word in _words(row):
            placed, x_after, free_after = self._set(word, x, free)
            if lines[-1] and max(x_after, free_after) - _CHORD_GAP > self._width:
                lines.append([])
                placed, x_after, free_after = self._set(word, _HANGING_EMS * self._em, 0.0)
            lines[-1] += placed
            x, free = x_after, free_after
        return [_joined(line) for line in lines]

    def _set(self, word: list[tuple[str, str]], x: float, free: float) -> tuple[list[_Piece], float, float]:
        placed = []
        for chord, words in word:
            if chord:
                x = max(x, free)
                free = x + self._paper.width(chord, _CHORD_SIZE * self._pt, bold=True) + _CHORD_GAP
            placed.append(_Piece(x, chord, words))
            x += self._paper.width(words, self._pt)
        return placed, x, free

    def _line(self, pieces: list[_Piece], height: float, from_the_right: bool, left: float, top: float) -> None:
        paper, base_line, reached = self._paper, top + height - 0.35 * self._em, 0.0
        for before, piece in zip([None, *pieces], pieces, strict=False):
            x = left + (self._width - piece.x if from_the_right else piece.x)
            if piece.chord:
                y = base_line - _CHORDS_EMS * self._em
                paper.text(x, y, piece.chord, _CHORD_SIZE * self._pt, bold=True, align=from_the_right)
            if before and piece.x - reached > 0.4 * self._em and _within_a_word(before.words, piece.words):
                paper.text(left + (reached + piece.x) / 2, base_line, "-", self._pt, align=0.5)
            if piece.words.strip():
                paper.write(x, base_line, piece.words, self._pt, align=from_the_right, right_to_left=from_the_right)
            reached = piece.x + paper.width(piece.words, self._pt)

    def _label(self, name: str, left: float, top: float) -> None:
        name = self._paper.shortened(name, 10, self._width, bold=True)
        self._paper.label(left + self._mirrored * (self._width - self._paper.label_width(name)), top, name)

    def _remark(self, text: str, left: float, top: float) -> None:
        text = self._paper.shortened(text, self._pt, self._width)
        x = left + self._mirrored * self._width
        self._paper.write(x, top + 1.1 * self._em, text, self._pt, grey=True, align=self._mirrored)

    def _grid(self, bars: Sequence[ChartBar], left: float, top: float) -> None:
        paper, size_pt, room = self._paper, _CHORD_SIZE * self._pt, min(self._width, 0.7 * WIDTH) / BARS_PER_LINE
        left += self._mirrored * (self._width - room * len(bars))
        for at in range(len(bars) + 1):
            paper.stroke(left + at * room, top + 0.25 * self._em, left + at * room, top + 1.45 * self._em, 0.25)
        for at, bar in enumerate(bars):
            names = "  ".join(
                pretty(each.name) if each.new else "/" for each in bar.stretches if each.new or each.chord
            )
            narrowed = min((room - 2) / max(paper.width(names, size_pt, bold=True), 1.0), 1.0)
            paper.text(left + at * room + 1.2, top + 1.18 * self._em, names, size_pt, bold=True, narrowed=narrowed)


def _words(row: ChordedLine) -> list[list[tuple[str, str]]]:
    """The line in the parts between which it may be broken, each as its chords with the text under them."""
    words: list[list[tuple[str, str]]] = []
    for chord, text in row.pieces():
        for at, part in enumerate(_WORD.findall(text) or [""]):
            if not words or not _within_a_word(words[-1][-1][1], part) or sum(len(each) for _, each in words[-1]) > 20:
                words.append([])
            words[-1].append((pretty(chord.symbol.name) if chord and not at else "", part))
    return words


def _within_a_word(before: str, after: str) -> bool:
    return bool(before[-1:].strip() and after[:1].strip()) and not is_wide(before[-1])


def _joined(pieces: list[_Piece]) -> list[_Piece]:
    """Words with no chord between them are set in one go."""
    joined: list[_Piece] = []
    for piece in pieces:
        if joined and not piece.chord:
            joined[-1] = joined[-1]._replace(words=joined[-1].words + piece.words)
        else:
            joined.append(piece)
    return joined
