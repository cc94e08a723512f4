"""One browser of each kind for all tests, and the page to point it at."""

import os
from contextlib import closing

import pytest

from tests.daemon.web.browser import open_chromium, opened_page, set_screen
from tests.daemon.web.firefox import open_firefox
from tests.daemon.web.site import Site


@pytest.fixture(scope="package")
def chromium(require_program, tmp_path_factory):
    require_program("chromium")
    require_program("chromedriver")
    with open_chromium() as browser:
        browser.downloads = tmp_path_factory.mktemp("downloads")
        saving = {"behavior": "allow", "downloadPath": str(browser.downloads)}
        browser.execute_cdp_cmd("Browser.setDownloadBehavior", saving)
        yield browser


@pytest.fixture(scope="package")
def firefox(require_program, tmp_path_factory):
    with open_firefox(require_program("firefox-esr"), tmp_path_factory.mktemp("firefox")) as made:
        yield made


@pytest.fixture
def browser(request):
    """Chromium, unless the test is marked `in_both_browsers`."""
    kind = getattr(request, "param", "chromium")
    browser = request.getfixturevalue(kind)
    if kind == "chromium":
        set_screen(browser, 1280, 800)
        browser.get_log("browser")
    yield browser
    browser.get("about:blank")


@pytest.fixture
def url():
    """The page of `chordd open`, over a store of the test's own."""
    with opened_page() as address:
        yield address


@pytest.fixture(scope="package")
def lasting_site(tmp_path_factory):
    with closing(Site(tmp_path_factory.mktemp("data"))) as site:
        yield site


@pytest.fixture
def page(lasting_site, monkeypatch):
    """A `Site`. It is quicker than `url`, since tests share its store and its workers, and it can be made slow."""
    monkeypatch.setenv("XDG_DATA_HOME", os.fspath(lasting_site.data))
    yield lasting_site
    lasting_site.behave()
