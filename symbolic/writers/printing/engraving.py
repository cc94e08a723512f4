"""A lead sheet: the tune on a staff, under the chart's own symbols and marks."""

from collections.abc import Sequence
from dataclasses import replace
from io import BytesIO

from chordd.symbolic.chart.chart import BARS_PER_LINE, Chart, ChartBar, Syllable
from chordd.symbolic.chart.folding import Folded, WrittenBar
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.writers.musicxml import score_text
from chordd.symbolic.writers.printing.lines import line_ranges
from chordd.symbolic.writers.printing.marks import MUSIC_LEFT, MUSIC_WIDTH, head_room, print_marks
from chordd.symbolic.writers.printing.paper import BOTTOM, SMALL_PT, Paper
from chordd.symbolic.writers.printing.staves import Staff, engraved
from chordd.symbolic.writers.printing.symbols import USUAL_NARROWING, set_symbol, symbol_width

MOST_ENGRAVED_BARS = 1000  # about 25 pages

_ROOT_PT, _NARROWED = 15.0, 0.8
_SYMBOLS_HEIGHT, _SYMBOL_GAP = 4.9, 1.6
_WORDS_PT, _WORDS_HEIGHT, _SYLLABLE_GAP = 9.0, 4.4, 1.2
_USUAL_GAP, _WIDEST_GAP = 2.0, 4.5  # between lines; on a single page they share what room there is
_CLEF_ROOM, _SIGN_ROOM, _NOTE_ROOM, _BAR_ROOM = 14.0, 1.8, 3.9, 6.0  # to judge how many bars a line holds


def print_lead_sheet(paper: Paper, chart: Chart, folded: Folded) -> None:
    if len(folded.bars) > MOST_ENGRAVED_BARS:
        raise ChorddError(
            f"{len(folded.bars)} bars are too many to engrave: choose up to {MOST_ENGRAVED_BARS} with --from and --to, "
            "or leave out --melody"
        )
    lines = []
    for number, phrase in enumerate(folded.phrases()):
        room = MUSIC_WIDTH - _CLEF_ROOM - _SIGN_ROOM * abs(phrase[0].bar.key.signature if phrase[0].bar.key else 0)
        needs = [max(_tune_room(paper, each.bar), sum(_widths(paper, each.bar))) for each in phrase]
        upbeat = folded.has_upbeat and not number
        ranges = line_ranges([need + _BAR_ROOM for need in needs], room, BARS_PER_LINE, upbeat=upbeat)
        lines += [[_restated(phrase[each.start]), *phrase[each.start + 1 : each.stop]] for each in ranges]
    widths = [width for line in lines for written in line for width in _widths(paper, written.bar)]
    sung = [_syllable_room(paper, each) for line in lines for each in _syllables(line)]
    staves = list(zip(lines, engraved(score_text(chart, lines, {}), widths, sung, MUSIC_WIDTH), strict=True))
    spare = BOTTOM - paper.top - sum(_height(paper, line, staff) for line, staff in staves)
    gap = min(spare / len(staves), _WIDEST_GAP) if spare >= 0 else _USUAL_GAP
    for line, staff in staves:
        _print_line(paper, line, staff)
        paper.top += gap


def _widths(paper: Paper, bar: ChartBar) -> list[float]:
    return [symbol_width(paper, symbol.name, _ROOT_PT) * _NARROWED + _SYMBOL_GAP for symbol in bar.symbols]


def _syllables(line: Sequence[WrittenBar]) -> list[Syllable]:
    return [note.syllable for written in line for note in written.bar.melody if note.syllable]


def _syllable_room(paper: Paper, syllable: Syllable | None) -> float:
    return paper.width(syllable.text, _WORDS_PT) + _SYLLABLE_GAP if syllable else 0.0


def _tune_room(paper: Paper, bar: ChartBar) -> float:
    return max(sum(max(_syllable_room(paper, note.syllable) + 1, _NOTE_ROOM) for note in bar.melody), 4 * _NOTE_ROOM)


def _height(paper: Paper, line: Sequence[WrittenBar], staff: Staff) -> float:
    return head_room(paper, line) + _SYMBOLS_HEIGHT + staff.height + _WORDS_HEIGHT * bool(_syllables(line))


def _restated(written: WrittenBar) -> WrittenBar:
    """A line begins with a symbol."""
    first, *others = written.bar.stretches
    stretches = (first._replace(new=first.new or bool(first.chord)), *others)
    return replace(written, bar=replace(written.bar, stretches=stretches))


def _print_line(paper: Paper, line: Sequence[WrittenBar], staff: Staff) -> None:
    paper.make_room(_height(paper, line, staff))
    paper.top += head_room(paper, line)
    symbols: list[tuple[float, str]] = []
    for at, (written, measure) in enumerate(zip(line, staff.measures, strict=True)):
        print_marks(paper, MUSIC_LEFT + measure.left, MUSIC_LEFT + measure.right, written, opens_line=not at)
        symbols += zip(measure.symbols, (symbol.name for symbol in written.bar.symbols), strict=True)
    paper.top += _SYMBOLS_HEIGHT
    for (x, name), limit in zip(symbols, [*(x for x, _ in symbols[1:]), MUSIC_WIDTH + 4], strict=False):
        narrowed = min(max((limit - x - _SYMBOL_GAP) / symbol_width(paper, name, _ROOT_PT), 0.3), USUAL_NARROWING)
        set_symbol(paper, MUSIC_LEFT + x, paper.top - 0.4, name, _ROOT_PT, narrowed)
    if not line[0].bar.pickup:
        paper.text(
            MUSIC_LEFT - 1.6, paper.top + staff.top_line + 2, str(line[0].bar.number), SMALL_PT, grey=True, align=1
        )
    paper.pdf.image(BytesIO(staff.svg), MUSIC_LEFT, paper.top, staff.width, staff.height)
    paper.top += staff.height
    if syllables := _syllables(line):
        paper.top += _WORDS_HEIGHT
        _print_words(paper, syllables, [MUSIC_LEFT + x for measure in staff.measures for x in measure.syllables])


def _print_words(paper: Paper, syllables: Sequence[Syllable], middles: Sequence[float]) -> None:
    """Each under its note, with a hyphen towards the next of the same word."""
    y, reached, open_word = paper.top - 1.4, 0.0, False
    for syllable, middle in zip(syllables, middles, strict=True):
        left = max(middle - paper.width(syllable.text, _WORDS_PT) / 2, reached + 0.8 * (not open_word))
        if open_word and left - reached > _SYLLABLE_GAP:
            paper.text((reached + left) / 2, y, "-", _WORDS_PT, align=0.5)
        reached = left + paper.write(left, y, syllable.text, _WORDS_PT)
        open_word = syllable.place in ("begin", "middle")
    if open_word:
        paper.text(reached + 0.5, y, "-", _WORDS_PT)
