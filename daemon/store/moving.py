"""Carry a running session out of a store that was moved or replaced under the daemon, so that its take stays whole."""

import sqlite3
from typing import Any

Rows = dict[str, list[tuple[Any, ...]]]  # by table, without their first column

_TABLES = ("events", "sound", "stars")


def rows_of(store: sqlite3.Connection, session_id: int) -> Rows:
    """A connection that is open goes on reading its file, wherever that is by now."""
    select = "SELECT * FROM {} WHERE session = ?"
    return {table: [row[1:] for row in store.execute(select.format(table), (session_id,))] for table in _TABLES}


def put_rows(store: sqlite3.Connection, session_id: int, rows: Rows) -> None:
    """In place of what an earlier copy of the store has of the session."""
    for table, own in rows.items():
        store.execute(f"DELETE FROM {table} WHERE session = ?", (session_id,))
        if own:
            insert = f"INSERT INTO {table} VALUES (?{', ?' * len(own[0])})"
            store.executemany(insert, ((session_id, *row) for row in own))
