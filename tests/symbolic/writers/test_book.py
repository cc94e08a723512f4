import re
import subprocess
from urllib.parse import unquote

import chordsketch
import pytest
from lxml import etree, html

from chordd.symbolic.errors import ChorddError
from chordd.symbolic.writers.book import write_book
from chordd.symbolic.writers.formats import FORMATS
from chordd.symbolic.writers.printing import fonts
from tests.symbolic.charting import chart_of, melody_of
from tests.symbolic.songbook.singing import sung


@pytest.fixture
def read(require_program, tmp_path):
    """A function that gives what poppler finds in a PDF: the words of each page with their places, or else XML."""

    def run(data, *, as_xml=False):
        (path := tmp_path / "book.pdf").write_bytes(data)
        command = ["pdftohtml", "-xml", "-stdout", path] if as_xml else ["pdftotext", "-bbox", path, "-"]
        out = subprocess.run([require_program(command[0]), *command[1:]], capture_output=True, check=True).stdout
        if as_xml:
            return etree.fromstring(out)
        return [
            [(word.text, *(float(word.get(edge)) for edge in ("xMin", "xMax", "yMax"))) for word in page]
            for page in etree.fromstring(out).iter("{*}page")
        ]

    return run


def text_of(page):
    return " ".join(word for word, *_ in sorted(page, key=lambda word: (round(word[3] / 6), word[1])))


def test_a_book_has_an_index_bookmarks_and_each_song_in_its_own_key(read):
    long = sung("\n".join(f"Line {number}" for number in range(150)), title="Long")
    data = write_book("Friday", [sung(capo=3), long, chart_of("Bb | F", key="Bb", title="No words")], FORMATS["pdf"])
    index, boats, *_, last = pages = list(map(text_of, read(data)))
    assert index.startswith(
        "Friday 3 songs Key Time bpm Page 1 Boats C, capo 3 4/4 120 2 "
        f"2 Long C 4/4 120 3 3 No words B♭ 4/4 120 {len(pages)}"
    )
    assert ("Capo 3, sounds in C major" in boats, "Set it on the river" in boats) == (True, True)
    assert (len(pages) > 4, last.startswith("No words Key: B♭ major")) == (True, True)
    marks = [(item.text, int(item.get("page"))) for item in read(data, as_xml=True).iter("item")]
    assert marks == [("Boats", 2), ("Long", 3), ("No words", len(pages))]
    assert sorted(re.findall(r"Line (\d+)", " ".join(pages)), key=int) == [str(number) for number in range(150)]


def test_a_long_index_takes_two_pages(read):
    pages = read(write_book("All", [chart_of("C", title=f"Song{at}") for at in range(40)], FORMATS["pdf"]))
    assert (len(pages), "40 Song39 C 4/4 120 42" in text_of(pages[1])) == (42, True)


def places(read, chart):
    (page,) = read(FORMATS["pdf"].write(chart))
    return {word: (left, right, foot) for word, left, right, foot in page}


def test_a_chord_is_printed_over_its_word(read):
    at = places(read, sung("[00:00]Fold <00:02>boats", "A: Dm | Em"))
    assert at["Em"][0] == pytest.approx(at["boats"][0], abs=0.1)
    assert 5 < at["boats"][2] - at["Em"][2] < 20


def test_over_words_from_the_right_a_chord_stands_at_their_right_end(read):
    at = places(read, sung("[00:00]אבא <00:02>סוס", "A: Dm | Em"))
    assert [at["Dm"][1], at["Em"][1]] == pytest.approx([at["אבא"][1], at["סוס"][1]], abs=0.1)
    assert at["Dm"][0] > at["Em"][1] > 400


def test_a_long_line_is_broken_and_stays_on_the_page(read):
    if fonts.fonts_for("夜")[1]:
        pytest.skip("needs a Chinese or Japanese font")
    (page,) = read(FORMATS["pdf"].write(sung(f"[00:00]{'夜' * 150}\n[00:02]{'w' * 150}", "A: Dm | Em")))
    assert (text_of(page).count("夜"), text_of(page).count("w")) == (150, 150)
    assert max(right for _, _, right, _ in page) < 565


def test_the_bands_chart_and_the_lead_sheet_have_words(read):
    assert "“Wind and rain all night”" in text_of(*read(FORMATS["pdf"].write(sung(words=False))))
    tune = melody_of((0, 2, "C5"), (2, 2, "D5"), (4, 4, "E5"))
    at = places(read, sung("[00:00]Fold <00:01>the <00:02>boat", "A: D | E", melody="top", notes=tune))
    assert at["boat"][0] < at["E"][0] + 2 < at["boat"][1]
    assert at["Fold"][2] == at["boat"][2] > at["E"][2] + 20


def test_an_ireal_playlist():
    charts = [chart_of("C | G", title="One = 1"), chart_of("Dm", key="Dm", title="Two")]
    (link,) = html.fromstring(write_book("A=gig", charts, FORMATS["ireal"])).xpath("//a/@href")
    *songs, name = unquote(link).removeprefix("irealbook://").split("===")
    assert ([song.split("=")[::3] for song in songs], name) == ([["One ＝ 1", "C"], ["Two", "D-"]], "A＝gig")
    assert chordsketch.parse_irealb(link)
    assert b"//Boats=Band%20The=" in write_book("Gig", [sung("[ar:The Band]\n[00:01]La")], FORMATS["ireal"])


def test_other_formats():
    assert write_book("Gig", [sung(), sung()], FORMATS["chordpro"]).count(b"\n{new_song}\n{title: Boats}") == 1
    with pytest.raises(ChorddError, match="choose from pdf"):
        write_book("Gig", [sung()], FORMATS["midi"])
