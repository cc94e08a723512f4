"""What recognisers hand on: chord changes while the music plays, and a reading of a whole take. Times in seconds."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from chordd.symbolic.theory.chord import Chord, Detail
from chordd.symbolic.theory.harte import harte_label
from chordd.symbolic.theory.key import Key
from chordd.symbolic.theory.names import chord_name

if TYPE_CHECKING:
    from chordd.symbolic.decoding.chances import Chances
    from chordd.symbolic.outline import Outline


class _Named:
    chord: Chord | None
    key: Key | None

    @property
    def name(self) -> str:
        """The chord's name in ASCII, spelled for the key: `Bb7`, or `N.C.`."""
        return chord_name(self.chord, self.key)

    @property
    def harte(self) -> str:
        return harte_label(self.chord, self.key)


@dataclass(frozen=True)
class ChordChange(_Named):
    """From `time_s` on, this chord holds. `confidence` is the chance, 0 to 1, that its root and triad are right."""

    time_s: float
    chord: Chord | None
    key: Key | None = None
    confidence: float = 1.0
    alternatives: tuple[Chord, ...] = field(default=(), compare=False)  # the next-best names, in a final reading


@dataclass(frozen=True)
class ChordSpan(_Named):
    start_s: float
    end_s: float
    chord: Chord | None
    key: Key | None = None
    confidence: float = 1.0
    alternatives: tuple[Chord, ...] = field(default=(), compare=False)  # the next-best names, in a final reading


@dataclass(frozen=True)
class KeySpan:
    start_s: float
    end_s: float
    key: Key


@dataclass(frozen=True)
class Reading:
    """The chords of a take from time 0 to its end, with no gaps and no two neighbours alike."""

    chords: tuple[ChordSpan, ...]
    chances: "Chances | None" = field(default=None, compare=False, repr=False)  # a learned scorer's, with hindsight
    outline: "Outline | None" = field(default=None, compare=False, repr=False)  # likewise, of sound

    @classmethod
    def from_changes(cls, changes: Iterable[ChordChange], end_s: float) -> "Reading":
        """Join changes, in time order, into spans. What lies before the first is no chord."""
        starts = [ChordChange(0.0, None)]
        for change in changes:
            if change.time_s >= end_s:
                break
            if change.time_s <= starts[-1].time_s:
                change = replace(change, time_s=starts.pop().time_s)
            if not starts or change.chord != starts[-1].chord:
                starts.append(change)
        ends = [*(change.time_s for change in starts[1:]), end_s]
        spans = (
            ChordSpan(c.time_s, end, c.chord, c.key, c.confidence, c.alternatives)
            for c, end in zip(starts, ends, strict=True)
        )
        return cls(tuple(span for span in spans if span.end_s > span.start_s))

    @property
    def end_s(self) -> float:
        return self.chords[-1].end_s if self.chords else 0.0

    @property
    def keys(self) -> tuple[KeySpan, ...]:
        """The keys in turn. One lasts through silence until the next begins."""
        starts: list[tuple[float, Key]] = []
        for span in self.chords:
            if span.key and (not starts or span.key != starts[-1][1]):
                starts.append((span.start_s, span.key))
        ends = [*(start for start, _ in starts[1:]), self.end_s]
        return tuple(KeySpan(start, end, key) for (start, key), end in zip(starts, ends, strict=False))

    @property
    def main_key(self) -> Key | None:
        """The key that holds longest."""
        seconds: dict[Key, float] = {}
        for span in self.keys:
            seconds[span.key] = seconds.get(span.key, 0.0) + span.end_s - span.start_s
        return max(seconds, key=seconds.__getitem__, default=None)

    def simplified(self, detail: Detail) -> "Reading":
        if detail == "full":
            return self
        changes = []
        for span in self.chords:
            chord = span.chord and span.chord.simplified(detail)
            others = dict.fromkeys(other.simplified(detail) for other in span.alternatives)
            alternatives = tuple(other for other in others if other != chord)
            changes.append(ChordChange(span.start_s, chord, span.key, span.confidence, alternatives))
        return replace(Reading.from_changes(changes, self.end_s), chances=self.chances, outline=self.outline)

    def between(self, start_s: float, end_s: float) -> tuple[ChordSpan, ...]:
        """The spans that sound in this time, whole."""
        first = bisect_right(self.chords, start_s, key=lambda span: span.end_s)
        return self.chords[first : bisect_left(self.chords, end_s, key=lambda span: span.start_s)]

    def chord_at(self, time_s: float) -> Chord | None:
        if not 0 <= time_s < self.end_s:
            return None
        return self.chords[bisect_right(self.chords, time_s, key=lambda span: span.start_s) - 1].chord
