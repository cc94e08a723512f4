"""A MIDI channel of its own for each track. Most play on the first, where one's pedal or note-off would reach all."""

from collections import defaultdict, deque
from collections.abc import Collection
from functools import partial

from chordd.symbolic.midi.events import ALL_NOTES_OFF, CONTROL_CHANGE, NOTE_ON, RESET_CONTROLLERS, SYSEX

_DRUMS = 9
_SETTINGS_KEPT = 64


def is_strike(data: bytes, heard: Collection[int] | None) -> bool:
    """Whether it starts a note that can be part of a chord. `heard` is the setting `channels`."""
    if len(data) != 3 or data[0] & 0xF0 != NOTE_ON or not data[2]:
        return False
    return (data[0] & 0x0F) + 1 in heard if heard else data[0] & 0x0F != _DRUMS


class Channels:
    """A track keeps the channel that it plays on, unless another came first. Channels count from 0."""

    def __init__(self) -> None:
        self._given: dict[tuple[object, int], int] = {}  # by track and its own channel
        self._early: defaultdict[tuple[object, int], deque[bytes]] = defaultdict(partial(deque, maxlen=_SETTINGS_KEPT))

    def moved(self, track: object, data: bytes, heard: Collection[int] | None) -> list[bytes]:
        """What stands for one whole message. Hosts send controllers on every channel, so only a note claims one."""
        if data[0] == SYSEX:
            return [data]
        channel = data[0] & 0x0F
        key = track, channel
        if key in self._given:
            return [_on(self._given[key], data)]
        taken = set(self._given.values())
        if not is_strike(data, heard):
            if data[0] >= CONTROL_CHANGE:
                self._early[key].append(data)
            return [] if channel in taken else [data]
        free = (each for each in range(16) if each not in taken | {_DRUMS} and (not heard or each + 1 in heard))
        given = self._given[key] = next(free, channel) if channel in taken else channel
        early = self._early.pop(key, ())
        return [_on(given, each) for each in (*(early if given != channel else ()), data)]

    def let_go(self, track: object) -> list[bytes]:
        """Messages that end the track's notes and lift its pedals."""
        own = (channel for (owner, _), channel in self._given.items() if owner is track)
        return [
            bytes((CONTROL_CHANGE | each, control, 0)) for each in own for control in (RESET_CONTROLLERS, ALL_NOTES_OFF)
        ]

    def forget(self, track: object) -> None:
        for channel in range(16):
            self._given.pop((track, channel), None)
            self._early.pop((track, channel), None)


def _on(channel: int, data: bytes) -> bytes:
    return bytes((data[0] & 0xF0 | channel, *data[1:]))
