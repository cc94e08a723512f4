"""Two messages of our own, which a session keeps among its MIDI events. They are part of the store's format.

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
_CLOCK_STATE = struct.Struct(">BB?HI")


class DawPosition(NamedTuple):
    """What JACK transport says."""

    rolling: bool
    bar: int  # from 1
    notes: float  # since the bar line, in notes of the metre's lower number
    meter: Meter
    tempo_bpm: float  # as the DAW states it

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

    def message(self) -> bytes:
        rolling, bar, notes, meter, tempo_bpm = self
        return _DAW_POSITION.pack(DAW_POSITION, rolling, bar, notes, meter.numerator, meter.denominator, tempo_bpm)

    @classmethod
    def read(cls, data: bytes) -> Self | None:
        if len(data) != _DAW_POSITION.size or data[0] != DAW_POSITION:
            return None
        _, rolling, bar, notes, numerator, denominator, tempo_bpm = _DAW_POSITION.unpack(data)
        position = cls(rolling, bar, notes, Meter(numerator, denominator), tempo_bpm)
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
