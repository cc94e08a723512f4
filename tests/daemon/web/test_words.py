import json
from urllib.error import HTTPError
from urllib.request import Request, urlopen

import pytest
from selenium.webdriver import Keys
from selenium.webdriver.common.by import By

from tests.daemon.web.browser import downloaded, drop, find, press, press_with, shown, wait_to_see, wait_until_saved
from tests.rig.waiting import wait_for

LRC = "[00:00.20]Fold a <b>paper</b> boat\n[00:02.50]סירת נייר\n[00:04.00]Sail on\n"


def click(browser, label):
    browser.find_element(By.XPATH, f"//*[@id='words']//button[contains(., '{label}')]").click()


def lines(browser, page, number):
    wait_until_saved(browser)
    return [(line["start"], line["text"]) for line in page.sheet(number)["words"]["lines"]]


def test_a_dropped_file_is_followed_mended_undone_and_printed(browser, page, tmp_path):
    number = page.open_song(browser, tmp_path / "Boats.mid", "C Am F G C Am F G")
    assert shown(browser, "#words, #prompter") == "Words"
    (tmp_path / "boats.lrc").write_text(LRC, "utf-16")
    drop(browser, tmp_path / "boats.lrc")
    wait_to_see(browser, "#sheet .opening", "Fold a <b>paper</b> boat")
    press(browser, "l ")
    wait_to_see(browser, "#prompter .line", "סירת נייר")
    press(browser, " ")

    find(browser, "#words li:nth-child(3) .text").send_keys(" home", Keys.ENTER)
    find(browser, "#words li:nth-child(3) .time").send_keys(Keys.CONTROL, "a", Keys.NULL, "0:06", Keys.ENTER)
    assert lines(browser, page, number)[2] == (6, "Sail on home")
    find(browser, "#undo").click()
    assert lines(browser, page, number)[2] == (4, "Sail on home")
    find(browser, "#words li:nth-child(2) .text").send_keys("!")
    click(browser, "ChordPro")
    sheet = downloaded(browser, tmp_path / "Boats-words.cho").read_text()
    assert ("[F]Sail on" in sheet, "!" in sheet) == (True, True)
    assert browser.get_log("browser") == []


def test_plain_text_is_timed_by_tapping(browser, page, tmp_path):
    number = page.open_song(browser, tmp_path / "Tap.mid", "C Am F G " * 8)
    find(browser, "#words summary").click()
    find(browser, "#words textarea").send_keys("One\nTwo\nThree")
    click(browser, "Save")
    wait_to_see(browser, "#words", "3 lines are not timed")
    click(browser, "Tap along")
    find(browser, ".playing")
    press(browser, "tt")
    wait_to_see(browser, "#prompter .next", "Three")
    press_with(browser, Keys.SHIFT, "t")
    wait_to_see(browser, "#prompter .next", "Two")
    wait_for(lambda: shown(browser, ".playing .number") not in ("1", ""))
    press(browser, "t ")
    (one_s, _), (two_s, _), last = lines(browser, page, number)
    assert (0 <= one_s != two_s >= 2, last, page.count_steps(number)) == (True, (None, "Three"), 2)

    click(browser, "Edit as text")
    find(browser, "#words textarea").send_keys("\nFour")
    browser.get(f"{page.url}#")  # leaving saves it
    wait_for(lambda: page.count_steps(number) == 3)
    assert lines(browser, page, number) == [(one_s, "One"), (two_s, "Two"), (None, "Three"), (None, "Four")]


def test_words_that_are_refused_stay_in_the_field(browser, page, tmp_path):
    page.open_song(browser, tmp_path / "Long.mid")
    find(browser, "#words summary").click()
    browser.execute_script("arguments[0].value = 'la '.repeat(200)", find(browser, "#words textarea"))
    click(browser, "Save")
    wait_to_see(browser, "#failures p", "over the limit of 300")
    assert len(find(browser, "#words textarea").get_property("value")) == 600


def test_changes_that_make_no_sense_are_refused(page, tmp_path):
    url = f"{page.url}api/sessions/{page.bring(tmp_path / 'Bad.mid', 'C G')}/words"
    urlopen(Request(url, b"One", method="PUT")).close()
    one = {"line": 0, "was": "One"}
    for body, status in [
        ([], 400),
        ({"lines": [one | {"start": float("nan")}]}, 400),
        ({"lines": [one | {"text": 5}]}, 400),
        ({"lines": [one | {"line": 3}]}, 422),
    ]:
        with pytest.raises(HTTPError) as refusal:
            urlopen(Request(url, json.dumps(body).encode(), method="PATCH"))
        assert refusal.value.code == status
