"""A MIDI or audio file becomes a session."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from logging.handlers import BufferingHandler
from pathlib import Path, PurePath
from typing import TYPE_CHECKING, NamedTuple

from chordd.daemon.jobs.files import is_sound, take_of_file
from chordd.daemon.store.imports import add_import
from chordd.daemon.store.sessions import FIRST_CHORDS, Session
from chordd.daemon.store.sound import Chunk
from chordd.daemon.system.control import DEFAULT_INSTANCE
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.take import Take
from chordd.symbolic.theory.key import Key

if TYPE_CHECKING:
    from chordd.analysis.sound.reader import Blocks

Progress = Callable[[float], None]  # is given the share of the sound that has been heard

_MOST_WARNINGS = 100


@dataclass(frozen=True)
class Arrival:
    """A file that `store.imports.arriving` has copied, and how to listen to it."""

    copy: Path
    name: str  # as the user knows it
    engine: str = "default"
    key: Key | None = None
    channels: frozenset[int] | None = None


class Imported(NamedTuple):
    session: Session
    warnings: list[str]


def import_file(arrival: Arrival, progress: Progress) -> Imported:
    """The file is read whole first, so one that cannot be used leaves nothing behind."""
    copy, name = arrival.copy, PurePath(arrival.name)
    with as_named(copy, arrival.name) as warnings:
        if sound := is_sound(copy):
            take, stretches, length_s = _sound_take(arrival, progress)
        else:
            take = take_of_file(copy, engine=arrival.engine, key=arrival.key, channels=arrival.channels)
            stretches, length_s = [], take.reading.end_s
    first_chords = list(islice((span.harte for span in take.reading.chords if span.chord), FIRST_CHORDS))
    if not first_chords:
        cure = "choose other channels" if arrival.channels else "give a file with a harmony part"
        raise ChorddError(f"no chords were heard in {arrival.name}: {cure}")
    heard_key = take.reading.main_key
    session = Session(
        id=0,
        name=name.stem if take.title in ("", copy.stem) else take.title,
        instance=DEFAULT_INSTANCE,
        source="audio" if sound else "midi",
        device=name.name,
        started_at=time.time(),
        engine=arrival.engine,
        given_key=str(arrival.key) if arrival.key else None,
        channels=",".join(map(str, sorted(arrival.channels))) if arrival.channels else None,
        length_s=length_s,
        heard_key=str(heard_key) if heard_key else None,
        first_chords=" ".join(first_chords),
    )
    return Imported(add_import(session, copy, stretches), warnings)


def _sound_take(arrival: Arrival, progress: Progress) -> tuple[Take, list[Chunk], float]:
    """Its frames are kept as a live session's are, so that no export has to decode the sound again."""
    from chordd.analysis.files import hear_sound
    from chordd.analysis.recogniser import audio_take
    from chordd.analysis.sound.reader import open_sound

    with open_sound(arrival.copy) as sound:

        def counted() -> "Blocks":
            samples = 0
            for block in sound.blocks:
                samples += len(block)
                if sound.length_s:
                    progress(min(samples / sound.rate_hz / sound.length_s, 1.0))
                yield block

        heard, length_s = hear_sound(sound._replace(blocks=counted()), arrival.engine, str(arrival.copy))
    take = audio_take(heard.frames, heard.accents, engine=arrival.engine, key=arrival.key)
    return take, [Chunk(0.0, 0, 0, heard.frames, heard.accents)], length_s


@contextmanager
def as_named(copy: Path, name: str) -> Iterator[list[str]]:
    """Collect the readers' warnings, and let those and their errors speak of the user's file, not of the copy."""
    log, collector = logging.getLogger("chordd"), BufferingHandler(_MOST_WARNINGS)
    before, log.handlers = log.handlers, [collector]
    warnings: list[str] = []
    try:
        yield warnings
    except ChorddError as error:
        message = str(error).replace(str(copy), name)
        raise ChorddError(message if name in message else f"{name}: {message}") from error
    finally:
        log.handlers = before
    warnings += (record.getMessage().replace(str(copy), name) for record in collector.buffer)
