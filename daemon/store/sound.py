"""What a session keeps of sound: the engine's frames, the accents, and with `--record` the sound itself."""

import sqlite3
import struct
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chordd.daemon.system import places

Rows = NDArray[np.uint8]  # shape (rows, bytes in a row)

_SHAPES = struct.Struct("<4I")
_WAV_HEADER = struct.Struct("<4sI8sIHHIIHH4sI")
_LONGEST_CHUNK_S = 120.0
_SAMPLE_BYTES = 3
_LARGEST_SAMPLE = 2**23 - 1
_LARGEST_WAV_BYTES = 2**32 - 1


class Chunk(NamedTuple):
    """A moment of sound. Its first frame and first accent are numbered from the session's start."""

    time_s: float
    first_frame: int
    first_accent: int
    frames: Rows
    accents: Rows


class Recorded(NamedTuple):
    first_sample: int  # from the session's start
    rate_hz: int
    samples: NDArray[np.float32]  # shape (samples, channels)


def pack(frames: Rows, accents: Rows) -> bytes:
    packer = zlib.compressobj(strategy=zlib.Z_RLE)  # spectra repeat no strings: this packs as well, six times as fast
    data = _SHAPES.pack(*frames.shape, *accents.shape) + frames.tobytes() + accents.tobytes()
    return packer.compress(data) + packer.flush()


def insert_chunks(database: sqlite3.Connection, session_id: int, chunks: Sequence[Chunk]) -> None:
    database.executemany(
        "INSERT INTO sound VALUES (?, ?, ?, ?, ?)",
        ((session_id, s.first_frame, s.first_accent, s.time_s, pack(s.frames, s.accents)) for s in chunks),
    )


def unpack(packed: bytes) -> tuple[Rows, Rows]:
    data = zlib.decompress(packed)
    frame_count, frame_bytes, accent_count, bands = _SHAPES.unpack_from(data)
    frames, accents = np.split(np.frombuffer(data, np.uint8, offset=_SHAPES.size), [frame_count * frame_bytes])
    return frames.reshape(frame_count, frame_bytes), accents.reshape(accent_count, bands)


def join(parts: Sequence[tuple[int, Rows]], first: int) -> Rows:
    """The rows from number `first` on, out of parts that each give their own first number. A gap is zeros."""
    last_number, last_rows = parts[-1]
    joined = np.zeros((max(last_number + len(last_rows) - first, 0), last_rows.shape[1]), np.uint8)
    for number, rows in parts:
        kept = rows[max(first - number, 0) :]
        start = max(number - first, 0)
        joined[start : start + len(kept)] = kept
    return joined


def split(whole: Chunk, length_s: float) -> list[Chunk]:
    """A whole take in chunks of a few minutes, so that reading it back never needs it twice in memory."""
    count = int(length_s / _LONGEST_CHUNK_S) + 1
    frames, accents = ([len(rows) * n // count for n in range(count + 1)] for rows in (whole.frames, whole.accents))
    return [
        Chunk(
            length_s * n / count,
            frames[n],
            accents[n],
            whole.frames[frames[n] : frames[n + 1]],
            whole.accents[accents[n] : accents[n + 1]],
        )
        for n in range(count)
    ]


def merge(chunks: Sequence[Chunk]) -> Chunk:
    first = chunks[0]
    frames = join([(one.first_frame, one.frames) for one in chunks], first.first_frame)
    accents = join([(one.first_accent, one.accents) for one in chunks], first.first_accent)
    return first._replace(frames=frames, accents=accents)


def record(path: Path, part: Recorded) -> None:
    """Write samples at their place in a 24-bit WAV file, which is whole after every call. A repeat does no harm."""
    channels = part.samples.shape[1]
    width = channels * _SAMPLE_BYTES
    scaled = (np.nan_to_num(part.samples).clip(-1, 1) * _LARGEST_SAMPLE).round().astype("<i4").reshape(-1, 1)
    data = scaled.view(np.uint8)[:, :_SAMPLE_BYTES].tobytes()
    size = part.first_sample * width + len(data)
    if _WAV_HEADER.size + size > _LARGEST_WAV_BYTES:
        raise OSError("a WAV file holds no more than 4 GB")
    layout = (16, 1, channels, part.rate_hz, part.rate_hz * width, width, 8 * _SAMPLE_BYTES)
    places.create_private(path)
    with path.open("r+b") as file:
        file.seek(_WAV_HEADER.size + part.first_sample * width)
        file.write(data)
        file.seek(0)
        file.write(_WAV_HEADER.pack(b"RIFF", _WAV_HEADER.size - 8 + size, b"WAVEfmt ", *layout, b"data", size))
