"""The default MIDI engine: a learned scorer per segment, then the shared decoder over chord and key."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from math import inf
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chordd.symbolic.decoding.chances import Chances
from chordd.symbolic.decoding.evidence import Costs, Decision, Evidence
from chordd.symbolic.decoding.final import decode
from chordd.symbolic.decoding.live import LiveDecoder
from chordd.symbolic.keys.final import with_keys
from chordd.symbolic.neural.layers import Floats, softmax
from chordd.symbolic.reading import ChordChange, Reading
from chordd.symbolic.recognition.columns import expected_in, sounding_in
from chordd.symbolic.recognition.features import Features
from chordd.symbolic.recognition.naming import plain_chord
from chordd.symbolic.recognition.network import KEY_OUTPUTS, shipped_network
from chordd.symbolic.recognition.segments import Cause, Segment
from chordd.symbolic.recognition.take_features import take_rows
from chordd.symbolic.theory.chord import Chord
from chordd.symbolic.theory.key import Key

# From `benchmarks.midi_costs`, on the development sets.
LIVE_COSTS = Costs(
    change_s=0.05,
    name_s=0.62,
    growth_s=0.3,
    onset_discount=0.8,
    odd_triad_weight=0.35,
    inversion_weight=0.6,
    foreign_bass_weight=0.3,
    no_chord_weight=0.7,
)
FINAL_COSTS = Costs(
    change_s=0.19,
    name_s=0.7,
    growth_s=0.7,
    onset_discount=0.85,
    odd_triad_weight=0.3,
    foreign_bass_weight=0.24,
    no_chord_weight=0.2,
)
_DOUBT = 2.4  # a live step counts by this power of its best chance, so a guess from a chord's first note counts little
_PER_HOLDING_PART = 3.0  # chosen, like that power, on the development sets

_LIVE_STEP_S = 0.25  # live, a segment's length is not yet known
_SURE_TO_BEGIN = 0.6  # the first name after a silence has no context to go by, so it waits for this confidence
_LONGEST_STEP_S = 1.5
_CERTAIN_S = 2.0  # what a plain chord or a silence counts for: more than any change costs
_PASSAGE, _CONTEXT = 4096, 192  # segments: so many are read at once, with so many of their neighbours on each side


class _Steps(NamedTuple):
    """The decoder's steps through a take."""

    segments: list[Segment]
    rows: list[int]  # each one's row of scores
    certain: dict[int, Chord | None]  # by step: the chords that are beyond doubt


class LearnedMidiEngine:
    def __init__(self, key: Key | None = None, live: Costs = LIVE_COSTS, final: Costs = FINAL_COSTS) -> None:
        self._fixed_key, self._final_costs = key, final
        self._network = shipped_network()
        self._decoder = LiveDecoder(live, key)
        self._features = Features()
        self._state: Floats | None = None
        self._evidence: Evidence | None = None
        self._chord: Chord | None = None
        self._decided: Chord | None = None  # the decoder's own name for it, which has a type of the table
        self._heard: set[int] = set()  # pitch classes since the silence
        self._expects_chord = True  # after a silence or among block chords, one note alone names nothing

    def follow(self, segment: Segment) -> ChordChange | None:
        if segment.cause is Cause.SILENT:
            self._decoder.forget_chord()
            self._chord, self._decided, self._heard, self._expects_chord = None, None, set(), True
            return ChordChange(segment.known_s, None, self._decoder.key)
        if segment.cause is Cause.STRUCK:
            self._evidence = self._hear(segment)
            best = self._evidence.triads.item(self._evidence.triads.argmax())
            self._evidence.seconds[0] = _LIVE_STEP_S * best**_DOUBT * _say(segment)
            if self._chord is None:
                self._heard |= segment.classes
            if self._expects_chord and len(segment.classes if self._chord else self._heard) == 1:
                self._expects_chord = self._chord is None
                self._decoder.listen(self._evidence)
                return None
            self._expects_chord = segment.chordal
        if (evidence := self._evidence) is None:
            return None
        if plain := plain_chord(segment, evidence.triads[0], evidence.onsets[0]) if segment.plain else None:
            evidence.make_certain(0, plain, _CERTAIN_S)
        elif not segment.struck:
            return None
        ((_, chord, key, confidence, _),) = self._decoder.follow(evidence)
        if self._chord is None and confidence < _SURE_TO_BEGIN:
            return None
        if plain or chord != self._decided:
            self._chord, self._decided = plain or chord, chord
        return ChordChange(segment.known_s, self._chord, key, confidence)

    def read(self, segments: Iterable[Segment], end_s: float) -> Reading:
        changes: list[ChordChange] = []
        chances, keys = [], []
        for passage, from_s, until_s in _passages(segments):
            found, starts_s, evidence = self._read(passage)
            first, end = (bisect_left(found, time_s, key=attrgetter("time_s")) for time_s in (from_s, until_s))
            changes += [replace(found[first - 1], time_s=from_s)] * (first > 0) + found[first:end]
            own = slice(bisect_left(starts_s, from_s), bisect_left(starts_s, until_s))
            chances.append(Chances.of(starts_s[own], evidence.triads[own]))
            keys += [] if evidence.keys is None else [evidence.keys[own]]
        reading = Reading.from_changes(changes, end_s)
        if not chances:
            return reading
        reading, all_keys = replace(reading, chances=Chances.joined(chances)), np.concatenate(keys)
        del chances, keys  # 50 MB for a day
        return with_keys(reading, self._fixed_key, all_keys)

    def _read(self, segments: Sequence[Segment]) -> tuple[list[ChordChange], list[float], Evidence]:
        """The changes in one passage, and the start and the evidence of each of the decoder's steps."""
        struck = [segment for segment in segments if segment.struck]
        heard = self._hear_all(struck)
        steps = _steps(segments, heard)
        starts_s = [segment.start_s for segment in steps.segments]
        evidence = heard.at(np.array(steps.rows))
        evidence.seconds[:] = np.minimum(np.diff(starts_s, append=np.inf), _LONGEST_STEP_S)
        for step, chord in steps.certain.items():
            evidence.make_certain(step, chord, _CERTAIN_S)
            if chord is None:  # the decoder's distrust of no chord is not meant for a silence
                evidence.lean(step, None, 1.0)
                evidence.seconds[step] /= self._final_costs.no_chord_weight
        decisions = decode(evidence, self._final_costs)
        ends = [*(decision.step for decision in decisions[1:]), len(starts_s)]
        changes = [
            ChordChange(starts_s[step], named, None, decision.confidence, _others(decision, named))
            for decision, end in zip(decisions, ends, strict=True)
            for step, named in _names(decision, end, steps.certain)
        ]
        return changes, starts_s, evidence

    def _hear(self, segment: Segment) -> Evidence:
        rows = self._features.rows([segment])
        outputs, self._state = self._network.live(rows, self._state)
        return _evidence(outputs, sounding_in(rows) | expected_in(rows))

    def _hear_all(self, struck: Sequence[Segment]) -> Evidence:
        rows = take_rows(struck)
        return _evidence(self._network.final(rows), sounding_in(rows))


def _passages(segments: Iterable[Segment]) -> Iterator[tuple[list[Segment], float, float]]:
    """Stretches that overlap, each with the times between which it speaks. They bound the memory of a long take."""
    rest, from_s = iter(segments), -inf
    passage = list(islice(rest, _PASSAGE))
    while passage:
        more = list(islice(rest, _PASSAGE))
        until_s = passage[-_CONTEXT].start_s if more else inf
        if any(segment.struck for segment in passage):
            yield passage, from_s, until_s
        passage, from_s = more and passage[-2 * _CONTEXT :] + more, until_s


def _say(segment: Segment) -> float:
    """A live step counts for less the more parts merely hold on through it. Otherwise a band changes too cheaply."""
    holding = len({voice.part for voice in segment.older} - {voice.part for voice in segment.struck})
    return 1 / (1 + _PER_HOLDING_PART * max(holding - 0.5, 0))


def _evidence(outputs: Floats, sounding: NDArray[np.bool_]) -> Evidence:
    """The caller fills in the seconds."""
    keys = softmax(outputs[:, :, KEY_OUTPUTS].transpose(0, 2, 1).reshape(len(outputs), -1))
    return Evidence.from_outputs(outputs, np.empty(len(outputs), np.float32), keys, sounding)


def _names(decision: Decision, end: int, certain: dict[int, Chord | None]) -> list[tuple[int, Chord | None]]:
    """The names within one span of the decoder's, each with its first step. A plain chord keeps its every tone."""
    plain = [(step, found) for step in range(decision.step, end) if (found := certain.get(step))]
    return [(decision.step, plain[0][1]), *plain[1:]] if plain else [(decision.step, decision.chord)]


def _is_one_note(segments: list[Segment]) -> bool:
    return bool(segments) and len(first := segments[0].classes) == 1 and all(each.classes == first for each in segments)


def _others(decision: Decision, chord: Chord | None) -> tuple[Chord, ...]:
    if chord is decision.chord:
        return decision.alternatives
    return tuple(other for other in (decision.chord, *decision.alternatives) if other and other != chord)


def _steps(segments: Sequence[Segment], heard: Evidence) -> _Steps:
    steps = kept, rows, certain = _Steps([], [], {})
    row, phrase_start = -1, 0
    silent = Cause.SILENT
    for segment in segments:
        if segment.struck:
            row += 1
        if not segment.plain and segment.cause is not silent:  # nearly always
            if segment.struck:
                kept.append(segment)
                rows.append(row)
            continue
        plain = plain_chord(segment, heard.triads[row], heard.onsets[row]) if segment.plain else None
        if plain and segment.cause is Cause.HELD:
            # A chord built up note by note has its full name from the first of them.
            step = len(kept) - 1
            while step >= 0 and kept[step].struck and set(kept[step].struck) <= set(segment.older):
                certain[step], step = plain, step - 1
        if segment.cause is Cause.SILENT:
            if _is_one_note(kept[phrase_start:]):
                certain |= dict.fromkeys(range(phrase_start, len(kept)))  # one note is no chord
            phrase_start = len(kept)
        if plain or segment.cause is Cause.SILENT:
            certain[len(kept)] = plain
        elif segment.cause is not Cause.STRUCK:
            continue
        kept.append(segment)
        rows.append(max(row, 0))
    return steps
