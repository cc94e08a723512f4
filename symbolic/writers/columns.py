"""A line of words in plain text, under a row with its chords."""

import unicodedata

from chordd.symbolic.songbook.rows import ChordedLine
from chordd.symbolic.words.syllables import is_right_to_left, is_wide

_RIGHT_TO_LEFT, _ISOLATE, _END_ISOLATE = "\u200f", "\u2066", "\u2069"  # marks that take no room


def over_the_words(row: ChordedLine) -> list[str]:
    """Over words that run from the right the chords do too, and the rows are equally long so that both edges meet."""
    if not row.chords:
        return [row.line.text]
    from_the_right = is_right_to_left(row.line.text)
    chords, words = "", ""
    for chord, text in row.pieces():
        if chord:
            lacking = _columns(chords) + bool(chords) - _columns(words)
            words += ("-" if words[-1:].isalpha() and not is_wide(words[-1]) and text[:1] != " " else " ") * lacking
            chords += " " * (_columns(words) - _columns(chords))
            chords += f"{_ISOLATE}{chord.symbol.name}{_END_ISOLATE}" if from_the_right else chord.symbol.name
        words += text
    if not from_the_right:
        return [chords, words.rstrip()]
    width = max(_columns(chords), _columns(words))
    return [f"{_RIGHT_TO_LEFT}{each}{' ' * (width - _columns(each))}{_RIGHT_TO_LEFT}" for each in (chords, words)]


def _columns(text: str) -> int:
    return sum(1 + is_wide(char) for char in text if unicodedata.category(char) not in ("Mn", "Me", "Cf"))
