"""Which notes sound, and at what pitch, given the messages so far: keys, pedals, bends, MPE zones and drum parts."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from math import inf

from chordd.symbolic.midi.bends import Bends
from chordd.symbolic.midi.drums import DrumParts
from chordd.symbolic.midi.events import (
    ALL_NOTES_OFF,
    CONTROL_CHANGE,
    ENDS_ALL_NOTES,
    NOTE_OFF,
    NOTE_ON,
    PITCH_BEND,
    RESET_CONTROLLERS,
    SYSEX,
    Note,
)
from chordd.symbolic.midi.stray_drums import KitSpotter
from chordd.symbolic.midi.tuning import TUNING_CONTROLS, Tuning

_SUSTAIN, _SOSTENUTO = 64, 66
_PEDAL_DOWN = 64
_SYSTEM_RESET = 0xFF
_ENDS_NOTES = frozenset((_SUSTAIN, _SOSTENUTO, RESET_CONTROLLERS, *ENDS_ALL_NOTES))
_LOWEST_NOTE = 21  # a piano's; a key below it is a keyswitch
_OVERLAP_S = 0.05  # a later note-off always ends the note, so that a lost one leaves nothing stuck


@dataclass(slots=True, eq=False)
class Voice:
    """A note in progress. `channel` counts from 0."""

    onset_s: float
    pitch: int
    velocity: int
    channel: int
    drum: bool
    part: int  # the channel, or for all the channels of an MPE zone its master channel
    bend: int = 0  # the semitones of `pitch` that come from the wheel
    release_s: float = inf
    end_s: float = inf
    strikes: int = 1  # note-ons that still wait for their note-off

    @property
    def down(self) -> bool:
        return self.release_s == inf

    def as_note(self) -> Note:
        return Note(self.onset_s, self.release_s, self.end_s, self.pitch, self.velocity, self.channel + 1, self.drum)


class Keyboard:
    """`sounding` holds the pitched notes of the chosen channels (from 1), by channel and key.

    Channel 10 chosen alone is pitched, and a zone is chosen by its master. With no choice, drums on other channels are
    found as they play; `stray_drums` gives those that are known beforehand, and collects the rest.
    `on_strike` is told of every note on the chosen channels, and of every drum hit.
    """

    def __init__(
        self,
        channels: Iterable[int] | None = None,
        on_strike: Callable[[Voice], None] | None = None,
        stray_drums: Iterable[int] = (),
    ) -> None:
        self._channels = frozenset(range(16) if channels is None else (channel - 1 for channel in channels))
        self._drums = DrumParts(tenth_is_pitched=self._channels == {9})
        self.stray_drums = set(stray_drums)
        self._spotters = [KitSpotter(drums=n + 1 in self.stray_drums) for n in range(16)] if channels is None else []
        self._tuning = Tuning()
        self.bends = Bends()
        self._on_strike = on_strike
        self._caught: dict[int, set[tuple[int, int]]] = {}  # by channel: the keys under its sostenuto pedal
        self.sustained: set[int] = set()  # channels whose sustain pedal is down
        self.sounding: dict[tuple[int, int], Voice] = {}

    def feed(self, time_s: float, data: bytes) -> Voice | None:
        """Follow one message. Returns the voice that it starts, if that is among `sounding`."""
        if len(data) == 3:
            kind, channel = data[0] & 0xF0, data[0] & 0x0F
            if kind == NOTE_ON and data[2]:
                return self._strike(time_s, channel, data[1] & 0x7F, data[2] & 0x7F)
            if kind in (NOTE_ON, NOTE_OFF):
                self._release(time_s, channel, data[1] & 0x7F)
                return None
            if kind == CONTROL_CHANGE:
                self._control(time_s, channel, data[1], data[2])
                self._drums.feed(data)
            if kind == PITCH_BEND or (kind == CONTROL_CHANGE and data[1] in TUNING_CONTROLS):
                self._tune(time_s, data, self._tuning.members(channel))
        elif data and data[0] == _SYSTEM_RESET:
            self.silence(time_s)
        elif data and data[0] == SYSEX:
            self._drums.feed(data)
            self._tune(time_s, data, range(16))
        return None

    def settle(self, time_s: float, not_before_s: float) -> list[Voice]:
        """Move the notes whose bend has been held long enough by now. Call it at `bends.deadline_s`.

        Returns the voices that take their place. Those begin when the wheel arrived, but `not_before_s`. A note struck
        since that time is itself corrected.
        """
        settled, begun = self.bends.settle(time_s), []
        for place, voice in list(self.sounding.items()):
            if (arrival := settled.get(voice.channel)) and arrival.semitones != voice.bend:
                pitch = _in_range(voice.pitch - voice.bend + arrival.semitones)
                if voice.onset_s >= not_before_s:
                    voice.pitch, voice.bend = pitch, arrival.semitones
                    continue
                onset_s = max(arrival.time_s, not_before_s)
                bent = replace(voice, onset_s=onset_s, pitch=pitch, bend=arrival.semitones)
                bent.release_s = max(voice.release_s, onset_s)
                voice.release_s, voice.end_s = min(voice.release_s, onset_s), onset_s
                self.sounding[place] = bent
                begun.append(bent)
                if self._on_strike:
                    self._on_strike(bent)
        return begun

    def silence(self, time_s: float) -> None:
        """End every note, lift every pedal and let go of every wheel."""
        for channel in range(16):
            self.feed(time_s, bytes((CONTROL_CHANGE | channel, RESET_CONTROLLERS, 0)))
            self._control(time_s, channel, ALL_NOTES_OFF, 0)
        self.bends = Bends()

    def _tune(self, time_s: float, data: bytes, channels: Iterable[int]) -> None:
        self._tuning.feed(data)
        for channel in channels:
            self.bends.move(time_s, channel, self._tuning.bend(channel))

    def _strike(self, time_s: float, channel: int, key: int, velocity: int) -> Voice | None:
        part = self._tuning.parts[channel]
        drum = part == channel and (channel in self._drums.channels or self._spot_drums(time_s, channel, key))
        if drum:
            if self._on_strike:
                self._on_strike(Voice(time_s, key, velocity, channel, drum, part, release_s=time_s, end_s=time_s))
            return None
        if key < _LOWEST_NOTE or not (channel in self._channels or part in self._channels):
            return None
        bend = self.bends.at_strike(channel)
        pitch = _in_range(key + self._tuning.transpositions[channel] + bend)
        voice = Voice(time_s, pitch, velocity, channel, drum, part, bend)
        if earlier := self.sounding.get((channel, key)):
            # Sequencers overlap notes of one pitch. The first note-off is then the earlier note's.
            voice.strikes += earlier.down and earlier.onset_s < time_s
            self._end(time_s, (channel, key))
        self.sounding[channel, key] = voice
        if self._on_strike:
            self._on_strike(voice)
        return voice

    def _spot_drums(self, time_s: float, channel: int, key: int) -> bool:
        if not self._spotters or not self._spotters[channel].strike(time_s, key):
            return False
        self.stray_drums.add(channel + 1)
        for place in [place for place in self.sounding if place[0] == channel]:
            self._end(time_s, place)
        return True

    def _release(self, time_s: float, channel: int, key: int) -> None:
        voice = self.sounding.get((channel, key))
        if voice and voice.release_s == inf:
            voice.strikes -= 1
            if self._spotters:
                self._spotters[channel].release(time_s - voice.onset_s)
            if not voice.strikes or time_s - voice.onset_s > _OVERLAP_S:
                voice.release_s = time_s
                self._damp(time_s, (channel, key), voice)

    def _control(self, time_s: float, channel: int, number: int, value: int) -> None:
        if number not in _ENDS_NOTES:
            return
        if number == _SUSTAIN and value >= _PEDAL_DOWN:
            self.sustained.add(channel)
            return
        voices = {place: voice for place, voice in self.sounding.items() if channel in (voice.channel, voice.part)}
        if number in (_SUSTAIN, RESET_CONTROLLERS):
            self.sustained.discard(channel)
        if number == _SOSTENUTO and value >= _PEDAL_DOWN:
            self._caught.setdefault(channel, {place for place, voice in voices.items() if voice.down})
        elif number in (_SOSTENUTO, RESET_CONTROLLERS):
            self._caught.pop(channel, None)
        for place, voice in voices.items():
            # DAWs send all-notes-off on stop, often with the pedal still down, and mean silence by it.
            if number in ENDS_ALL_NOTES:
                self._end(time_s, place)
            elif not voice.down:
                self._damp(time_s, place, voice)

    def _damp(self, time_s: float, place: tuple[int, int], voice: Voice) -> None:
        if voice.channel in self.sustained or voice.part in self.sustained:
            return
        if not (self._caught and any(place in caught for caught in self._caught.values())):
            self._end(time_s, place)

    def _end(self, time_s: float, place: tuple[int, int]) -> None:
        voice = self.sounding.pop(place)
        voice.end_s = time_s
        if voice.release_s > time_s:
            voice.release_s = time_s


def _in_range(pitch: int) -> int:
    """Within MIDI's pitches, by octaves."""
    return pitch if 0 <= pitch < 128 else pitch % 12 + 108 * (pitch > 0)
