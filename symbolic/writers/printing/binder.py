"""A PDF file with its fonts. One chart or a whole book is printed into it."""

import logging
from collections.abc import Iterable

from fpdf import FPDF

from chordd.symbolic.chart.chart import Chart
from chordd.symbolic.writers.printing.fonts import bundled_font, fonts_for

FONT = "chart"

_NO_GLYPH = "□"

log = logging.getLogger(__name__)


class Binder:
    """`boxes` translates what no font has. `widths` remembers those of texts, at one point."""

    def __init__(self, title: str, charts: Iterable[Chart]) -> None:
        self.widths: dict[tuple[str, bool], float] = {}
        self.pdf = FPDF(format="A4")
        self.pdf.set_auto_page_break(False)
        self.pdf.alias_nb_pages("")  # or "{nb}" in a title would become the page count
        self.pdf.c_margin = 0
        self.pdf.set_title(title)
        self.pdf.set_creator("chordd")
        self.pdf.add_font(FONT, "", bundled_font())
        self.pdf.add_font(FONT, "B", bundled_font(bold=True))
        self.boxes = self._add_fonts("".join((title, *map(_users_words, charts))))

    def _add_fonts(self, words: str) -> dict[int, str]:
        fonts, missing = fonts_for(words)
        for number, path in enumerate(fonts):
            self.pdf.add_font(f"other{number}", "", path)
        self.pdf.set_fallback_fonts([f"other{number}" for number in range(len(fonts))], exact_match=False)
        if missing:
            shown = "".join(sorted(missing))
            log.warning("no font here has %s, so the PDF shows boxes: install one, such as Noto", shown)
        return dict.fromkeys(map(ord, missing), _NO_GLYPH)

    def output(self) -> bytes:
        return bytes(self.pdf.output())


def _users_words(chart: Chart) -> str:
    lines = (line.heading + line.text for line in chart.words.lines)
    return "".join((chart.title, chart.words.artist, *{bar.section + bar.note for bar in chart.bars}, *lines))
