import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select

from chordd.daemon.store import sets
from tests.daemon.web.browser import downloaded, find, in_both_browsers, press, set_screen, shown, wait_to_see
from tests.rig.songs import command
from tests.rig.waiting import wait_for

SONGS = {"Uno": "C F G C", "Dos": "Bb Eb F Bb", "Tres": "G C D G"}


@pytest.fixture
def songs(page, tmp_path):
    return [page.bring(tmp_path / f"{name}.mid", chords) for name, chords in SONGS.items()]


def wait_for_order(browser, name, titles):
    wait_for(lambda: " ".join(entry.session.title for entry in sets.find_set(name).entries) == titles, titles)
    wait_for(lambda: shown(browser, ".songs .title") == titles, lambda: shown(browser, "#set"))


@in_both_browsers
def test_a_set_is_made_ordered_and_printed(browser, page, songs, tmp_path):
    for old in sets.list_sets():  # the other browser's
        sets.delete_set(old.id)
    browser.get(page.url)
    browser.find_element(By.LINK_TEXT, "Set lists").click()
    wait_to_see(browser, "#sets", "New set list")
    find(browser, "#sets input").send_keys("Friday", Keys.ENTER)
    for number in songs:
        find(browser, f"#set [name=song] [value='{number}']").click()
        find(browser, "#set form button").click()
    wait_for_order(browser, "Friday", "Uno Dos Tres")

    page.dawdle()
    find(browser, ".songs .handle").send_keys(Keys.DOWN, Keys.DOWN, Keys.UP)
    wait_for_order(browser, "Friday", "Dos Uno Tres")
    first, _, last = browser.find_elements(By.CSS_SELECTOR, ".songs .handle")
    ActionChains(browser, 0).click_and_hold(last).move_to_element_with_offset(first, 0, -8).release().perform()
    wait_for_order(browser, "Friday", "Tres Dos Uno")
    page.behave()

    for menu, choice in (("Key of Uno", "in D major"), ("Capo of Dos", "Capo 1 (most open shapes)")):
        browser.find_element(By.XPATH, f"//*[@aria-label='{menu}']/*[.='{choice}']").click()
    find(browser, "[aria-label='Take Uno out']").click()
    find(browser, "#toast button").click()
    wait_for_order(browser, "Friday", "Tres Dos Uno")
    browser.find_element(By.XPATH, "//*[@id='set']//button[contains(., 'ChordPro')]").click()
    book = downloaded(browser, tmp_path / "Friday.cho").read_text().splitlines()
    assert [row for row in book if row.startswith(("{key", "{capo"))] == [
        "{key: G}",
        "{key: A}",
        "{capo: 1}",
        "{key: D}",
    ]


def test_the_guitarists_book_has_the_diagrams_that_the_command_prints(browser, page, songs, tmp_path):
    browser.get(f"{page.url}#set-{sets.put_songs('Shapes', songs).id}")
    wait_to_see(browser, ".songs", "Tres")
    Select(find(browser, "#set [name=player]")).select_by_value("shapes")
    find(browser, "#set section:nth-of-type(2) button.main").click()
    book = downloaded(browser, tmp_path / "Shapes.pdf").stat().st_size
    browser.execute_script("localStorage.clear()")
    for name, flags in (("plain", ()), ("guitar", ("--diagrams", "guitar"))):
        assert command("export", "--set", "Shapes", "-o", tmp_path / f"{name}.pdf", *flags) == 0
    assert book == pytest.approx((tmp_path / "guitar.pdf").stat().st_size, abs=50)
    assert book > (tmp_path / "plain.pdf").stat().st_size + 200


def test_deleting_a_song_names_its_sets(browser, page, songs):
    sets.put_songs("Wedding", songs)
    page.show(browser, songs[1])
    assert "Fret 1 (most open shapes)" in find(browser, "#printing [name=capo]").text
    find(browser, "#delete").click()
    question = browser.switch_to.alert.text
    browser.switch_to.alert.dismiss()
    assert "It is in the set list “Wedding”" in question


def test_the_stage_turns_pages_and_songs_without_the_daemon(browser, page, songs, tmp_path):
    (tmp_path / "words.lrc").write_text("\n".join(f"[00:{at / 10:05.2f}]Line {at}" for at in range(70)))
    assert command("fix", songs[1], "--words", tmp_path / "words.lrc") == 0
    gig = sets.put_songs("Stage", songs)
    sets.arrange_entry(gig.id, gig.entries[0].id, "transpose", 2)
    set_screen(browser, 700, 700)
    browser.get(f"{page.url}#set-{gig.id}")
    browser.execute_script(
        "navigator.wakeLock.request = async () => (window.lock = {release: () => (window.lock = 0)})"
    )
    wait_to_see(browser, ".songs", "Tres")
    Select(find(browser, "#set [name=player]")).select_by_value("singer")
    find(browser, "#set .stage").click()
    wait_to_see(browser, "#on-stage .chord", "D G A D")
    wait_for(lambda: browser.execute_script("return Boolean(window.lock)"), "the wake lock")
    fetched = "return performance.getEntriesByType('resource').filter(each => each.name.includes('/songs/')).length"
    wait_for(lambda: browser.execute_script(fetched) == 3)
    page.failing = "."

    press(browser, Keys.PAGE_DOWN)
    wait_to_see(browser, "#on-stage .sung", "Line 69")
    press(browser, Keys.RIGHT)
    assert (shown(browser, "#on-stage h2"), find(browser, ".room").get_property("scrollTop") > 300) == ("Dos", True)
    press(browser, Keys.RIGHT * 12)
    wait_to_see(browser, "#on-stage .chord", "G C D G")
    assert browser.current_url.endswith(f"#stage-{gig.id}-3")
    press(browser, Keys.ESCAPE)
    wait_for(lambda: browser.execute_script("localStorage.clear(); return window.lock") == 0, "the lock to go")


def test_with_no_wake_lock_a_film_keeps_the_screen_on(browser, page, songs):
    browser.get(f"{page.url}#set-{sets.put_songs('Tablet', songs).id}")
    browser.execute_script("delete Navigator.prototype.wakeLock")
    wait_to_see(browser, ".songs", "Tres")
    find(browser, "#set .stage").click()
    wait_for(lambda: find(browser, "video").get_property("currentTime") > 0, "the film")
    press(browser, Keys.ESCAPE)
    wait_for(lambda: find(browser, "video").get_property("paused"))
