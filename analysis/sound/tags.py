"""The title, the artist and the words in the tags of an audio file."""

import logging
from dataclasses import replace
from pathlib import Path

from chordd.symbolic.errors import ChorddError
from chordd.symbolic.words.reading import parse_words
from chordd.symbolic.words.words import NO_WORDS, Words, plain

_WORDS_TAGS = ("lyrics", "unsyncedlyrics", "unsynced lyrics", "syncedlyrics", "uslt", "wm/lyrics")  # "lyrics-eng" too

_log = logging.getLogger(__name__)


def tagged_words(path: Path) -> Words:
    """They may have no lines, and still a title and an artist. A file that cannot be read has none of these."""
    tags = _tags(path)
    found = [NO_WORDS]
    for name, text in tags.items():
        if name.startswith(_WORDS_TAGS) and text.strip():
            try:
                found.append(parse_words(text))
            except ChorddError as error:
                _log.warning("%s: the words in its tags are not shown: %s", path, error)
    words = max(found, key=lambda each: (any(line.start_s is not None for line in each.lines), len(each.lines)))
    artist = tags.get("artist") or tags.get("album_artist", "")
    return replace(words, title=plain(tags.get("title", "")) or words.title, artist=plain(artist) or words.artist)


def _tags(path: Path) -> dict[str, str]:
    import av  # slow to load

    from chordd.analysis.sound.containers import open_container

    try:
        with open_container(path) as file:
            of_track = "ogg" in file.format.name  # elsewhere a track's title names the track: "Stereo"
            holders = [*(track.metadata for track in file.streams.audio[:of_track]), file.metadata]
            return {name.lower(): text for holder in holders for name, text in holder.items()}
    except (av.FFmpegError, OSError):
        return {}
