"""Write the words of a returning part once. Nothing is lost: a pass with chords of its own gets them as a grid."""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import groupby, takewhile

from chordd.symbolic.chart.chart import ChartBar, Stretch
from chordd.symbolic.songbook.rows import Again, Bars, ChordedLine, Part, Remark, Row

_FEWEST_LINES = 4  # to be worth a look back, unless they are a whole part with the same chords
_LEAST_LIKENESS = 0.6  # of the roots; below it the pass is in another key, or has other harmony


def written_once(parts: Sequence[Part], bars: Sequence[ChartBar], *, exactly: bool) -> Iterator[Part]:
    """`exactly` is for a format that can only recall a whole part, with its chords."""
    written: list[Part] = []
    for part in parts:
        before, sung, after = part.divided()
        recalls = (_recalled(sung, earlier, bars, exactly) for earlier in written if part.label)
        if rows := min(filter(None, recalls), key=len, default=None):
            yield Part(part.label, [*before, *rows, *after])
        else:
            written += [Part(part.label, list(sung))] * bool(part.label and sung)
            yield part


def _recalled(sung: Sequence[Row], earlier: Part, bars: Sequence[ChartBar], exactly: bool) -> list[Row]:
    """The rows, with those that the earlier part also begins with as one. Nothing if that is not worth it."""
    pairs = list(takewhile(lambda pair: _gist(pair[0]) == _gist(pair[1]), zip(sung, earlier.rows, strict=False)))
    own, rest = sung[: len(pairs)], sung[len(pairs) :]
    lines, whole = sum(isinstance(row, ChordedLine) for row in own), len(own) == len(earlier.rows)
    again = Again(earlier.label, tuple(earlier.rows[: len(own)]), whole)
    chords, earlier_chords = _chords(own), _chords(again.rows)
    same = _names(chords) == _names(earlier_chords)
    if same and whole and not rest and lines > 1:
        return [again]
    if exactly or lines < _FEWEST_LINES:
        return []
    if same:
        return [again, *rest]
    if SequenceMatcher(None, _roots(chords), _roots(earlier_chords)).ratio() < _LEAST_LIKENESS:
        return []
    played = [bar for bar in bars if chords[0][1].number <= bar.number <= chords[-1][1].number]
    return [again, Remark("this time with these chords:"), Bars.of(played), *rest]


def _gist(row: Row) -> str:
    return row.line.gist if isinstance(row, ChordedLine) else "" if isinstance(row, Bars) else row.text


def _chords(rows: Sequence[Row]) -> list[tuple[Stretch, ChartBar]]:
    chords: list[tuple[Stretch, ChartBar]] = []
    for row in rows:
        if isinstance(row, ChordedLine):
            chords += [(each.symbol, each.bar) for each in row.chords]
        elif isinstance(row, Bars):
            chords += [(symbol, bar) for bar in row.bars for symbol in bar.symbols]
    return chords


def _names(chords: list[tuple[Stretch, ChartBar]]) -> list[str]:
    return [name for name, _ in groupby(symbol.name for symbol, _ in chords)]


def _roots(chords: list[tuple[Stretch, ChartBar]]) -> list[int]:
    return [root for root, _ in groupby(symbol.chord.root if symbol.chord else -1 for symbol, _ in chords)]
