"""The default MIDI engine: a learned scorer per segment, then the shared decoder over chord and key."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from chordd.symbolic.decoding.chances import Chances
from chordd.symbolic.decoding.evidence import Costs, Decision, Evidence
from chordd.symbolic.decoding.final import decode
from chordd.symbolic.decoding.live import LiveDecoder
from chordd.symbolic.keys.final import with_keys
from chordd.symbolic.neural.layers import Floats, softmax
from chordd.symbolic.reading import ChordChange, Reading
from chordd.symbolic.recognition.features import Features, sounding_in
from chordd.symbolic.recognition.naming import plain_chord
from chordd.symbolic.recognition.network import KEY_OUTPUTS, shipped_network
from chordd.symbolic.recognition.rootless import BassRoots
from chordd.symbolic.recognition.segments import Cause, Segment
from chordd.symbolic.theory.chord import Chord
from chordd.symbolic.theory.key import Key

# Chosen on the development sets.
LIVE_COSTS = Costs(
    change_s=0.04,
    name_s=1.0,
    growth_s=0.3,
    onset_discount=0.8,
    odd_triad_weight=0.35,
    colour_weight=0.5,
    inversion_weight=0.6,
    foreign_bass_weight=0.3,
    no_chord_weight=0.7,
)
FINAL_COSTS = Costs(
    change_s=0.25,
    name_s=0.7,
    growth_s=0.7,
    onset_discount=0.8,
    odd_triad_weight=0.3,
    foreign_bass_weight=0.3,
    no_chord_weight=0.5,
)
_DOUBT = 3.0  # a live step counts by this power of its best chance, so a guess from a chord's first note counts little

_LIVE_STEP_S = 0.25  # live, a segment's length is not yet known
_SURE_TO_BEGIN = 0.6  # the first name after a silence has no context to go by, so it waits for this confidence
_LONGEST_STEP_S = 1.5
_CERTAIN_S = 2.0  # what a plain chord or a silence counts for: more than any change costs


class _Steps(NamedTuple):
    """The decoder's steps through a take."""

    segments: list[Segment]
    rows: list[int]  # each one's row of scores
    certain: dict[int, Chord | None]  # by step: the chords that are beyond doubt


class LearnedMidiEngine:
    def __init__(self, key: Key | None = None) -> None:
        self._fixed_key = key
        self._network = shipped_network()
        self._decoder = LiveDecoder(LIVE_COSTS, key)
        self._features = Features()
        self._roots = BassRoots()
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
            rows = self._features.rows([segment])
            outputs, self._state = self._network.live(rows, self._state)
            self._evidence = _evidence(outputs)._replace(sounding=sounding_in(rows))
            self._roots.weigh(self._evidence, 0, segment)
            self._evidence.seconds[0] *= self._evidence.triads.max() ** _DOUBT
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

    def read(self, segments: Sequence[Segment], end_s: float) -> Reading:
        struck = [segment for segment in segments if segment.struck]
        if not struck:
            return Reading.from_changes([], end_s)
        heard = self._hear(struck)
        roots = BassRoots()
        for row, segment in enumerate(struck):
            roots.weigh(heard, row, segment)
        steps = _steps(segments, heard)
        starts_s = [segment.start_s for segment in steps.segments]
        evidence = heard.at(np.array(steps.rows))
        del heard  # a kilobyte a step
        evidence.seconds[:] = np.minimum(np.diff(starts_s, append=np.inf), _LONGEST_STEP_S)
        for step, chord in steps.certain.items():
            evidence.make_certain(step, chord, _CERTAIN_S)
        decisions = decode(evidence, FINAL_COSTS)
        ends = [*(decision.step for decision in decisions[1:]), len(starts_s)]
        changes = [
            ChordChange(starts_s[step], named, None, decision.confidence, _others(decision, named))
            for decision, end in zip(decisions, ends, strict=True)
            for step, named in _names(decision, end, steps.certain)
        ]
        reading = replace(Reading.from_changes(changes, end_s), chances=Chances.of(starts_s, evidence.triads))
        return with_keys(reading, self._fixed_key, evidence.keys)

    def _hear(self, struck: Sequence[Segment]) -> Evidence:
        features, sounding = Features(), np.empty((len(struck), 12), np.bool_)
        heard = Evidence.empty(len(struck))._replace(keys=np.empty((len(struck), 24), np.float32), sounding=sounding)

        def rows_of(batch: slice) -> Floats:
            rows = features.rows(struck[batch])
            sounding[batch] = sounding_in(rows)
            return rows

        for batch, outputs in self._network.final(len(struck), rows_of):
            heard.put(batch, _evidence(outputs))
        return heard


def _evidence(outputs: Floats) -> Evidence:
    keys = softmax(outputs[:, :, KEY_OUTPUTS].transpose(0, 2, 1).reshape(len(outputs), -1))
    return Evidence.from_outputs(outputs, np.full(len(outputs), _LIVE_STEP_S, np.float32))._replace(keys=keys)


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
