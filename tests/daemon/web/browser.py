"""Headless browsers, kept off the network, and ways to use the page and see what it shows."""

import os
import re
import shutil
import subprocess
from contextlib import contextmanager
from pathlib import Path

import pytest
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By

from tests.rig.daemon import COMMAND
from tests.rig.waiting import PATIENCE_S, wait_for

in_both_browsers = pytest.mark.parametrize("browser", ["chromium", "firefox"], indirect=True)

_FLAGS = (
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--mute-audio",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
)
_PLACE = "arguments[0].scrollIntoView({block: 'center'}); return arguments[0].getBoundingClientRect()"


def open_chromium():
    """The driver gives it a new, empty profile."""
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    for flag in _FLAGS:
        options.add_argument(flag)
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # Chromium refuses to run as root with its sandbox on
        options.add_argument("--no-sandbox")
    # With the driver's path given, Selenium does not try to download one.
    return webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver")))


def set_screen(browser, width, height, scheme="light", scale=1, touch=False):
    metrics = {"width": width, "height": height, "deviceScaleFactor": scale, "mobile": width < 600}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
    browser.execute_cdp_cmd("Emulation.setTouchEmulationEnabled", {"enabled": touch})
    media = {"features": [{"name": "prefers-color-scheme", "value": scheme}]}
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", media)


def page_url(daemon):
    daemon.wait_for_log("the page is at")
    return re.search(r"the page is at (\S+)/", daemon.log)[1]


def find(browser, selector):
    return wait_for(lambda: browser.find_elements(By.CSS_SELECTOR, selector), selector)[0]


def shown(browser, selector):
    """The visible text of whatever matches, with single spaces."""
    script = (
        "return [...document.querySelectorAll(arguments[0])].filter(e => e.checkVisibility()).map(e => e.innerText)"
    )
    return " ".join(" ".join(browser.execute_script(script, selector) or ()).split())  # none while a page is left


def wait_to_see(browser, selector, text):
    wait_for(lambda: text in shown(browser, selector), lambda: f"{text!r} in {shown(browser, selector)!r}")


def beat(browser, bar, number=1):
    return find(browser, f"#sheet button[aria-label^='Bar {bar}, beat {number}:']")


def press(browser, *keys):
    ActionChains(browser, duration=0).send_keys(*keys).perform()


def press_with(browser, modifier, *keys):
    ActionChains(browser, duration=0).key_down(modifier).send_keys(*keys).key_up(modifier).perform()


def type_over(browser, selector, *keys):
    find(browser, selector).send_keys(Keys.CONTROL, "a")
    press(browser, *keys)


def chords(browser, *numbers):
    return shown(browser, ",".join(f"#sheet .measure[data-number='{number}'] .chord" for number in numbers))


def wait_until_saved(browser):
    wait_for(lambda: not browser.find_elements(By.CSS_SELECTOR, ".busy"), "the queue of edits")


def wait_for_chords(browser, numbers, names):
    """As the daemon has confirmed them."""
    wait_until_saved(browser)
    wait_for(lambda: chords(browser, *numbers) == names, lambda: f"{names}: {chords(browser, *numbers)}")


def tap(browser, element):
    """With a finger, on something that is in view and large enough for one."""
    place = browser.execute_script(_PLACE, element)
    assert min(place["width"], place["height"]) >= 25
    point = {"x": place["x"] + place["width"] / 2, "y": place["y"] + place["height"] / 2}
    for kind, points in (("touchStart", [point]), ("touchEnd", [])):
        browser.execute_cdp_cmd("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})


def drop(browser, *paths):
    """As a file manager does."""
    dragged = {"items": [], "files": list(map(str, paths)), "dragOperationsMask": 1}
    for kind in ("dragEnter", "dragOver", "drop"):
        browser.execute_cdp_cmd("Input.dispatchDragEvent", {"type": kind, "x": 300, "y": 200, "data": dragged})


def download(browser, label, path):
    wait_for(lambda: browser.find_elements(By.LINK_TEXT, label), label)[0].send_keys(Keys.ENTER)
    return downloaded(browser, path)


def downloaded(browser, path):
    """Waits for a file of this name, and moves it to this path."""
    arrived = browser.downloads / path.name
    wait_for(
        lambda: arrived.exists() and arrived.stat().st_size,  # Firefox holds the place with an empty one
        lambda: f"{path.name} among {[*browser.downloads.iterdir()]}: {shown(browser, '#messages')}",
        3 * PATIENCE_S,
    )
    return Path(shutil.move(arrived, path))


@contextmanager
def opened_page(*arguments):
    """The address that `chordd open` serves."""
    command = [*COMMAND, "open", "--no-browser", "--web", "0", *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process.stdout.readline().strip()
        finally:
            process.terminate()
    assert process.returncode == 0
