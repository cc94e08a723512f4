"""Lines of words, each with its time in the take if that is known."""

import json
import unicodedata
from collections.abc import Iterable
from dataclasses import astuple, dataclass, replace
from typing import NamedTuple

from chordd.symbolic import limits
from chordd.symbolic.errors import ChorddError

_LONGEST_NAME = 200  # characters of a title, an artist or a heading
_NOT_TEXT = "\ufeff\ufffe\uffff"


class Cue(NamedTuple):
    """A word or a syllable begins at this character of its line."""

    at: int
    time_s: float


@dataclass(frozen=True)
class Line:
    """`text` is one line with no control characters. Build it with `line_of`."""

    text: str
    start_s: float | None = None
    end_s: float | None = None
    cues: tuple[Cue, ...] = ()  # in order; none if only the line is timed
    opens_stanza: bool = False
    heading: str = ""  # of the stanza that it opens: "Chorus"

    @property
    def gist(self) -> str:
        """What two lines share if they are the same words."""
        return "".join(char for char in self.text.casefold() if unicodedata.category(char)[0] in "LNM") or self.text

    def moved(self, by_s: float) -> "Line":
        if self.start_s is None:
            return self
        cues = tuple(Cue(at, round(time_s + by_s, 3)) for at, time_s in self.cues)
        end_s = None if self.end_s is None else round(self.end_s + by_s, 3)
        return replace(self, start_s=round(self.start_s + by_s, 3), end_s=end_s, cues=cues)


@dataclass(frozen=True)
class Words:
    lines: tuple[Line, ...] = ()
    title: str = ""  # as the source of the words gives them
    artist: str = ""

    def __bool__(self) -> bool:
        return bool(self.lines)

    @property
    def text(self) -> str:
        return "\n".join(line.text for line in self.lines)

    def between(self, start_s: float, end_s: float) -> "Words":
        """The lines that start in this part of the take, and those that have no time."""
        lines = (line for line in self.lines if line.start_s is None or start_s <= line.start_s < end_s)
        return replace(self, lines=tuple(lines))

    def moved(self, by_s: float) -> "Words":
        return replace(self, lines=tuple(line.moved(by_s) for line in self.lines))

    def to_json(self) -> str:
        """As the store keeps them."""
        lines = [astuple(line) for line in self.lines]
        return json.dumps({"title": self.title, "artist": self.artist, "lines": lines}, ensure_ascii=False)

    @classmethod
    def from_json(cls, text: str) -> "Words":
        kept = json.loads(text)
        lines = (
            Line(words, start_s, end_s, tuple(Cue(*cue) for cue in cues), opens_stanza, heading)
            for words, start_s, end_s, cues, opens_stanza, heading in kept["lines"]
        )
        return cls(tuple(lines), kept["title"], kept["artist"])


NO_WORDS = Words()


def line_of(*pieces: tuple[str, float | None], end_s: float | None = None) -> Line:
    """A line from its pieces as a file has them, each with the time at which it is sung. Its text may be empty."""
    text, cues = "", list[Cue]()
    for raw, time_s in pieces:
        piece = _printable(raw)
        if piece[:1] == " " and text[-1:] not in ("", " "):
            text += " "
        if not piece.strip():
            continue
        if time_s is not None:
            cues.append(Cue(len(text), round(max(time_s, cues[-1].time_s if cues else 0.0), 3)))
        text += " ".join(piece.split()) + " " * (piece[-1] == " ")
    if not cues:
        return Line(text.rstrip())
    end_s = round(end_s, 3) if end_s is not None and end_s > cues[-1].time_s else None
    return Line(text.rstrip(), cues[0].time_s, end_s, tuple(cues) if len(cues) > 1 else ())


def words_of(lines: Iterable[Line], title: str = "", artist: str = "") -> Words:
    """Without the empty lines, and within the limits."""
    kept = tuple(replace(line, heading=plain(line.heading)) for line in lines if line.text)
    if len(kept) > limits.WORDS_LINES:
        raise ChorddError(
            f"{len(kept):,} lines are over the limit of {limits.WORDS_LINES:,} for words: give those of one song"
        )
    for number, line in enumerate(kept, 1):
        if len(line.text) > limits.WORDS_LINE_CHARACTERS:
            raise ChorddError(
                f"line {number} of the words ({line.text[:20]}…) has {len(line.text):,} characters, over the limit of "
                f"{limits.WORDS_LINE_CHARACTERS}: break it into the lines that are sung"
            )
    return Words(kept, plain(title), plain(artist))


def plain(name: str) -> str:
    """A name from a file, on one line."""
    return " ".join(_printable(name).split())[:_LONGEST_NAME].strip()


def _printable(text: str) -> str:
    kept = (" " if char.isspace() or unicodedata.category(char) in ("Cc", "Cs") else char for char in text)
    return unicodedata.normalize("NFC", "".join(char for char in kept if char not in _NOT_TEXT))
