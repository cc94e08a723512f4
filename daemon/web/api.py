"""The JSON API: one table of routes. No GET changes anything."""

import json
import re
from collections.abc import Callable
from http import HTTPStatus

from chordd.daemon.store import sessions
from chordd.daemon.system.worker import Worker
from chordd.daemon.web import charts
from chordd.daemon.web.access import RefusalError
from chordd.daemon.web.desk import Desk
from chordd.daemon.web.downloads import download, file_name
from chordd.daemon.web.exchange import SESSION, Reply, Request, Routes, bad, found
from chordd.daemon.web.feed import Feed
from chordd.daemon.web.ideas import Ideas
from chordd.daemon.web.library import Library
from chordd.daemon.web.sets import Sets
from chordd.daemon.web.uploads import Uploads
from chordd.symbolic.theory.names import Naming
from chordd.symbolic.writers.formats import FORMATS

_SESSIONS_BY_DEFAULT = 50


class Api:
    def __init__(self, feed: Feed, worker: Worker, naming: Naming, split: Callable[[], object]) -> None:
        self._feed = feed
        self._worker = worker
        self._naming = naming
        self._end_session = split
        self._desk = Desk(naming)
        self._uploads = Uploads(naming)
        self._routes: Routes = {
            "/api/(chord|status)": {"GET": self._latest},
            "/api/formats": {"GET": self._formats},
            "/api/split": {"POST": self._split},
            "/api/sessions": {"GET": self._list},
            SESSION: {"PATCH": self._rename, "DELETE": self._delete},
            f"{SESSION}/chart": {"GET": self._chart},
            f"{SESSION}/export/({'|'.join(FORMATS)})": {"GET": self._export},
            **self._desk.routes,
            **self._uploads.routes,
            **Sets(worker, naming).routes,
            **Ideas(self._desk.worker, naming).routes,
            **Library(feed, worker, naming).routes,
        }

    def answer(self, request: Request) -> Reply:
        for pattern, methods in self._routes.items():
            if matched := re.fullmatch(pattern, request.path):
                if request.method in methods:
                    return methods[request.method](request, *matched.groups())
                allowed = ", ".join(methods)
                body = json.dumps({"error": f"this address takes {allowed}"}).encode()
                return Reply(body, status=HTTPStatus.METHOD_NOT_ALLOWED, headers={"Allow": allowed})
        raise RefusalError(HTTPStatus.NOT_FOUND, "there is nothing at this address")

    def close(self) -> None:
        self._desk.close()
        self._uploads.close()

    def _latest(self, _: Request, kind: str) -> Reply:
        if kind not in self._feed.latest:
            raise RefusalError(HTTPStatus.SERVICE_UNAVAILABLE, "chordd is starting: try again in a moment")
        return Reply(self._feed.latest[kind].data)

    def _formats(self, _: Request) -> Reply:
        return Reply.of([{"name": name, "description": each.description} for name, each in FORMATS.items()])

    def _split(self, _: Request) -> Reply:
        self._end_session()
        return Reply.of({})

    def _list(self, request: Request) -> Reply:
        limit = request.number("limit", _SESSIONS_BY_DEFAULT, range(1, 1_000_001))
        naming = request.naming(self._naming)
        return Reply.of([session.as_json(naming) for session in sessions.list_sessions()[::-1][:limit]])

    def _rename(self, request: Request, reference: str) -> Reply:
        name = request.json().get("name")
        if not isinstance(name, str):
            raise bad('send the new name as JSON: {"name": "Blues in F"}')
        return Reply.of(sessions.rename_session(found(reference).id, name).as_json(self._naming))

    def _delete(self, _: Request, reference: str) -> Reply:
        sessions.delete_session(found(reference).id)
        return Reply.of({})

    def _chart(self, request: Request, reference: str) -> Reply:
        return Reply(self._worker.call(charts.whole_chart, found(reference).id, request.options(self._naming)))

    def _export(self, request: Request, reference: str, format_name: str) -> Reply:
        session, chosen = found(reference), FORMATS[format_name]
        options, title = request.options(self._naming), session.title if session.imported else session.name
        name = file_name(title and title + " words" * options.words, f"session-{session.id}", chosen)
        return self._worker.call(download, name, chosen, charts.export_session, session.id, format_name, options)
