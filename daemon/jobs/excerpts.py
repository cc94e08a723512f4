"""Parts of a session's take, each as if it had been played alone. Their times count from their own starts."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from functools import cached_property
from math import floor
from operator import itemgetter

from chordd.daemon.jobs.files import is_score
from chordd.daemon.store.excerpts import stored_playing, stored_sound
from chordd.daemon.store.imports import copy_trouble
from chordd.daemon.store.lead_in import LeadIn
from chordd.daemon.store.sessions import Session
from chordd.daemon.store.sound import Chunk
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.ideas.span import Span
from chordd.symbolic.midi.events import CONTROL_CHANGE, NOTE_OFF, NOTE_ON, PITCH_BEND, MidiEvent, Note, parse_channels
from chordd.symbolic.midi.keyboard import Keyboard
from chordd.symbolic.midi.smf import read_midi_file
from chordd.symbolic.song.findings import Findings
from chordd.symbolic.take import Take
from chordd.symbolic.theory.key import Key

_EARLY_S = 0.08  # what is struck so little before a bar line belongs to the bar after it
_LINGERS_S = 0.25  # a note from before the part that stops this soon is the last chord's tail
_LONGEST_HOLD_S = 120.0
_DRUM_CHANNEL = 9


class MidiSource:
    def __init__(self, session: Session, findings: Findings) -> None:
        self.session = session
        self.take = Take(findings.reading, notes=findings.notes)
        self.is_score = bool(session.imported) and is_score(session.file)

    def start_s(self, wanted_s: float) -> float:
        return wanted_s

    def takes(self, parts: Iterable[Span]) -> Iterator[Take]:
        """The parts are in order."""
        from chordd.symbolic.recognition.recogniser import midi_take

        session, parts = self.session, list(parts)
        channels = parse_channels(session.channels) if session.channels else None
        for part, events in zip(parts, self.events(parts), strict=True):
            yield midi_take(events, part.length_s, engine=session.engine, key=_given_key(session), channels=channels)

    def events(self, parts: Iterable[Span]) -> Iterator[list[MidiEvent]]:
        """Behind the state of the controllers, and the notes that already sound. The parts are in order."""
        lead_in, reached = LeadIn(), 0
        bends: dict[int, bytes] = {}
        for start_s, end_s in parts:
            first = self._index(start_s - _EARLY_S)
            for event in self._playing[reached:first]:
                if event.data[0] >= CONTROL_CHANGE:
                    lead_in.feed(event)
                if event.data[0] & 0xF0 == PITCH_BEND:
                    bends[event.data[0]] = event.data
            reached = max(first, reached)
            head = [*lead_in.state(()), *bends.values(), *self._sounding(lead_in.state(()), start_s)]
            own = (
                MidiEvent(max(time_s - start_s, 0.0), data)
                for time_s, data in self._playing[first : self._index(end_s)]
                if time_s < end_s - _EARLY_S or not _strikes(data)
            )
            yield [*(MidiEvent(0.0, data) for data in head), *own]

    def _sounding(self, state: list[bytes], start_s: float) -> Iterator[bytes]:
        """A note that only the pedal holds is struck and let go."""
        keyboard, lingered = Keyboard(range(1, 17)), start_s + _LINGERS_S
        earlier = self._playing[self._index(start_s - _LONGEST_HOLD_S) : self._index(start_s - _EARLY_S)]
        for time_s, data in (*(MidiEvent(0.0, data) for data in state), *earlier):
            keyboard.feed(time_s, data)
        held = [(place, voice, voice.down) for place, voice in keyboard.sounding.items()]
        for time_s, data in self._playing[self._index(start_s - _EARLY_S) : self._index(lingered)]:
            keyboard.feed(time_s, data)
        for (channel, key), voice, down in held:
            if voice.end_s > lingered:
                yield bytes((NOTE_ON | channel, key, voice.velocity))
                yield from () if down else (bytes((NOTE_OFF | channel, key, 0)),)

    def _index(self, time_s: float) -> int:
        return bisect_left(self._playing, time_s, key=itemgetter(0))

    @cached_property
    def _playing(self) -> list[MidiEvent]:
        """A score has no messages, and those of a lost copy are gone: there the kept notes stand in."""
        if not self.session.imported:
            return stored_playing(self.session)
        if self.is_score or copy_trouble(self.session):
            return sorted(event for note in self.take.notes for event in _as_events(note))
        return [event for event in read_midi_file(self.session.file).events if event.data]


class SoundSource:
    def __init__(self, session: Session, findings: Findings) -> None:
        from chordd.analysis.onsets import accents_in
        from chordd.analysis.recogniser import audio_engine

        self.session = session
        self._whole = stored_sound(session)
        self.take = Take(findings.reading, accents=accents_in(self._whole.accents))
        engine = audio_engine(session.engine)
        self._frame_s, self._frame_bytes = engine.hop_samples / engine.rate_hz, engine.frame_bytes

    def start_s(self, wanted_s: float) -> float:
        """A part begins with a whole frame."""
        return floor(wanted_s / self._frame_s + 1e-6) * self._frame_s

    def takes(self, parts: Iterable[Span]) -> Iterator[Take]:
        from chordd.analysis.recogniser import audio_take

        for chunk in map(self.chunk, parts):
            yield audio_take(chunk.frames, chunk.accents, engine=self.session.engine, key=_given_key(self.session))

    def chunk(self, part: Span) -> Chunk:
        from chordd.analysis.onsets import ACCENT_RATE_HZ

        if self._whole.frames.shape[1] != self._frame_bytes:
            raise ChorddError(f"session {self.session.id} was heard in a form that is no longer read: import its sound")
        frames = self._whole.frames[slice(*(round(time_s / self._frame_s) for time_s in part))]
        accents = self._whole.accents[slice(*(round(time_s * ACCENT_RATE_HZ) for time_s in part))]
        return Chunk(0.0, 0, 0, frames, accents)


def source_of(session: Session, findings: Findings) -> MidiSource | SoundSource:
    return SoundSource(session, findings) if session.source == "audio" else MidiSource(session, findings)


def _given_key(session: Session) -> Key | None:
    return Key.parse(session.given_key) if session.given_key else None


def _strikes(data: bytes) -> bool:
    return data[0] & 0xF0 == NOTE_ON and data[-1] > 0


def _as_events(note: Note) -> tuple[MidiEvent, MidiEvent]:
    channel = _DRUM_CHANNEL if note.drum else note.channel - 1
    on, off = bytes((NOTE_ON | channel, note.pitch, note.velocity)), bytes((NOTE_OFF | channel, note.pitch, 0))
    return MidiEvent(note.onset_s, on), MidiEvent(max(note.end_s, note.onset_s + 1e-3), off)
