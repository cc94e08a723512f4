"""What a user should be told of an export."""

from collections.abc import Iterator

from chordd.symbolic.chart.chart import Chart
from chordd.symbolic.chart.options import ChartOptions
from chordd.symbolic.songbook.capo import best_capo
from chordd.symbolic.songbook.sheet import words_advice
from chordd.symbolic.writers.formats import FORMATS


def without_effect(options: ChartOptions, formats: set[str]) -> Iterator[str]:
    if options.melody and not formats & {"musicxml", "pdf"}:
        yield "only a .musicxml or .pdf file shows the melody"
    if options.start and "midi" in formats:
        yield "a .mid file keeps the take's times, with silence before --from: 'chordd cut' makes a song from bar 1"
    if options.diagrams and "pdf" not in formats:
        yield "only a .pdf file shows the diagrams"
    if options.repeats and not any(FORMATS[name].folds for name in formats):
        yield "a format that carries times has every bar as it was played, with no repeats"
    if options.words and not formats & {"pdf", "text", "chordpro"}:
        yield "only a .pdf, .txt or .cho file can be the singer's sheet"
    if options.with_notes and "midi" not in formats:
        yield "only a .mid file holds the played notes"
    if options.naming.notation != "letters" and "ireal" in formats:
        yield "iReal Pro takes letters, and shows numbers by a setting of its own"


def notices(chart: Chart) -> Iterator[str]:
    options = chart.options
    yield from chart.grid.notices
    if options.naming.notation != "letters" and chart.key is None:
        yield "no key was found, so the names are in letters: give one, as in --key Eb"
    if options.words and not chart.words:
        yield "there are no words, so the chart is printed: add some with 'chordd fix SESSION --words FILE'"
    yield from words_advice(chart) if options.words else ()
    if options.diagrams and not options.capo and "capo" not in options.insisted and (fret := best_capo(chart)):
        yield f"--capo {fret} would give more open shapes"


def summary(chart: Chart) -> str:
    count = len(chart.bars)
    facts = f"{count} bar{'s' * (count != 1)} of {chart.bars[0].meter} at {chart.tempo_bpm:.0f} bpm"
    return f"{facts}{f' in {chart.key}' if chart.key else ''}; bars from {chart.grid.description}"
