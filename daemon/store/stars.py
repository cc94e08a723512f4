"""Stars: the moments of which a player said "that was good". A session with one is never pruned."""

import sqlite3

from chordd.daemon.store.database import opened
from chordd.symbolic.clock_time import clock_time
from chordd.symbolic.errors import ChorddError

_SAME_STAR_S = 2.0  # a foot that presses twice means it once


def insert_star(database: sqlite3.Connection, session_id: int, time_s: float) -> None:
    """Nothing happens if the session has gone."""
    database.execute(
        "INSERT INTO stars SELECT id, :time_s FROM sessions WHERE id = :id"
        " AND NOT EXISTS (SELECT 1 FROM stars WHERE session = :id AND abs(time_s - :time_s) < :near_s)",
        {"id": session_id, "time_s": time_s, "near_s": _SAME_STAR_S},
    )


def add_star(session_id: int, time_s: float | None = None) -> float:
    """Star a moment, or else the last that has been played. Returns its time."""
    with opened(write=True) as database:
        (length_s,) = database.execute("SELECT total(length_s) FROM sessions WHERE id = ?", (session_id,)).fetchone()
        if time_s is not None and not 0 <= time_s <= length_s + 1:
            raise ChorddError(f"session {session_id} is only {clock_time(length_s)} long: give a time within it")
        starred_s = float(length_s if time_s is None else min(time_s, length_s))
        insert_star(database, session_id, starred_s)
        return starred_s


def remove_stars(session_id: int, start_s: float, end_s: float) -> int:
    """Returns how many there were."""
    with opened(write=True) as database:
        where = "session = ? AND time_s BETWEEN ? AND ?"
        return database.execute(f"DELETE FROM stars WHERE {where}", (session_id, start_s, end_s)).rowcount


def list_stars(session_id: int) -> list[float]:
    with opened() as database:
        rows = database.execute("SELECT time_s FROM stars WHERE session = ? ORDER BY time_s", (session_id,))
        return [time_s for (time_s,) in rows]
