"""A MIDI or audio file becomes a session."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path, PurePath
from typing import TYPE_CHECKING, NamedTuple

from chordd.daemon.jobs.files import is_sound, take_of_file, with_tags
from chordd.daemon.jobs.hearing import as_named
from chordd.daemon.jobs.songs import keep_first_reading
from chordd.daemon.store.imports import add_import
from chordd.daemon.store.sessions import FIRST_CHORDS, Session, find_session, naming_advice
from chordd.daemon.store.sound import Chunk, split
from chordd.daemon.system.control import DEFAULT_INSTANCE
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.take import Take
from chordd.symbolic.theory.key import Key

if TYPE_CHECKING:
    from chordd.analysis.sound.reader import Blocks

Progress = Callable[[float], None]  # is given the share of the sound that has been heard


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
            take, chunks, length_s = _sound_take(arrival, progress)
        else:
            take = take_of_file(copy, engine=arrival.engine, key=arrival.key, channels=arrival.channels)
            chunks, length_s = [], take.reading.end_s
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
    session = add_import(session, copy, chunks)
    with suppress(ChorddError):  # music that is too long for a chart may still give one at another tempo
        keep_first_reading(session, take)
    return Imported(find_session(session.id), warnings + naming_advice(session))


def _sound_take(arrival: Arrival, progress: Progress) -> tuple[Take, list[Chunk], float]:
    """Its frames are kept as a live session's are, so that no export has to decode the sound again."""
    from chordd.analysis.files import ending_at, hear_sound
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
    take = replace(take, reading=ending_at(take.reading, length_s))
    return with_tags(take, arrival.copy), split(Chunk(0.0, 0, 0, heard.frames, heard.accents), length_s), length_s
