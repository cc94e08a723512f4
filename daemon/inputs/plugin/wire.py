"""The messages between plug-in and daemon. `plugin/wire.hpp` is the other side. Numbers are little-endian.

The plug-in opens with `GREETING`. Each later message of its is a row of blocks. The daemon answers in words: `chord`
with the labels of what sounds, or `REFUSED`.
"""

import struct
from collections.abc import Iterator
from enum import IntEnum
from math import isfinite
from typing import NamedTuple

from chordd.symbolic.reading import ChordChange
from chordd.symbolic.theory.chord_types import CHORD_TYPES
from chordd.symbolic.theory.names import NO_CHORD
from chordd.symbolic.theory.pitch import note_name
from chordd.symbolic.theory.spelling import spell

GREETING = b"chordd plug-in 1"
REFUSED = b"refused"
LONGEST_MESSAGE = 17 << 20  # bytes: a little more than the plug-in's whole queue

# A host's plain editor can show only labels that are built into the plug-in.
_NOTES = tuple(note_name(fifths) for fifths in range(-8, 13))
ROOTS = (NO_CHORD, *_NOTES)
TYPES = ("-", *(each.suffix or "major" for each in CHORD_TYPES))
BASSES = ("-", *(f"/{note}" for note in _NOTES))

BLOCK = struct.Struct("<Qq4d2f2iI2H2I")
EVENT = struct.Struct("<2H")
SAMPLE_BYTES = 4

_LONGEST_BLOCK = 8192  # frames
_RATES_HZ = (8000, 768000)
_MOST_CHANNELS = 2
_LAST_FRAME = 1 << 48  # years of sound, and still exact as a float


class Flag(IntEnum):
    PLAYING = 1
    FRESH = 2  # the host has switched the plug-in on anew, so no earlier note still sounds
    LOST = 4  # blocks before this one did not fit into the queue
    BAR_AND_BEAT = 8  # LV2's way to state a position
    MUTED = 16  # its sound did not fit into the queue


class MalformedError(ValueError):
    """Its text completes "it sent ..."."""


class Block(NamedTuple):
    """What the host gave the plug-in in one call. A silent one in which nothing happened may be left out.

    The position is as the host states it, and may be anything.
    """

    frame: int  # counted by the plug-in, through stops and jumps
    project_frame: int
    rate_hz: float
    beats: float  # quarter notes from the project's start; with `BAR_AND_BEAT`, notes from the bar line
    bar_line: float  # the latest, in quarter notes; NaN if it is not stated
    tempo_bpm: float
    numerator: float  # 0 if there is no position
    denominator: float
    bar: int  # from 1; 0 if it is not stated
    age: int  # frames since the position held
    frames: int
    flags: int
    channels: int  # 0 for silence
    events: list[tuple[int, bytes]]  # the frame within the block, and a MIDI message
    pcm: bytes  # float32, one channel after the other

    @property
    def playing(self) -> bool:
        return bool(self.flags & Flag.PLAYING)


def read_blocks(message: bytes) -> Iterator[Block]:
    at = 0
    while at < len(message):
        if len(message) - at < BLOCK.size:
            raise MalformedError("a block that is cut off")
        *head, count, event_bytes = BLOCK.unpack_from(message, at)
        frame, project_frame, rate_hz, *_, frames, _, channels = head
        if not (isfinite(rate_hz) and _RATES_HZ[0] <= rate_hz <= _RATES_HZ[1]):
            raise MalformedError(f"a sample rate of {rate_hz:g}")
        if not 0 < frames <= _LONGEST_BLOCK or channels > _MOST_CHANNELS or frame > _LAST_FRAME:
            raise MalformedError(f"a block of {frames} frames and {channels} channels at frame {frame}")
        events_at = at + BLOCK.size
        sound_at = events_at + event_bytes
        at = sound_at + frames * channels * SAMPLE_BYTES
        if at > len(message):
            raise MalformedError("a block that is cut off")
        head[1] = project_frame if abs(project_frame) <= _LAST_FRAME else 0
        yield Block._make((*head, _events(message[events_at:sound_at], count, frames), message[sound_at:at]))


def _events(data: bytes, count: int, frames: int) -> list[tuple[int, bytes]]:
    events, at = [], 0
    while at + EVENT.size <= len(data):
        offset, size = EVENT.unpack_from(data, at)
        at += EVENT.size + size
        if not size or offset >= frames:
            raise MalformedError("an event that is empty or outside its block")
        events.append((offset, data[at - size : at]))
    if at != len(data) or len(events) != count:
        raise MalformedError("events that do not add up")
    return events


def chord_message(change: ChordChange | None) -> bytes:
    if not change or not (chord := change.chord):
        return b"chord"
    root, bass = spell(chord, change.key)
    suffix = chord.type.suffix if chord.type in CHORD_TYPES else chord.type.family
    return f"chord {note_name(root)} {suffix or 'major'} {f'/{note_name(bass)}' if bass != root else '-'}".encode()
