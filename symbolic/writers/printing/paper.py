"""The pages of a PDF, with their heading and foot. They are A4, and what is drawn also fits US Letter."""

import re
from collections.abc import Mapping, Sequence

from chordd.symbolic.writers.printing.binder import FONT, Binder
from chordd.symbolic.writers.wording import pretty_keys

LEFT, WIDTH, TOP, BOTTOM = 12.0, 186.0, 12.0, 270.0
MM_PER_PT = 25.4 / 72
TEXT_PT, SMALL_PT = 10.0, 7.0

_TITLE_PT, _SMALLEST_TITLE_PT, _LABEL_PT = 20.0, 11.0, 10.5
_LABEL_HEIGHT, _LABEL_PADDING, _LABEL_STRETCH = 5.0, 1.0, 85
_GREY = 110
_CELL_BASE_LINE = 0.8  # of the type's size, from the top of a cell that is as high
_NEEDS_NO_SHAPING = re.compile(r"[ -\u024f\u0370-\u045f\u2010-\u2027♭♯]*")  # and DejaVu Sans has them all


class Paper:
    """It begins on a new page. `top` is where the next thing goes on the last page."""

    def __init__(self, binder: Binder, foot: str, openings: Mapping[int, str] | None = None) -> None:
        self.pdf, self._boxes, self._widths, self._foot = binder.pdf, binder.boxes, binder.widths, foot
        self.openings = openings or {}  # the words that open a section, by the index of its first bar
        self.add_page()

    def add_page(self) -> None:
        self.pdf.add_page()
        self.top = TOP
        self.text(LEFT, BOTTOM + 4, self._foot, SMALL_PT, grey=True)
        self.text(LEFT + WIDTH, BOTTOM + 4, str(self.pdf.page), SMALL_PT, grey=True, align=1)

    def make_room(self, height: float) -> None:
        if self.top + height > BOTTOM + 1e-6 and self.top > TOP:
            self.add_page()

    def heading(self, title: str, artist: str, facts: Sequence[str], order: Sequence[str] = ()) -> None:
        printed = self._words(title, _TITLE_PT)
        size_pt = _TITLE_PT * min(0.95 * WIDTH / max(self.pdf.get_string_width(printed), 1.0), 1.0)
        self._paragraph(title, max(size_pt, _SMALLEST_TITLE_PT))
        if artist:
            self.write(LEFT + WIDTH / 2, self.top + 3.4, self.shortened(artist, TEXT_PT, WIDTH), TEXT_PT, align=0.5)
            self.top += 4.4
        self.text(LEFT + WIDTH / 2, self.top + 4, pretty_keys("   ·   ".join(facts)), TEXT_PT, align=0.5)
        self.top += 7
        if order:
            self._paragraph("Order:  " + " – ".join(step.replace(" ", "\u00a0") for step in order), TEXT_PT)
            self.top += 1.5
        self.top += 1.5

    def _words(self, text: str, size_pt: float, stretch: float = 100) -> str:
        """Make ready to set a user's words, and give them as they can be printed."""
        self._use(size_pt, bold=True, stretch=stretch)
        self.pdf.set_text_color(0)
        return text.translate(self._boxes)

    def _paragraph(self, text: str, size_pt: float) -> None:
        text, height = self._words(text, size_pt), 1.3 * size_pt * MM_PER_PT
        self.pdf.set_text_shaping(True)  # joins Arabic letters and turns right-to-left scripts round
        for line in self.pdf.multi_cell(WIDTH, height, text, dry_run=True, output="LINES"):  # type: ignore[union-attr]
            if self.top + height > BOTTOM:
                self.pdf.set_text_shaping(False)
                self.add_page()
                self._words(text, size_pt)
                self.pdf.set_text_shaping(True)
            self.pdf.set_xy(LEFT, self.top)
            self.pdf.cell(WIDTH, height, str(line), align="C")
            self.top += height
        self.pdf.set_text_shaping(False)

    def label_width(self, name: str) -> float:
        text = self._words(name, _LABEL_PT, _LABEL_STRETCH)
        return max(self.pdf.get_string_width(text) + 2 * _LABEL_PADDING, _LABEL_HEIGHT)

    def label(self, x: float, top: float, name: str) -> float:
        """A section's name in a box. Gives its width."""
        width = self.label_width(name)
        self.pen(0.3)
        self.pdf.rect(x, top, width, _LABEL_HEIGHT)
        self.pdf.set_text_shaping(not name.isascii())
        self.pdf.set_xy(x, top)
        self.pdf.cell(width, _LABEL_HEIGHT, name.translate(self._boxes), align="C")
        self.pdf.set_text_shaping(False)
        return width

    def _use(self, size_pt: float, *, bold: bool, stretch: float = 100) -> None:
        self.pdf.set_font(FONT, "B" if bold else "", size_pt)
        if stretch != self.pdf.font_stretching:
            self.pdf.set_stretching(stretch)

    def width(self, text: str, size_pt: float, *, bold: bool = False) -> float:
        if (text, bold) not in self._widths:
            self._use(TEXT_PT, bold=bold)
            self.pdf.set_text_shaping(not _NEEDS_NO_SHAPING.fullmatch(text))
            self._widths[text, bold] = self.pdf.get_string_width(text.translate(self._boxes)) / TEXT_PT
            self.pdf.set_text_shaping(False)
        return self._widths[text, bold] * size_pt

    def shortened(self, text: str, size_pt: float, room: float, *, bold: bool = False) -> str:
        while len(text) > 2 and (width := self.width(text, size_pt, bold=bold)) > room:
            text = text[: min(int(len(text) * room / width), len(text) - 2)].rstrip() + "…"
        return text

    def write(
        self,
        x: float,
        y: float,
        words: str,
        size_pt: float,
        *,
        bold: bool = False,
        grey: bool = False,
        align: float = 0,
        right_to_left: bool = False,
    ) -> float:
        """As `text`, for a user's words in any script. `right_to_left` is for a part of a line that runs so."""
        if _NEEDS_NO_SHAPING.fullmatch(words) and not right_to_left:
            return self.text(x, y, words, size_pt, bold=bold, grey=grey, align=align)
        width, height = self.width(words, size_pt, bold=bold), size_pt * MM_PER_PT
        self._use(size_pt, bold=bold)
        self.pdf.set_text_color(_GREY if grey else 0)
        self.pdf.set_text_shaping(True, direction="rtl" if right_to_left else None)
        self.pdf.set_xy(x - align * width, y - _CELL_BASE_LINE * height)
        self.pdf.cell(width, height, words.translate(self._boxes))
        self.pdf.set_text_shaping(False)
        self.pdf.current_font_is_set_on_page = False  # fpdf forgets that it left a fallback font behind
        return width

    def text(
        self,
        x: float,
        y: float,
        text: str,
        size_pt: float,
        *,
        bold: bool = False,
        grey: bool = False,
        align: float = 0,
        narrowed: float = 1.0,
    ) -> float:
        """Set text on a base line, and give its width. `align` is 0 for its left end at `x`, and 1 for its right."""
        width = self.width(text, size_pt, bold=bold) * narrowed
        self._use(size_pt, bold=bold, stretch=100 * narrowed)
        self.pdf.set_text_color(_GREY if grey else 0)
        self.pdf.text(x - align * width, y, text)
        return width

    def pen(self, thickness: float, *, grey: bool = False) -> None:
        self.pdf.set_line_width(thickness)
        self.pdf.set_draw_color(_GREY if grey else 0)

    def stroke(self, x1: float, y1: float, x2: float, y2: float, thickness: float, *, grey: bool = False) -> None:
        self.pen(thickness, grey=grey)
        self.pdf.line(x1, y1, x2, y2)

    def dot(self, x: float, y: float, radius: float, *, filled: bool = True) -> None:
        self.pen(0.2)
        self.pdf.set_fill_color(0)
        self.pdf.ellipse(x - radius, y - radius, 2 * radius, 2 * radius, "F" if filled else "D")
