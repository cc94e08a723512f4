"""What a plug-in sends, made without one."""

from math import nan

from chordd.daemon.inputs.plugin import wire
from chordd.daemon.inputs.plugin.wire import Block, Flag

RATE_HZ = 48000
FRAMES = 480  # a hundredth of a second
_QUIET = Block(0, 0, RATE_HZ, 0.0, nan, 120.0, 4.0, 4.0, 0, 0, FRAMES, Flag.PLAYING, 0, [], b"")


def block(**fields):
    return _QUIET._replace(**fields)


def played(own_s, project_s, seconds, events=(), pcm=b"", flags=Flag.PLAYING):
    """Blocks at 120 bpm in 4/4, from a time of the plug-in's own and one of the project, which `events` have."""
    blocks = []
    for step in range(0, round(seconds * RATE_HZ), FRAMES):
        at = round(project_s * RATE_HZ) + step
        frames = ((round(time_s * RATE_HZ) - at, bytes.fromhex(data)) for time_s, data in events)
        own = [(frame, data) for frame, data in frames if 0 <= frame < FRAMES]
        place = at if flags & Flag.PLAYING else 0
        fields = {"frame": round(own_s * RATE_HZ) + step, "project_frame": place, "beats": 2 * place / RATE_HZ}
        blocks.append(block(**fields, events=own, flags=flags, channels=2 * bool(pcm), pcm=pcm))
    return blocks


def packed(blocks):
    data = b""
    for *head, events, pcm in blocks:
        midi = b"".join(wire.EVENT.pack(frame, len(message)) + message for frame, message in events)
        data += wire.BLOCK.pack(*head, len(events), len(midi)) + midi + pcm
    return data
