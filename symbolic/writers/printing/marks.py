"""What stands over a bar: the name of a section, the bracket of an ending, changes, a note, and how often to repeat."""

from collections.abc import Sequence

from chordd.symbolic.chart.folding import WrittenBar
from chordd.symbolic.writers.printing.paper import LEFT, TEXT_PT, WIDTH, Paper
from chordd.symbolic.writers.wording import opening_of, pretty_keys

_MARGIN = 15.5  # for the names of sections and the numbers of bars
MUSIC_LEFT, MUSIC_WIDTH = LEFT + _MARGIN, WIDTH - _MARGIN

_MARKS_HEIGHT, _LABEL_ROW_HEIGHT = 3.6, 5.6
_MARKS_PT = TEXT_PT - 1.5
_OPENING_HEIGHT, _OPENING_PT = 3.8, 9.0


def head_room(paper: Paper, line: Sequence[WrittenBar]) -> float:
    """The height that the marks of a line take."""
    return _marks_room(paper, line) + _OPENING_HEIGHT * bool(_opening(paper, line))


def _opening(paper: Paper, line: Sequence[WrittenBar]) -> str:
    return next(filter(None, (opening_of(each, paper.openings) for each in line)), "")


def print_opening(paper: Paper, line: Sequence[WrittenBar]) -> None:
    """The words that a section opens with, above its other marks."""
    if words := _opening(paper, line):
        words = paper.shortened(words, _OPENING_PT, MUSIC_WIDTH)
        paper.write(MUSIC_LEFT + 0.5, paper.top - _marks_room(paper, line) - 1.2, words, _OPENING_PT)


def _marks_room(paper: Paper, line: Sequence[WrittenBar]) -> float:
    if any(each.bar.section and (at or not _fits_margin(paper, each.bar.section)) for at, each in enumerate(line)):
        return _LABEL_ROW_HEIGHT
    return _MARKS_HEIGHT * any(each.changes or each.bar.note or each.ending or each.times > 2 for each in line)


def _fits_margin(paper: Paper, name: str) -> bool:
    return paper.label_width(name) <= _MARGIN


def print_marks(paper: Paper, left: float, right: float, written: WrittenBar, *, opens_line: bool) -> None:
    """Above `paper.top`."""
    x, name, top, base_line = left, written.bar.section, paper.top - _MARKS_HEIGHT, paper.top - 0.7
    if name and opens_line and _fits_margin(paper, name):
        paper.label(left - 1.8 - paper.label_width(name), paper.top + 0.15, name)
    elif name:
        x += paper.label(left - 0.7, paper.top - _LABEL_ROW_HEIGHT + 0.2, name) + 1
    if written.ending:
        start, end = left + 0.4 * written.opens_ending, right - 0.8 * written.closes_ending
        paper.stroke(start, top, end, top, 0.25)
        for hook in [start] * written.opens_ending + [end] * bool(written.times):
            paper.stroke(hook, top, hook, base_line, 0.25)
        x += 1.3
    if words := f"{written.ending_label * written.opens_ending} {pretty_keys(', '.join(written.changes))}".strip():
        narrowed = min(max((right - x - 1) / paper.width(words, _MARKS_PT, bold=True), 0.6), 1.0)
        paper.text(x, base_line, words, _MARKS_PT, bold=True, narrowed=narrowed)
        x += narrowed * paper.width(words, _MARKS_PT, bold=True) + 1
    if written.bar.note:  # it may run on over the next bars, as one in pencil would
        paper.write(x + 0.5, base_line, paper.shortened(written.bar.note, _OPENING_PT, LEFT + WIDTH - x), _OPENING_PT)
    if written.times > 2 and not written.ending:
        paper.text(right, base_line, f"{written.times}×", TEXT_PT, bold=True, align=1)
