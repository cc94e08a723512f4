"""A chart to print: chord symbols over beat slashes, over the engraved tune, or over the words."""

from chordd.symbolic.chart.chart import Chart
from chordd.symbolic.chart.folding import as_asked
from chordd.symbolic.songbook.rows import ChordedLine, Part
from chordd.symbolic.songbook.sheet import loose_words, singers_sheet
from chordd.symbolic.songbook.singing import opening_words
from chordd.symbolic.songbook.underlay import underlaid
from chordd.symbolic.writers.printing.binder import Binder
from chordd.symbolic.writers.printing.diagrams import Diagrams
from chordd.symbolic.writers.printing.paper import Paper
from chordd.symbolic.writers.printing.slashes import print_slashes
from chordd.symbolic.writers.printing.verses import print_parts
from chordd.symbolic.writers.wording import facts


def write(chart: Chart) -> bytes:
    binder = Binder(chart.title, [chart])
    print_chart(binder, chart)
    return binder.output()


def print_chart(binder: Binder, chart: Chart) -> None:
    """From the top of a new page."""
    engraved, after = any(bar.melody for bar in chart.bars), loose_words(chart)
    if engraved:
        chart, unsung = underlaid(chart)
        lines = [line for own in unsung.values() for line in own]
        after[:0] = [Part("Words with no notes", list(map(ChordedLine, lines)))] * bool(lines)
    sheet = [] if engraved else singers_sheet(chart)
    folded = as_asked(chart, by_default=not sheet, melody=engraved)
    paper = Paper(binder, chart.provenance, {} if engraved else opening_words(chart))
    paper.heading(chart.title, chart.words.artist, facts(chart), () if sheet else folded.order)
    if chart.options.diagrams:
        Diagrams(paper, chart.options.diagrams).print(chart.bars)
    if engraved:
        from chordd.symbolic.writers.printing.engraving import print_lead_sheet  # music21 and Verovio load slowly

        print_lead_sheet(paper, chart, folded)
    elif not sheet:
        print_slashes(paper, folded)
    print_parts(paper, [*sheet, *after])
