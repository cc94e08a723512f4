"""A live session's sound as Opus in Ogg, which is whole after every page, and the cap on all such files together."""

import sqlite3
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from chordd.daemon.store.sound import Recorded
from chordd.daemon.system import places

_RATE_HZ = 48000
_BITS_PER_S_AND_CHANNEL = 40_000
_PAGE_US = 60_000  # the muxer holds two pages back, and a kill loses those
_MOST_UNWRITTEN_BYTES = 4_000_000  # minutes of sound, while a disk is full
_GOES_FIRST = """SELECT id FROM sessions WHERE finished AND id NOT IN (SELECT session FROM stars)
    ORDER BY name != '' OR id IN (SELECT session FROM corrections), id"""


class CompactRecording:
    """`add` and `close` raise `OSError`. What could not be written waits for the next call."""

    def __init__(self, path: Path, first: Recorded) -> None:
        import av

        self.size = 0  # bytes in the file
        self._path, self._rate_hz = path, first.rate_hz
        self._channels = 2 if first.samples.shape[1] == 2 else 1  # more inputs than two are seldom a stereo image
        self._samples = 0
        self._unwritten = bytearray()
        sink: Any = SimpleNamespace(write=self._take)
        options = {"page_duration": str(_PAGE_US), "flush_packets": "1"}
        self._container = av.open(sink, "w", "ogg", container_options=options)
        self._layout = "stereo" if self._channels == 2 else "mono"
        self._stream = self._container.add_stream("libopus", _RATE_HZ, layout=self._layout)
        self._stream.bit_rate = _BITS_PER_S_AND_CHANNEL * self._channels

    def add(self, part: Recorded) -> None:
        """At its place: a gap before it becomes silence, and what is already there stays."""
        if len(self._unwritten) < _MOST_UNWRITTEN_BYTES:
            while (missing := part.first_sample - self._samples) > 0:
                self._encode(np.zeros((min(missing, self._rate_hz), self._channels), np.float32))
            samples = np.nan_to_num(part.samples[self._samples - part.first_sample :]).clip(-1, 1)
            self._encode(samples if self._channels == 2 else samples.mean(axis=1, keepdims=True))
        self._write()

    def close(self) -> None:
        self._container.mux(self._stream.encode(None))
        self._container.close()
        self._write()

    def _encode(self, samples: NDArray[np.float32]) -> None:
        import av

        if len(samples):
            frame = av.AudioFrame.from_ndarray(np.ascontiguousarray(samples).reshape(1, -1), "flt", self._layout)
            frame.sample_rate, frame.pts = self._rate_hz, self._samples
            self._samples += len(samples)
            self._container.mux(self._stream.encode(frame))

    def _take(self, data: bytes) -> int:
        self._unwritten += data
        return len(data)

    def _write(self) -> None:
        if self._unwritten:
            places.create_private(self._path)
            with self._path.open("r+b") as file:
                file.seek(self.size)
                file.write(self._unwritten)
            self.size += len(self._unwritten)
            self._unwritten.clear()


def make_room(database: sqlite3.Connection, cap_bytes: int, wanted_bytes: int) -> int:
    """Delete compact recordings until so much is free under the cap, and return what is free.

    The oldest go first, those of named or mended sessions last, and those of starred ones never. The sessions stay.
    """
    paths = places.compact_recording_path(0).parent.glob("*.opus")
    sizes = {int(path.stem): path.stat().st_size for path in paths if path.stem.isdecimal()}
    free_bytes = cap_bytes - sum(sizes.values())
    for (session_id,) in database.execute(_GOES_FIRST).fetchall():
        if free_bytes < wanted_bytes and session_id in sizes:
            with suppress(OSError):  # Windows keeps a file that is being played
                places.compact_recording_path(session_id).unlink()
                free_bytes += sizes[session_id]
    return free_bytes
