"""The events of one track of a Standard MIDI File."""

from dataclasses import dataclass, field

from chordd.symbolic import limits
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.midi.events import NOTE_ON, SYSEX

_ESCAPE, _META, _NAME, _DEVICE, _PORT, _END_OF_TRACK = 0xF7, 0xFF, 0x03, 0x09, 0x21, 0x2F
_SYSTEM_DATA_BYTES = {0xF1: 1, 0xF2: 2, 0xF3: 1}
_MOST_REMEMBERED = 1 << 16  # kinds of message

TAKE_A_PART = "export a part of it from your DAW"


@dataclass
class Track:
    end_tick: int
    messages: list[tuple[int, bytes]] = field(default_factory=list)  # tick, message
    metas: list[tuple[int, int, bytes]] = field(default_factory=list)  # tick, type, body
    channels: set[int] = field(default_factory=set)  # those with notes, from 0

    @property
    def name(self) -> bytes:
        return next((body for _, kind, body in self.metas if kind == _NAME), b"")

    @property
    def port(self) -> bytes:
        """Its number, or else the name of its device. A track that gives neither is on the first."""
        given = {kind: body for _, kind, body in reversed(self.metas) if kind in (_PORT, _DEVICE)}
        return given.get(_PORT) or given.get(_DEVICE) or b"\0"


class TrackReader:
    """Reads the tracks of one file, and stops as soon as they are over a limit. `warnings` tells what was mended."""

    def __init__(self) -> None:
        self.warnings: dict[str, None] = {}  # a set that keeps its order
        self._notes = 0
        self._events = 0
        self._known: dict[int, bytes] = {}  # equal messages share one object, which saves time and memory

    def read(self, data: bytes, first_tick: int) -> Track:
        """Read as far as the bytes go."""
        track = Track(first_tick)
        try:
            self._read_events(data, track)
        except IndexError:
            self.warnings["a track is cut off; what comes before the cut was read"] = None
        return track

    def _read_events(self, data: bytes, track: Track) -> None:
        """One loop on local names, with no call for a plain message: it runs a million times for a day of music."""
        at, tick, notes, events = 0, track.end_tick, self._notes, self._events
        running = 0  # it outlives SysEx and meta events here, as many sequencers assume
        keep, known, channels, most_notes = track.messages.append, self._known, track.channels, limits.MIDI_NOTES
        try:
            for events in range(self._events + 1, limits.MIDI_MESSAGES + 1):  # noqa: B007 (read below)
                if (delta := data[at]) < 0x80:
                    at += 1
                else:
                    delta, at = _quantity(data, at)
                tick += delta
                if (status := data[at]) >= SYSEX or not (running or status & 0x80):
                    if (at := self._read_other(data, at, tick, track)) < 0:
                        return
                    continue
                if status & 0x80:
                    running, at = status, at + 1
                if 0xC0 <= running < 0xE0:  # program and pressure have one data byte
                    code, at = running << 16 | data[at] << 8, at + 1
                else:
                    code, at = running << 16 | data[at] << 8 | data[at + 1], at + 2
                keep((tick, known.get(code) or self._message(code)))
                if running & 0xF0 == NOTE_ON:
                    channels.add(running & 0x0F)
                    if code & 0xFF and (notes := notes + 1) > most_notes:
                        raise ChorddError(f"over the limit of {most_notes:,} notes; {TAKE_A_PART}")
            raise ChorddError(f"over the limit of {limits.MIDI_MESSAGES:,} messages; {TAKE_A_PART}")
        finally:
            track.end_tick, self._notes, self._events = tick, notes, events

    def _message(self, code: int) -> bytes:
        message = code.to_bytes(3)[: 2 if 0xC0 <= code >> 16 < 0xE0 else 3]
        if code & 0x8080:
            self.warnings["data bytes over 127 were read as 127"] = None
            message = bytes((message[0], *(min(value, 127) for value in message[1:])))
        if len(self._known) < _MOST_REMEMBERED:
            self._known[code] = message
        return message

    def _read_other(self, data: bytes, at: int, tick: int, track: Track) -> int:
        """The place after this event, or -1 at the end of the track."""
        status = data[at]
        if status == _META:
            kind = data[at + 1]
            if kind == _END_OF_TRACK:
                return -1
            body, at = _counted(data, at + 2)
            track.metas.append((tick, kind, body))
            return at
        if status in (SYSEX, _ESCAPE):
            body, at = _counted(data, at + 1)
            if status == SYSEX:
                track.messages.append((tick, bytes((SYSEX,)) + body))
            return at
        skipped = "messages that do not belong in a file" if status & 0x80 else "data bytes with no status"
        self.warnings[f"{skipped} were skipped"] = None
        return at + 1 + _SYSTEM_DATA_BYTES.get(status, 0)


def _quantity(data: bytes, at: int) -> tuple[int, int]:
    """A variable-length number of at most four bytes, and the place after it."""
    value = data[at]
    if value < 0x80:
        return value, at + 1
    value &= 0x7F
    for place in range(at + 1, at + 4):
        value = value << 7 | data[place] & 0x7F
        if data[place] < 0x80:
            break
    return value, place + 1


def _counted(data: bytes, at: int) -> tuple[bytes, int]:
    length, at = _quantity(data, at)
    if at + length > len(data):
        raise IndexError
    return data[at : at + length], at + length
