"""A long session's timeline, and the list with its search."""

import json
import subprocess
import time
from dataclasses import replace
from urllib.request import urlopen

import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select

from chordd.daemon.settings.file import load_settings
from chordd.daemon.store.database import opened
from chordd.daemon.store.sessions import find_session, insert_session, list_sessions
from chordd.daemon.store.stars import add_star, list_stars
from chordd.daemon.system import places
from tests.daemon.store.test_writer import SESSION
from tests.daemon.web.browser import (
    beat,
    find,
    in_both_browsers,
    page_url,
    set_screen,
    shown,
    wait_for_chords,
    wait_to_see,
)
from tests.rig.daemon import Daemon
from tests.rig.jam import Jam
from tests.rig.music import plucked
from tests.rig.waiting import wait_for

PROGRESSIONS = ("{0} {5} {7} {0}", "{0}m {8} {3} {10}")
NOTES = "C Db D Eb E F Gb G Ab A Bb B".split() * 2  # noqa: SIM905
_made = {}


@pytest.fixture
def jam(page, tmp_path):
    """The number of a session of 24 ideas in eleven minutes. The second has a false start."""
    if "jam" not in _made:
        jam = Jam()
        for idea in range(24):
            names = PROGRESSIONS[idea % 2].format(*NOTES[idea // 2 * 5 % 12 :])
            if idea == 1:
                jam.play(names.split()[0], pause_s=15)
            jam.play(names, 2, figure=[(0, 1.9), (2, 1.9)], pause_s=12 * bool(idea))
        _made["jam"] = page.bring(jam.save(tmp_path / "Tuesday jam.mid"))
    return _made["jam"]


def rows(browser, selector=".idea"):
    return browser.find_elements(By.CSS_SELECTOR, selector)


@in_both_browsers
def test_a_long_session_opens_on_its_ideas_which_play_and_are_cut_out(browser, page, jam):
    browser.get(page.url)
    find(browser, f".session[href='#ideas-{jam}']").click()
    wait_to_see(browser, "#ideas-facts", "24 ideas in 25 tries")
    assert len(rows(browser)) < 20
    assert "Idea 2 at 0:45 · 0:16 long" in shown(browser, ".idea .about")
    rows(browser, ".idea .about")[1].click()
    find(browser, "[aria-label='Stop idea 2']")
    wait_for(lambda: f"GET /api/sessions/{jam}/notes" in page.asked)
    before = len(list_sessions())
    ActionChains(browser, duration=0).double_click(rows(browser, ".idea .cut")[1]).perform()
    find(browser, "#sheet .chosen")
    wait_for_chords(browser, [1, 2, 3, 4], "Cm A♭ E♭ B♭")
    assert [each.name for each in list_sessions()[before:]] == ["Tuesday jam, idea 2"]
    browser.back()
    wait_to_see(browser, "#ideas-facts", "24 ideas")


def test_rows_are_drawn_as_they_come_into_view_and_a_try_can_be_starred(browser, page, jam):
    browser.get(f"{page.url}#ideas-{jam}")
    Select(find(browser, ".idea .tries:not([hidden])")).select_by_index(0)
    wait_to_see(browser, ".idea.marked", "at 0:31 · 0:02 long")
    find(browser, ".idea.marked .star").click()
    wait_to_see(browser, ".idea.marked .star", "★")
    assert list_stars(jam) == pytest.approx([32], abs=0.1)
    find(browser, ".idea.marked .star").click()
    wait_for(lambda: not list_stars(jam))
    assert "Idea 24" not in shown(browser, ".idea")
    browser.execute_script("scrollTo(0, 1e6)")
    wait_to_see(browser, ".idea", "Idea 24")
    assert "Idea 3 " not in shown(browser, ".idea")


def test_a_range_dragged_over_the_timeline_or_over_bars_is_cut_out(browser, page, jam):
    browser.get(f"{page.url}#ideas-{jam}")
    find(browser, ".idea")
    strip, length_s = find(browser, "#strip"), find_session(jam).length_s
    first, last = (round((time_s / length_s - 0.5) * strip.size["width"]) for time_s in (43, 90))
    dragging = ActionChains(browser, duration=0).move_to_element_with_offset(strip, first, 0).click_and_hold()
    dragging.move_by_offset(last - first, 0).release().perform()
    assert [field.get_property("value") for field in rows(browser, "#ideas-range input")] == ["0:45", "1:29"]
    rows(browser, "#ideas-range input")[1].send_keys(Keys.BACKSPACE, Keys.BACKSPACE, "02", Keys.ENTER)
    wait_to_see(browser, "#facts", "8 bars")
    browser.get(f"{page.url}#session-{page.bring(Jam().play('C G Am F Dm E7').save(page.data / 'short.mid'))}")
    ActionChains(browser, duration=0).drag_and_drop(beat(browser, 3), beat(browser, 6)).perform()
    find(browser, "#range").find_element(By.XPATH, "button[.='Cut out']").click()
    wait_to_see(browser, "#facts", "4 bars")
    wait_for_chords(browser, [1, 2, 3, 4], "Am F Dm E7")


def test_a_search_says_where_and_opens_there_and_outlasts_back(browser, page, jam):
    set_screen(browser, 390, 800, touch=True)
    browser.get(page.url)
    wait_for(lambda: find(browser, "#find").is_displayed())
    find(browser, "#find").send_keys("Gm Eb Bb F")
    wait_to_see(browser, ".session .found", "Played at 11:01")
    assert len(rows(browser, ".session")) == 1
    find(browser, ".session").click()
    wait_to_see(browser, ".idea.marked", "Idea 24")
    assert browser.execute_script("return document.documentElement.scrollWidth") <= 390
    browser.back()
    browser.refresh()
    wait_to_see(browser, ".session .found", "Played at 11:01")
    find(browser, "#find").send_keys(Keys.BACKSPACE * 10)
    wait_for(lambda: not shown(browser, ".session .found"))


def test_the_list_pages_through_thousands_and_filters_them(browser, url):
    noon = time.mktime((2024, 3, 1, 12, 0, 0, 0, 0, -1))
    with opened(write=True) as store:
        for day in range(2000):
            key = "D# minor" if day % 500 == 0 else "C major"
            insert_session(store, replace(SESSION, started_at=noon + 86400 * day, heard_key=key, finished=True))
    add_star(501)
    browser.get(url)
    wait_to_see(browser, "#page-place", "1 to 20 of 2000")
    find(browser, "#older").click()
    wait_to_see(browser, ".session .title", "Session 1961")
    find(browser, "#filter").click()
    Select(find(browser, "#in-key")).select_by_value("Eb minor")
    wait_for(lambda: shown(browser, ".session .title") == "Session 1501 Session 1001 Session 501 ★ Session 1")
    find(browser, "#starred").click()
    wait_for(lambda: shown(browser, ".session .title") == "Session 501 ★")
    find(browser, "#filter").click()
    wait_to_see(browser, "#page-place", "of 2000")
    find(browser, "#filter").click()
    find(browser, "#since").send_keys("03022024")
    find(browser, "#until").send_keys("03032024")
    wait_for(lambda: shown(browser, ".session .title") == "Session 3 Session 2")
    find(browser, "#filter").click()


def test_the_page_stars_the_playing_and_has_its_sound_kept(browser):
    places.create_private(places.settings_path())
    places.settings_path().write_text("# mine\nsplit_after = 20\n[instance.other]\ncompact = false\n")
    flags = "--audio", "-", "--midi-api", "jack", "--pcm-rate", 16000, "--pcm-channels", 1, "--web", 0
    daemon = Daemon(*flags, environment={"JACK_NO_START_SERVER": "1"}, stdin=subprocess.PIPE)
    with daemon, daemon.process.stdin as pipe:
        browser.get(page_url(daemon))
        wait_to_see(browser, "#keep-sound", "Keep the sound")
        assert not find(browser, "#star").is_displayed()
        find(browser, "#compact").click()
        wait_to_see(browser, "#toast", "The sound is kept")
        pipe.write((plucked([(48, 55, 60, 64)], 3, 16000) * 32767).astype("<i2").tobytes())
        pipe.flush()
        wait_to_see(browser, "#star", "That was good")
        find(browser, "#star").click()
        wait_to_see(browser, ".session .title", "★")
        wait_for(lambda: find_session(1).file.exists())
        with urlopen(f"{page_url(daemon)}/api/sessions/1/ideas") as answer:
            assert json.load(answer)["take"] == "sound"
    assert (load_settings().compact, load_settings().split_after) == (True, 20)
    assert places.settings_path().read_text().endswith("# mine\nsplit_after = 20\n[instance.other]\ncompact = false\n")
