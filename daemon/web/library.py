"""The routes of the list of sessions: searching it, and whether their sound is kept."""

import json
import time
from math import inf

from chordd.daemon.jobs.indexing import make_searchable
from chordd.daemon.settings.file import set_switch
from chordd.daemon.store.search import Query, search, unindexed
from chordd.daemon.system.control import DEFAULT_INSTANCE, ask
from chordd.daemon.system.worker import Worker
from chordd.daemon.web.exchange import Reply, Request, Routes, bad
from chordd.daemon.web.feed import Feed
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.theory.key import Key
from chordd.symbolic.theory.names import Naming

_INDEXING_S = 2.0  # at a time, so that an export need not wait for a thousand sessions


class Library:
    def __init__(self, feed: Feed, worker: Worker, naming: Naming) -> None:
        self._feed = feed
        self._worker = worker
        self._naming = naming
        self.routes: Routes = {
            "/api/search": {"GET": self._search},
            "/api/search/index": {"POST": self._index},
            "/api/compact": {"PUT": self._keep_sound},
        }

    def _search(self, request: Request) -> Reply:
        query = Query(
            request.query.get("find", ""),
            Key.parse(request.query["key"]) if request.query.get("key") else None,
            _unix_time(request, "since", -inf),
            _unix_time(request, "until", inf),
            bool(request.choice("starred", {"true": True, "false": False})),
        )
        offset, limit = request.number("offset", 0, range(10**9)), request.number("limit", 50, range(1, 1001))
        asked = query, offset, limit, request.naming(self._naming)
        return Reply(self._worker.call(_page, *asked) if query.text else _page(*asked))  # a search would delay a chord

    def _index(self, _: Request) -> Reply:
        return Reply.of({"unread": self._worker.call(_index_some)})

    def _keep_sound(self, request: Request) -> Reply:
        wanted = request.json().get("on")
        if not isinstance(wanted, bool):
            raise bad('send the choice as JSON: {"on": true}')
        status = self._feed.latest.get("status")
        instance = json.loads(status.data)["instance"] if status else DEFAULT_INSTANCE
        ask(instance, "status")  # with no daemon, nothing is changed
        set_switch("compact", on=wanted)
        ask(instance, "reload")
        if (ask(instance, "status")["keeps_sound"] == "compact") != wanted:
            raise ChorddError("a flag, 'record' or this instance's own settings decide that: change it there")
        return Reply.of({})


def _unix_time(request: Request, name: str, default: float) -> float:
    text = request.query.get(name, "")
    if text and not (text.removeprefix("-").isascii() and text.removeprefix("-").isdecimal() and len(text) < 14):
        raise bad(f"{name} takes a Unix time in seconds")
    return int(text) if text else default


def _page(query: Query, offset: int, limit: int, naming: Naming) -> bytes:
    found = search(query)[::-1]
    sessions = [each.as_json(naming) for each in found[offset : offset + limit]]
    unread = len(unindexed()) if query.text else 0
    return json.dumps({"total": len(found), "sessions": sessions, "unread": unread}).encode()


def _index_some() -> int:
    """The newest first. Returns how many are left."""
    until_s, sessions = time.monotonic() + _INDEXING_S, unindexed()
    while sessions and time.monotonic() < until_s:
        make_searchable(sessions.pop())
    return len(unindexed())
