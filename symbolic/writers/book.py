"""A set list in one file: a PDF with an index and bookmarks, an iReal Pro playlist, or the songs' texts in a row."""

from collections.abc import Callable, Sequence
from html import escape
from urllib.parse import quote

from chordd.symbolic.chart.chart import Chart
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.writers import chordpro, ireal, text
from chordd.symbolic.writers.formats import Format


def write_book(name: str, charts: Sequence[Chart], chosen: Format) -> bytes:
    return book_writer(chosen)(name, [chart.as_read() for chart in charts])


def book_writer(chosen: Format) -> Callable[[str, Sequence[Chart]], bytes]:
    if chosen.name not in _WRITERS:
        raise ChorddError(f"a set list cannot be one {chosen.extension} file: choose from {', '.join(_WRITERS)}")
    return _WRITERS[chosen.name]


def _pdf(name: str, charts: Sequence[Chart]) -> bytes:
    from chordd.symbolic.writers.pdf import print_chart  # fpdf is slow to load
    from chordd.symbolic.writers.printing.binder import Binder
    from chordd.symbolic.writers.printing.contents import Contents

    binder = Binder(name, charts)
    contents = Contents(binder, name, charts)
    pages = []
    for chart in charts:
        pages.append(binder.pdf.page + 1)
        try:
            print_chart(binder, chart)
        except ChorddError as error:
            raise ChorddError(f"{chart.title}: {error}") from error
    contents.point_to(pages)
    return binder.output()


def _playlist(name: str, charts: Sequence[Chart]) -> bytes:
    fields = "===".join((*(song for chart in charts for song in ireal.song_fields(chart)), name.replace("=", "＝")))
    songs = "\n".join(f"<li>{escape('. '.join(filter(None, (chart.title, chart.remark))))}</li>" for chart in charts)
    link = f'<p><a href="irealbook://{quote(fields, safe="=")}">{escape(name)}</a></p>\n<ol>\n{songs}\n</ol>'
    return ireal.PAGE.format(title=escape(name), about="A playlist", links=link).encode()


_WRITERS: dict[str, Callable[[str, Sequence[Chart]], bytes]] = {
    "pdf": _pdf,
    "ireal": _playlist,
    "chordpro": lambda _, charts: b"\n{new_song}\n".join(map(chordpro.write, charts)),
    "text": lambda _, charts: b"\n\n".join(map(text.write, charts)),
}
