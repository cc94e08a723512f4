"""Unpitched parts that only a whole file gives away: by a track's name, or by a General MIDI program.

A port cannot be read this way, since there a program number is just some synthesiser's preset.
"""

import re
from operator import itemgetter

from chordd.symbolic.midi.drums import TENTH
from chordd.symbolic.midi.events import NOTE_ON, PROGRAM_CHANGE, SYSEX
from chordd.symbolic.midi.smf_track import Track

_DRUM_TRACK_NAME = re.compile(rb"(?i)(?<!steel)(?<!steel )drum(?!mer)|\bperc(ussion)?\b")
_FIRST_UNPITCHED_PROGRAM = 115  # woodblock; then drums and sound effects
_CHANNELS_IN_AN_ARRANGEMENT = 3


def merged_with_drums_on_tenth(tracks: list[Track]) -> list[list[tuple[int, bytes]]]:
    """For each port in order, its tracks' messages by tick, with unpitched notes moved to channel 10."""
    several = sum(bool(track.channels) for track in tracks) > 1  # a lone track bears the song's name
    ports: dict[bytes, list[tuple[int, bytes]]] = {}
    parts: set[tuple[bytes, int]] = set()
    for track in tracks:
        port, drums = track.port, several and len(track.channels) == 1 and _DRUM_TRACK_NAME.search(track.name)
        messages = ports.setdefault(port, [])
        messages += [(tick, _on_tenth(data)) for tick, data in track.messages] if drums else track.messages
        parts.update((port, channel) for channel in track.channels)
    for messages in ports.values():
        messages.sort(key=itemgetter(0))
        if len(parts) >= _CHANNELS_IN_AN_ARRANGEMENT:
            _move_unpitched_programs(messages)
    playing = {port for port, _ in parts}
    return [ports[port] for port in sorted(ports, key=lambda port: (port not in playing, port))]


def _move_unpitched_programs(messages: list[tuple[int, bytes]]) -> None:
    unpitched = [False] * 16
    for at, (tick, data) in enumerate(messages):
        kind, channel = data[0] & 0xF0, data[0] & 0x0F
        if kind == PROGRAM_CHANGE:
            unpitched[channel] = data[1] >= _FIRST_UNPITCHED_PROGRAM
        elif unpitched[channel] and kind == NOTE_ON and data[2]:
            messages[at] = (tick, _on_tenth(data))


def _on_tenth(data: bytes) -> bytes:
    return bytes((data[0] & 0xF0 | TENTH, *data[1:])) if data[0] < SYSEX else data
