"""Files with more than sixteen channels: each track names its port, and each port is an instrument of its own.

A recogniser knows one port. So a port whose channels are taken is played on a keyboard of its own, and the notes that
sound there, after its bends, tuning and drum parts, move to other channels.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from operator import itemgetter

from chordd.symbolic.midi.bends import HELD_S
from chordd.symbolic.midi.drums import TENTH
from chordd.symbolic.midi.events import CONTROL_CHANGE, NOTE_OFF, NOTE_ON, PITCH_BEND, SYSEX, MidiEvent
from chordd.symbolic.midi.keyboard import Keyboard, Voice
from chordd.symbolic.midi.stuck_notes import missing_releases

_PITCHED = [channel for channel in range(16) if channel != TENTH]
_SUSTAIN, _DATA_ENTRY = 64, 6
_SCOOP_S = 0.15  # a note that is bent so soon was meant at its new pitch


def on_one_port(ports: Sequence[list[MidiEvent]], end_s: float) -> list[MidiEvent]:
    """The events of all ports in order of time. The first keeps its channels, as does each with no clash."""
    events, *others = ports
    if not others:
        return events
    events, taken, guests = list(events), _channels(events), []
    for port in others:
        if taken.isdisjoint(own := _channels(port)) or not any(data[0] & 0xF0 == NOTE_ON for _, data in port):
            events += port
            taken |= own
        else:
            guests.append(port)
    used = _channels([event for event in events if event.data[0] & 0xF0 == NOTE_ON or _changes_notes(event.data)])
    changed = _channels([event for event in events if _changes_notes(event.data)])
    parts = [(port, voices) for port in guests for voices in _parts(port, end_s)]
    sharing = Counter(used)
    for port, voices in parts:
        if voices[0].drum:
            events += _notes(voices, TENTH, pedalled=False)
            continue
        part = voices[0].part
        channel = min(_PITCHED, key=lambda each: (each in changed, sharing[each], each != part))
        sharing[channel] += 1
        alone = sharing[channel] == 1 and len(used) + len(parts) <= len(_PITCHED)
        events += _pedal(port, part, channel) if alone else ()
        events += _notes(voices, channel, pedalled=not alone)
    return sorted(events, key=itemgetter(0))


def _channels(events: Sequence[MidiEvent]) -> set[int]:
    return {data[0] & 0x0F for _, data in events if data[0] < SYSEX} - {TENTH}


def _changes_notes(data: bytes) -> bool:
    """Whether a message would bend, tune or hold the notes of another part on its channel."""
    if data[0] & 0xF0 == PITCH_BEND:
        return data[1:] != b"\x00\x40"
    return data[0] & 0xF0 == CONTROL_CHANGE and data[1] in (_SUSTAIN, _DATA_ENTRY) and data[2] > 0


def _parts(port: list[MidiEvent], end_s: float) -> list[list[Voice]]:
    """The notes of each part of a port, with all its drums as one."""
    voices: list[Voice] = []
    keyboard = Keyboard(range(1, 17), voices.append)
    for time_s, data in sorted(missing_releases(port, end_s) + port, key=itemgetter(0)):
        while (due_s := keyboard.bends.deadline_s) <= time_s:
            keyboard.settle(due_s, due_s - HELD_S - _SCOOP_S)
        keyboard.feed(time_s, data)
    keyboard.silence(end_s)
    parts: dict[int | None, list[Voice]] = {}
    for voice in voices:
        parts.setdefault(None if voice.drum else voice.part, []).append(voice)
    return list(parts.values())


def _pedal(port: list[MidiEvent], part: int, channel: int) -> Iterator[MidiEvent]:
    for time_s, data in port:
        if data[:2] == bytes((CONTROL_CHANGE | part, _SUSTAIN)):
            yield MidiEvent(time_s, bytes((CONTROL_CHANGE | channel, *data[1:])))


def _notes(voices: list[Voice], channel: int, *, pedalled: bool) -> Iterator[MidiEvent]:
    """With `pedalled`, each note lasts as long as the pedal held it."""
    for voice in voices:
        end_s = voice.end_s if pedalled else voice.release_s
        yield MidiEvent(voice.onset_s, bytes((NOTE_ON | channel, voice.pitch, voice.velocity)))
        yield MidiEvent(end_s, bytes((NOTE_OFF | channel, voice.pitch, 0)))
