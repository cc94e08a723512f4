"""A song's words: those that came with its file, or the user's, and each change to a line since."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from chordd.symbolic.errors import ChorddError
from chordd.symbolic.song.corrections.correction import Correction
from chordd.symbolic.song.corrections.roles import roles_told
from chordd.symbolic.words.changing import retyped, timed
from chordd.symbolic.words.words import Words, words_of

WORDS_KINDS = ("words", "line", "line time", "title", "roles")


def new_words(words: Words) -> list[Correction]:
    """With no lines, the words are removed."""
    return [Correction("words", replace(words, title="").to_json() if words else ""), Correction("title", words.title)]


def line_text(words: Words, index: int, was: str, text: str) -> Correction:
    """An empty text removes the line."""
    _check(words, index, was)
    words_of(retyped(line, text) if at == index else line for at, line in enumerate(words.lines))
    return Correction("line", json.dumps([index, was, text], ensure_ascii=False))


def line_time(words: Words, index: int, was: str, start_s: float | None) -> Correction:
    _check(words, index, was)
    return Correction("line time", json.dumps([index, was], ensure_ascii=False), start_s)


def _check(words: Words, index: int, was: str) -> None:
    if not 0 <= index < len(words.lines) or words.lines[index].text != was:
        raise ChorddError("the words have changed meanwhile: look at the new ones, and try again")


def corrected_words(found: Words, corrections: Iterable[Correction]) -> Words:
    return _corrected(found, tuple(each for each in corrections if each.kind in WORDS_KINDS))


@lru_cache(4)
def _corrected(found: Words, corrections: tuple[Correction, ...]) -> Words:
    """A change to a line that an undo has since taken away does nothing."""
    words, lines = found, list(found.lines)
    for kind, value, start_s, _ in corrections:
        if kind == "words":
            own = Words.from_json(value) if value else Words()
            words, lines = replace(own, artist=found.artist or own.artist), list(own.lines)
        elif kind == "title":
            words = replace(words, title=value)
        elif kind != "roles":
            index, was, *text = json.loads(value)
            if index < len(lines) and lines[index].text == was:
                line = retyped(lines[index], *text) if kind == "line" else timed(lines[index], start_s)
                lines[index : index + 1] = [line] if line.text else []
    return replace(words, lines=tuple(lines))


def words_told(corrections: Sequence[Correction]) -> Iterator[str]:
    """What a step did to the words."""
    times = []
    for kind, value, start_s, _ in corrections:
        if kind == "words":
            count = len(Words.from_json(value).lines) if value else 0
            yield f"{count} line{'s' * (count != 1)} of words" if count else "no words"
        elif kind == "line":
            _, was, text = json.loads(value)
            yield f'"{text}" for "{was}"' if text.strip() else f'"{was}" removed'
        elif kind == "line time":
            when = "with no time" if start_s is None else f"at {_clock(start_s)}"
            times.append(f'"{json.loads(value)[1]}" {when}')
    yield from [f"{len(times)} lines timed"] if len(times) > 1 else times
    yield from (roles_told(each.value) for each in corrections if each.kind == "roles")


def _clock(time_s: float) -> str:
    minutes, seconds = divmod(round(time_s, 1), 60)
    return f"{minutes:.0f}:{seconds:04.1f}"
