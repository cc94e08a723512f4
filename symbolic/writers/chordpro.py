"""A ChordPro file: the singer's sheet, or one grid per section.

A grid has a cell for each beat, and `~` between the parts of a divided one.
"""

import re
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import groupby

from chordd.symbolic.chart.chart import BARS_PER_LINE, Chart, ChartBar, Stretch
from chordd.symbolic.chart.folding import Folded, WrittenBar, as_asked
from chordd.symbolic.chart.timeline import parts_per_beat
from chordd.symbolic.songbook.rows import Again, Bars, ChordedLine, Part, Row
from chordd.symbolic.songbook.sheet import loose_words, singers_sheet
from chordd.symbolic.songbook.singing import opening_words
from chordd.symbolic.theory.chord_types import CHORD_TYPES, ChordType
from chordd.symbolic.writers.wording import opening_of, order_line, plain_name, plain_note

# ChordPro has no escape for what it reads as a directive, markup or a character code.
_HARMLESS = str.maketrans("{}<>\\", "()‹›/")
_HARMLESS_IN_WORDS = _HARMLESS | str.maketrans("[]", "()")
_CHORUS = re.compile("chorus|refrain", re.IGNORECASE)
# Our suffixes as the strict mode of the reference program knows them. It can transpose no others.
_AS_OURS = (
    "m 5 dim aug sus2 sus4 6 m6 7 maj7 m7 m7b5 dim7 7sus4 7sus2 13sus4 add9 add11 9 maj9 m9 11 m11 13 maj13 m13 7b9 "
    "7#9 7#11 7b13 7b5 7#5 9#5 9#11 13b9 13#9 13#11 7b9b13 7b9#11 7#9#11 maj7#11 maj9#11 maj7#5"
)
_KNOWN = {suffix: suffix for suffix in _AS_OURS.split()} | {
    "": "",
    "6/9": "69",
    "m6/9": "m69",
    "m(maj7)": "mmaj7",
    "m(maj9)": "mmaj9",
    "m(add9)": "madd9",
    "m9b5": "h9",
    "maj11": "maj911",
    "9sus4": "9sus",
    "7sus4b9": "7b9sus",
    "7#9b13": "7#9#5",
    "7b9#9b13": "7alt",
}


def write(chart: Chart) -> bytes:
    folded = as_asked(chart, by_default=False)
    letters = chart.options.naming.notation == "letters"
    rows = [f"{{title: {chart.title.translate(_HARMLESS)}}}"]
    rows += [f"{{artist: {chart.words.artist.translate(_HARMLESS)}}}"] * bool(chart.words.artist)
    rows += _directives(folded.bars[0], opening=True)
    if chart.options.capo:
        rows.append(f"{{capo: {chart.options.capo}}}")
    elif chart.remark:
        rows.append(f"{{subtitle: {chart.remark}}}")
    rows.append(f"# {chart.provenance}")
    if not (sheet := singers_sheet(chart, exact_recalls=True)):
        rows += _chart_rows(folded, opening_words(chart), letters)
    rows += _sheet_rows([*sheet, *loose_words(chart)], letters)
    return ("\n".join(rows) + "\n").encode()


def _sheet_rows(parts: list[Part], letters: bool) -> Iterator[str]:
    """`{chorus}` recalls the last chorus alone, so any other part that returns is written out."""
    recalled = [row.rows for part in parts for row in part.rows if isinstance(row, Again)]
    most_recalled = (
        None if any(_CHORUS.match(part.label) for part in parts) else max(recalled, key=recalled.count, default=None)
    )
    last_chorus = None
    for part in parts:
        name = part.label.translate(_HARMLESS)
        label, before, sung, after = f": {name}" * bool(name), *part.divided()
        yield ""
        yield from (text for row in before for text in _sheet_row(row, letters, name * (not sung and row is before[0])))
        if sung and isinstance(sung[0], Again):
            sung = sung[0].rows
            if sung == last_chorus:
                yield f"{{chorus{label}}}"
                sung = ()
        if sung:
            kind = "chorus" if _CHORUS.match(name) or sung == most_recalled else "verse"
            last_chorus = sung if kind == "chorus" else last_chorus
            for with_words, run in groupby(sung, lambda row: not isinstance(row, Bars)):
                yield from [f"{{start_of_{kind}{label}}}"] * with_words
                yield from (text for row in run for text in _sheet_row(row, letters))
                yield from [f"{{end_of_{kind}}}"] * with_words
                label, last_chorus = "", last_chorus if with_words or kind == "verse" else None  # a grid ends it
        yield from (text for row in after for text in _sheet_row(row, letters))


def _sheet_row(row: Row, letters: bool, label: str = "") -> Iterator[str]:
    if label:
        yield f"{{comment_box: {label}}}"
    if isinstance(row, Bars):
        yield f"{{start_of_grid: {BARS_PER_LINE}x{row.bars[0].meter.beats}}}"
        yield from (f"| {' | '.join(_bar_text(bar, letters) for bar in bars)} |" for bars in row.lines())
        yield "{end_of_grid}"
    elif isinstance(row, ChordedLine):
        text = "".join(
            (f"[{_name(chord.symbol, chord.bar) if letters else chord.symbol.name}]" if chord else "")
            + words.translate(_HARMLESS_IN_WORDS)
            for chord, words in row.pieces()
        )
        yield re.sub("^#", "＃", text.rstrip())  # or else the line would be a remark
    else:
        yield f"{{comment: {row.text.translate(_HARMLESS)}}}"


def _chart_rows(folded: Folded, openings: dict[int, str], letters: bool) -> list[str]:
    rows = []
    if folded.order:
        rows.append(f"{{comment: {order_line(folded).translate(_HARMLESS)}}}")
    for bars in _grids(folded):
        first = bars[0]
        rows += ["", *_directives(first), *(f"{{comment: {change}}}" for change in first.changes)]
        if first.bar.section:
            rows.append(f"{{comment_box: {first.bar.section.translate(_HARMLESS)}}}")
        rows += [f"{{comment: {first.bar.note.translate(_HARMLESS)}}}"] * bool(first.bar.note)
        quoted = filter(None, (opening_of(written, openings) for written in bars))
        rows += (f"{{comment_italic: {words.translate(_HARMLESS)}}}" for words in quoted)
        rows.append(f"{{start_of_grid: {BARS_PER_LINE}x{first.bar.meter.beats}}}")
        rows += [_line(bars[at : at + BARS_PER_LINE], letters) for at in range(0, len(bars), BARS_PER_LINE)]
        if bars[-1] is folded.bars[-1] and not bars[-1].times:
            rows[-1] += "." if folded.ends_at_the_bottom else "|"
        rows += ["{end_of_grid}", *(f"{{comment: Play {each.times} times}}" for each in bars if each.times > 2)]
        rows += _lost_tones(bars) if letters else ()
    return rows


def _directives(written: WrittenBar, *, opening: bool = False) -> Iterator[str]:
    bar = written.bar
    if bar.key and (opening or written.new_key):
        yield f"{{key: {plain_note(bar.key.tonic_fifths)}{'m' * bar.key.minor}}}"
    if opening or written.new_meter:
        yield f"{{time: {bar.meter}}}"
    if bar.tempo_bpm and (opening or written.new_tempo):
        yield f"{{tempo: {bar.tempo_bpm:.0f}}}"


def _grids(folded: Folded) -> list[list[WrittenBar]]:
    grids = [[folded.bars[0]]]
    for written in folded.bars[1:]:
        if (
            written.bar.section
            or written.bar.note
            or written.opens_repeat
            or written.changes
            or grids[-1][-1].bar.pickup
        ):
            grids.append([])
        grids[-1].append(written)
    return grids


def _line(bars: list[WrittenBar], letters: bool) -> str:
    text = ""
    for written in bars:
        text += f"|{':' * written.opens_repeat}{written.ending[0] if written.opens_ending else ''}"
        text += f" {_bar_text(written.bar, letters)} {':' * bool(written.times)}"
    return text + "|"


def _bar_text(bar: ChartBar, letters: bool) -> str:
    names = {symbol.beat: _name(symbol, bar) if letters else symbol.name for symbol in bar.symbols}
    parts = parts_per_beat(bar.meter)
    cells = []
    for beat in range(bar.meter.beats):
        cell = [names.get(beat + Fraction(part, parts), ".") for part in range(parts)]
        cells.append("~".join(cell) if set(cell[1:]) != {"."} else cell[0])
    return " ".join(cells)


def _name(symbol: Stretch, bar: ChartBar) -> str:
    return plain_name(symbol.chord, bar.key, _suffix(symbol.chord.type)) if symbol.chord else symbol.name


@cache
def _suffix(chord_type: ChordType) -> str:
    """The type itself, or else the fullest known one that adds no tone, or else its family."""
    if chord_type.suffix in _KNOWN:
        return _KNOWN[chord_type.suffix]
    sure = {*chord_type.intervals} - (chord_type.optional - {7})
    within = [
        known
        for known in CHORD_TYPES
        if known.suffix in _KNOWN and known.family == chord_type.family and sure >= {*known.intervals}
    ]
    return _KNOWN[max(within, key=lambda known: len(known.intervals)).suffix if within else chord_type.family]


def _lost_tones(bars: list[WrittenBar]) -> list[str]:
    return [
        f"# Bar {written.bar.number}: {_name(symbol, written.bar)} stands for {symbol.name}"
        for written in bars
        for symbol in written.bar.symbols
        if symbol.chord and symbol.chord.type.suffix not in _KNOWN
    ]
