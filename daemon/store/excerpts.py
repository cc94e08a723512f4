"""A session's messages or frames, to take parts from, and a new session made of such a part."""

import struct
import zlib
from collections.abc import Iterator, Sequence

import numpy as np

from chordd.daemon.store import sound
from chordd.daemon.store.database import damaged, opened
from chordd.daemon.store.sessions import Session, insert_session, select_session
from chordd.daemon.store.sound import Chunk, Rows
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.midi.events import MidiEvent


def stored_playing(session: Session) -> list[MidiEvent]:
    """Without the DAW's clock and position, which would number a part's bars as the project does."""
    with opened() as database:
        select = "SELECT time_s, data FROM events WHERE session = ? AND data < x'F1' ORDER BY time_s, number"
        return list(map(MidiEvent._make, database.execute(select, (session.id,))))


def stored_sound(session: Session) -> Chunk:
    """All its frames and accents. Hours of them are large, so no row is held twice."""
    chunks = _chunks_from_the_last(session)
    last = next(chunks, None)
    if last is None:
        raise ChorddError(f"session {session.id} is empty: choose another from 'chordd sessions'")
    if not last.first_frame and not last.first_accent:
        return last
    whole = Chunk(0.0, 0, 0, _ending_with(last.first_frame, last.frames), _ending_with(last.first_accent, last.accents))
    for chunk in chunks:
        _put(whole.frames, chunk.first_frame, chunk.frames)
        _put(whole.accents, chunk.first_accent, chunk.accents)
    return whole


def add_excerpt(session: Session, events: Sequence[MidiEvent] = (), chunks: Sequence[Chunk] = ()) -> Session:
    with opened(write=True) as database:
        session_id = insert_session(database, session)
        rows = ((session_id, time_s, number, data) for number, (time_s, data) in enumerate(events))
        database.executemany("INSERT INTO events VALUES (?, ?, ?, ?)", rows)
        sound.insert_chunks(database, session_id, chunks)
        return select_session(database, session_id)


def _chunks_from_the_last(session: Session) -> Iterator[Chunk]:
    with opened() as database:
        select = "SELECT time_s, first_frame, first_accent, packed FROM sound WHERE session = ? ORDER BY time_s DESC"
        for time_s, first_frame, first_accent, packed in database.execute(select, (session.id,)):
            try:
                yield Chunk(time_s, first_frame, first_accent, *sound.unpack(packed))
            except (zlib.error, struct.error, ValueError) as error:
                raise damaged(error) from error


def _ending_with(first: int, rows: Rows) -> Rows:
    whole = np.zeros((max(first + len(rows), 0), rows.shape[1]), np.uint8)
    _put(whole, first, rows)
    return whole


def _put(whole: Rows, first: int, rows: Rows) -> None:
    """A session's first accents may lie before its time 0."""
    rows = rows[max(-first, 0) :][: max(len(whole) - max(first, 0), 0)]
    whole[max(first, 0) :][: len(rows)] = rows
