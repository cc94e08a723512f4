"""The readings that are kept of a session, and what the list shows of its chart.

A reading is known by its number, which is 0 until the user asks for another, and by the hints that it was given.
"""

from typing import NamedTuple

from chordd.daemon.store.database import opened
from chordd.daemon.system.release import VERSION, models


class Maker(NamedTuple):
    release: str
    models: str

    @property
    def outdated(self) -> bool:
        """Whether this release has other models to read with."""
        return self.models != models()


def kept_reading(session_id: int, number: int, hints: str) -> bytes | None:
    with opened() as database:
        select = "SELECT data FROM readings WHERE session = ? AND number = ? AND hints = ?"
        return next((data for (data,) in database.execute(select, (session_id, number, hints))), None)


def any_reading(session_id: int, number: int) -> bytes | None:
    """The first that was made under this number, whatever its hints."""
    with opened() as database:
        select = "SELECT data FROM readings WHERE session = ? AND number = ? ORDER BY rowid LIMIT 1"
        return next((data for (data,) in database.execute(select, (session_id, number))), None)


def reading_maker(session_id: int, number: int) -> Maker | None:
    with opened() as database:
        select = "SELECT release, models FROM readings WHERE session = ? AND number = ? ORDER BY rowid LIMIT 1"
        return next((Maker(*row) for row in database.execute(select, (session_id, number))), None)


def keep_reading(session_id: int, number: int, hints: str, data: bytes) -> None:
    """Of two processes that have read at once, the first one's stays."""
    with opened(write=True) as database:
        row = (session_id, number, hints, VERSION, models(), data)
        database.execute("INSERT OR IGNORE INTO readings VALUES (?, ?, ?, ?, ?, ?)", row)


def keep_listing(session_id: int, key: str | None, first_chords: str) -> None:
    with opened(write=True) as database:
        database.execute("INSERT OR REPLACE INTO listings VALUES (?, ?, ?)", (session_id, key, first_chords))
