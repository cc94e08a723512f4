"""Sessions as the store lists them, and what a user does to them: find, name and delete.

A reference to a session is `last`, its number, its name, or the stem of the file that it came from, in that order. A
number that no session has ever had is a name, and so is whatever follows `name:`.
"""

import sqlite3
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, fields
from datetime import datetime
from functools import cache
from pathlib import Path, PurePath

from chordd.daemon.store.database import opened
from chordd.daemon.system import places
from chordd.daemon.system.control import is_running
from chordd.daemon.system.status import Source
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.theory.harte import parse_harte
from chordd.symbolic.theory.key import Key
from chordd.symbolic.theory.names import Naming, parse_chord
from chordd.symbolic.theory.typed_names import as_typed

LAST = "last"
BY_NAME = "name:"
FIRST_CHORDS = 8  # in the list
_LONGEST_NAME = 200
_LONGEST_NUMBER = 18  # digits that always fit SQLite's integers


class NoSessionError(ChorddError):
    """A reference matches no session."""


@dataclass(frozen=True)
class Session:
    """A row of the table `sessions`, and what the other tables say of it."""

    id: int
    name: str
    instance: str
    source: Source
    device: str  # or the name of the file that was imported
    started_at: float  # Unix time; only ever shown, so a step of the wall clock bends nothing
    engine: str
    given_key: str | None = None  # these four are what the daemon was told
    channels: str | None = None
    tempo_bpm: float | None = None
    meter: str | None = None
    click_s: float | None = None  # a downbeat of the metronome, if it ran
    length_s: float = 0.0
    finished: bool = False
    heard_key: str | None = None  # the live reading's longest key
    first_chords: str = ""  # Harte labels, with spaces between
    imported: str | None = None  # the name of the store's copy of the file
    steps: int = 0  # of corrections
    chart_key: str | None = None  # these two are the chart's, once there is one
    listed_chords: str | None = None  # names, as the chart spells them
    stars: int = 0
    words_title: str | None = None  # the one that came with the user's words

    @property
    def started(self) -> datetime:
        return datetime.fromtimestamp(self.started_at).astimezone()

    @property
    def title(self) -> str:
        return self.given_title or f"Session {self.id}, {self.started:%Y-%m-%d %H:%M}"

    @property
    def given_title(self) -> str:
        unnamed = PurePath(self.device).stem if self.imported else ""
        own = self.name if self.name != unnamed else ""
        return own or self.words_title or unnamed

    @property
    def file(self) -> Path:
        """The copy of what was imported, or else the recording, which is there only if one was asked for."""
        recording, compact = places.recording_path(self.id), places.compact_recording_path(self.id)
        return recording.with_name(self.imported) if self.imported else compact if compact.exists() else recording

    @property
    def key(self) -> Key | None:
        text = self.chart_key or self.given_key or self.heard_key
        return _key(text) if text else None

    @property
    def running(self) -> bool:
        """A session that was cut off by a kill is unfinished, but not running."""
        return not self.finished and is_running(self.instance)

    def chord_names(self, naming: Naming) -> list[str]:
        key = self.key
        return [_name(label, key, naming) for label in (self.listed_chords or self.first_chords).split()]

    def as_json(self, naming: Naming) -> dict[str, object]:
        return {
            "id": self.id,
            "name": self.name,
            "title": self.title,
            "instance": self.instance,
            "source": self.source,
            "started": self.started.isoformat(timespec="seconds"),
            "length": round(self.length_s, 3),
            "key": str(self.key) if self.key else None,
            "chords": self.chord_names(naming),
            "running": self.running,
            "file": self.device if self.imported else None,
            "corrections": self.steps,
            "stars": self.stars,
        }


_key = cache(Key.parse)  # a list of thousands has few keys and few chords


@cache
def _name(label: str, key: Key | None, naming: Naming) -> str:
    """Of a Harte label, which is spelled for the key, or of a name, which keeps its spelling."""
    if ":" in label:
        return naming.name(parse_harte(label), key)
    chord = parse_chord(label)
    return naming.name(chord and as_typed(chord, label), key)


_LOOKED_UP = {
    "imported": "SELECT file FROM imports WHERE session = sessions.id",
    "steps": "SELECT count(DISTINCT step) FROM corrections WHERE session = sessions.id",
    "chart_key": """SELECT coalesce((SELECT key FROM listings WHERE session = sessions.id),
        (SELECT value FROM corrections WHERE session = sessions.id AND kind = 'key' ORDER BY id DESC))""",
    "listed_chords": "SELECT first_chords FROM listings WHERE session = sessions.id",
    "stars": "SELECT count(*) FROM stars WHERE session = sessions.id",
    "words_title": "SELECT value FROM corrections WHERE session = sessions.id AND kind = 'title' ORDER BY id DESC",
}
_COLUMNS = tuple(column.name for column in fields(Session) if column.name not in ("id", *_LOOKED_UP))
_INSERT = f"INSERT INTO sessions ({', '.join(_COLUMNS)}) VALUES ({', '.join(f':{name}' for name in _COLUMNS)})"
_SELECT = f"SELECT id, {', '.join(_COLUMNS)}, ({'), ('.join(_LOOKED_UP.values())}) FROM sessions"


def insert_session(database: sqlite3.Connection, session: Session) -> int:
    return database.execute(_INSERT, vars(session)).lastrowid or 0


def list_sessions() -> list[Session]:
    """Every session, oldest first."""
    with opened() as database:
        return select_sessions(database, "TRUE", ())


def select_sessions(database: sqlite3.Connection, where: str, values: Sequence[object]) -> list[Session]:
    return [Session(*row) for row in database.execute(f"{_SELECT} WHERE {where} ORDER BY id", values)]


def find_session(reference: str | int) -> Session:
    with opened() as database:
        return select_session(database, reference)


def running_session(instance: str) -> Session | None:
    with opened() as database:
        unfinished = select_sessions(database, "instance = ? AND NOT finished", (instance,))
    return unfinished[-1] if unfinished and unfinished[-1].running else None


def select_session(database: sqlite3.Connection, reference: str | int) -> Session:
    text = printable(str(reference))
    if text == LAST:
        if row := database.execute(f"{_SELECT} ORDER BY id DESC LIMIT 1").fetchone():
            return Session(*row)
        raise NoSessionError("there is no session yet: start 'chordd run' and play something, or try 'chordd demo'")
    if isinstance(reference, int) or _is_a_number(database, text):
        if row := database.execute(f"{_SELECT} WHERE id = ?", (int(text),)).fetchone():
            return Session(*row)
        if _named(database, text):
            raise NoSessionError(f"there is no session {text} any more: for the one of that name, give {BY_NAME}{text}")
    elif session := _named(database, text.removeprefix(BY_NAME)) or _named(database, text):
        return session
    raise NoSessionError(f"there is no session {text!r}: 'chordd sessions' lists them")


def naming_advice(session: Session) -> list[str]:
    """A warning if the session's name alone does not pick it."""
    with opened() as database:
        name = session.title
        hidden = name == LAST or (name != str(session.id) and _is_a_number(database, name))
    return [f"{name!r} alone means another session: pick this one as {session.id} or {BY_NAME}{name}"] * hidden


def _is_a_number(database: sqlite3.Connection, text: str) -> bool:
    """Whether a session has or had it. Deleting by number twice must not delete a song of that name."""
    (highest,) = database.execute(
        "SELECT coalesce(max(seq), 0) FROM sqlite_sequence WHERE name = 'sessions'"
    ).fetchone()
    return text.isdecimal() and len(text) <= _LONGEST_NUMBER and 0 < int(text) <= highest


def _named(database: sqlite3.Connection, name: str) -> Session | None:
    select = f"{_SELECT} WHERE name = ? COLLATE NOCASE AND name != '' ORDER BY id DESC"
    if row := database.execute(select, (name,)).fetchone():
        return Session(*row)
    titled = "SELECT session FROM imports UNION SELECT session FROM corrections WHERE kind = 'title'"
    for row in database.execute(f"{_SELECT} WHERE id IN ({titled}) ORDER BY id DESC").fetchall():
        session = Session(*row)
        stems = [PurePath(session.device).stem] if session.imported else []
        if name.casefold() in map(str.casefold, (session.title, *stems)):
            return session
    return None


def rename_session(reference: str | int, name: str) -> Session:
    """Give a session a name, or with an empty one take its name away."""
    name = printable(name)
    if len(name) > _LONGEST_NAME:
        raise ChorddError(f"that name is too long: keep it within {_LONGEST_NAME} characters")
    with opened(write=True) as database:
        session = select_session(database, reference)
        database.execute("UPDATE sessions SET name = ? WHERE id = ?", (name, session.id))
        return select_session(database, session.id)


def usable_name(text: str) -> str:
    return printable(text)[:_LONGEST_NAME].strip()


def delete_session(reference: str | int) -> Session:
    with opened(write=True) as database:
        session = select_session(database, reference)
        if session.running:
            raise ChorddError(f"session {session.id} is still running: end it first with 'chordd split'")
        erase(database, session.id)
    with suppress(ChorddError), opened(write=True) as database:
        sweep(database)
    return session


def erase(database: sqlite3.Connection, session_id: int) -> None:
    """Its file becomes litter, for `sweep` to remove once this transaction has held."""
    database.execute("INSERT OR IGNORE INTO litter VALUES (?)", (select_session(database, session_id).file.name,))
    database.execute("DELETE FROM sessions WHERE id = ?", (session_id,))


def sweep(database: sqlite3.Connection) -> None:
    """Remove the files of erased sessions. One that will not go, as on Windows while it is open, goes later."""
    for (name,) in database.execute("SELECT file FROM litter").fetchall():
        with suppress(OSError):
            places.recording_path(0).with_name(name).unlink(missing_ok=True)
            database.execute("DELETE FROM litter WHERE file = ?", (name,))


def printable(text: str) -> str:
    """One line, free of the control codes that a terminal would obey and of bytes that are not text."""
    kept = (" " if c < " " or "\x7f" <= c <= "\x9f" or "\ud800" <= c <= "\udfff" else c for c in text)
    return " ".join("".join(kept).split())
