"""Mending bars and passes in the page, and what is kept with a song."""

from selenium.webdriver import Keys
from selenium.webdriver.support.select import Select

from chordd.daemon.store.database import opened
from tests.daemon.web.browser import beat, find, in_both_browsers, press, shown, wait_for_chords, wait_to_see
from tests.rig.songs import VERSE, command


def open_more(browser, bar, number=1):
    beat(browser, bar, number).click()
    find(browser, "#more-title").click()


def meters(page, number):
    return " ".join(bar["meter"] for bar in page.sheet(number)["bars"])


@in_both_browsers
def test_a_bar_gets_a_note_a_metre_and_a_bar_line_of_its_own(browser, page, tmp_path):
    number = page.open_song(browser, tmp_path / "Tram.mid", "C Am F,G E7 Dm G")
    open_more(browser, 1)
    find(browser, "#note").send_keys("<b>stop", Keys.ENTER)
    wait_to_see(browser, "#steps", "stop")
    assert shown(browser, ".measure[data-number='1'] .note") == "<b>stop"

    open_more(browser, 3, 3)
    find(browser, "#bar-line").click()
    wait_to_see(browser, "#steps", "bar line")
    assert meters(page, number).startswith("4/4 4/4 2/4 4/4")
    press(browser, "u")
    wait_for_chords(browser, (3,), "F G")

    open_more(browser, 2)
    Select(find(browser, "#bar-meter")).select_by_value("2/4")
    find(browser, "#meter-form button").click()
    wait_to_see(browser, "#steps", "2/4 in bar 2")
    assert meters(page, number).startswith("4/4 2/4 4/4")


def test_the_bar_lines_move_by_half_a_beat(browser, page, tmp_path):
    number = page.open_song(browser, tmp_path / "Tram.mid")
    find(browser, "#shifts [data-beats='0.5']").click()
    wait_to_see(browser, "#toast", "Bar lines half a beat later")
    assert 2.25 in [bar["times"][0] for bar in page.sheet(number)["bars"]]


def test_a_pass_is_made_like_another_and_a_part_is_renamed_with_its_repeat_alone(browser, page, tmp_path):
    other = "C Em F E7 C A7 Dm G7"
    number = page.bring(tmp_path / "Tram.mid", f"{VERSE} {other} {other}")
    for bar in page.sheet(number)["bars"]:
        if bar["number"] % 8 == 1 or bar["section"]:
            command("fix", "--bar", bar["number"], "--section", "A" * (bar["number"] % 8 == 1))
    page.show(browser, number)
    find(browser, ".measure[data-number='9'] .label").click()
    press(browser, "Solo", Keys.ENTER)
    wait_to_see(browser, "#steps", "Solo")
    assert [bar["section"] for bar in page.sheet(number)["bars"] if bar["section"]] == ["A", "Solo", "Solo"]

    press(browser, "u")
    wait_to_see(browser, "#toast", "Undone")
    open_more(browser, 2)
    Select(find(browser, "#same-as")).select_by_index(0)
    find(browser, "#same-form button").click()
    wait_to_see(browser, "#steps", "copied to bar 1")
    assert page.names(number) == f"{other} {other} {other}"


def test_the_choices_for_printing_are_the_songs_in_every_tab(browser, page, tmp_path):
    number = page.open_song(browser, tmp_path / "Tram.mid")
    page.dawdle()
    for name, value in (("capo", "3"), ("transpose", "2"), ("instrument", "Bb")):
        Select(find(browser, f"[name={name}]")).select_by_value(value)
    wait_for_chords(browser, (1,), "E")
    assert find(browser, "[name=capo]").get_property("value") == "", "a horn has no capo"
    assert page.sheet(number)["arrangement"] == {"transpose": "2", "instrument": "Bb"}
    command("fix", "--transpose", 14)
    wait_to_see(browser, "#steps", "14 semitones")
    assert Select(find(browser, "[name=transpose]")).first_selected_option.text == "+14"


def test_only_a_song_that_other_models_have_read_offers_to_be_read_again(browser, page, tmp_path):
    number = page.open_song(browser, tmp_path / "Tram.mid")
    press(browser, "e7", Keys.ENTER)
    wait_for_chords(browser, (1,), "E7")
    assert shown(browser, "#outdated") == ""
    with opened(write=True) as database:
        database.execute("UPDATE readings SET release = '0.0.1', models = 'others' WHERE session = ?", (number,))
    browser.refresh()
    wait_to_see(browser, "#outdated", "chordd 0.0.1 read this take")
    find(browser, "#reread").click()
    wait_to_see(browser, "#toast", "Read again")
    assert (shown(browser, "#outdated"), page.names(number)) == ("", "E7 Am F G")
    find(browser, "#undo").click()
    wait_to_see(browser, "#outdated", "0.0.1")
