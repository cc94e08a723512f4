"""The index at the front of a book, and its bookmarks."""

from collections.abc import Sequence

from chordd.symbolic.chart.chart import Chart
from chordd.symbolic.theory.names import pretty
from chordd.symbolic.writers.printing.binder import Binder
from chordd.symbolic.writers.printing.paper import LEFT, TEXT_PT, TOP, WIDTH, Paper
from chordd.symbolic.writers.wording import short_key

_TITLE_PT, _ROW_HEIGHT = 12.0, 7.2
_TITLE, _KEY, _METER, _TEMPO, _PAGE = (LEFT + x for x in (10, 112, 150, 172, WIDTH))


class Contents:
    """It is printed before the songs, and gets their pages afterwards."""

    def __init__(self, binder: Binder, name: str, charts: Sequence[Chart]) -> None:
        self._paper = paper = Paper(binder, "")
        self._titles = [chart.title for chart in charts]
        self._rows: list[tuple[int, float]] = []  # the page and the base line
        instrument = charts[0].options.instrument
        player = [f"For instruments in {instrument}"] * (instrument != "C")
        paper.heading(name, "", [f"{len(charts)} song{'s' * (len(charts) != 1)}", *player])
        paper.top += 5
        for x, head, align in ((_KEY, "Key", 0), (_METER, "Time", 0), (_TEMPO, "bpm", 1), (_PAGE, "Page", 1)):
            paper.text(x, paper.top, head, TEXT_PT - 1, grey=True, align=align)
        paper.top += 1
        for number, chart in enumerate(charts, 1):
            paper.make_room(_ROW_HEIGHT)
            paper.stroke(LEFT, paper.top + 0.5, LEFT + WIDTH, paper.top + 0.5, 0.1, grey=True)
            paper.top += _ROW_HEIGHT
            self._row(number, chart, paper.top - 1.6)

    def _row(self, number: int, chart: Chart, y: float) -> None:
        paper, key, capo = (
            self._paper,
            chart.bars[0].sounding_key if chart.options.capo else chart.key,
            chart.options.capo,
        )
        self._rows.append((paper.pdf.page, y))
        paper.text(_TITLE - 3, y, str(number), _TITLE_PT, grey=True, align=1)
        title = paper.shortened(chart.title, _TITLE_PT, _KEY - _TITLE - 4, bold=True)
        paper.write(_TITLE, y, title, _TITLE_PT, bold=True)
        keys = [pretty(short_key(key))] if key else []
        paper.text(_KEY, y, ", ".join(keys + [f"capo {capo}"] * bool(capo)), _TITLE_PT)
        paper.text(_METER, y, str(chart.bars[0].meter), _TITLE_PT)
        paper.text(_TEMPO, y, f"{chart.tempo_bpm:.0f}", _TITLE_PT, align=1)

    def point_to(self, pages: Sequence[int]) -> None:
        pdf, last = self._paper.pdf, self._paper.pdf.page
        for title, (own, y), page in zip(self._titles, self._rows, pages, strict=True):
            pdf.page, pdf.current_font_is_set_on_page = own, False
            self._paper.text(_PAGE, y, str(page), _TITLE_PT, align=1)
            pdf.link(LEFT, y - _ROW_HEIGHT + 2, WIDTH, _ROW_HEIGHT, pdf.add_link(page=page))
            pdf.page = page
            pdf.set_y(TOP)
            pdf.start_section(title)
        pdf.page = last
