"""Words that come syllable by syllable, as in a score or a MIDI file, put together as lines."""

import logging
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from chordd.symbolic.errors import ChorddError
from chordd.symbolic.words.syllables import is_wide
from chordd.symbolic.words.words import Line, Words, line_of, words_of

_WIDEST_LINE = 44  # characters, where we choose the breaks
_WIDEST_GIVEN_LINE = 120
_BREATH_S = 2.5  # from one syllable to the next: so long a wait always ends a line

log = logging.getLogger(__name__)


class Sung(NamedTuple):
    """`text` has a space where a word ends, a line break where a line does, and two where a stanza does."""

    start_s: float
    text: str
    end_s: float | None = None


def sung_words(syllables: Iterable[Sung], title: str = "", artist: str = "") -> Words:
    """Words past the limits are left out with a warning: they must not cost the user the music."""
    given: list[tuple[bool, list[Sung]]] = [(False, [])]  # lines, each with whether it opens a stanza
    for syllable in syllables:
        for text in filter(None, re.split(r"(\n+)", syllable.text)):
            if text[0] != "\n":
                given[-1][1].append(syllable._replace(text=text))
            elif any(each.text.strip() for each in given[-1][1]):
                given.append((len(text) > 1, []))
            else:
                given[-1] = (True, [])
    lines = [
        replace(_line(part), opens_stanza=opens and not number)
        for opens, line in given
        for number, part in enumerate(_broken(line) if len(given) < 3 or _width(line) > _WIDEST_GIVEN_LINE else [line])
        if part
    ]
    try:
        return words_of(lines, title, artist)
    except ChorddError as error:
        log.warning("the words stay in the file, and are not shown: %s", error)
        return words_of((), title, artist)


def _line(syllables: Sequence[Sung]) -> Line:
    return line_of(*((each.text, each.start_s) for each in syllables), end_s=syllables[-1].end_s)


def _width(syllables: Sequence[Sung]) -> int:
    return sum(1 + is_wide(char) for each in syllables for char in each.text)


def _broken(syllables: list[Sung]) -> Iterator[list[Sung]]:
    """Lines that fit, each ended where that is most like the end of a line."""
    start = 0
    while start < len(syllables):
        end, width, ends = start, 0, list[tuple[float, int]]()
        while end < len(syllables) and (width <= _WIDEST_LINE or not ends) and width < _WIDEST_GIVEN_LINE:
            width += _width(syllables[end : end + 1])
            end += 1
            if end == len(syllables):
                ends.append((_BREATH_S, end))
            elif (closing := _closing(syllables[end - 1], syllables[end])) is not None:
                ends.append((closing * min(2 * width / _WIDEST_LINE, 1.0), end))
                if syllables[end].start_s - syllables[end - 1].start_s >= _BREATH_S:
                    ends = ends[-1:]
                    break
        end = max(ends, default=(0, end))[1]
        yield syllables[start:end]
        start = end


def _closing(last: Sung, following: Sung) -> float | None:
    """The wait between two syllables in seconds, and more for punctuation and a capital. None within a word."""
    if not (last.text[-1] == " " or following.text[0] == " " or is_wide(last.text[-1])):
        return None
    word = following.text.strip()
    capital = word[:1].isupper() and not re.match(r"I\b", word)
    stop = last.text.rstrip().endswith((*".,;:!?。、，！？",))
    return following.start_s - last.start_s + 0.6 * capital + 0.5 * stop
