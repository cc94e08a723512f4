"""Chord boxes, in rows under the heading: one for each chord of the chart, in the order in which they come."""

import logging
from collections import Counter
from collections.abc import Sequence

from chordd.symbolic.chart.chart import ChartBar
from chordd.symbolic.chart.options import Fretted
from chordd.symbolic.theory.chord import Chord
from chordd.symbolic.theory.key import Key
from chordd.symbolic.writers.printing.paper import LEFT, SMALL_PT, WIDTH, Paper
from chordd.symbolic.writers.printing.shapes import TUNINGS, Shape, barre, easiest_shape
from chordd.symbolic.writers.printing.symbols import MOST_NARROWING, SMALLEST_PT, set_symbol, symbol_width
from chordd.symbolic.writers.wording import short_key

_FRETS = 4
_BOX_WIDTH, _FRET_HEIGHT, _NAME_HEIGHT, _ROW_HEIGHT = 10.0, 2.7, 7.8, 21.0
_CELL_WIDTH, _NAME_GAP, _DOT_RADIUS = 15.5, 2.0, 0.85
_NARROWED = 0.82

log = logging.getLogger(__name__)


class Diagrams:
    def __init__(self, paper: Paper, instrument: Fretted) -> None:
        self._paper, self._instrument = paper, instrument
        self._string_gap = _BOX_WIDTH / max(len(TUNINGS[instrument]) - 1, 4)

    def print(self, bars: Sequence[ChartBar]) -> None:
        paper = self._paper
        rows: list[list[tuple[str, Shape, float]]] = [[]]
        for name, shape in self._shapes(bars):
            width = max(symbol_width(paper, name, SMALLEST_PT) * MOST_NARROWING + _NAME_GAP, _CELL_WIDTH)
            if sum(each for _, _, each in rows[-1]) + width > WIDTH:
                rows.append([])
            rows[-1].append((name, shape, width))
        for row in filter(None, rows):
            paper.make_room(_ROW_HEIGHT)
            x = LEFT + (WIDTH - sum(width for _, _, width in row)) / 2
            for name, shape, width in row:
                full = symbol_width(paper, name, SMALLEST_PT)
                narrowed = min((width - _NAME_GAP) / full, _NARROWED)
                set_symbol(paper, x + (width - full * narrowed) / 2, paper.top + 4, name, SMALLEST_PT, narrowed)
                self._box(x + (width - self._string_gap * (len(shape) - 1)) / 2, paper.top + _NAME_HEIGHT, shape)
                x += width
            paper.top += _ROW_HEIGHT
        paper.top += 1.5

    def _shapes(self, bars: Sequence[ChartBar]) -> list[tuple[str, Shape]]:
        """On a ukulele, which has no bass, C/E is the shape of C, and is drawn only once.

        After a change of key a numeral may stand for two chords, and then each box names its key.
        """
        keys: dict[tuple[str, Chord], Key | None] = {}
        for bar in bars:
            for name, chord in ((each.name, each.chord) for each in bar.stretches if each.chord):
                if self._instrument == "ukulele" and chord.bass != chord.root:
                    name, chord = name.rpartition("/")[0], Chord(chord.root, chord.type, chord.root)
                keys.setdefault((name, chord), bar.key)
        meanings = Counter(name for name, _ in keys)
        shapes: dict[str, Shape | None] = {}
        for (name, chord), key in keys.items():
            label = f"{name} in {short_key(key)}" if key and meanings[name] > 1 else name
            shapes[label] = easiest_shape(chord, self._instrument)
        if lacking := [name for name, shape in shapes.items() if not shape]:
            log.warning("no %s shape has all of %s: try --detail sevenths", self._instrument, ", ".join(lacking))
        return [(name, shape) for name, shape in shapes.items() if shape]

    def _box(self, left: float, top: float, shape: Shape) -> None:
        paper, strings = self._paper, [left + at * self._string_gap for at in range(len(shape))]
        stopped = [fret for fret in shape if fret]
        first = min(stopped) if max(stopped, default=0) > _FRETS else 1
        for fret in range(_FRETS + 1):
            y = top + fret * _FRET_HEIGHT
            paper.stroke(left, y, strings[-1], y, 0.6 if first == 1 and not fret else 0.15)
        if first > 1:
            paper.text(left - 1.2, top + 0.85 * _FRET_HEIGHT, str(first), SMALL_PT, align=1)
        for x, stop in zip(strings, shape, strict=True):
            paper.stroke(x, top, x, top + _FRETS * _FRET_HEIGHT, 0.15)
            if stop is None:
                for side in (-0.55, 0.55):
                    paper.stroke(x - side, top - 1.95, x + side, top - 0.85, 0.2)
            elif stop:
                paper.dot(x, top + (stop - first + 0.5) * _FRET_HEIGHT, _DOT_RADIUS)
            else:
                paper.dot(x, top - 1.4, 0.6, filled=False)
        if across := barre(shape):
            y = top + (min(stopped) - first + 0.5) * _FRET_HEIGHT
            paper.stroke(strings[across[0]] + 0.6, y, strings[across[-1]] - 0.6, y, 1.2)
