"""Headless Chromium at the page of `chordd open`: bring a song, hear it, mend it, print it."""

import subprocess

import numpy as np
from lxml import etree
from selenium.webdriver import Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select

from chordd.daemon.store.corrections import list_steps
from tests.daemon.web.browser import (
    beat,
    chords,
    download,
    drop,
    find,
    in_both_browsers,
    press,
    press_with,
    set_screen,
    shown,
    tap,
    wait_for_chords,
    wait_to_see,
)
from tests.rig.songs import VERSE, command, midi_song, sound_song
from tests.rig.waiting import wait_for

MARKUP = "<img src=x><b>Hook & co"

# Puts a spectrum analyser on whatever the page sends to the loudspeakers.
TAP = """
const connect = AudioNode.prototype.connect;
AudioNode.prototype.connect = function (to) {
  if (to instanceof AudioDestinationNode) {
    window.tap = new AnalyserNode(to.context, { fftSize: 8192, smoothingTimeConstant: 0 });
    connect.call(this, tap);
  }
  return connect.call(this, to);
};
"""
SPECTRUM = """
const levels = new Float32Array(tap.frequencyBinCount);
tap.getFloatFrequencyData(levels);
return [...levels.slice(0, 120)].map((level) => Math.max(level, -200));
"""


def wait_to_hear(browser, pitch_classes):
    """Until these are the pitch classes that stand out, between 110 and 700 Hz."""

    def heard():
        levels = np.array(browser.execute_script(SPECTRUM))
        peaks = [n for n in range(19, 119) if levels[n] == levels[n - 1 : n + 2].max() > max(levels.max() - 12, -70)]
        return {round(69 + 12 * np.log2(n * 48000 / 8192 / 440)) % 12 for n in peaks}

    wait_for(lambda: heard() == pitch_classes, lambda: f"{pitch_classes}, not {heard()}")


def test_a_song_is_dropped_played_mended_and_printed(browser, url, tmp_path, require_program):
    browser.get(url)
    wait_to_see(browser, "#bring", "up to 4 GB")
    assert shown(browser, "#stage, #notice") == ""
    browser.execute_script(TAP)
    drop(browser, midi_song(tmp_path / "Tram.mid", "C C C C F G Em Am"))
    wait_for_chords(browser, (1, 5, 6), "C F G")

    beat(browser, 2).click()
    press(browser, "b♭-7", Keys.ENTER)
    wait_for_chords(browser, (2,), "B♭m7")
    beat(browser, 3).click()
    find(browser, "#section-name").send_keys(Keys.CONTROL, "a", Keys.NULL, MARKUP, Keys.ENTER)
    wait_to_see(browser, "#steps", MARKUP)

    # The take has C where the chart now has Bbm7, and each can be heard alone.
    wait_for(lambda: not shown(browser, "#editor"))
    press(browser, Keys.LEFT, "s", "Two", Keys.ENTER)
    wait_to_see(browser, "#steps", "Two")
    wait_for(lambda: not shown(browser, "#editor"))
    press(browser, "l", "h", " ")
    find(browser, ".measure.playing.looped[data-number='2']")
    wait_to_hear(browser, {10, 1, 5, 8})
    press(browser, "h")
    wait_to_hear(browser, {0, 4, 7})
    press(browser, " ")
    wait_to_hear(browser, set())

    browser.refresh()
    wait_for_chords(browser, (2,), "B♭m7")
    assert MARKUP in shown(browser, ".label")
    assert browser.find_elements(By.CSS_SELECTOR, "#desk img") == []
    score = etree.parse(download(browser, "MusicXML", tmp_path / "Tram.musicxml"))
    assert score.xpath("//measure[@number=2]/harmony[kind='minor-seventh']/root/*/text()") == ["B", "-1"]
    assert score.xpath("//measure[@number=3]//rehearsal/text()") == [MARKUP]
    pdf = download(browser, "PDF", tmp_path / "Tram.pdf")
    printed = "".join(subprocess.check_output([require_program("pdftotext"), "-raw", pdf, "-"], text=True).split())
    assert "B♭m7" in printed
    assert MARKUP.replace(" ", "") in printed
    assert browser.get_log("browser") == []


@in_both_browsers
def test_all_of_it_works_by_keyboard(browser, page, tmp_path):
    number = page.open_song(browser, tmp_path / "Tram.mid")
    press(browser, Keys.RIGHT * 6, "e7", Keys.ENTER)
    wait_for_chords(browser, (2,), "Am E7")
    press_with(browser, Keys.SHIFT, Keys.RIGHT)
    find(browser, ".chosen[aria-label='Bar 2, beat 4: E7, corrected']")
    press(browser, ",")
    find(browser, ".chosen[aria-label='Bar 2, beat 3.5: E7, corrected']")
    press(browser, Keys.DELETE)
    wait_for_chords(browser, (2,), "Am")
    press(browser, "u")
    wait_for_chords(browser, (2,), "Am E7")

    press(browser, Keys.HOME, "Cxyz", Keys.ENTER)
    wait_to_see(browser, "#failures p", "'Cxyz' is not a chord name")
    Select(find(browser, "[name=capo]")).select_by_value("2")
    wait_for_chords(browser, (1,), "B♭")
    find(browser, "#sheet .chosen").send_keys("d", Keys.ENTER)
    wait_to_see(browser, "#steps", "D in bar 1")
    assert list_steps(number)[-1].corrections[0].value == "E"

    find(browser, "#halve").send_keys(Keys.ENTER)
    wait_to_see(browser, "#facts", "60 bpm · 2 bars")
    find(browser, "#song-key").send_keys("A m", Keys.TAB)
    wait_to_see(browser, "#facts", "sounds in A m")


def test_a_finger_mends_a_folded_bar_in_every_pass_or_in_one(browser, page, tmp_path):
    set_screen(browser, 820, 1180, "dark", touch=True)

    page.open_song(browser, tmp_path / "Tram.mid", f"{VERSE} {VERSE}")
    for number in (1, 9):
        command("fix", "--bar", number, "--section", "Verse")
    wait_to_see(browser, "#steps", '"Verse" at bar 9')
    assert (chords(browser, 2), chords(browser, 10)) == ("Am", "")
    tap(browser, beat(browser, 2))
    wait_to_see(browser, "#all-passes", "10")
    assert browser.switch_to.active_element.tag_name != "input", "a screen's keyboard would hide the card"
    tap(browser, find(browser, "#remove"))
    wait_for_chords(browser, (2, 10), "C")

    tap(browser, beat(browser, 3))
    wait_to_see(browser, "#all-passes", "11")
    tap(browser, find(browser, "#all-passes"))
    tap(browser, find(browser, "#others button:last-child"))
    wait_for_chords(browser, (3, 11), "N.C. F")
    tap(browser, find(browser, "#toast button"))
    wait_for_chords(browser, (3, 11), "N.C.")
    assert browser.execute_script("return document.documentElement.scrollWidth <= innerWidth")


@in_both_browsers
def test_a_key_goes_to_a_doubted_chord_and_an_arrow_to_the_next_best_name(browser, page, tmp_path):
    page.open_song(browser, tmp_path / "Tram.mid", f"C C C C  {' '.join(['C,F,G,Am'] * 4)}  C C C C")
    assert shown(browser, "#doubt") == "Nothing to check"
    command("fix", "--tempo", 30)  # so slow that the bars have no room for all their chords
    wait_to_see(browser, "#doubt:enabled", "to check")
    press(browser, "n")
    assert find(browser, ".chosen:focus").accessible_name.endswith("doubted")
    assert shown(browser, ".doubted:has(.chosen)")
    press(browser, Keys.ENTER)
    next_best = shown(browser, "#others .right + button")
    press(browser, Keys.DOWN, Keys.ENTER)
    wait_for(lambda: shown(browser, ".mended") == next_best != "N.C.", lambda: shown(browser, "#sheet"))


@in_both_browsers
def test_a_tab_shows_and_keeps_what_others_mend_and_undoes_only_its_own(browser, page, tmp_path):
    number = page.open_song(browser, tmp_path / "Tram.mid")
    press(browser, "c7", Keys.ENTER)
    wait_for_chords(browser, (1,), "C7")
    command("fix", "--bar", 4, "G7")
    wait_for_chords(browser, (1, 4), "C7 G7")
    find(browser, "#undo").click()
    wait_for_chords(browser, (1, 4), "C G7")
    assert [step.corrections[0].value for step in list_steps(number)] == ["G7"]


def test_a_recording_is_heard_and_a_file_that_is_none_gets_its_cause(browser, url, tmp_path):
    browser.get(url)
    browser.execute_script(TAP)
    (tmp_path / "<b>words.mid").write_text("not music at all")
    drop(browser, tmp_path / "<b>words.mid")
    wait_to_see(browser, "#arrivals .failed", "<b>words.mid: not a MIDI file")

    find(browser, "#files").send_keys(str(sound_song(tmp_path / "Strum.flac", "C Am F F")))
    wait_to_see(browser, "#sheet", "Am")
    press(browser, "h", "h", "l", Keys.END, " ")
    assert shown(browser, "#hear label:has(:checked)") == "Take"
    wait_to_hear(browser, {5, 9, 0})
