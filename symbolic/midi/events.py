"""MIDI input as it arrives from a port, a file or a session: whole messages as bytes, with times in seconds."""

import re
from typing import Literal, NamedTuple

from chordd.symbolic.errors import ChorddError

NOTE_OFF = 0x80
NOTE_ON = 0x90
CONTROL_CHANGE = 0xB0
PROGRAM_CHANGE = 0xC0
PITCH_BEND = 0xE0
SYSEX = 0xF0
RESET_CONTROLLERS = 121
ALL_NOTES_OFF = 123
ENDS_ALL_NOTES = (120, ALL_NOTES_OFF, 124, 125, 126, 127)  # controllers: all sound off, and the mode changes

SongPosition = Literal["auto", "sixteenths", "clocks"]  # what the DAW's song position counts


class MidiEvent(NamedTuple):
    time_s: float
    data: bytes


class Note(NamedTuple):
    """One played note. `channel` counts from 1, as musicians do."""

    onset_s: float
    release_s: float  # when the key came up
    end_s: float  # when the sound stopped, pedal included
    pitch: int
    velocity: int
    channel: int
    drum: bool = False


def is_module_reset(data: bytes) -> bool:
    """Whether this is the reset message of General MIDI, GS or XG."""
    match tuple(data[:8]):
        case (0xF0, 0x41, _, 0x42, 0x12, 0x40 | 0x00, 0x00, 0x7F):
            return True
        case (0xF0, 0x7E, _, 0x09, *_) | (0xF0, 0x43, _, 0x4C, 0x00, 0x00, 0x7E, *_):
            return True
    return False


def parse_channels(text: str) -> frozenset[int]:
    """The channels in a list such as `1,3-4`."""
    channels: set[int] = set()
    for part in text.split(","):
        found = re.fullmatch(r"\s*([0-9]{1,2})\s*(?:-\s*([0-9]{1,2})\s*)?", part)
        first, last = (int(found[1]), int(found[2] or found[1])) if found else (0, 0)
        if not 1 <= first <= last <= 16:
            raise ChorddError(f"{text!r} is not a list of MIDI channels: use numbers from 1 to 16, as in 1,3-4")
        channels.update(range(first, last + 1))
    return frozenset(channels)
