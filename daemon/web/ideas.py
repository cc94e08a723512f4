"""The routes of a long session: its ideas, its stars, and cuts from it."""

import json
from http import HTTPStatus
from math import inf

from chordd.daemon.store import stars
from chordd.daemon.store.sessions import Session
from chordd.daemon.system.worker import Worker
from chordd.daemon.web.desk import piece_of
from chordd.daemon.web.exchange import SESSION, Reply, Request, Routes, bad, found
from chordd.daemon.web.sheet import has_sound
from chordd.symbolic.chart.options import Place
from chordd.symbolic.theory.names import Naming


class Ideas:
    """`worker` is the one that remembers the song."""

    def __init__(self, worker: Worker, naming: Naming) -> None:
        self._worker = worker
        self._naming = naming
        self.routes: Routes = {
            f"{SESSION}/ideas": {"GET": self._ideas},
            f"{SESSION}/voicings": {"GET": self._voicings},
            f"{SESSION}/cuts": {"POST": self._cut},
            f"{SESSION}/stars": {"POST": self._star, "DELETE": self._unstar},
        }

    def _ideas(self, request: Request, reference: str) -> Reply:
        return Reply(self._worker.call(_timeline, found(reference), request.naming(self._naming)))

    def _voicings(self, request: Request, reference: str) -> Reply:
        return Reply(self._worker.call(_voicings, found(reference), *piece_of(request)))

    def _cut(self, request: Request, reference: str) -> Reply:
        body = request.json()
        start, stop, name = body.get("from"), body.get("to"), body.get("name", "")
        if not (isinstance(start, str) and isinstance(stop, str) and isinstance(name, str)):
            raise bad('send two bars or times as JSON texts, such as {"from": "12:30", "to": "13:05", "name": "Tram"}')
        cut = self._worker.call(_cut, found(reference), Place.parse(start), Place.parse(stop), name)
        return Reply.of(cut.as_json(self._naming), HTTPStatus.CREATED)

    def _star(self, request: Request, reference: str) -> Reply:
        time_s = request.seconds("at") if "at" in request.query else None
        return Reply.of({"time": stars.add_star(found(reference).id, time_s)}, HTTPStatus.CREATED)

    def _unstar(self, request: Request, reference: str) -> Reply:
        between = (request.seconds("from"), request.seconds("to")) if "from" in request.query else (0.0, inf)
        return Reply.of({"removed": stars.remove_stars(found(reference).id, *between)})


def _timeline(session: Session, naming: Naming) -> bytes:
    from chordd.daemon.jobs.ideas import listed_ideas

    take = "notes" if session.source == "midi" else "sound" if has_sound(session) else "voicings"
    timeline = {"session": session.as_json(naming), "take": take, "ideas": listed_ideas(session, naming)}
    return json.dumps(timeline).encode()


def _voicings(session: Session, start_s: float, end_s: float) -> bytes:
    from chordd.daemon.jobs.songs import open_song
    from chordd.symbolic.song.excerpt import mended_reading
    from chordd.symbolic.theory.voicing import plain_voicing

    spans = mended_reading(open_song(session)).between(start_s, end_s)
    return json.dumps([[span.start_s, span.end_s, plain_voicing(span.chord)] for span in spans if span.chord]).encode()


def _cut(session: Session, start: Place, stop: Place, name: str) -> Session:
    from chordd.daemon.jobs.cutting import cut_between

    return cut_between(session, start, stop, name)
