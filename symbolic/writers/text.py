"""A plain text chart: `/` is a beat of the same chord, `.` a silent one, and `&` stands before a chord off the beat."""

from fractions import Fraction
from math import floor
from textwrap import wrap

from chordd.symbolic.chart.chart import Chart, ChartBar
from chordd.symbolic.chart.folding import WrittenBar, as_asked
from chordd.symbolic.songbook.rows import Bars, ChordedLine, Row
from chordd.symbolic.songbook.sheet import loose_words, singers_sheet
from chordd.symbolic.songbook.singing import opening_words
from chordd.symbolic.writers.columns import over_the_words
from chordd.symbolic.writers.wording import facts, opening_of, order_line

_NARROWEST_BAR = 12  # characters
_WIDEST_ORDER = 100


def write(chart: Chart) -> bytes:
    rows = [chart.title, *[chart.words.artist] * bool(chart.words and chart.words.artist), ", ".join(facts(chart))]
    if not (sheet := singers_sheet(chart)):
        rows += _chart_rows(chart)
    for label, own in (*sheet, *loose_words(chart)):
        rows += ["", *[f"[{label}]"] * bool(label), *(text for row in own for text in _sheet_rows(row))]
    return ("\n".join(rows) + "\n").encode()


def _sheet_rows(row: Row) -> list[str]:
    if isinstance(row, ChordedLine):
        return over_the_words(row)
    if isinstance(row, Bars):
        return [f"| {' | '.join(map(_bar_text, bars))} |" for bars in row.lines()]
    return [f"({row.text})"]


def _chart_rows(chart: Chart) -> list[str]:
    folded, openings = as_asked(chart, by_default=False), opening_words(chart)
    rows = [chart.provenance, *wrap(order_line(folded), _WIDEST_ORDER), ""]
    lines = folded.lines()
    margin = len(str(chart.bars[-1].number))
    if chart.has_upbeat:
        upbeat = lines[0].pop(0)
        rows += [f"[{upbeat.bar.section}]"] * bool(upbeat.bar.section) + [f"{'':{margin}}   {_cell(upbeat)} |"]
    widths: dict[int, int] = {}
    for line in lines:
        for column, written in enumerate(line):
            widths[column] = max(widths.get(column, _NARROWEST_BAR), min(len(_cell(written)), 2 * _NARROWEST_BAR))
    no_dots = " " * any(written.times for written in folded.bars)  # keeps the columns in line with those that have
    for line in lines:
        if line[0].bar.section:
            rows += [""] * bool(rows[-1]) + [f"[{line[0].bar.section}]"]
        rows += filter(None, (opening_of(written, openings) for written in line))
        row, above = f"{line[0].bar.number:{margin}} |", ""
        for column, written in enumerate(line):
            if remarks := [*written.changes, *filter(None, [written.bar.note])]:
                above = f"{above:{len(row)}} ({', '.join(remarks)})"
            row += f"{':' if written.opens_repeat else no_dots} {_cell(written):{widths[column]}} "
            row += f"{':' if written.times else no_dots}|" + "|" * (written is folded.bars[-1])
            if written.times > 2 and not written.ending:
                row += f" x{written.times}" + " |" * (written is not line[-1])
        rows += [above, row] if above else [row]
    return rows


def _cell(written: WrittenBar) -> str:
    return f"[{written.ending_label} " * written.opens_ending + _bar_text(written.bar) + "]" * written.closes_ending


def _bar_text(bar: ChartBar) -> str:
    words = []
    for beat in range(floor(bar.first_beat), bar.meter.beats):
        symbols = [symbol for symbol in bar.symbols if floor(symbol.beat) == beat]
        if not symbols or symbols[0].beat > beat:
            words.append("/" if bar.chord_at(Fraction(beat)) else ".")
        for symbol in symbols:
            if symbol.beat > beat:
                words.append("&&" if symbol.beat - beat > Fraction(1, 2) else "&")
            words.append(symbol.name)
    return " ".join(words)
