"""Three messages of our own, which a session keeps among its MIDI events. They are part of the store's format.

Each begins with a status byte that MIDI leaves undefined. The fields that follow are big-endian.
"""

import struct
from math import isfinite
from typing import NamedTuple, Self, get_args

from chordd.symbolic.midi.events import SongPosition
from chordd.symbolic.rhythm.grid import MOST_NOTES_PER_BAR, NOTE_VALUES, Meter

DAW_POSITION = 0xF4
CLOCK_STATE = 0xF5
LAST_BAR = 9999
COUNTS_CLOCKS = (
    "the DAW's song position counts clocks, six times the standard, as Ardour's does before 7.4; chordd now reads it "
    'so. To have it right from the start, give --song-position clocks, or put song_position = "clocks" in the settings'
)

_DAW_POSITION = struct.Struct(">B?HfBBf")
_BY_PLUGIN = b"\x01"  # follows a position
_CLOCK_STATE = struct.Struct(">BB?HI")
_GAP = struct.Struct(">Bf")
_HAIR = 1e-4  # notes


def stated_meter(numerator: float, denominator: float) -> Meter | None:
    """Some programs write 7/8 as three and a half quarters."""
    if not isfinite(numerator + denominator):
        return None
    halves = 1 if numerator.is_integer() else 2
    meter = Meter(round(halves * numerator), round(halves * denominator))
    return meter if 1 <= meter.numerator <= MOST_NOTES_PER_BAR and meter.denominator in NOTE_VALUES else None


class DawPosition(NamedTuple):
    """What JACK transport or the plug-in says."""

    rolling: bool
    bar: int  # from 1
    notes: float  # since the bar line, in notes of the metre's lower number
    meter: Meter
    tempo_bpm: float  # as the DAW states it
    by_plugin: bool = False

    @property
    def quarters(self) -> float:
        """Since the bar line."""
        return 4 * self.notes / self.meter.denominator

    @property
    def sound(self) -> bool:
        """Whether it is a place in a piece of music. Any program may write JACK's fields, and some leave them wild."""
        return (
            1 <= self.bar <= LAST_BAR
            and 1 <= self.meter.numerator <= MOST_NOTES_PER_BAR
            and self.meter.denominator in NOTE_VALUES
            and 0 <= self.notes < self.meter.numerator + 2
            and isfinite(self.tempo_bpm)
            and 0 <= self.tempo_bpm < 1e4
        )

    def later(self, seconds: float) -> Self:
        """Within the same bar. A tempo counts quarter notes."""
        notes = self.notes + seconds * self.tempo_bpm / 60 * self.meter.denominator / 4
        return self._replace(notes=min(max(notes, self.notes), max(self.meter.numerator - _HAIR, self.notes)))

    def message(self) -> bytes:
        rolling, bar, notes, meter, tempo_bpm, by_plugin = self
        data = _DAW_POSITION.pack(DAW_POSITION, rolling, bar, notes, meter.numerator, meter.denominator, tempo_bpm)
        return data + _BY_PLUGIN * by_plugin

    @classmethod
    def read(cls, data: bytes) -> Self | None:
        size = _DAW_POSITION.size
        if len(data) < size or data[0] != DAW_POSITION or data[size:] not in (b"", _BY_PLUGIN):
            return None
        _, rolling, bar, notes, numerator, denominator, tempo_bpm = _DAW_POSITION.unpack_from(data)
        position = cls(rolling, bar, notes, Meter(numerator, denominator), tempo_bpm, len(data) > size)
        return position if position.sound else None


class ClockState(NamedTuple):
    """Where a MIDI clock stood when a session began, in a form that leaves open what its song position counts."""

    unit: SongPosition  # as far as it was known
    given: bool  # the user said so
    song_position: int  # the latest that was sent
    clocks_since: int

    def message(self) -> bytes:
        return _CLOCK_STATE.pack(CLOCK_STATE, get_args(SongPosition).index(self.unit), *self[1:])

    @classmethod
    def read(cls, data: bytes) -> Self | None:
        if len(data) != _CLOCK_STATE.size or data[0] != CLOCK_STATE or data[1] >= len(get_args(SongPosition)):
            return None
        _, unit, *rest = _CLOCK_STATE.unpack(data)
        return cls(get_args(SongPosition)[unit], *rest)


class Gap(NamedTuple):
    """From here on, the plug-in had to drop what it was given. It shares the status byte of `ClockState`."""

    length_s: float

    def message(self) -> bytes:
        return _GAP.pack(CLOCK_STATE, self.length_s)

    @classmethod
    def read(cls, data: bytes) -> Self | None:
        return cls(_GAP.unpack(data)[1]) if len(data) == _GAP.size and data[0] == CLOCK_STATE else None
