"""The words, title and artist of a MIDI file: its lyric events, or the text events of a `.kar` file."""

import codecs
import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

from chordd.symbolic.words.encodings import encoding_of
from chordd.symbolic.words.sung import Sung, sung_words
from chordd.symbolic.words.syllables import is_wide
from chordd.symbolic.words.untimed import CHORD
from chordd.symbolic.words.words import NO_WORDS, Words

TEXT, LYRIC = 0x01, 0x05

_TAG = re.compile(r"\{(?:@[^{}]*|#\s*(?:(\w+)\s*=([^{}]*))?)\}")  # {@LATIN} and {#Title=...}, of MIDI's RP-026
_MARKED_CHORD = re.compile(rf"\[{CHORD.pattern}\]|^[%(]{CHORD.pattern}\)?\s*$")
_MOST_CHORDS = 0.8  # of the events: some programs keep a chord track as lyrics


def midi_words(texts: Iterable[tuple[int, float, int, bytes]]) -> Words:
    """`texts` are the text and lyric events, as track, time, type and body."""
    texts = list(texts)
    karaoke = any(kind == TEXT and body.startswith((b"@K", b"@T", b"@L")) for _, _, kind, body in texts)
    texts = [each for each in texts if karaoke or each[2] == LYRIC]
    if not texts:
        return NO_WORDS
    decoder = codecs.getincrementaldecoder(encoding_of(b"".join(each[3].rstrip(b"\0") for each in texts)))("replace")
    titles, tags = [], dict[str, str]()
    voices: dict[tuple[int, int], list[Sung]] = defaultdict(list)
    for track, time_s, kind, body in texts:
        text = decoder.decode(body.rstrip(b"\0"))
        tags |= {name.lower(): value for name, value in _TAG.findall(text)}
        if text.startswith("@T"):
            titles.append(text[2:])
        elif not text.startswith("@") and (text := _MARKED_CHORD.sub("", _TAG.sub("", text))):
            voices[track, kind].append(Sung(time_s, text))
    sung = [voice for (_, kind), voice in voices.items() if _is_sung(voice, kind)]
    title, artist, *_ = (*titles, "", "")
    return sung_words(
        _spaced(max(sung, key=len, default=[])), title or tags.get("title", ""), artist or tags.get("artist", "")
    )


def _is_sung(voice: list[Sung], kind: int) -> bool:
    if kind == TEXT and voice[-1].start_s == voice[0].start_s:  # a remark
        return False
    return sum(bool(CHORD.fullmatch(each.text.strip())) for each in voice) < _MOST_CHORDS * len(voice)


def _spaced(voice: list[Sung]) -> list[Sung]:
    """Files mark the ends of words with spaces, or else the syllables within a word with hyphens."""
    texts = [_with_breaks(each.text) for each in voice]
    spaces = sum(first.endswith(" ") or second.startswith(" ") for first, second in pairwise(texts))
    if sum(" " in text.strip() for text in texts) > len(texts) / 2:  # an event is a whole line
        texts = [text.rstrip("\n") + "\n" for text in texts]
    elif spaces < len(texts) / 10:
        texts = [text if text.endswith(("-", "\n")) or is_wide(text[-1]) else f"{text} " for text in texts]
    unjoined = (re.sub(r"(?:^-+|(?<=\w) ?- ?|^_+ ?)$", "", text) for text in texts)
    return [each._replace(text=text) for each, text in zip(voice, unjoined, strict=True)]


def _with_breaks(text: str) -> str:
    text = re.sub(r"^\\(?![rn]$)|^<(?!.*>)", "\n\n", text.replace("\r\n", "\n").replace("\r", "\n"))
    return re.sub(r"^/|/$|\\[rn]$", "\n", text).replace("^", " ")
