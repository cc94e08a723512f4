"""A session's take, heard by today's engines: from its messages or frames, or from the copy of its file."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from chordd.daemon.jobs.files import take_of_file, with_tags
from chordd.daemon.jobs.warned import collected_warnings
from chordd.daemon.store.imports import copy_trouble
from chordd.daemon.store.sessions import Session
from chordd.daemon.store.takes import session_take
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.midi.events import SongPosition, parse_channels
from chordd.symbolic.take import Take
from chordd.symbolic.theory.key import Key


@dataclass(frozen=True)
class Hearing:
    """How to listen. What is not given is as it was when the session was made."""

    engine: str | None = None
    channels: frozenset[int] | None = None
    song_position: SongPosition | None = None
    pass_number: int | None = None


def hear(session: Session, how: Hearing) -> Take:
    if not session.imported:
        take = session_take(session.id, engine=how.engine, channels=how.channels)
        return replace(take, song_position=how.song_position) if how.song_position else take
    trouble = copy_trouble(session)
    if trouble and (session.source == "midi" or how.engine not in (None, session.engine)):
        raise ChorddError(f"{trouble}: import it again")
    with as_named(session.file, session.device):  # and its warnings were given when it came in
        if session.source == "audio":
            take = session_take(session.id, engine=how.engine)
            return take if trouble else with_tags(take, session.file)
        return take_of_file(
            session.file,
            engine=how.engine or session.engine,
            key=Key.parse(session.given_key) if session.given_key else None,
            channels=how.channels or (parse_channels(session.channels) if session.channels else None),
        )


@contextmanager
def as_named(copy: Path, name: str) -> Iterator[list[str]]:
    """Collect the readers' warnings, and let those and their errors speak of the user's file, not of the copy."""
    try:
        with collected_warnings() as warnings:
            yield warnings
    except ChorddError as error:
        message = str(error).replace(str(copy), name)
        raise ChorddError(message if name in message else f"{name}: {message}") from error
    warnings[:] = [warning.replace(str(copy), name) for warning in warnings]
