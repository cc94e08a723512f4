"""What the listeners for MIDI and for sound share. Each joins a recogniser to the recorder. Times are the loop's."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from typing import ClassVar

from chordd.daemon.devices.audio_host import Sound
from chordd.daemon.settings.schema import Settings
from chordd.daemon.store.lead_in import LeadIn
from chordd.daemon.store.recorder import Recorder
from chordd.daemon.store.writer import Draft
from chordd.daemon.system.status import Position, Source, Status
from chordd.symbolic.midi.events import MidiEvent
from chordd.symbolic.reading import ChordChange

Announce = Callable[[ChordChange, float], None]
"""Takes a change, and the time of the input that decided it."""


class Listener(ABC):
    source: ClassVar[Source]
    status_every_s: ClassVar[float]
    status_patience_s: ClassVar[float] = 0.0  # how long a status that is due waits for input to wake the loop

    def __init__(self, settings: Settings, recorder: Recorder, announce: Announce) -> None:
        self._settings = settings
        self._recorder = recorder
        self._announce = announce
        self._lead_in = LeadIn(settings.meter, settings.song_position)
        self.downbeat_s: float | None = None  # of the metronome, if it runs
        self.overruns = 0

    @property
    @abstractmethod
    def deadline_s(self) -> float | None:
        """When to call `advance` if no input comes first."""

    @abstractmethod
    def advance(self, now_s: float) -> None:
        """Let time pass."""

    @abstractmethod
    def hear_midi(self, event: MidiEvent) -> None:
        """Take a message from the input port."""

    def hear_late_midi(self, event: MidiEvent) -> None:
        """Take a message that is too old to be named. It must be kept, and quickly."""
        self.hear_midi(event)

    @abstractmethod
    def hear_sound(self, sound: Sound) -> None:
        """Take a block from the audio input."""

    @abstractmethod
    def miss_input(self) -> None:
        """Some input has been dropped at this point."""

    @abstractmethod
    def lose(self, now_s: float) -> None:
        """The source has gone: nothing sounds any more."""

    @abstractmethod
    def describe(self, status: Status, now_s: float) -> Status:
        """The status with this listener's part filled in."""

    def split(self, now_s: float) -> Draft | None:
        """End the session, if one is running."""
        return self._recorder.end()

    def take_over(self, other: "Listener") -> None:
        """Go on from where the DAW stood for another listener."""
        self._lead_in = other._lead_in

    def _tell(self, changes: Iterable[ChordChange], cause_s: float) -> None:
        for change in changes:
            self._announce(change, cause_s)
            self._recorder.chord(change)

    def _position(self, time_s: float) -> Position | None:
        return self._lead_in.position(time_s)
