"""Words from a file or from pasted text. The content tells the format, never the name."""

import re
from pathlib import Path

from chordd.symbolic import limits
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.words import lrc, subtitles, ultrastar, untimed
from chordd.symbolic.words.encodings import encoding_of
from chordd.symbolic.words.words import Words

_FORMATS = "give LRC, SRT, UltraStar, ChordPro or plain text"
_DOCUMENTS = ("{\\rtf", "%pdf", "<?xml", "<!doctype", "<html")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_MOST_CONTROL = 0.02  # of the characters; more means that it is not text


def read_words(path: Path) -> Words:
    try:
        with path.open("rb") as file:
            return decode_words(file.read(limits.WORDS_BYTES + 1))
    except OSError as error:
        raise ChorddError(f"cannot read {path}: {error.strerror}; check the path and its permissions") from error
    except ChorddError as error:
        raise ChorddError(f"{path}: {error}") from error


def decode_words(data: bytes) -> Words:
    if len(data) > limits.WORDS_BYTES:
        raise ChorddError(f"over the limit of {limits.WORDS_BYTES // 10**6} MB for words; {_FORMATS}, of one song")
    return parse_words(data.decode(encoding_of(data), "replace"))


def parse_words(text: str) -> Words:
    """At least one line, or else an error."""
    text = text.replace("\ufeff", "").rstrip("\0\x1a")
    if len(_CONTROL.findall(text)) > _MOST_CONTROL * len(text) + 1 or text.lstrip().lower().startswith(_DOCUMENTS):
        raise ChorddError(f"this is not plain text; {_FORMATS}")
    rows = text.splitlines()
    reader = next((each for each in (ultrastar, subtitles, lrc) if each.fits(rows)), untimed)
    words: Words = reader.read(rows)
    if not words:
        raise ChorddError(f"there are no words in it; {_FORMATS}")
    return words
