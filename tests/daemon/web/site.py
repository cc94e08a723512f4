"""The page's real server in this process, which can be made to answer late, out of order or not at all."""

import json
import random
import re
import threading
import time
from contextlib import contextmanager
from http import HTTPStatus
from urllib.request import urlopen

from chordd.daemon.store.corrections import list_steps
from chordd.daemon.store.sessions import find_session
from chordd.daemon.web.access import Access, RefusalError
from chordd.daemon.web.output import open_library
from chordd.symbolic.theory.names import Naming
from tests.daemon.web.browser import find
from tests.rig.songs import command, midi_song
from tests.rig.waiting import PATIENCE_S, wait_for

_LATEST_S = 0.25


class Site:
    def __init__(self, data):
        self.data = data
        page = open_library(Access(), 0, Naming())
        self.url, self.close = page.url, page.close
        self._answer, page._api.answer = page._api.answer, self._answer_as_told
        self.behave()

    def behave(self):
        self.asked = []  # such as "POST /api/sessions/3/corrections"
        self.failing = None  # a pattern for the requests that get a 503
        self._held, self._gate, self._chance = None, threading.Event(), None

    def dawdle(self):
        """From now on each request and each answer is late by a time of its own, so they overtake one another."""
        self._chance = random.Random(1)

    @contextmanager
    def holding(self, pattern="."):
        """The requests that match wait until the end of the block."""
        self._gate, self._held = threading.Event(), pattern
        try:
            yield
        finally:
            self._gate.set()

    def bring(self, path, names=None):
        """Imports a file, which is first made if there are names for its chords. Gives the session's number."""
        assert command("import", midi_song(path, names) if names else path) == 0
        return find_session("last").id

    def show(self, browser, number):
        browser.get(f"{self.url}#session-{number}")
        find(browser, "#sheet .chosen:focus")
        return number

    def open_song(self, browser, path, names="C Am F G"):
        return self.show(browser, self.bring(path, names))

    def sheet(self, number):
        with urlopen(f"{self.url}api/sessions/{number}/sheet") as answer:
            return json.load(answer)

    def names(self, number):
        """The chords of each bar as the daemon has them, such as `C Am,E7 F`."""
        return " ".join(",".join(chord["name"] for chord in bar["chords"]) for bar in self.sheet(number)["bars"])

    def wait_for_request(self, pattern):
        wait_for(lambda: any(re.search(pattern, line) for line in self.asked), lambda: f"{pattern}: {self.asked}")

    def count_steps(self, number):
        return len(list_steps(number))

    def _answer_as_told(self, request):
        line, chance = f"{request.method} {request.path}", self._chance
        self.asked.append(line)
        if self._held and re.search(self._held, line):
            self._gate.wait(3 * PATIENCE_S)
        if self.failing and re.search(self.failing, line):
            raise RefusalError(HTTPStatus.SERVICE_UNAVAILABLE, "chordd is starting: try again in a moment")
        time.sleep(chance.uniform(0, _LATEST_S) if chance else 0)
        reply = self._answer(request)
        time.sleep(chance.uniform(0, _LATEST_S) if chance else 0)
        return reply
