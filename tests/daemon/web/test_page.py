"""Headless Chromium against the real daemon on a real JACK server."""

import re
import signal
import subprocess
from urllib.parse import urlsplit

import numpy as np
from lxml import etree
from selenium.webdriver import Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select

from tests.daemon.web.browser import download, find, page_url, set_screen, shown, wait_to_see
from tests.rig.daemon import COMMAND, chordd
from tests.rig.waiting import wait_for

F_MINOR_7, B_FLAT_7, E_FLAT = (41, 56, 60, 63), (46, 56, 62, 65), (39, 55, 58, 63)
MARKUP = '<img src=x onerror="document.title=1"><b>Blues</b> & co'


def style(browser, selector, name):
    return find(browser, selector).value_of_css_property(name)


def test_from_the_first_note_to_the_lead_sheet(browser, start_daemon, start_player, shared, tmp_path):
    url = page_url(start_daemon("--web", "0", "--key", "Eb", "--tempo", "120"))
    browser.get(url)
    wait_to_see(browser, "#welcome", "send a MIDI track's output to chordd:in")

    player = start_player()
    player.press(*F_MINOR_7)
    wait_to_see(browser, "#chord", "Fm7")
    assert shown(browser, "#key, #numeral, #alternatives, #welcome") == "E♭ major ii7 A♭6/F"
    wait_for(lambda: len(browser.find_elements(By.CSS_SELECTOR, "#keyboard .down")) == 4)
    assert find(browser, "#keyboard").accessible_name == "Notes that sound: F2, A♭3, C4, E♭4"
    player.release(*F_MINOR_7)
    player.play(F_MINOR_7, B_FLAT_7, E_FLAT, seconds=2)
    wait_to_see(browser, "#bars .chord:not(.held)", "Fm7 B♭7 E♭")

    # From here on, by keyboard alone.
    find(browser, "#split").send_keys(Keys.ENTER)
    find(browser, ".session:not(.running)").send_keys(Keys.ENTER)
    wait_to_see(browser, "#sheet .chord:not(.held)", "Fm7 B♭7 E♭")
    Select(find(browser, "[name=transpose]")).select_by_value("2")
    wait_to_see(browser, "#sheet .chord:not(.held)", "Gm7 C7 F")
    sheet = etree.parse(download(browser, "MusicXML", tmp_path / "session-1.musicxml"))
    etree.XMLSchema(file=shared / "data/musicxml-schema/musicxml.xsd").assertValid(sheet)
    assert sheet.xpath("//root-step/text()") == ["G", "C", "F"]

    loaded = browser.execute_script("return performance.getEntriesByType('resource').map(entry => entry.name)")
    assert {urlsplit(each).netloc for each in loaded} == {urlsplit(url).netloc}
    assert browser.get_log("browser") == []


def test_a_name_with_markup_is_plain_text_and_fits_a_phone(browser, start_daemon, tmp_path):
    chordd("demo", "--fast", "-o", tmp_path / "demo.txt", check=True)
    url = page_url(start_daemon("--web", "0", "--web-token", "a secret"))
    set_screen(browser, 360, 740, "dark")
    browser.get(f"{url}/?token=a+secret")
    find(browser, ".session").click()
    wait_to_see(browser, "#sheet", "E♭maj7")
    find(browser, "#title").send_keys(Keys.CONTROL, "a", Keys.NULL, MARKUP, Keys.ENTER)
    wait_for(lambda: browser.title == f"{MARKUP} · chordd")
    find(browser, "#back").click()
    browser.refresh()
    wait_to_see(browser, ".title", MARKUP)
    assert browser.find_elements(By.CSS_SELECTOR, "#sessions img, #sessions b") == []
    assert browser.title == "chordd"

    find(browser, ".session").click()
    wait_to_see(browser, "#sheet", "E♭maj7")
    assert browser.execute_script("return document.documentElement.scrollWidth") == 360
    assert style(browser, "body", "color-scheme") == "dark"
    find(browser, "#theme").click()
    wait_for(lambda: style(browser, "body", "color-scheme") == "light")

    find(browser, "#delete").click()
    browser.switch_to.alert.accept()
    wait_to_see(browser, "#library", "None yet")


def test_the_page_says_that_the_daemon_is_gone_and_finds_it_again(browser, start_daemon, start_player):
    daemon = start_daemon("--web", "0")
    url = page_url(daemon)
    browser.get(url)
    start_player().press(60, 64, 67)
    wait_for(lambda: shown(browser, "#chord") == "C")
    daemon.stop(signal.SIGKILL)
    wait_to_see(browser, "#notice", "chordd is not running")
    assert shown(browser, "#chord") == "N.C."

    start_daemon("--web", urlsplit(url).port, "--instance", "second")
    wait_for(lambda: not shown(browser, "#notice"), "the notice to go")
    start_player(to="^chordd-second.*:in$", listen=None).press(57, 60, 64)
    wait_to_see(browser, "#chord", "Am")


def test_the_overlay_is_the_chord_alone_on_nothing(browser, start_daemon, start_player):
    daemon = start_daemon("--web", "0")
    browser.get(f"{page_url(daemon)}/overlay?size=90&color=ff8800")
    start_player().press(*B_FLAT_7)
    wait_for(lambda: shown(browser, "body") == "B♭7")
    assert (style(browser, "#chord", "font-size"), style(browser, "#chord", "color")) == (
        "90px",
        "rgba(255, 136, 0, 1)",
    )
    assert (
        style(browser, "html", "background-color") == style(browser, "body", "background-color") == "rgba(0, 0, 0, 0)"
    )
    daemon.stop()
    wait_for(lambda: shown(browser, "body") == "")


def test_the_demo_shows_the_page_with_no_device(browser):
    command = [*COMMAND, "demo", "--fast", "--web", "0"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as demo:
        try:
            browser.get(next(found[0] for line in demo.stderr if (found := re.search(r"http://\S+", line))))
            wait_to_see(browser, "#bars", "E♭maj7 Cm7 Fm7 B♭7")
            wait_to_see(browser, ".title", "Late Tram")
        finally:
            demo.terminate()
    assert demo.returncode == 0


def test_audio_shows_its_level_and_pitch_classes(browser, start_daemon):
    flags = ("--audio", "-", "--pcm-channels", "1", "--pcm-format", "f32le", "--engine", "stark")
    daemon = start_daemon("--web", "0", *flags, stdin=subprocess.PIPE)
    browser.get(page_url(daemon))
    wait_to_see(browser, "#welcome", "to the input standard input")
    times = np.arange(44100) / 44100
    a_minor = sum(0.1 * np.sin(2 * np.pi * hz * times) for hz in (220, 262, 330)).astype("<f4").tobytes()

    def hear():
        daemon.process.stdin.write(a_minor)
        return shown(browser, "#chord, #pitch-classes .tone, #level-text") == "Am C E A −18 dB"

    wait_for(hear, lambda: shown(browser, "#stage"))
    assert not find(browser, "#keyboard").is_displayed()
    script = (
        "return [...document.querySelectorAll('#pitch-classes div')].map(e => +e.style.getPropertyValue('--strength'))"
    )
    assert set(np.argsort(browser.execute_script(script))[-3:]) == {9, 0, 4}
