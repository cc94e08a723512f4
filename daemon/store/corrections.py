"""A session's corrections: a list of steps that only grows, until a step is undone. Then it waits to be redone.

Nobody ever writes the whole list, so two pages and a terminal cannot lose each other's changes.
"""

import sqlite3
from collections.abc import Iterable, Sequence
from itertools import groupby

from chordd.daemon.store.database import opened
from chordd.daemon.store.sessions import select_session
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.song.corrections.correction import Correction, Step

_COLUMNS = "id, session, step, kind, value, start_s, end_s"
_OF_THE_STEP = "WHERE session = :session AND step = :step"


def list_steps(session_id: int) -> list[Step]:
    """Oldest first."""
    with opened() as database:
        return _steps(database, session_id)


def list_undone(session_id: int) -> list[Step]:
    """The last to be undone comes first. A new step empties this list."""
    with opened() as database:
        return _undone(database, session_id)


def unused_number() -> int:
    with opened() as database:
        return _next_step(database)


def add_step(session_id: int, corrections: Sequence[Correction], after: Sequence[Step]) -> Step | None:
    """Keep corrections that were worked out after these steps. `None` if the steps are others by now."""
    with opened(write=True) as database:
        select_session(database, session_id)
        if _steps(database, session_id) != list(after):
            return None
        step = _next_step(database)
        database.executemany(
            "INSERT INTO corrections (session, step, kind, value, start_s, end_s) VALUES (?, ?, ?, ?, ?, ?)",
            ((session_id, step, *correction) for correction in corrections),
        )
        database.execute("DELETE FROM undone WHERE session = ?", (session_id,))
        database.execute(
            """DELETE FROM readings WHERE session = :id AND number > 0 AND number NOT IN
            (SELECT CAST(value AS INTEGER) FROM corrections WHERE session = :id AND kind = 'reading')""",
            {"id": session_id},
        )
    return Step(step, tuple(corrections))


def undo_step(session_id: int, step_id: int | None = None) -> Step:
    """Take this step away, or else the latest."""
    with opened(write=True) as database:
        step = _chosen(_steps(database, session_id)[::-1], step_id, f"session {session_id}", "undo")
        _undo(database, session_id, step)
    return step


def undo_all(session_id: int) -> list[Step]:
    """A new reading is no correction, and stays."""
    with opened(write=True) as database:
        steps = [step for step in _steps(database, session_id) if step.corrections[0].kind != "reading"]
        for step in reversed(steps):
            _undo(database, session_id, step)
    return steps


def redo_step(session_id: int, step_id: int | None = None) -> Step:
    """Put this step back in its old place, or else the last that was undone."""
    with opened(write=True) as database:
        step = _chosen(_undone(database, session_id), step_id, f"session {session_id}", "redo")
        which = {"session": session_id, "step": step.id}
        database.execute(f"INSERT INTO corrections SELECT {_COLUMNS} FROM undone {_OF_THE_STEP}", which)
        database.execute(f"DELETE FROM undone {_OF_THE_STEP}", which)
    return step


def _undo(database: sqlite3.Connection, session_id: int, step: Step) -> None:
    (turn,) = database.execute(
        "SELECT coalesce(max(turn), 0) + 1 FROM undone WHERE session = ?", (session_id,)
    ).fetchone()
    which = {"session": session_id, "step": step.id, "turn": turn}
    database.execute(f"INSERT INTO undone SELECT {_COLUMNS}, :turn FROM corrections {_OF_THE_STEP}", which)
    database.execute(f"DELETE FROM corrections {_OF_THE_STEP}", which)


def _chosen(steps: list[Step], step_id: int | None, owner: str, verb: str) -> Step:
    if step := next((step for step in steps if step_id in (None, step.id)), None):
        return step
    raise ChorddError(f"{owner} has no correction {f'to {verb}' if step_id is None else f'{step_id} any more'}")


def _next_step(database: sqlite3.Connection) -> int:
    """A number is never used twice, so that a page can undo its own step whatever others have done since."""
    (last,) = database.execute(
        "SELECT coalesce(max(seq), 0) FROM sqlite_sequence WHERE name = 'corrections'"
    ).fetchone()
    return int(last) + 1


def _steps(database: sqlite3.Connection, session_id: int) -> list[Step]:
    return _grouped(
        database.execute(f"SELECT {_COLUMNS} FROM corrections WHERE session = ? ORDER BY id", (session_id,))
    )


def _undone(database: sqlite3.Connection, session_id: int) -> list[Step]:
    select = f"SELECT {_COLUMNS} FROM undone WHERE session = ? ORDER BY turn DESC, id"
    return _grouped(database.execute(select, (session_id,)))


def _grouped(rows: Iterable[sqlite3.Row]) -> list[Step]:
    return [Step(step, tuple(Correction(*row[3:]) for row in same)) for step, same in groupby(rows, lambda row: row[2])]
