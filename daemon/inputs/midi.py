"""The listener for MIDI: a session starts with the first note, and lasts while notes sound."""

from collections.abc import Iterable
from dataclasses import replace

from chordd.daemon.devices.audio_host import Sound
from chordd.daemon.inputs.backlog import Backlog
from chordd.daemon.inputs.listener import Announce, Listener
from chordd.daemon.settings.schema import Settings
from chordd.daemon.store.recorder import Recorder
from chordd.daemon.store.writer import SAVE_EVERY_S, Draft
from chordd.daemon.system.status import Status
from chordd.symbolic.midi.events import CONTROL_CHANGE, NOTE_ON, MidiEvent
from chordd.symbolic.reading import ChordChange
from chordd.symbolic.recognition.recogniser import MidiRecogniser
from chordd.symbolic.rhythm.daw.transport import CLOCK

_LONGEST_HOLD_S = 120.0  # a note held longer with nothing else struck is stuck, and keeps no session going
_LATE_NOTING_S = 0.05  # how finely a session's length follows messages that are only saved
_LET_GO = tuple(bytes((CONTROL_CHANGE | channel, control, 0)) for channel in range(16) for control in (121, 123))


class MidiListener(Listener):
    source = "midi"
    status_every_s = 0.05

    def __init__(self, settings: Settings, recorder: Recorder, announce: Announce) -> None:
        super().__init__(settings, recorder, announce)
        _rehearse(settings)
        self._recogniser = MidiRecogniser(settings.engine, settings.key, settings.channels)
        self._recogniser_s = 0.0  # it may be told of a deadline just before an earlier message gets here
        self._event_s = 0.0
        self._strike_s = 0.0
        self._noted_s = 0.0
        self._sounding: tuple[int, ...] = ()
        self._backlog = Backlog()
        self._unsent: ChordChange | None = None  # a name of the past; it is owed if the recogniser stays with it

    @property
    def deadline_s(self) -> float | None:
        # While a chord is held no message comes, and yet the session grows longer.
        held_s = self._noted_s + SAVE_EVERY_S if self._recorder.draft and self._is_held(self._noted_s) else None
        deadlines = (self._recogniser.deadline_s, self._recorder.deadline_s, held_s)
        return min((time_s for time_s in deadlines if time_s is not None), default=None)

    def advance(self, now_s: float) -> None:
        if self._backlog:
            self._catch_up(now_s)
        while (due_s := self._recogniser.deadline_s) is not None and due_s <= now_s:
            self._recogniser_s = max(due_s, self._recogniser_s)
            self._tell(self._recogniser.advance(self._recogniser_s), self._strike_s)
            self._sounding = self._recogniser.sounding
            self._tell_unsent()
        if self._recogniser.deadline_s is None:
            self._tell_unsent()
        if now_s >= self._noted_s + SAVE_EVERY_S:
            self._note_sound(now_s)
        self._recorder.advance(now_s)

    def hear_midi(self, event: MidiEvent) -> None:
        self._event_s = time_s = max(event.time_s, self._event_s)  # two ports may stamp out of turn
        data = event.data
        self.advance(time_s)
        self._recogniser_s = max(time_s, self._recogniser_s)
        self._tell(self._recogniser.feed(self._recogniser_s, data), self._strike_s)
        sounding = self._sounding if data[0] == CLOCK else self._recogniser.sounding
        if len(data) == 3 and data[0] & 0xF0 == NOTE_ON and data[2] and data[1] in self._recogniser.sounding_keys:
            self._strike_s = time_s
            if self._recorder.is_full:
                self.split(time_s)
            if not self._recorder.draft:
                self._begin(time_s)
        if self._sounding and not sounding:
            self._note_sound(time_s)
        began, self._sounding = sounding and not self._sounding, sounding
        if began:
            self._note_sound(time_s)
        self._keep(MidiEvent(time_s, data))

    def hear_late_midi(self, event: MidiEvent) -> None:
        deadline_s, data = self._recorder.deadline_s, event.data
        if deadline_s is None or event.time_s >= deadline_s or self._recorder.is_full:
            self.hear_midi(event)  # only the recogniser can tell when a session begins
            return
        self._event_s = time_s = max(event.time_s, self._event_s)
        if len(data) == 3 and data[0] & 0xF0 == NOTE_ON and data[2]:
            self._strike_s = time_s
        if time_s >= self._noted_s + _LATE_NOTING_S and (self._strike_s > self._noted_s or self._is_held(time_s)):
            self._noted_s = time_s
            self._recorder.sound(time_s)
        self._backlog.add(data)
        self._keep(MidiEvent(time_s, data))

    def hear_sound(self, sound: Sound) -> None:
        """Blocks that were under way when a reload changed the source are of no use."""

    def miss_input(self) -> None:
        self.lose(self._event_s)  # note-offs may be among the lost

    def lose(self, now_s: float) -> None:
        self.advance(now_s)
        self._note_sound(now_s)
        self._event_s = self._recogniser_s = max(now_s, self._recogniser_s)
        for data in _LET_GO:  # so that the final reading hears the silence too
            self._keep(MidiEvent(self._event_s, data))
        self._tell(self._recogniser.silence(self._recogniser_s), now_s)
        self._tell_unsent()
        self._sounding = ()

    def split(self, now_s: float) -> Draft | None:
        self._note_sound(now_s)
        return super().split(now_s)

    def describe(self, status: Status, now_s: float) -> Status:
        return replace(status, key=self._recogniser.key, sounding=self._sounding, position=self._position(now_s))

    def _keep(self, event: MidiEvent) -> None:
        self._recorder.add_event(event)
        self._lead_in.feed(event)
        self._backlog.follow_pedal(event.data)

    def _catch_up(self, now_s: float) -> None:
        """Skip to the present: what still sounds is struck now, and names that fell due meanwhile are never sent."""
        self._recorder.sound(self._strike_s)
        self._recogniser_s = time_s = max(now_s, self._recogniser_s)
        changes = self._recogniser.advance(time_s)
        for data in self._backlog.take():
            changes += self._recogniser.feed(time_s, data)
        self._sounding = self._recogniser.sounding
        if changes:
            self._unsent = changes[-1]

    def _tell(self, changes: Iterable[ChordChange], cause_s: float) -> None:
        for change in changes:
            self._unsent = None
            super()._tell([change], cause_s)

    def _tell_unsent(self) -> None:
        if self._unsent:
            self._tell([replace(self._unsent, time_s=self._recogniser_s)], self._strike_s)

    def _is_held(self, time_s: float) -> bool:
        return bool(self._sounding) and time_s < self._strike_s + _LONGEST_HOLD_S

    def _note_sound(self, time_s: float) -> None:
        self._noted_s = max(time_s, self._noted_s)
        if self._is_held(time_s):
            self._recorder.sound(time_s)

    def _begin(self, time_s: float) -> None:
        clock = self._lead_in.clock(0.0, time_s)
        origin_s = clock[0].time_s if clock else time_s
        self._recorder.begin(self.source, origin_s, time_s, self.downbeat_s)
        for event in (
            *clock,
            *(MidiEvent(time_s, data) for data in self._lead_in.state(self._recogniser.sounding_keys)),
        ):
            self._recorder.add_event(event)


def _rehearse(settings: Settings) -> None:
    """Name one chord and throw it away. The first fills tables and caches, which would make it 10 ms late."""
    recogniser = MidiRecogniser(settings.engine, settings.key)
    for pitch in (48, 58, 64, 67):
        recogniser.feed(0.0, bytes((NOTE_ON, pitch, 64)))
    recogniser.advance(1.0)
