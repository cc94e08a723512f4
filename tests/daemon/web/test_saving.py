"""Nothing that is typed is lost or lands in the wrong place, however slow the daemon and whoever else is at work."""

import subprocess
import time

from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.select import Select

from chordd.daemon.store.sessions import find_session, list_sessions
from tests.daemon.web.browser import (
    beat,
    chords,
    downloaded,
    drop,
    find,
    in_both_browsers,
    press,
    press_with,
    shown,
    type_over,
    wait_for_chords,
    wait_to_see,
    wait_until_saved,
)
from tests.rig.songs import VERSE, command, midi_song
from tests.rig.waiting import wait_for

TWO_VERSES = f"{VERSE} C Am F G C Am Dm E"  # they differ in their last bar


def open_verses(browser, page, tmp_path, names):
    number = page.bring(tmp_path / "Tram.mid", names)
    for bar in (bar["number"] for bar in page.sheet(number)["bars"] if bar["section"] and bar["number"] not in (1, 9)):
        command("fix", "--bar", bar, "--section", "")
    for bar in (1, 9):
        command("fix", "--bar", bar, "--section", "Verse")
    return page.show(browser, number)


def in_one_breath(browser, text):
    """Keys with stamps of one moment, however slowly they arrive."""
    moment = time.time()
    for key in text:
        for kind in ("keyDown", "keyUp"):
            event = {"type": kind, "key": key, "text": key, "timestamp": moment}
            browser.execute_cdp_cmd("Input.dispatchKeyEvent", event)


@in_both_browsers
def test_a_title_goes_to_its_own_session_when_back_leads_to_another(browser, page, tmp_path):
    first = page.open_song(browser, tmp_path / "First.mid")
    second = page.open_song(browser, tmp_path / "Second.mid", "D G")
    wait_for_chords(browser, (1, 2), "D G")
    page.dawdle()
    type_over(browser, "#title", "Night bus")
    browser.back()
    wait_for_chords(browser, (1, 2), "C Am")
    assert [find_session(number).name for number in (first, second)] == ["First", "Night bus"]
    assert find(browser, "#title").get_property("value") == "First"

    type_over(browser, "#title", "Last tram")
    browser.refresh()
    wait_for(lambda: browser.title == "Last tram · chordd", lambda: browser.title)


def test_an_import_that_ends_while_a_title_is_typed_takes_nothing_away(browser, page, tmp_path):
    first = page.open_song(browser, tmp_path / "First.mid")
    with page.holding("POST /api/imports"):
        drop(browser, midi_song(tmp_path / "Second.mid", "D G"))
        type_over(browser, "#title", "Night")
    wait_to_see(browser, "#toast", "Second has come in")
    press(browser, " bus")
    find(browser, "#toast button").click()
    wait_for_chords(browser, (1, 2), "D G")
    assert [find_session(number).name for number in (first, "last")] == ["Night bus", "Second"]


@in_both_browsers
def test_a_download_has_all_that_was_typed_before_it(browser, page, tmp_path, require_program):
    page.open_song(browser, tmp_path / "Tram.mid")
    with page.holding("PATCH|POST"):
        press(browser, "e7", Keys.ENTER)
        type_over(browser, "#title", "Night bus")
        browser.execute_script("arguments[0].click()", find(browser, "[data-format=pdf]"))  # as a tap: the focus stays
    pdf = downloaded(browser, tmp_path / "Night-bus.pdf")
    printed = "".join(subprocess.check_output([require_program("pdftotext"), "-raw", pdf, "-"], text=True).split())
    assert "Nightbus" in printed
    assert "E7" in printed


@in_both_browsers
def test_keys_act_at_once_and_in_order_while_the_daemon_is_slow(browser, page, tmp_path):
    number = page.open_song(browser, tmp_path / "Tram.mid")
    page.dawdle()
    with page.holding():
        press(browser, "G7", Keys.ENTER, Keys.RIGHT * 2, "Em", Keys.ENTER)
        press_with(browser, Keys.SHIFT, Keys.RIGHT)
        press(browser, Keys.RIGHT, Keys.DELETE, Keys.RIGHT * 4, "D", Keys.ENTER, "u", "Dm", Keys.ENTER)
        assert chords(browser, 1, 2, 3) == "G7 Em Em Dm"
    wait_for_chords(browser, (1, 2, 3), "G7 Em Em Dm")
    assert page.names(number) == "G7,Em Em Dm G"
    assert [chord["beat"] for chord in page.sheet(number)["bars"][0]["chords"]] == [0, 3]
    assert (page.count_steps(number), shown(browser, "#failures p")) == (5, "")


@in_both_browsers
def test_a_half_typed_name_stays_with_its_moment_when_somebody_moves_the_bar_lines(browser, page, tmp_path):
    number = page.open_song(browser, tmp_path / "Tram.mid")
    beat(browser, 3).click()
    press(browser, "E")
    command("fix", "--shift-beats", 1)
    wait_to_see(browser, "#editor-place", "beat 4")
    press(browser, "sus4", Keys.ENTER)
    wait_to_see(browser, "#steps", "Esus4")
    ((bar, chord),) = [(bar, each) for bar in page.sheet(number)["bars"] for each in bar["chords"] if each["mended"]]
    assert (chord["name"], bar["times"][int(chord["beat"])]) == ("Esus4", 4.0)


def test_an_edit_that_the_bar_lines_overtake_is_sent_again_for_the_same_moment(browser, page, tmp_path):
    number = page.open_song(browser, tmp_path / "Tram.mid")
    with page.holding():
        press(browser, Keys.RIGHT * 8, "E7", Keys.ENTER)
        command("fix", "--shift-beats", -1)
    wait_to_see(browser, "#steps", "E7")
    ((bar, chord),) = [(bar, each) for bar in page.sheet(number)["bars"] for each in bar["chords"] if each["mended"]]
    assert bar["times"][int(chord["beat"])] == 4.0


def test_names_that_begin_like_a_shortcut_and_two_names_at_once(browser, page, tmp_path):
    number = page.bring(tmp_path / "Tram.mid", f"C C C C {' '.join(['C,F,G,Am'] * 4)} C C C C")
    command("fix", "--tempo", 30)  # so slow that the bars have no room for all their chords
    page.show(browser, number)
    doubted, others = shown(browser, "#doubt:enabled"), page.names(number).partition(",")[2]
    assert doubted
    for typed, name in (("nc", "N.C."), ("H7", "B7"), ("hm", "Bm"), ("N.C.", "N.C.")):
        in_one_breath(browser, typed)
        press(browser, Keys.ENTER)
        wait_until_saved(browser)
        assert page.names(number) == f"{name},{others}", typed
    assert shown(browser, "#hear label:has(:checked)") == "Both"

    press(browser, "A B", Keys.ENTER)
    wait_to_see(browser, "#failures p", "'A B' is not a chord name, but two")
    find(browser, "#failures button").click()
    press(browser, Keys.BACKSPACE * 2, Keys.ENTER)
    wait_until_saved(browser)
    assert page.names(number) == f"A,{others}"


def test_a_refusal_goes_when_its_bar_is_mended_or_its_song_is_left(browser, page, tmp_path):
    other = page.bring(tmp_path / "Other.mid", "D G A D")
    page.open_song(browser, tmp_path / "Tram.mid")
    for bar, name in ((1, "Cxyz"), (2, "Dxyz"), (1, "Em")):
        beat(browser, bar).click()
        press(browser, name, Keys.ENTER)
        wait_until_saved(browser)
    wait_to_see(browser, "#failures button:not(.close)", "Retype in bar 2")
    assert "Cxyz" not in shown(browser, "#failures p")
    browser.execute_script("location.hash = location.hash.replace(/[0-9]+/, arguments[0])", other)
    wait_for(lambda: not shown(browser, "#failures p"), "the refusal to go")


@in_both_browsers
def test_undo_and_redo_keep_to_this_tabs_own_changes_after_a_reload_too(browser, page, tmp_path):
    number = page.open_song(browser, tmp_path / "Tram.mid")
    press(browser, "c7", Keys.ENTER, Keys.RIGHT * 4, "a7", Keys.ENTER)
    wait_for_chords(browser, (1, 2), "C7 A7")
    command("fix", "--bar", 4, "G7")
    browser.refresh()
    find(browser, "#sheet .chosen:focus")
    page.dawdle()
    press_with(browser, Keys.CONTROL, "zzz")
    wait_to_see(browser, "#toast", "This tab has nothing to undo")
    assert page.names(number) == "C Am F G7"
    assert not find(browser, "#undo").is_enabled()
    find(browser, "#redo").click()
    wait_for_chords(browser, (1, 2, 4), "C7 Am G7")
    press_with(browser, Keys.CONTROL, "y")
    wait_for_chords(browser, (1, 2, 4), "C7 A7 G7")
    assert not find(browser, "#redo").is_enabled()


def test_a_chord_keeps_its_sounding_pitch_whatever_capo_comes_between(browser, page, tmp_path):
    number = open_verses(browser, page, tmp_path, TWO_VERSES)
    press(browser, "r")
    wait_for_chords(browser, (10,), "Am")
    press(browser, Keys.RIGHT * 4, "E7", Keys.ENTER)
    wait_to_see(browser, "#toast button", "Same in bar 10")
    with page.holding("PUT"):
        Select(find(browser, "[name=capo]")).select_by_value("2")
        find(browser, "#toast button").click()
        beat(browser, 3).click()  # the names are still those without the capo
        press(browser, "Fm", Keys.ENTER)
    wait_for_chords(browser, (2, 3, 10), "D7 E♭m D7")
    command("fix", "--capo", 0)
    assert [page.names(number).split()[bar - 1] for bar in (2, 3, 10)] == ["E7", "Fm", "E7"]


def test_the_second_pass_of_a_folded_bar_is_chosen_in_its_card(browser, page, tmp_path):
    number = open_verses(browser, page, tmp_path, f"{VERSE} {VERSE}")
    beat(browser, 2).click()
    find(browser, "#passes [aria-pressed=false]").click()
    assert shown(browser, "#editor-place, #all-passes, #where") == "Bar 10, pass 2 of 2 Bar 10, beat 1 Also in bar 2"
    find(browser, "#all-passes").click()
    type_over(browser, "#chord-name", "E7", Keys.ENTER)
    wait_until_saved(browser)
    assert page.names(number) == f"{VERSE} {VERSE.replace('Am', 'E7', 1)}"


def test_a_loop_follows_its_section_or_else_the_bars_that_were_dragged_over(browser, page, tmp_path):
    def looped():
        return shown(browser, ".looped .number")

    page.open_song(browser, tmp_path / "Tram.mid", "C Am F G")
    press(browser, "s", "Verse", Keys.ENTER, "l")
    assert looped() == "1 2 3 4"
    press(browser, Keys.RIGHT * 8, "s", "Chorus", Keys.ENTER)
    wait_until_saved(browser)
    assert looped() == "1 2"
    ActionChains(browser, duration=0).drag_and_drop(beat(browser, 2), beat(browser, 4)).perform()
    assert (looped(), shown(browser, "#range-text, #editor")) == ("2 3 4", "Bars 2 to 4")
    press(browser, Keys.ESCAPE)
    assert (looped(), shown(browser, "#range")) == ("1 2", "")


@in_both_browsers
def test_a_double_click_and_a_walk_through_a_menu_are_one_correction_each(browser, page, tmp_path):
    number = page.open_song(browser, tmp_path / "Tram.mid")
    ActionChains(browser, duration=0).double_click(find(browser, "#double")).perform()
    wait_to_see(browser, "#facts", "240 bpm")
    find(browser, "#song-key").send_keys(Keys.DOWN * 3)
    key = find(browser, "#song-key").get_property("value")
    press(browser, Keys.TAB)
    wait_until_saved(browser)
    assert (page.count_steps(number), page.sheet(number)["played_key"]) == (2, key)
    assert key != "C major"


def test_an_edit_that_finds_no_daemon_is_kept_for_another_try(browser, page, tmp_path):
    number = page.open_song(browser, tmp_path / "Tram.mid")
    browser.execute_script("window.online = fetch; window.fetch = () => Promise.reject(new TypeError())")
    press(browser, "e7", Keys.ENTER)
    wait_to_see(browser, "#failures p", "chordd does not answer. Try again")
    assert chords(browser, 1) == "C"
    browser.execute_script("window.fetch = online")
    find(browser, "#failures button").click()
    wait_for_chords(browser, (1,), "E7")
    assert page.names(number) == "E7 Am F G"


def test_forty_files_have_one_progress_bar_and_a_reload_names_those_that_it_cuts_off(browser, page, tmp_path):
    paths = [midi_song(tmp_path / f"Take {number}.mid", "C G") for number in range(1, 41)]
    before = len(list_sessions())
    browser.get(page.url)
    wait_to_see(browser, "#bring", "up to")
    with page.holding("POST /api/imports"):
        drop(browser, *paths)
        wait_to_see(browser, "#arrivals p", "Listening to Take 1.mid (1 of 40)")
        assert browser.execute_script("return document.querySelectorAll('progress').length") == 1
        asks_first = "return !dispatchEvent(new Event('beforeunload', { cancelable: true }))"
        assert browser.execute_script(asks_first)
        browser.refresh()
    wait_to_see(browser, "#arrivals li", "cut off 39 files. Bring again: Take 2.mid, Take 3.mid")
    wait_for(lambda: len(list_sessions()) == before + 1, "the file that was on its way")

    drop(browser, *paths[1:4])
    wait_to_see(browser, "#toast", "3 of 3 files came in")
    assert shown(browser, "#arrivals > *") == ""
