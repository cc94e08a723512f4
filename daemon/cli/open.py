"""`chordd open`: the page in a browser: the running daemon's, or else one that this command serves."""

import argparse
import logging
import threading
import webbrowser
from contextlib import closing
from urllib.parse import urlencode

from chordd.daemon.settings.arguments import add_instance, add_settings
from chordd.daemon.settings.file import load_settings
from chordd.daemon.settings.schema import Settings
from chordd.daemon.store.sessions import find_session
from chordd.daemon.system import control, process
from chordd.daemon.web.access import Access
from chordd.daemon.web.output import open_library

_LOOK_UP_S = 0.5  # on Windows, Ctrl-C does not end a wait

log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("session", nargs="?", metavar="SESSION", help="show its chart: a number, a name or 'last'")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    add_instance(parser)
    add_settings(parser, ("web", "web_host", "web_token"))


def run(args: argparse.Namespace) -> int:
    settings = load_settings(args)
    place = f"#session-{find_session(args.session).id}" if args.session else ""
    if control.is_running(settings.instance) and (url := control.ask(settings.instance, "status").get("page")):
        _show(url, place, settings, browser=not args.no_browser)
        return 0
    stopped = threading.Event()
    access = Access(settings.web_host, settings.web_token)
    with (
        process.handling_signals(stopped.set),
        closing(open_library(access, settings.web or 0, settings.naming)) as page,
        page.giving_way() as has_given_way,
    ):
        # In a thread, since the call lasts for as long as some browsers run.
        shown = (page.url, place, settings)
        threading.Thread(target=_show, args=shown, kwargs={"browser": not args.no_browser}, daemon=True).start()
        log.info("the page is at %s until Ctrl-C", page.url)
        while not stopped.wait(_LOOK_UP_S):
            if has_given_way():
                log.info("the daemon has started, and serves the page from now on")
                break
    return 0


def _show(url: str, place: str, settings: Settings, *, browser: bool) -> None:
    query = f"?{urlencode({'token': settings.web_token})}" if settings.web_token else ""
    print(url + place, flush=True)
    if not (browser and webbrowser.open(url + query + place)):
        token = ", with ?token= and your token" if query else ""
        log.info("%sopen that address in a browser%s", "found no browser: " * browser, token)
