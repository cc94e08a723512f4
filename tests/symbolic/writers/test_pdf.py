import random
import subprocess
from dataclasses import replace

import pytest
from lxml import etree

from chordd.symbolic.theory.key import Key
from chordd.symbolic.theory.names import Naming
from chordd.symbolic.writers.formats import FORMATS
from chordd.symbolic.writers.printing import fonts
from tests.symbolic.charting import chart_of, melody_of, song_of


@pytest.fixture
def printed(require_program):
    """A function that gives what poppler reads in a chart's PDF."""

    def read(chart, *flags):
        command = [require_program("pdftotext"), *(flags or ["-layout"]), "-enc", "UTF-8", "-", "-"]
        done = subprocess.run(command, input=FORMATS["pdf"].write(chart), capture_output=True, check=True)
        assert not done.stderr
        return done.stdout.decode()

    return read


@pytest.fixture
def no_fonts(monkeypatch):
    monkeypatch.setattr(fonts, "_system_fonts", lambda: iter(()))


@pytest.mark.usefixtures("no_fonts")
def test_real_flats_and_sharps_need_no_installed_font(printed):
    text = printed(chart_of("Bb7 | F#m7b5 | Ab/C | Eb6/9", key="Eb", title="Привет, κόσμε {nb} **x**"))
    for words in ("Привет, κόσμε {nb} **x**", "E♭ major", "B♭7", "F♯m7♭5", "A♭/C", "E♭6/9", "Bars from the file"):
        assert words in text


@pytest.mark.usefixtures("no_fonts")
def test_letters_that_no_font_has_become_boxes_and_a_warning(printed, caplog):
    assert "□□ blues" in printed(chart_of("C", title="夜明 blues"))
    assert "no font here" in caplog.text


def test_a_system_font_fills_in_for_other_scripts(printed):
    if fonts.fonts_for("夜")[1]:
        pytest.skip("needs a Chinese or Japanese font")
    assert "夜に駆ける" in printed(chart_of("C", title="夜に駆ける"))


def test_numerals(printed):
    assert "♭VII ii7 V7/7" in " ".join(printed(chart_of("Bb | Dm7 | G7/B", naming=Naming(notation="roman"))).split())


def test_a_crowded_long_chart_stays_on_its_pages_and_nothing_overlaps(printed):
    crowded = "Abmaj13#11/Eb F#m11b5 Bb7#9b13 Dbmaj7#5 Ebm(maj9) Gb13sus4 C#dim7 Bb7b9"
    chart = chart_of(" | ".join([crowded, "C", "F G"] * 30), title="A very long title " * 11, repeats=False)
    pages = etree.fromstring(printed(chart, "-bbox").encode()).findall(".//{*}page")
    assert len(pages) > 1
    for page in pages:
        boxes = [[float(word.get(edge)) for edge in ("xMin", "xMax", "yMin", "yMax")] for word in page]
        assert all(left > 30 and right < 570 and top > 30 and bottom < 792 for left, right, top, bottom in boxes)
        for index, (left, right, top, bottom) in enumerate(boxes):
            assert not any(
                left + 2 < r and x + 2 < right and top + 2 < b and y + 2 < bottom for x, r, y, b in boxes[:index]
            )


def song(bars, **options):
    rng = random.Random(1)
    names = ("Ebmaj7", "Cm7 F7", "Ab/C", "Gm7b5 C7", "Bb", "Fm Bb7")
    return chart_of(" | ".join(rng.choices(names, k=bars)), key="Eb", **options)


def test_a_long_song_fits_one_page_with_no_part_of_a_symbol_under_14_points(require_program):
    command = [require_program("pdftohtml"), "-xml", "-stdout", "-zoom", "1", "-", "-"]
    done = subprocess.run(command, input=FORMATS["pdf"].write(song(120)), capture_output=True, check=True)
    (page,) = etree.fromstring(done.stdout).findall("page")
    sizes = {font.get("id"): int(font.get("size")) for font in page.iter("fontspec")}
    pieces = [text for text in page.iter("text") if any(piece in (text.text or "") for piece in ("maj7", "m7", "/C"))]
    assert len(pieces) > 40
    assert min(sizes[text.get("font")] for text in pieces) >= 14


def test_each_part_is_printed_once_with_the_order_unless_asked_otherwise(printed):
    parts = ("Verse: C | Am | F | G", "Припев: E7 | A7 | D7 | G7") * 2
    folded, straight = printed(song_of(*parts)), printed(song_of(*parts, repeats=False))
    assert "Order: Verse 1 – Припев – Verse 2 – Припев" in " ".join(folded.split())
    assert (folded.count("E7"), straight.count("E7"), "Order" in straight) == (1, 2, False)


def test_a_lead_sheet_has_every_symbol_over_an_engraved_tune(printed):
    tune = melody_of(*((beat / 2, 0.5, ["C5", "D5", "Eb5", "G4"][beat % 4]) for beat in range(2, 64)))
    options = {"key": "Eb", "notes": tune}
    parts = ("A: Fm7 | Bb7 . . Eb/G . . Ab . | F#m7b5 | Eb6/9", "B: Cm | . | N.C. | Bb7b9")
    lead_sheet = song_of(*parts, melody="top", **options)
    words = " ".join(printed(lead_sheet).split())
    assert "A Fm7 B♭7 E♭/G A♭ F♯m7♭5 E♭6/9" in words
    assert "B Cm N.C. B♭7♭9" in words
    assert len(FORMATS["pdf"].write(lead_sheet)) > len(FORMATS["pdf"].write(song_of(*parts, **options))) + 2000


def test_a_numeral_that_stands_for_two_chords_has_the_key_on_each_box(printed):
    chart = chart_of("C | G7 | D | Bm", key="C", naming=Naming(notation="roman"), diagrams="guitar")
    in_d = [replace(bar, key=Key.parse("D")).transposed(0, "roman") for bar in chart.bars[2:]]
    rows = printed(replace(chart, bars=(*chart.bars[:2], *in_d))).splitlines()
    assert [" ".join(row.split()) for row in rows if row.strip()][2] == "I in C V7 I in D vi"


@pytest.mark.parametrize(("instrument", "names"), [("guitar", "C C/E G7"), ("ukulele", "C G7")])
def test_diagrams_show_the_shapes_under_a_capo_once_each(printed, instrument, names):
    rows = printed(chart_of("D | D/F# | A7 | D", key="D", capo=2, diagrams=instrument)).splitlines()
    assert [" ".join(row.split()) for row in rows if row.strip()][2] == names
