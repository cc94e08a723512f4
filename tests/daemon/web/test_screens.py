"""The page on phones and tablets, upright and on their side, in a stream, and on paper."""

import base64
import subprocess
from contextlib import closing
from urllib.parse import unquote

import pytest
from lxml import etree
from selenium.webdriver import Keys
from selenium.webdriver.support.select import Select

from chordd.daemon.web.access import Access
from chordd.daemon.web.output import open_library
from chordd.symbolic.reading import ChordChange
from chordd.symbolic.theory.names import Naming, parse_chord
from tests.daemon.web.browser import (
    beat,
    download,
    find,
    press,
    set_screen,
    shown,
    tap,
    wait_for_chords,
    wait_to_see,
    wait_until_saved,
)
from tests.rig.songs import command, with_lines
from tests.rig.waiting import wait_for

SCREENS = [(360, 740), (740, 360), (390, 844), (844, 390), (820, 1180), (1180, 820), (1400, 900)]
IN_TWO_KEYS = " ".join(["C Am F G C F G C"] * 3 + ["Eb Cm Ab Bb Eb Ab Bb Eb"] * 3)

# Those of the matching elements whose text is cut, or that reach out of the screen sideways.
CUT = """
return [...document.querySelectorAll(arguments[0])].filter((each) => each.checkVisibility()).filter((each) => {
  const { left, right } = each.getBoundingClientRect();
  return each.scrollWidth > each.clientWidth + 1 || left < -1 || right > innerWidth + 1;
}).map((each) => each.textContent);
"""
# Whether all of an element is on the screen, with nothing over it. Messages let a pointer through, so it measures.
CLEAR = """
const own = document.querySelector(arguments[0]).getBoundingClientRect();
const covers = [...document.querySelectorAll(arguments[1])].filter((each) => each.checkVisibility());
const apart = (box) => box.left >= own.right || box.right <= own.left || box.top >= own.bottom || box.bottom <= own.top;
const inside = own.top >= -1 && own.bottom <= innerHeight + 1 && own.left >= -1 && own.right <= innerWidth + 1;
return inside && covers.every((each) => apart(each.getBoundingClientRect()));
"""


def wait_until_clear(browser, selector, covers):
    wait_for(lambda: browser.execute_script(CLEAR, selector, covers), f"{selector} to be clear of {covers}")


@pytest.mark.parametrize(("width", "height"), SCREENS)
def test_nothing_is_cut_or_covered_or_too_small_for_a_finger(browser, page, tmp_path, width, height):
    number = page.bring(tmp_path / "Tram.mid", IN_TWO_KEYS)
    command("fix", "--bar", 25, "--section", "Pre-chorus")
    command("fix", "--bar", 26, "--beat", 2.5, "Dbmaj9#11")
    set_screen(browser, width, height, touch=True)
    page.show(browser, number)
    press(browser, "r")
    wait_until_saved(browser)
    assert "Key: E♭ major" in shown(browser, ".words")
    widths = "return [...document.querySelectorAll('.beats button')].map((each) => each.offsetWidth)"
    assert min(browser.execute_script(widths)) >= 25

    covers = "#playing button, #editor, .message"
    for bar, edge in ((47, "end"), (26, "start")):
        browser.execute_script("arguments[0].scrollIntoView({block: arguments[1]})", beat(browser, bar), edge)
        browser.execute_script("arguments[0].click()", beat(browser, bar))
        wait_until_clear(browser, ".chosen", covers)
        wait_until_clear(browser, "#editor", ".chosen, #play")
        assert browser.execute_script(CUT, "html, .above, .above > *, #where, #editor, #transport button") == []
        tap(browser, find(browser, "#movers [data-parts='1']"))
        wait_to_see(browser, "#toast", f"bar {bar}")
        wait_until_clear(browser, ".chosen", covers)
        tap(browser, find(browser, "#editor-close"))
        wait_until_clear(browser, ".chosen", covers)

    if shown(browser, "#to-print"):
        tap(browser, find(browser, "#to-print"))
        wait_until_clear(browser, "[name=transpose]", "#playing button")
        wait_until_clear(browser, "#print-title", "#playing button")


def test_playing_asks_an_iphone_not_to_mute_it(browser, page, tmp_path):
    page.open_song(browser, tmp_path / "Tram.mid")
    browser.execute_script("Object.defineProperty(navigator, 'audioSession', { value: { type: 'auto' } })")
    press(browser, " ")
    assert browser.execute_script("return navigator.audioSession.type") == "playback"


def test_the_overlay_fits_a_long_name_and_gives_a_short_one_its_size_again(browser):
    set_screen(browser, 640, 240)
    measures = "const box = document.querySelector('.symbol').getBoundingClientRect(); return [box.right, box.height]"
    with closing(open_library(Access(), 0, Naming())) as served:
        browser.get(f"{served.url}overlay")
        sizes = []
        for name, seen in (("C", "C"), ("Dbmaj9#11", "D♭maj9♯11"), ("C", "C")):
            served.chord(ChordChange(1.0, parse_chord(name)))
            wait_to_see(browser, "#chord", seen)
            sizes.append(browser.execute_script(measures))
    assert sizes[0] == sizes[2]
    assert 580 < sizes[1][0] <= 640


def test_the_browsers_own_print_gives_the_chart_alone(browser, page, tmp_path, require_program):
    set_screen(browser, 390, 844, "dark")
    page.open_song(browser, tmp_path / "Tram.mid")
    press(browser, Keys.ENTER)
    pdf = base64.b64decode(browser.execute_cdp_cmd("Page.printToPDF", {})["data"])
    (text, nothing) = subprocess.check_output([require_program("pdftotext"), "-layout", "-", "-"], input=pdf).split(
        b"\f"
    )
    rows = [" ".join(row.split()) for row in text.decode().splitlines() if row.strip()]
    assert (rows[0], rows[-1], nothing) == ("Tram", "C Am F G", b"")
    assert len(rows) <= 5


def test_downloads_keep_the_whole_title_and_say_how_they_are_to_be_read(browser, page, tmp_path):
    page.open_song(browser, tmp_path / "दिल से น้ำ.mid", "E G#/B# C#m A E B E E")
    wait_for_chords(browser, (2,), "G♯/B♯")
    Select(find(browser, "[name=capo]")).select_by_value("4")
    assert "Capo 4" in download(browser, "Text", tmp_path / "दिल-से-น้ำ.txt").read_text()
    assert "\t" in download(browser, "Audacity", tmp_path / "दिल-से-น้ำ-audacity.txt").read_text()
    assert "(Capo 4)=" in unquote(download(browser, "iReal Pro", tmp_path / "दिल-से-น้ำ.html").read_text())


def test_the_melody_is_chosen_by_its_tracks_name(browser, page, tmp_path):
    page.show(browser, page.bring(with_lines(tmp_path / "Tram.mid", {"MELODY": (60, 67), "Flute": (79, 81, 83, 81)})))
    menu = Select(find(browser, "[name=melody]"))
    assert [option.text for option in menu.options] == ["None", "As found", "Channel 1", "MELODY (2)", "Flute (3)"]
    menu.select_by_visible_text("As found")
    wait_until_saved(browser)
    score = etree.parse(download(browser, "MusicXML", tmp_path / "Tram.musicxml"))
    assert set(score.xpath("//pitch/step/text()")) == {"C", "G"}
