"""Rocher, Robine, Hanna and Strandh, "Dynamic Chord Analysis" (2009).

Each segment's candidates pair a compatible chord with a compatible key, Lerdahl's distance weighs the edges between
them, and the cheapest path is the analysis. Only root and mode come out. Our choices:

- Minor keys use the natural minor scale. The text says melodic, but its example of six keys for (C, E) needs natural.
- The path is the cheapest as a whole. The paper keeps each candidate's cheapest edge and names this as future work.
- Ties are common, and go to the chord whose root is lowest in the segment, then to the key nearest the chord.
"""

from collections.abc import Iterable
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from chordd.symbolic.reading import ChordChange, Reading
from chordd.symbolic.recognition.segments import Cause, Segment
from chordd.symbolic.theory.chord import Chord
from chordd.symbolic.theory.chord_types import TYPE_BY_SUFFIX
from chordd.symbolic.theory.key import KEYS, Key
from chordd.symbolic.theory.lerdahl import lerdahl_distance

Indexes = NDArray[np.intp]

# Section 2.2.2: every note must belong to the chord, and these degrees must be among the notes.
_REQUIRED_DEGREES = {
    "": "",
    "m": "",
    "7": "1 b7",
    "maj7": "1 7",
    "m7": "1 b7",
    "9": "1 5 9",
    "maj9": "1 5 9",
    "m9": "1 5 9",
    "11": "1 5 11",
    "maj11": "1 5 11",
    "m11": "1 5 11",
    "m7b5": "1 b3 b5 b7",
}
_TRIADS = tuple(Chord.of(key.tonic, "m" if key.minor else "") for key in KEYS)  # numbered like the keys
_OTHER_BASS_COST, _KEY_DISTANCE_COST = 1e-3, 1e-5  # too small to outweigh one unit of distance


def compatible_keys(classes: frozenset[int]) -> list[Key]:
    return [key for key in KEYS if classes <= key.scale]


def compatible_chords(classes: frozenset[int]) -> list[Chord]:
    """Each as its major or minor triad."""
    found = set()
    for suffix, degrees in _REQUIRED_DEGREES.items():
        chord_type = TYPE_BY_SUFFIX[suffix]
        required = {chord_type.intervals[chord_type.degrees.index(degree)] for degree in degrees.split()}
        for root in range(12):
            if required <= {(pitch - root) % 12 for pitch in classes} <= set(chord_type.intervals):
                found.add(root + 12 * ("b3" in chord_type.degrees))
    return [_TRIADS[index] for index in sorted(found)]


class _Graph:
    """The last column of the graph: candidates as `chord * 24 + key`, and the cost of the cheapest path to each."""

    def __init__(self, key: Key | None) -> None:
        self._fixed = None if key is None else np.array([key.index])
        self.candidates: Indexes = np.empty(0, np.intp)
        self.costs = np.empty(0)

    def extend(self, segment: Segment) -> Indexes | None:
        """Add a segment; returns each candidate's place in the column before, or None if no chord is known yet."""
        pitches = [voice.pitch for voice in (*segment.struck, *segment.older)]
        chords, keys = _compatible(segment.classes)
        if not len(self.candidates) and (len(segment.classes) < 2 or not len(chords)):
            return None
        # Section 2.2.3: what has no compatible value keeps those of the segment before.
        chords = chords if len(chords) else np.unique(self.candidates // 24)
        if self._fixed is not None:
            keys = self._fixed
        elif not len(keys):
            keys = np.unique(self.candidates % 24) if len(self.candidates) else np.arange(24)
        candidates = (chords[:, None] * 24 + keys).ravel()
        if len(self.candidates):
            paths = self.costs[:, None] + _distances()[self.candidates[:, None], candidates]
        else:
            paths = np.zeros((1, len(candidates)))
        chord, key = np.divmod(candidates, 24)
        costs = paths.min(axis=0) + _OTHER_BASS_COST * (chord % 12 != min(pitches) % 12)
        costs += _KEY_DISTANCE_COST * _distances()[key * 25, candidates]
        self.candidates, self.costs = candidates, costs - costs.min()
        came_from: Indexes = paths.argmin(axis=0)
        return came_from


class RocherEngine:
    def __init__(self, key: Key | None = None) -> None:
        self._key = key
        self._graph = _Graph(key)
        _distances()  # now, not on the first chord

    def follow(self, segment: Segment) -> ChordChange | None:
        if segment.cause is Cause.SILENT:
            self._graph = _Graph(self._key)
            return ChordChange(segment.known_s, None, self._key)
        if segment.cause is Cause.HELD or self._graph.extend(segment) is None:
            return None
        return self._change(segment.known_s, self._graph.candidates, int(self._graph.costs.argmin()))

    def read(self, segments: Iterable[Segment], end_s: float) -> Reading:
        changes: list[ChordChange] = []
        columns: list[tuple[float, Indexes, Indexes]] = []
        graph = _Graph(self._key)
        for segment in segments:
            if segment.cause is Cause.SILENT:
                changes += [*self._cheapest_path(columns, graph), ChordChange(segment.start_s, None)]
                graph, columns = _Graph(self._key), []
            elif segment.cause is not Cause.HELD and (came_from := graph.extend(segment)) is not None:
                columns.append((segment.start_s, graph.candidates, came_from))
        return Reading.from_changes(changes + self._cheapest_path(columns, graph), end_s)

    def _cheapest_path(self, columns: list[tuple[float, Indexes, Indexes]], graph: _Graph) -> list[ChordChange]:
        path, place = [], int(graph.costs.argmin()) if columns else 0
        for start_s, candidates, came_from in reversed(columns):
            path.append(self._change(start_s, candidates, place))
            place = int(came_from[place])
        return path[::-1]

    def _change(self, time_s: float, candidates: Indexes, place: int) -> ChordChange:
        """The method has no confidence of its own, so it is the share that one chord has of those left open."""
        chord, key = divmod(int(candidates[place]), 24)
        return ChordChange(time_s, _TRIADS[chord], self._key or KEYS[key], 1 / len(set((candidates // 24).tolist())))


@lru_cache(maxsize=4096)
def _compatible(classes: frozenset[int]) -> tuple[Indexes, Indexes]:
    chords = [_TRIADS.index(chord) for chord in compatible_chords(classes)]
    return np.array(chords, np.intp), np.array([key.index for key in compatible_keys(classes)], np.intp)


@cache
def _distances() -> NDArray[np.int8]:
    """(576, 576). Those from the two keys on C are worked out, and the rest are their transpositions."""
    table = np.empty((2, 12, 2, 12) * 2, np.int8)
    pairs = [(chord, key) for chord in _TRIADS for key in KEYS]
    from_c = [[lerdahl_distance(chord, key, *pair) for pair in pairs] for chord in _TRIADS for key in KEYS[::12]]
    block = np.array(from_c, np.int8).reshape(2, 12, 2, 2, 12, 2, 12)
    for tonic in range(12):
        table[:, :, :, tonic] = np.roll(block, tonic, axis=(1, 4, 6))
    return table.reshape(576, 576)
