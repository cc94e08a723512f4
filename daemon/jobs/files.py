"""A MIDI file, a score or a recording as a take."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Literal

from chordd.daemon.jobs.streams import as_file
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.midi.smf import HEADER_WITHIN_BYTES, looks_like_midi
from chordd.symbolic.scores import musicxml
from chordd.symbolic.take import Take
from chordd.symbolic.theory.key import Key

MIDI_SUFFIXES = frozenset({".mid", ".midi", ".kar", ".rmi", ".smf"})
AUDIO_SUFFIXES = frozenset(
    {".wav", ".flac", ".aif", ".aiff", ".aifc", ".ogg", ".oga", ".opus", ".mp3", ".m4a", ".aac", ".caf", ".w64", ".wma"}
    | {".mp4", ".m4v", ".mov", ".webm", ".mkv", ".3gp"}  # films, for their sound
)
NOTATION_SUFFIXES = frozenset(  # written music that is not read
    {".mscz", ".mscx", ".sib", ".mus", ".musx", ".dorico", ".capx", ".nwc", ".gp", ".gp3", ".gp4", ".gp5", ".gpx"}
    | {".abc", ".ly", ".mei", ".krn", ".rntxt"}
)
_PICTURE = re.compile(  # how PNG, JPEG, GIF, TIFF, WebP, HEIC, AVIF, BMP and SVG files begin
    rb"(?s)\x89PNG|\xff\xd8\xff|GIF8|II\*\0|MM\0\*|RIFF....WEBP|"
    rb"....ftyp(hei[cx]|mif1|avif)|BM....\0{4}|(<[?!][^>]*>\s*)*<svg"
)


def take_of_file(
    path: Path,
    *,
    engine: str = "default",
    key: Key | None = None,
    channels: Iterable[int] | None = None,
    live: bool = False,
    accents: bool = True,
) -> Take:
    """`path` may be a pipe, or `-` for standard input. Without `accents`, audio is quicker: no beats or tags."""
    with as_file(path) as file:
        kind = _kind(file)
        if kind == "midi":
            from chordd.symbolic.recognition.files import midi_file_take

            return midi_file_take(file, engine=engine, key=key, channels=channels, live=live)
        if kind == "score":
            from chordd.symbolic.scores.playing import score_take

            return score_take(file, engine=engine, key=key, channels=channels, live=live)
        from chordd.analysis.files import audio_file_take

        take = audio_file_take(file, engine=engine, key=key, live=live, accents=accents)
        return with_tags(take, file) if accents else take


def with_tags(take: Take, file: Path) -> Take:
    """The take of an audio file, with the title, the artist and the words of its tags."""
    from chordd.analysis.sound.tags import tagged_words

    words = tagged_words(file)
    return replace(take, title=words.title or take.title, words=words)


def is_sound(path: Path) -> bool:
    """Whether a file is neither MIDI nor a score. A stream must go through `as_file` first."""
    return _kind(path) == "sound"


def is_score(path: Path) -> bool:
    """Whether a file in a folder is MusicXML. Many programs leave other XML beside their music."""
    if path.suffix.lower() != ".xml":
        return path.suffix.lower() in musicxml.SUFFIXES
    with suppress(OSError), path.open("rb") as file:
        return musicxml.looks_like_score(file.read(HEADER_WITHIN_BYTES))
    return False


def _kind(path: Path) -> Literal["midi", "score", "sound"]:
    """The content tells. The name only chooses the message for a file that is none of the three."""
    try:
        with path.open("rb") as file:
            start = file.read(HEADER_WITHIN_BYTES)
    except OSError as error:
        raise ChorddError(f"cannot read {path}: {error.strerror}; check the path and its permissions") from error
    suffix = path.suffix.lower()
    if looks_like_midi(start):
        return "midi"
    if _PICTURE.match(start):
        raise ChorddError(f"{path} is a picture, which chordd cannot read: give a recording, a MIDI file or MusicXML")
    if suffix in NOTATION_SUFFIXES or suffix == ".pdf":
        raise ChorddError(f"{path} is written music in a form that chordd does not read: export it as MusicXML or MIDI")
    if musicxml.looks_like_score(start) or suffix in musicxml.SUFFIXES:
        return "score"
    return "midi" if suffix in MIDI_SUFFIXES else "sound"
