"""The thread that saves sessions, so that the run loop never waits for a disk.

What cannot be saved waits in memory, up to a limit, and is tried again until the disk takes it.
"""

import logging
import sqlite3
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from math import inf

from chordd.daemon.store import database, moving, sound
from chordd.daemon.store.imports import remove_abandoned
from chordd.daemon.store.index import index_session
from chordd.daemon.store.sessions import Session, erase, insert_session, sweep
from chordd.daemon.store.sound import Chunk, Recorded
from chordd.daemon.store.stars import insert_star
from chordd.daemon.store.tape import Tape
from chordd.daemon.system import places
from chordd.symbolic.ideas.progressions import Progression
from chordd.symbolic.midi.events import MidiEvent

Item = MidiEvent | Chunk | Recorded

SAVE_EVERY_S = 0.25  # kill -9 may lose one second at most, on a busy machine too

_RETRY_S = 1.0
_SAME_TROUBLE_S = 30.0  # a disk that is all but full fails on and off, and the user is to be told once
_CLOSING_S = 10.0
_MOST_WAITING_BYTES = 24_000_000  # hours of playing
_ITEM_BYTES = 160  # what Python spends on an item besides its content
_ITEMS_PER_COMMIT = 4000
_CHUNKS_PER_ROW = 64  # short ones pack badly and leave pages half empty, which costs half as much again
_LARGEST_CHECKED_BYTES = 64_000_000  # checking more would hold up the first save; damage then shows in use

_UPDATE = """UPDATE sessions SET length_s = :length_s, finished = :finished, heard_key = :heard_key,
    first_chords = :first_chords WHERE id = :id AND started_at = :started_at"""
_SURPLUS = """SELECT id FROM sessions WHERE instance = ? AND finished AND name = ''
    AND id NOT IN (SELECT session FROM corrections UNION SELECT session FROM imports UNION SELECT session FROM stars)
    AND id NOT IN (SELECT session FROM set_songs)
    ORDER BY id DESC LIMIT -1 OFFSET ?"""

log = logging.getLogger(__name__)


@dataclass(eq=False)
class Draft:
    """A session on its way into the store. Only the writer touches it; others may read `id` and wait on `saved`."""

    session: Session
    compact_limit_mb: int | None = None  # if its sound is to be kept compact
    progression: Progression = field(default_factory=Progression)  # as named live; the recorder's until it is finished
    id: int | None = None
    saved: threading.Event = field(default_factory=threading.Event)  # once it is finished and wholly in the store
    waiting: list[Item] = field(default_factory=list)
    written: int = 0  # items
    loose: list[Chunk] = field(default_factory=list)  # saved, but each in a row of its own
    carried: moving.Rows = field(default_factory=dict)  # saved, but in a store that has gone


class Writer:
    """`on_saved` is called, on the writer's thread, for each finished session. Refuses a store that is too new."""

    def __init__(self, instance: str, on_saved: Callable[[int], None]) -> None:
        self.keep_sessions: int | None = None
        self.saving = True
        self.dropped = 0
        self._instance = instance
        self._on_saved = on_saved
        self._path = places.store_path()
        self._database: sqlite3.Connection | None = None
        self._inode = 0
        self._tidied = self._warned = False
        self._failed_s = -inf
        self._tape: Tape | None = None
        self._taped: Draft | None = None
        self._stars: deque[tuple[Draft, float]] = deque()
        self._lock = threading.Lock()
        self._unsaved: dict[Draft, None] = {}  # a set that keeps its order
        self._waiting_bytes = 0
        self._work = threading.Event()
        self._closing = threading.Event()
        database.refuse_newer(self._path)
        self._thread = threading.Thread(target=self._run, name="store", daemon=True)
        self._thread.start()

    def put(self, draft: Draft, session: Session, items: list[Item]) -> None:
        """Bring a session's row up to date, and add to what it holds."""
        size = sum(map(_size, items))
        with self._lock:
            draft.session = session
            if self._waiting_bytes + size <= _MOST_WAITING_BYTES:
                draft.waiting += items
                self._waiting_bytes += size
            else:
                self.dropped += len(items)
            if draft.waiting or draft.id is not None:
                self._unsaved[draft] = None
        if not self._work.is_set():
            self._work.set()

    def star(self, draft: Draft, time_s: float) -> None:
        self._stars.append((draft, time_s))
        self._work.set()

    def close(self) -> None:
        self._closing.set()
        self._work.set()
        self._thread.join(_CLOSING_S)
        if self._unsaved:
            log.warning("what was played last could not be saved in %s, and is lost", self._path)

    def _run(self) -> None:
        while True:
            last_round = self._closing.is_set()
            self._work.clear()
            self._try_saving()
            if last_round:
                break
            self._closing.wait(SAVE_EVERY_S if self.saving else _RETRY_S)
            if self.saving and not self._closing.is_set():
                self._work.wait()
        self._disconnect()

    def _try_saving(self) -> None:
        try:
            try:
                self._save_all()
            except sqlite3.DatabaseError as error:
                if not database.is_damage(error):
                    raise
                self._disconnect()
                kept, self._inode = database.set_aside(self._path), 0
                log.warning("the session store is damaged (%s): it is kept as %s, and a new one begins", error, kept)
                self._save_all()
        except (sqlite3.Error, OSError, database.NewerStoreError) as error:
            self._disconnect()
            if time.monotonic() - self._failed_s > _SAME_TROUBLE_S:
                self._warned = True
                log.warning(
                    "cannot save to %s (%s): make room or make it writable; chords go on, and saving resumes by itself",
                    self._path,
                    error,
                )
            self.saving, self._failed_s = False, time.monotonic()
        else:
            if self._warned:
                log.info("saving has resumed")
            self.saving, self._warned = True, False

    def _save_all(self) -> None:
        if not self._tidied:
            self._tidy_up()
            self._disconnect()
        with self._lock:
            drafts = list(self._unsaved)
        for draft in drafts:
            while self._save(draft) == _ITEMS_PER_COMMIT:
                pass
        if self._stars:
            self._save_stars()
            self._disconnect()  # their session may have ended

    def _tidy_up(self) -> None:
        """Check the store, and finish the sessions that a kill cut off."""
        store = self._connect()
        if self._path.stat().st_size <= _LARGEST_CHECKED_BYTES:
            (verdict,) = store.execute("PRAGMA quick_check(1)").fetchone()
            if verdict != "ok":
                raise database.BadStoreError(verdict.splitlines()[-1])
        unfinished = "WHERE instance = ? AND NOT finished"
        with database.transaction(store):
            cut_off = store.execute(f"SELECT id FROM sessions {unfinished}", (self._instance,)).fetchall()
            store.execute(f"UPDATE sessions SET finished = 1 {unfinished}", (self._instance,))
        self._tidied = True
        remove_abandoned()
        for (session_id,) in cut_off:
            self._on_saved(session_id)

    def _save(self, draft: Draft) -> int:
        with self._lock:
            latest, items = draft.session, draft.waiting[:_ITEMS_PER_COMMIT]
        row = replace(latest, id=draft.id or 0, finished=latest.finished and len(items) < _ITEMS_PER_COMMIT)
        store = self._connect()
        with database.transaction(store):
            session_id = row.id
            if not store.execute(_UPDATE, vars(row)).rowcount:  # it is new, or its store has been replaced
                session_id = insert_session(store, row)
            moving.put_rows(store, session_id, draft.carried)
            _insert_events(store, session_id, draft.written, items)
            loose = _insert_sound(store, session_id, draft.loose, items)
            if row.finished:
                index_session(store, session_id, draft.progression)
        draft.id, draft.loose, draft.carried = session_id, loose, {}
        draft.written += len(items)
        self._record(store, draft, session_id, items)
        with self._lock:
            del draft.waiting[: len(items)]
            self._waiting_bytes -= sum(map(_size, items))
            if draft.session is latest and not draft.waiting and row.finished == latest.finished:
                del self._unsaved[draft]
        if row.finished:
            if self._tape:
                self._tape.close()
            self._save_stars()
            self._prune(store)
            self._disconnect()  # between sessions the store is one closed file
            draft.saved.set()
            self._on_saved(session_id)
        return len(items)

    def _record(self, store: sqlite3.Connection, draft: Draft, session_id: int, items: list[Item]) -> None:
        for item in items:
            if isinstance(item, Recorded):
                if not self._tape or self._tape.session_id != session_id or self._taped is not draft:
                    self._tape, self._taped = Tape(session_id, draft.compact_limit_mb), draft
                if not self._tape.add(store, item):
                    with self._lock:
                        self.dropped += 1

    def _save_stars(self) -> None:
        while self._stars and (self._stars[0][0].id or self._stars[0][0] not in self._unsaved):
            draft, time_s = self._stars[0]
            insert_star(self._connect(), draft.id or 0, time_s)
            self._stars.popleft()

    def _prune(self, store: sqlite3.Connection) -> None:
        """After the save and apart from it, so that no failure here can cost a take."""
        try:
            if self.keep_sessions is not None:
                with database.transaction(store):
                    for (session_id,) in store.execute(_SURPLUS, (self._instance, self.keep_sessions)).fetchall():
                        erase(store, session_id)
            sweep(store)
        except sqlite3.Error as error:
            log.warning("old sessions could not be deleted (%s): chordd tries again after the next one", error)

    def _connect(self) -> sqlite3.Connection:
        if self._inode and not (self._path.exists() and self._path.stat().st_ino == self._inode):
            self._leave_store()
        if self._database is None:
            self._database = database.connect(self._path)
            self._inode = self._path.stat().st_ino
        return self._database

    def _leave_store(self) -> None:
        self._inode = 0
        log.warning(
            "the session store %s was moved or replaced: saving goes on there, with all of a running session; earlier "
            "sessions and sound that was recorded stay where they went. Stop chordd before you move its data",
            self._path,
        )
        with self._lock:
            drafts = list(self._unsaved)
        for draft in drafts:
            if self._database and draft.id and not draft.carried:
                with suppress(sqlite3.Error):  # its disk may have gone too
                    draft.carried = moving.rows_of(self._database, draft.id)
        self._disconnect()

    def _disconnect(self) -> None:
        if self._database:
            self._database.close()
        self._database = None


def _insert_events(store: sqlite3.Connection, session_id: int, first_number: int, items: list[Item]) -> None:
    store.executemany(
        "INSERT INTO events VALUES (?, ?, ?, ?)",
        (
            (session_id, item.time_s, number, item.data)
            for number, item in enumerate(items, first_number)
            if isinstance(item, MidiEvent)
        ),
    )


def _insert_sound(store: sqlite3.Connection, session_id: int, loose: list[Chunk], items: list[Item]) -> list[Chunk]:
    """Returns the chunks that are loose now. When there are enough, they become one row."""
    new = [item for item in items if isinstance(item, Chunk)]
    loose = loose + new
    if len(loose) >= _CHUNKS_PER_ROW:
        store.execute("DELETE FROM sound WHERE session = ? AND time_s >= ?", (session_id, loose[0].time_s))
        new, loose = [sound.merge(loose)], []
    sound.insert_chunks(store, session_id, new)
    return loose


def _size(item: Item) -> int:
    if isinstance(item, MidiEvent):
        return _ITEM_BYTES + len(item.data)
    if isinstance(item, Recorded):
        return _ITEM_BYTES + item.samples.nbytes
    return _ITEM_BYTES + item.frames.nbytes + item.accents.nbytes
