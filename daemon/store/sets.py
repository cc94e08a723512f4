"""Set lists: named, ordered songs, each perhaps in another key or with another capo than the song's own.

Each change names what it changes, so two pages and a terminal cannot lose each other's.
"""

import sqlite3
from collections.abc import Sequence
from typing import Literal, NamedTuple

from chordd.daemon.store.database import opened
from chordd.daemon.store.sessions import Session, printable, select_session
from chordd.symbolic.errors import ChorddError

MOST_SONGS = 500
_LONGEST_NAME = 100


class NoSetError(ChorddError):
    """There is no such set list, or no such song in it."""


class Entry(NamedTuple):
    id: int
    session: Session
    transpose: int | None  # semitones from how it was played; None leaves it to the song
    capo: int | None


class SetList(NamedTuple):
    id: int
    name: str
    entries: tuple[Entry, ...]


def list_sets() -> list[SetList]:
    """By name."""
    with opened() as database:
        return [_select(database, set_id) for _, set_id in sorted(_ids(database).items())]


def find_set(reference: str | int) -> SetList:
    """By its name, in any case, or by its id."""
    with opened() as database:
        return _select(database, reference)


def sets_with(session_id: int) -> list[str]:
    with opened() as database:
        query = "SELECT name FROM set_lists WHERE id IN (SELECT list FROM set_songs WHERE session = ?) ORDER BY name"
        return [name for (name,) in database.execute(query, (session_id,))]


def new_set(name: str) -> SetList:
    with opened(write=True) as database:
        return _select(database, _create(database, name))


def put_songs(reference: str | int, sessions: Sequence[str | int], *, add: bool = False) -> SetList:
    """Make these the songs of a set, or add them. A new name makes a set. A song that stays keeps its key and capo."""
    with opened(write=True) as database:
        if isinstance(reference, str) and printable(reference).casefold() not in _ids(database):
            reference = _create(database, reference)
        own = _select(database, reference)
        order, spare = ([entry.id for entry in own.entries], []) if add else ([], list(own.entries))
        if len(order) + len(sessions) > MOST_SONGS:
            raise ChorddError(f"a set list holds up to {MOST_SONGS} songs: make another for the rest")
        for session_id in (select_session(database, each).id for each in sessions):
            if kept := next((entry for entry in spare if entry.session.id == session_id), None):
                spare.remove(kept)
                order.append(kept.id)
            else:
                insert = "INSERT INTO set_songs (list, position, session) VALUES (?, 0, ?)"
                order.append(database.execute(insert, (own.id, session_id)).lastrowid or 0)
        database.executemany("DELETE FROM set_songs WHERE id = ?", ((entry.id,) for entry in spare))
        return _ordered(database, own.id, order)


def move_entry(set_id: int, entry_id: int, position: int) -> SetList:
    """`position` counts from 0."""
    with opened(write=True) as database:
        order = [each for each in _entry_ids(database, set_id, entry_id) if each != entry_id]
        order.insert(position, entry_id)
        return _ordered(database, set_id, order)


def arrange_entry(set_id: int, entry_id: int, choice: Literal["transpose", "capo"], value: int | None) -> SetList:
    with opened(write=True) as database:
        _entry_ids(database, set_id, entry_id)
        database.execute(f"UPDATE set_songs SET {choice} = ? WHERE id = ?", (value, entry_id))
        return _select(database, set_id)


def remove_entry(set_id: int, entry_id: int) -> SetList:
    with opened(write=True) as database:
        _entry_ids(database, set_id, entry_id)
        database.execute("DELETE FROM set_songs WHERE id = ?", (entry_id,))
        return _select(database, set_id)


def rename_set(reference: str | int, name: str) -> SetList:
    with opened(write=True) as database:
        own = _select(database, reference)
        database.execute("UPDATE set_lists SET name = ? WHERE id = ?", (_free(database, name, own.id), own.id))
        return _select(database, own.id)


def delete_set(reference: str | int) -> SetList:
    """Its songs stay in the store."""
    with opened(write=True) as database:
        own = _select(database, reference)
        database.execute("DELETE FROM set_lists WHERE id = ?", (own.id,))
        return own


def _ids(database: sqlite3.Connection) -> dict[str, int]:
    """By the name in lower case, which SQLite knows only for English."""
    return {name.casefold(): set_id for name, set_id in database.execute("SELECT name, id FROM set_lists")}


def _select(database: sqlite3.Connection, reference: str | int) -> SetList:
    set_id = reference if isinstance(reference, int) else _ids(database).get(printable(reference).casefold())
    if not (row := database.execute("SELECT id, name FROM set_lists WHERE id = ?", (set_id,)).fetchone()):
        raise NoSetError(f"there is no set list {reference!r}: 'chordd sets' lists them")
    rows = database.execute(
        "SELECT id, session, transpose, capo FROM set_songs WHERE list = ? ORDER BY position", row[:1]
    )
    entries = (Entry(own, select_session(database, session), *choices) for own, session, *choices in rows.fetchall())
    return SetList(row[0], row[1], tuple(entries))


def _create(database: sqlite3.Connection, name: str) -> int:
    return database.execute("INSERT INTO set_lists (name) VALUES (?)", (_free(database, name),)).lastrowid or 0


def _free(database: sqlite3.Connection, name: str, own_id: int | None = None) -> str:
    name = printable(name)
    if not 0 < len(name) <= _LONGEST_NAME:
        raise ChorddError(f"a set list needs a name, of up to {_LONGEST_NAME} characters")
    if _ids(database).get(name.casefold(), own_id) != own_id:
        raise ChorddError(f"there is a set list {name!r} already: choose another name")
    return name


def _entry_ids(database: sqlite3.Connection, set_id: int, among: int) -> list[int]:
    ids = [entry.id for entry in _select(database, set_id).entries]
    if among not in ids:
        raise NoSetError("that song is not in the set list any more")
    return ids


def _ordered(database: sqlite3.Connection, set_id: int, entry_ids: list[int]) -> SetList:
    database.executemany("UPDATE set_songs SET position = ? WHERE id = ?", enumerate(entry_ids))
    return _select(database, set_id)
