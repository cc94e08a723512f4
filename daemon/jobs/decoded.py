"""Any stretch of a file's sound, just as the reader gave it when the chords were found.

Only in plain samples is a seek sure to land where reading from the start would. Other files are decoded once, in a
thread, into a temporary file that has no name. The last one is kept.
"""

import tempfile
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Protocol

import numpy as np
import soundfile
from numpy.typing import NDArray

from chordd.analysis.sound.mixdown import Mixdown
from chordd.analysis.sound.reader import open_sound
from chordd.symbolic.errors import ChorddError

Stereo = NDArray[np.int16]  # of shape (samples, 2)

_FRAME_BYTES = 4
_BLOCK_SAMPLES = 1 << 14
_PLAIN_HEADERS = (b"RIFF", b"RF64", b"riff", b"FORM", b"caff")  # WAV in its three sizes, AIFF and CAF
_PLAIN_SAMPLES = ("PCM", "FLOAT", "DOUBLE")


class Decoded(Protocol):
    rate_hz: int

    def read(self, first: int, count: int) -> Stereo:
        """Fewer samples where the sound ends."""


class _Plain:
    def __init__(self, file: soundfile.SoundFile) -> None:
        self._file = file
        self.rate_hz: int = file.samplerate

    def read(self, first: int, count: int) -> Stereo:
        self._file.seek(min(first, self._file.frames))
        blocks = self._file.blocks(_BLOCK_SAMPLES, frames=count, dtype="float32", always_2d=True)
        return np.concatenate([np.zeros((0, 2), np.int16), *_in_stereo(blocks, self.rate_hz)])


class _Spooled:
    def __init__(self, path: Path) -> None:
        self.rate_hz = 0
        self.failure: Exception | None = None
        self._file = tempfile.TemporaryFile(dir=path.parent)  # noqa: SIM115 (the temporary folder may be in memory)
        self._count, self._done = 0, False
        self._changed = threading.Condition()
        threading.Thread(target=self._decode, args=(path,), daemon=True).start()
        self.read(0, 1)

    def read(self, first: int, count: int) -> Stereo:
        with self._changed:
            self._changed.wait_for(lambda: self._done or self._count >= first + count)
            if self.failure and self._count < first + count:
                raise self.failure
            self._file.seek(min(first, self._count) * _FRAME_BYTES)
            return np.frombuffer(self._file.read(count * _FRAME_BYTES), np.int16).reshape(-1, 2)

    def close(self) -> None:
        with self._changed:
            self._done = True
            self._file.close()

    def _decode(self, path: Path) -> None:
        try:
            with open_sound(path) as sound:
                self.rate_hz = sound.rate_hz
                for block in _in_stereo(sound.blocks, sound.rate_hz):
                    with self._changed:
                        if self._done:
                            return
                        self._file.seek(self._count * _FRAME_BYTES)
                        self._file.write(block.tobytes())
                        self._count += len(block)
                        self._changed.notify_all()
        except (ChorddError, OSError) as error:
            self.failure = error
        finally:
            with self._changed:
                self._done = True
                self._changed.notify_all()


_kept: dict[tuple[Path, int, int], _Spooled] = {}  # by the file, its size and the time of its last change


@contextmanager
def decoded(path: Path) -> Iterator[Decoded]:
    """Raises `ChorddError` or `OSError`."""
    if (file := _open_plain(path)) is not None:
        with file:
            yield _Plain(file)
        return
    status = path.stat()
    name = (path, status.st_size, status.st_mtime_ns)
    if name not in _kept or _kept[name].failure:
        while _kept:
            _kept.popitem()[1].close()
        _kept[name] = _Spooled(path)
    yield _kept[name]


def _open_plain(path: Path) -> soundfile.SoundFile | None:
    with path.open("rb") as start:
        if start.read(4) not in _PLAIN_HEADERS:
            return None
    with suppress(soundfile.LibsndfileError):
        file = soundfile.SoundFile(path)
        if file.subtype.startswith(_PLAIN_SAMPLES) and file.frames:
            return file
        file.close()
    return None


def _in_stereo(blocks: Iterable[NDArray[np.float32]], rate_hz: int) -> Iterator[Stereo]:
    """More than two channels are mixed to one, as they are for naming the chords."""
    mixdowns: dict[int, Mixdown] = {}
    for block in blocks:
        sound = np.nan_to_num(block).clip(-1, 1)
        if (channels := sound.shape[1]) > 2:
            mixdown = mixdowns.get(channels) or mixdowns.setdefault(channels, Mixdown(rate_hz, channels))
            sound = mixdown.feed(sound).clip(-1, 1)[:, None]
        yield np.broadcast_to(sound * 32767, (len(sound), 2)).astype(np.int16)
