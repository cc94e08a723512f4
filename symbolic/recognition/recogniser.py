"""MIDI messages in, chords out: live as they come, or over a whole take. Ports, files and sessions all come here."""

import logging
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from math import inf
from typing import Protocol

from chordd.symbolic.errors import ChorddError
from chordd.symbolic.midi.events import MidiEvent, Note
from chordd.symbolic.midi.keyboard import Voice
from chordd.symbolic.reading import ChordChange, Reading
from chordd.symbolic.recognition.learned import LearnedMidiEngine
from chordd.symbolic.recognition.rocher import RocherEngine
from chordd.symbolic.recognition.segments import Segment, Segmenter
from chordd.symbolic.rhythm.daw.transport import TRANSPORT_STATUSES
from chordd.symbolic.take import Take
from chordd.symbolic.theory.chord import Chord
from chordd.symbolic.theory.key import Key

log = logging.getLogger(__name__)


class MidiEngine(Protocol):
    def follow(self, segment: Segment) -> ChordChange | None:
        """The chord after this further segment, if the segment has any bearing on it."""

    def read(self, segments: Iterable[Segment], end_s: float) -> Reading:
        """The chords of a whole take."""


MIDI_ENGINES: dict[str, Callable[[Key | None], MidiEngine]] = {"default": LearnedMidiEngine, "rocher": RocherEngine}


def _engine(name: str, key: Key | None) -> MidiEngine:
    if name not in MIDI_ENGINES:
        raise ChorddError(f"there is no engine {name!r} for MIDI: choose {' or '.join(MIDI_ENGINES)}")
    return MIDI_ENGINES[name](key)


class MidiRecogniser:
    """Names chords as messages arrive. It has no clock: times are the caller's, in seconds, and never decrease.

    `key` fixes the key, and `channels` (from 1) chooses what is heard.
    """

    def __init__(self, engine: str = "default", key: Key | None = None, channels: Iterable[int] | None = None) -> None:
        self._engine = _engine(engine, key)
        self._segmenter = Segmenter(channels)
        self._chord: Chord | None = None
        self._stray_drums: set[int] = set()
        self.source = ""  # what warnings begin with
        self.key = key

    @property
    def deadline_s(self) -> float | None:
        """When to call `advance` if no message comes first."""
        return None if self._segmenter.deadline_s == inf else self._segmenter.deadline_s

    @property
    def sounding(self) -> tuple[int, ...]:
        """The pitches that sound, lowest first."""
        return tuple(sorted({voice.pitch for voice in self._segmenter.keyboard.sounding.values()}))

    @property
    def sounding_keys(self) -> tuple[int, ...]:
        """The note numbers that made them, before tuning and bends."""
        return tuple(key for _, key in self._segmenter.keyboard.sounding)

    def feed(self, time_s: float, data: bytes) -> list[ChordChange]:
        """Hear one whole MIDI message. Returns the changes that fell due before it."""
        segments = self._segmenter.feed(time_s, data)
        if (found := self._segmenter.keyboard.stray_drums) != self._stray_drums:
            _tell_of_drums(found - self._stray_drums, self.source)
            self._stray_drums = set(found)
        return self._follow(segments)

    def advance(self, time_s: float) -> list[ChordChange]:
        """Let time pass. Returns the changes that have fallen due."""
        return self._follow(self._segmenter.advance(time_s))

    def silence(self, time_s: float) -> list[ChordChange]:
        """Forget all notes and pedals, as when the device has gone."""
        return self._follow([self._segmenter.silence(time_s)])

    def _follow(self, segments: list[Segment]) -> list[ChordChange]:
        changes = []
        for segment in segments:
            if change := self._engine.follow(segment):
                self.key = change.key
                if change.chord != self._chord:
                    self._chord = change.chord
                    changes.append(change)
        return changes


def _tell_of_drums(channels: Iterable[int], source: str) -> None:
    for channel in sorted(channels):
        text = f"channel {channel} plays like drums, so it is left out; to choose what is heard, give --channels"
        log.warning("%s%s", source and f"{source}: ", text)


def midi_take(
    events: Sequence[MidiEvent],
    end_s: float,
    *,
    engine: str = "default",
    key: Key | None = None,
    channels: Iterable[int] | None = None,
    live: bool = False,
    source: str = "",
) -> Take:
    """The final reading of these events, or with `live` the names as the daemon would have sent them.

    Warnings begin with `source`.
    """
    channels = None if channels is None else frozenset(channels)
    voices: list[Voice] = []

    def heard(stray_drums: Iterable[int]) -> tuple[Reading, set[int]]:
        voices.clear()
        segmenter = Segmenter(channels, voices.append, stray_drums)
        segments = segments_of(events, end_s, segmenter)
        if live:  # only the notes are wanted
            deque(segments, maxlen=0)
        return _engine(engine, key).read(segments, end_s), segmenter.keyboard.stray_drums

    reading, stray_drums = heard(())
    if stray_drums:  # with hindsight they are drums from their first hit
        reading, _ = heard(stray_drums)
    if live:
        recogniser = MidiRecogniser(engine, key, channels)
        recogniser.source = source
        changes = [change for time_s, data in events for change in recogniser.feed(time_s, data)]
        reading = Reading.from_changes(changes + recogniser.advance(end_s), end_s)
    else:
        _tell_of_drums(stray_drums, source)
    return Take(
        reading,
        notes=_as_notes(voices),
        clock=tuple([event for event in events if event.data and event.data[0] in TRANSPORT_STATUSES]),
    )


def segments_of(events: Iterable[MidiEvent], end_s: float, segmenter: Segmenter) -> Iterator[Segment]:
    for time_s, data in events:
        if segments := segmenter.feed(time_s, data):
            yield from segments
    yield from segmenter.finish(end_s)


def _as_notes(voices: list[Voice]) -> tuple[Note, ...]:
    """Empties the list as it goes, so that a long take is not held twice."""
    return tuple([voices.pop().as_note() for _ in range(len(voices))][::-1])
