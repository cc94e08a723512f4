"""A MIDI file as a take."""

import logging
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from chordd.symbolic.midi.smf import read_midi_file
from chordd.symbolic.reading import Reading
from chordd.symbolic.recognition.recogniser import midi_take
from chordd.symbolic.take import Take
from chordd.symbolic.theory.key import Key
from chordd.symbolic.words.karaoke import midi_words

log = logging.getLogger(__name__)


def midi_file_take(
    path: Path,
    *,
    engine: str = "default",
    key: Key | None = None,
    channels: Iterable[int] | None = None,
    live: bool = False,
) -> Take:
    file = read_midi_file(path)
    for warning in file.warnings:
        log.warning("%s: %s", path, warning)
    take = midi_take(file.events, file.end_s, engine=engine, key=key, channels=channels, live=live, source=str(path))
    words = midi_words(file.texts)
    title = words.title or file.title or path.stem
    return replace(take, title=title, tempo_map=file.tempo_map, sections=file.sections, words=words, parts=file.parts)


def label_midi(
    path: Path | str,
    *,
    engine: str = "default",
    key: Key | None = None,
    channels: Iterable[int] | None = None,
    live: bool = False,
) -> Reading:
    """The chords of a MIDI file. `live` gives them as the daemon would have sent them. Raises `ChorddError`."""
    return midi_file_take(Path(path), engine=engine, key=key, channels=channels, live=live).reading
