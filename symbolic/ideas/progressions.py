"""Progressions in the form in which they are searched: one entry for each root in turn, with the triads heard on it."""

import re
from array import array
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache

from chordd.symbolic.errors import ChorddError
from chordd.symbolic.theory.chord import Chord
from chordd.symbolic.theory.key import Key
from chordd.symbolic.theory.typed_names import read_typed

_MAJOR, _MINOR, _DIMINISHED, _AUGMENTED, _SUSPENDED, _BARE = (1 << bit for bit in range(6))
_BREAK = 12  # stands for a root, and for a step, where the playing stopped
_SHORTEST_S = 0.3  # of a chord that counts
_BREAK_S = 4.0
_FEWEST_CHORDS, _MOST_CHORDS = 2, 64
_BETWEEN_CHORDS = re.compile(r"[\s|,;>→–—]+|(?<=\S)-(?=[A-G#bIViv])|(?<=\s)-(?=\s)|(?<=^[1-7])-|(?<=-[1-7])-")
_NUMERAL = re.compile(r"[b#♭♯]?(?:[IViv]|[1-7])")


@dataclass
class Progression:
    roots: bytearray = field(default_factory=bytearray)
    triads: bytearray = field(default_factory=bytearray)  # a bit for each kind
    times_s: "array[float]" = field(default_factory=lambda: array("f"))
    _end_s: float = 0.0

    @classmethod
    def of(cls, chords: Iterable[tuple[float, float, Chord | None]]) -> "Progression":
        progression = cls()
        for each in chords:
            progression.add(*each)
        return progression

    def add(self, start_s: float, end_s: float, chord: Chord | None) -> None:
        if not chord or end_s - start_s < _SHORTEST_S:
            return
        if self.roots and start_s - self._end_s > _BREAK_S:
            self._append(_BREAK, self._end_s)
        if not self.roots or self.roots[-1] != chord.root:
            self._append(chord.root, start_s)
        self.triads[-1] |= _triad(chord)
        self._end_s = end_s

    @property
    def steps(self) -> bytes:
        """The semitones from each root to the next, which are the same in every key."""
        pairs = zip(self.roots, self.roots[1:], strict=False)
        return bytes(_BREAK if _BREAK in pair else (pair[1] - pair[0]) % 12 for pair in pairs)

    def _append(self, root: int, time_s: float) -> None:
        self.roots.append(root)
        self.triads.append(0)
        self.times_s.append(time_s)


@dataclass(frozen=True)
class Wanted:
    """A progression that somebody has typed."""

    root: int | None  # of its first chord; None in any key
    steps: bytes
    triads: bytes

    @classmethod
    def read(cls, text: str) -> "Wanted | None":
        """None unless the text is two chords or more, all in letters or all in numerals."""
        words = [word for word in _BETWEEN_CHORDS.split(text.strip()) if word]
        numerals = {bool(_NUMERAL.match(word)) and not re.match("b[1-7]$", word) for word in words}
        if len(numerals) != 1 or not _FEWEST_CHORDS <= len(words) <= _MOST_CHORDS:
            return None
        try:
            chords = [read_typed(word, Key.of(0)) for word in words]
        except ChorddError:
            return None
        typed = Progression.of((0.0, 1.0, chord) for chord in chords)
        if not typed.roots:
            return None
        return cls(None if True in numerals else typed.roots[0], typed.steps, bytes(typed.triads))

    def find(self, roots: bytes, steps: bytes, triads: bytes, start: int = 0) -> int:
        """Where it next begins in a progression, or -1. A chord with no third passes for major or minor."""
        at = steps.find(self.steps, start) if roots else -1
        while at >= 0 and not (self.root in (None, roots[at]) and self._fits(triads[at : at + len(self.triads)])):
            at = steps.find(self.steps, at + 1)
        return at

    def _fits(self, heard: bytes) -> bool:
        if heard == self.triads:
            return True
        for wanted, there in zip(self.triads, heard, strict=True):
            if wanted & ~there and (wanted not in (_MAJOR, _MINOR) or there & ~(_SUSPENDED | _BARE) or not there):
                return False
        return True


@cache
def _triad(chord: Chord) -> int:
    tones = set(chord.simplified("triads").type.intervals)
    if 4 in tones:
        return _AUGMENTED if 8 in tones else _MAJOR
    if 3 in tones:
        return _DIMINISHED if 6 in tones else _MINOR
    return _SUSPENDED if tones & {2, 5} else _BARE
