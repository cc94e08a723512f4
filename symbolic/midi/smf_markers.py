"""The sections that a MIDI file's markers name. Markers also hold chords, loop points and notes to oneself."""

import re
from collections.abc import Sequence
from itertools import pairwise
from statistics import median
from string import ascii_uppercase

from chordd.symbolic.errors import ChorddError
from chordd.symbolic.take import Mark
from chordd.symbolic.theory.typed_names import read_typed

_SECTION = re.compile(
    r"(?<![a-z])(intro(duction)?|verse?|(pre|post)?chorus|refrain|bridge|middle ?(8|eight)|solo|instrumental|interlude"
    r"|break(down)?|build(up)?|drop|hook|vamp|head|theme|tag|outro|ending|coda|part|section"
    r"|strophe|couplet|pont|verso|estrofa|coro|estribillo|puente|strofa|ritornello|ponte|refrão)(?![a-z])"
    r"|куплет|припев|イントロ|メロ|サビ|主歌|副歌",
    re.IGNORECASE,
)
_LETTER = re.compile(r"[A-Z][1-4']?")
_NO_SECTION = re.compile(
    r"\W*(loop\W*(start|end)?|start|end|set\W*up|count\W*(in|off)|mark(er)?)?[\W\d]*", re.IGNORECASE
)
_SHORTEST_LETTERED_S = 6.0  # letters that come quicker are chords


def marked_sections(markers: Sequence[tuple[float, bytes]]) -> tuple[Mark, ...]:
    """Of markers in order of time. They are sections if one has a usual name, or if they are letters from A on."""
    marks = [Mark(time_s, text) for time_s, body in markers if not _NO_SECTION.fullmatch(text := _text(body))]
    chords = {text for text in {mark.text for mark in marks} if _is_chord(text) and not _SECTION.search(text)}
    letters = [mark for mark in marks if _LETTER.fullmatch(mark.text)]
    if all(map(_LETTER.fullmatch, chords)) and _are_rehearsal_letters(letters):
        return tuple(marks)
    named = tuple(mark for mark in marks if mark.text not in chords)
    return named if any(_SECTION.search(mark.text) for mark in named) else ()


def _text(body: bytes) -> str:
    try:
        return body.decode().strip("\0 \t\r\n")
    except UnicodeDecodeError:
        return body.decode("cp1252", "replace").strip("\0 \t\r\n")


def _is_chord(text: str) -> bool:
    try:
        read_typed(text.strip("[]()%"))
    except ChorddError:
        return False
    return True


def _are_rehearsal_letters(marks: Sequence[Mark]) -> bool:
    gaps_s = [later.time_s - earlier.time_s for earlier, later in pairwise(marks)]
    in_order = ascii_uppercase.startswith("".join(dict.fromkeys(mark.text[0] for mark in marks)))
    return bool(marks) and in_order and median(gaps_s or [_SHORTEST_LETTERED_S]) >= _SHORTEST_LETTERED_S
