"""A stored session read again, with hindsight, by today's engines. A running session reads like a finished one.

An imported MIDI file is not among the events: `jobs.charts` reads its copy.
"""

import sqlite3
import struct
import zlib
from dataclasses import replace

from chordd.daemon.store import sound
from chordd.daemon.store.database import damaged, opened
from chordd.daemon.store.lead_in import LeadIn
from chordd.daemon.store.sessions import LAST, Session, select_session
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.midi.events import MidiEvent, parse_channels
from chordd.symbolic.rhythm.daw.transport import TRANSPORT_STATUSES
from chordd.symbolic.rhythm.grid import Meter
from chordd.symbolic.take import Click, Take
from chordd.symbolic.theory.key import Key

_Chunks = list[tuple[int, int, bytes]]

_SOUND_FROM = """SELECT first_frame, first_accent, packed FROM sound WHERE session = :id
    AND time_s >= (SELECT coalesce(max(time_s), 0) FROM sound WHERE session = :id AND time_s <= :start_s)
    ORDER BY time_s"""


def session_take(
    reference: str | int = LAST,
    *,
    engine: str | None = None,
    key: Key | None = None,
    channels: frozenset[int] | None = None,
    last_s: float | None = None,
) -> Take:
    """The final reading of a session. What is not given is as it was while the daemon listened.

    With `last_s`, only about that many of its last seconds are read, and the take's time 0 is where they begin.
    """
    with opened() as database:
        session = select_session(database, reference)
        start_s = 0.0 if last_s is None else max(session.length_s - last_s, 0.0)
        events = _events(database, session, start_s)
        chunks: _Chunks = database.execute(_SOUND_FROM, {"id": session.id, "start_s": start_s}).fetchall()
    key = key or (Key.parse(session.given_key) if session.given_key else None)
    if session.source == "audio":
        take, start_s = _audio_take(session, chunks, start_s, engine or session.engine, key)
    else:
        channels = channels or (parse_channels(session.channels) if session.channels else None)
        take = _midi_take(session, events, start_s, engine or session.engine, key, channels)
    click = None
    if session.click_s is not None and session.tempo_bpm:
        click = Click(session.click_s - start_s, session.tempo_bpm, session.meter or str(Meter()))
    clock = (MidiEvent(max(t - start_s, 0.0), data) for t, data in events if data[0] in TRANSPORT_STATUSES)
    return replace(
        take,
        title=session.title,
        key=key,
        clock=tuple(clock),
        click=click,
        tempo_bpm=session.tempo_bpm,
        meter=session.meter,
    )


def _events(database: sqlite3.Connection, session: Session, start_s: float) -> list[MidiEvent]:
    """The events from `start_s` on, behind a lead-in that stands for the earlier ones."""
    select = "SELECT time_s, data FROM events WHERE session = ? AND {} ORDER BY time_s, number"
    lead_in = LeadIn(Meter.parse(session.meter) if session.meter else None)
    earlier = "time_s < ? AND data >= x'B0'"  # notes come before control changes in byte order, and are not needed
    for row in database.execute(select.format(earlier), (session.id, start_s)):
        lead_in.feed(MidiEvent(*row))
    head = [*lead_in.state(()), *(data for _, data in lead_in.clock(start_s - 1.0, start_s))]
    later = database.execute(select.format("time_s >= ?"), (session.id, start_s))
    return [*(MidiEvent(start_s, data) for data in head), *(MidiEvent(*row) for row in later)]


def _midi_take(
    session: Session,
    events: list[MidiEvent],
    start_s: float,
    engine: str,
    key: Key | None,
    channels: frozenset[int] | None,
) -> Take:
    from chordd.symbolic.recognition.recogniser import midi_take

    played = [MidiEvent(time_s - start_s, data) for time_s, data in events if time_s <= session.length_s]
    return midi_take(played, session.length_s - start_s, engine=engine, key=key, channels=channels)


def _audio_take(session: Session, chunks: _Chunks, start_s: float, engine: str, key: Key | None) -> tuple[Take, float]:
    """The take, and the session's time at which it begins: that of the frame nearest to `start_s`."""
    from chordd.analysis.onsets import ACCENT_RATE_HZ
    from chordd.analysis.recogniser import audio_engine, audio_take

    if engine != session.engine:
        return _recording_take(session, engine, key), 0.0
    if not chunks:
        raise ChorddError(f"session {session.id} is empty: choose another from 'chordd sessions'")
    try:
        frames, accents = zip(*(sound.unpack(packed) for _, _, packed in chunks), strict=True)
    except (zlib.error, struct.error, ValueError) as error:
        raise damaged(error) from error
    reader = audio_engine(engine, key)
    if frames[0].shape[1] != reader.frame_bytes:
        return _recording_take(session, engine, key), 0.0
    first_frames, first_accents, _ = zip(*chunks, strict=True)
    frame_s = reader.hop_samples / reader.rate_hz
    first_frame = round(start_s / frame_s)
    start_s = first_frame * frame_s
    take = audio_take(
        sound.join(list(zip(first_frames, frames, strict=True)), first_frame),
        sound.join(list(zip(first_accents, accents, strict=True)), round(start_s * ACCENT_RATE_HZ)),
        engine=engine,
        key=key,
    )
    end_s = session.length_s - start_s
    spans = [span for span in take.reading.chords if span.start_s < end_s]
    if spans and (session.imported or spans[-1].end_s > end_s):  # a file's last chord lasts past its last whole frame
        spans[-1] = replace(spans[-1], end_s=end_s)
    return replace(take, reading=replace(take.reading, chords=tuple(spans))), start_s


def _recording_take(session: Session, engine: str, key: Key | None) -> Take:
    from chordd.analysis.files import audio_file_take

    path = session.file
    if not path.exists():
        raise ChorddError(
            f"session {session.id} holds only what the engine {session.engine!r} heard at the time, which {engine!r} "
            "cannot read: leave out --engine, and use 'chordd run --record' to keep the sound for other engines"
        )
    return audio_file_take(path, engine=engine, key=key)
