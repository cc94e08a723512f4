"""Sessions by their titles, words and progressions, and by date, key and star."""

import json
import sqlite3
from array import array
from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from math import inf
from typing import NamedTuple

from chordd.daemon.store.database import opened
from chordd.daemon.store.index import plain
from chordd.daemon.store.sessions import Session, select_sessions
from chordd.symbolic.clock_time import clock_time
from chordd.symbolic.ideas.progressions import Wanted
from chordd.symbolic.theory.key import Key
from chordd.symbolic.theory.names import Naming

_APART_S = 30.0  # a progression that goes round is one find in this time
_MOST_PLACES = 8  # of each kind, in one session


class Place(NamedTuple):
    """Where in a session something was found."""

    kind: str  # title, words or chords
    time_s: float | None = None
    text: str = ""  # the line of words

    def __str__(self) -> str:
        what = f'"{self.text}"' if self.text else self.kind
        return what if self.time_s is None else f"{what} at {clock_time(self.time_s)}"

    def as_json(self) -> dict[str, object]:
        return {"in": self.kind, "time": None if self.time_s is None else round(self.time_s, 2), "text": self.text}


class Found(NamedTuple):
    session: Session
    places: Callable[[], list[Place]]  # worked out only for those that are shown

    def as_json(self, naming: Naming) -> dict[str, object]:
        places = [place.as_json() for place in self.places()]
        return self.session.as_json(naming) | ({"found": places} if places else {})


@dataclass(frozen=True)
class Query:
    text: str = ""
    key: Key | None = None
    since: float = -inf  # Unix times
    until: float = inf
    starred: bool = False


def search(query: Query) -> list[Found]:
    """Oldest first."""
    text, wanted = plain(query.text), Wanted.read(query.text)
    if query.text.strip() and not text:
        return []
    with opened() as database:
        where = "started_at >= ? AND started_at < ? AND (NOT ? OR id IN (SELECT session FROM stars))"
        sessions = select_sessions(database, where, (query.since, query.until, query.starred))
        if query.key:
            sessions = [each for each in sessions if each.key and each.key.index == query.key.index]
        if not text:
            return [Found(session, list) for session in sessions]
        lines = dict(database.execute("SELECT session, lines FROM search WHERE instr(words, ?)", (text,)))
        chords = dict(_with_chords(database, wanted)) if wanted else {}
    found = []
    for session in sessions:
        titled = text in plain(session.given_title)
        if titled or session.id in lines or session.id in chords:
            found.append(Found(session, partial(_places, titled, text, lines.get(session.id), chords.get(session.id))))
    return found


def unindexed() -> list[Session]:
    """Those from an older chordd, or cut off by a kill, that have not been opened since."""
    with opened() as database:
        return select_sessions(database, "finished AND id NOT IN (SELECT session FROM search)", ())


def _with_chords(database: sqlite3.Connection, wanted: Wanted) -> Iterator[tuple[int, Callable[[], Iterator[Place]]]]:
    select = "SELECT session, times, roots, steps, triads FROM search WHERE instr(steps, ?)"
    for session_id, times, *progression in database.execute(select, (wanted.steps,)):
        if (at := wanted.find(*progression)) >= 0:
            yield session_id, partial(_chord_places, wanted, progression, times, at)


def _chord_places(wanted: Wanted, progression: list[bytes], times: bytes, at: int) -> Iterator[Place]:
    times_s = array("f", times)
    roots, steps, triads = progression
    for _ in range(_MOST_PLACES):
        yield Place("chords", times_s[at])
        if (at := wanted.find(roots, steps, triads, bisect_left(times_s, times_s[at] + _APART_S))) < 0:
            break


def _word_places(text: str, lines: list[tuple[float | None, str]]) -> Iterator[Place]:
    """A phrase may run on into the next lines."""
    plains = [plain(line) for _, line in lines]
    words, start = " ".join(plains), 0
    for (time_s, line), own in zip(lines, plains, strict=True):
        if words.find(text, start, start + len(own) + len(text) - 1) >= 0:
            yield Place("words", time_s, line)
        start += len(own) + 1


def _places(titled: bool, text: str, lines: str | None, chords: Callable[[], Iterator[Place]] | None) -> list[Place]:
    in_words = list(_word_places(text, json.loads(lines)))[:_MOST_PLACES] if lines else []
    return [*[Place("title")] * titled, *in_words, *(chords() if chords else ())]
