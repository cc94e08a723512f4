"""Plain text and ChordPro. Their chords are left out, since the chart has its own."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from chordd.symbolic import limits
from chordd.symbolic.words.words import Line, Words, line_of, words_of

_PARTS = (
    "intro|verse|pre[- ]?chorus|post[- ]?chorus|chorus|refrain|bridge|hook|interlude|instrumental|solo|outro|coda|"
    "couplet|pont|strophe|verso|estrofa|coro|estribillo|puente|refrão|strofa|ritornello|куплет|припев"
)
_HEADING = re.compile(rf"[\[(]?\s*((?:{_PARTS})(?: ?\d\d?)?)(?:\s*:[^\]]*\]|\s*[\])]?\s*:?)", re.IGNORECASE)
_CHORD = r"(?:[A-H][b#♭♯]?(?:maj|min|dim|aug|sus|add|alt|[mM\d+°ø#b♭♯(),-]|/9)*(?:/[A-H][b#♭♯]?)?|N\.?C\.?)"
CHORD = re.compile(_CHORD)
_INLINE_CHORD = re.compile(rf"\[\(?{_CHORD}\)?\]")
_BRACKETS = re.compile(r"\[[^\[\]]*\]")
_BAR_SIGN = re.compile(r"[|:./%-]+|\(?x\d+\)?")
_DIRECTIVE = re.compile(r"\{\s*([a-z_]+)(?:-\w+)?[:\s]*(.*)\}", re.IGNORECASE)
_SHORT = {"t": "title", "st": "subtitle", "c": "comment", "ci": "comment", "cb": "comment"} | {
    f"{edge[0]}o{part[0]}": f"{edge}_of_{part}"
    for edge in ("start", "end")
    for part in ("chorus", "verse", "bridge", "tab", "grid")
}
_KNOWN = ("title", "subtitle", "artist", "comment", "start_of_", "key", "chorus")
_NOT_SUNG = ("tab", "grid", "abc", "ly", "svg", "textblock")
_STANZA_ENDS = "\n"  # no row of a file is this; after an empty row, a heading still waits for its lines


@dataclass
class _Stanza:
    heading: str = ""
    lines: list[Line] = field(default_factory=list)


def heading_in(row: str) -> str:
    """`Chorus` of a row such as `[Chorus]` or `Chorus:`, and nothing of a row that is sung."""
    found = _HEADING.fullmatch(row.strip())
    return found[1] if found else ""


def read(rows: Sequence[str]) -> Words:
    rows = [row.strip() for row in rows]
    names = {"title": "", "artist": "", "subtitle": ""}
    if any(_directive(row)[0].startswith(_KNOWN) for row in rows):
        for name, value in map(_directive, reversed(rows)):
            names |= {name: value} if name in names else {}
        rows = list(_without_chordpro(rows))
    with_chords = any(len(row.split()) > 1 and _only_chords(row) for row in rows)  # else "A" or "Am" is a word
    stanzas = [_Stanza()]
    for row in rows:
        if heading := heading_in(row):
            stanzas.append(_Stanza(heading))
        elif row == _STANZA_ENDS:
            stanzas.append(_Stanza())
        elif not row:
            stanzas += [_Stanza()] * bool(stanzas[-1].lines)
        elif not (with_chords and _only_chords(row)) and (line := line_of((_INLINE_CHORD.sub("", row), None))).text:
            stanzas[-1].lines.append(line)
    return words_of(_lines(stanzas), names["title"], names["artist"] or names["subtitle"])


def _lines(stanzas: list[_Stanza]) -> list[Line]:
    """A heading with nothing under it stands for the last stanza of that name."""
    written: dict[str, list[Line]] = {}
    lines: list[Line] = []
    for stanza in stanzas:
        name = stanza.heading.casefold()
        own = written[name] = stanza.lines or (written.get(name, []) if name else [])
        lines += [replace(first, opens_stanza=True, heading=stanza.heading) for first in own[:1]] + own[1:]
        if len(lines) > 10 * limits.WORDS_LINES:  # they will be refused, and each such heading adds more
            break
    return lines


def _only_chords(row: str) -> bool:
    words = [word for word in row.split() if not _BAR_SIGN.fullmatch(word)]
    return all(CHORD.fullmatch(word) for word in words)


def _directive(row: str) -> tuple[str, str]:
    found = _DIRECTIVE.fullmatch(row)
    return (_SHORT.get(found[1].lower(), found[1].lower()), found[2].strip()) if found else ("", "")


def _without_chordpro(rows: list[str]) -> Iterator[str]:
    """The rows of a ChordPro file as plain text would have them."""
    sung, chorus = True, "Chorus"
    for row in rows:
        name, value = _directive(row)
        edge, _, part = name.partition("_of_")
        if part in _NOT_SUNG:
            sung = edge == "end"
        elif edge == "start":
            heading = heading_in(value.removeprefix("label=").strip("\"'")) or heading_in(part).capitalize()
            chorus = heading if part == "chorus" else chorus
            yield heading
        elif edge == "end":
            yield _STANZA_ENDS
        elif name == "chorus":
            yield from (chorus, _STANZA_ENDS)
        elif name.startswith("comment") and heading_in(value):
            yield value
        elif sung and not name and not row.startswith("#") and ((text := _BRACKETS.sub("", row).strip()) or not row):
            yield text
