"""The page comes back by itself, or says why it cannot."""

import signal
import socket
import subprocess
from contextlib import closing
from urllib.parse import urlsplit

from selenium.webdriver import Keys
from selenium.webdriver.support.select import Select

from chordd.daemon.store.sessions import delete_session
from chordd.daemon.web.access import Access
from chordd.daemon.web.output import open_library
from chordd.symbolic.theory.names import Naming
from tests.daemon.web.browser import (
    download,
    drop,
    find,
    in_both_browsers,
    page_url,
    shown,
    wait_for_chords,
    wait_to_see,
)
from tests.rig.daemon import COMMAND
from tests.rig.songs import command
from tests.rig.waiting import PATIENCE_S, wait_for

TOKEN = "a+b/c d="


def test_a_song_that_failed_to_load_has_nothing_of_the_last_one_and_loads_when_it_can(browser, page, tmp_path):
    second = page.bring(tmp_path / "Second.mid", "D G A D")
    page.open_song(browser, tmp_path / "First.mid")
    page.failing = "sheet"
    browser.get(f"{page.url}#session-{second}")
    wait_to_see(browser, "#facts", "chordd is starting")
    values = [find(browser, field).get_property("value") for field in ("#title", "#song-key", "#song-tempo")]
    assert (values, shown(browser, "#sheet, #retry")) == (["", "", ""], "Try again")
    page.failing = None
    wait_for_chords(browser, (1, 2), "D G")


def test_a_song_that_is_deleted_elsewhere_goes_from_the_tab(browser, page, tmp_path):
    delete_session(page.open_song(browser, tmp_path / "Tram.mid"))
    wait_to_see(browser, "#facts", "has been deleted")
    assert shown(browser, "#sheet") == ""


def test_a_daemon_takes_over_the_page_of_open_and_running_is_never_stale(browser, start_daemon, start_player):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = str(free.getsockname()[1])
    with subprocess.Popen(
        [*COMMAND, "open", "--no-browser", "--web", port], stdout=subprocess.PIPE, text=True
    ) as opener:
        try:
            browser.get(url := opener.stdout.readline().strip())
            wait_to_see(browser, "#library", "None yet")
            daemon = start_daemon("--web", port)
            assert f"{page_url(daemon)}/" == url
            wait_to_see(browser, "#welcome", "Nothing played yet")
            assert opener.wait(PATIENCE_S) == 0
        finally:
            opener.terminate()
    start_player().play((48, 60, 64, 67), (45, 60, 64, 69), (41, 60, 65, 69), seconds=1)
    find(browser, ".session.running").click()
    wait_to_see(browser, "#facts", "still running")
    daemon.stop(signal.SIGKILL)
    wait_to_see(browser, "#notice", "not running")
    assert "running" not in shown(browser, "#facts")
    with closing(open_library(Access(), int(port), Naming())):
        wait_for(lambda: find(browser, "#delete").is_enabled(), "the session to have ended")
        assert "running" not in shown(browser, "#facts, #notice")


@in_both_browsers
def test_a_token_is_asked_for_and_taken_however_it_is_given(browser):
    with closing(open_library(Access(token=TOKEN), 0, Naming())) as served:
        browser.get(f"{served.url}?token=wrong#session-7")
        wait_to_see(browser, "#wrong", "not the right one")
        find(browser, "#token").send_keys(TOKEN, Keys.ENTER)
        wait_to_see(browser, "#facts", "never was")
        for address in (f"?token={TOKEN}#session-7", f"#session-7?token={TOKEN}"):
            browser.get("about:blank")
            browser.get(served.url + address)
            wait_to_see(browser, "#facts", "never was")
            assert urlsplit(browser.current_url).fragment == "session-7"
    with closing(open_library(Access(token="another"), urlsplit(served.url).port, Naming())):
        wait_to_see(browser, "#notice", "asks for a token")
        find(browser, "#enter-token").click()
        wait_to_see(browser, "#door", "web_token")


def test_a_picture_is_called_one(browser, page, tmp_path):
    browser.get(page.url)
    wait_to_see(browser, "#bring", "up to")
    (tmp_path / "chart.png").write_bytes(browser.get_screenshot_as_png())
    drop(browser, tmp_path / "chart.png")
    wait_to_see(browser, "#arrivals .failed", "chart.png is a picture")


def test_what_a_pdf_lacks_is_told_in_the_page(browser, page, tmp_path):
    number = page.bring(tmp_path / "Tram.mid", "C Am F G")
    command("fix", "--bar", 2, "C13b9#11")
    page.show(browser, number)
    Select(find(browser, "[name=diagrams]")).select_by_value("ukulele")
    download(browser, "PDF", tmp_path / "Tram.pdf")
    wait_to_see(browser, "#failures p", "No ukulele shape has all of C13")
