"""Stream the sound of a file in blocks: through libsndfile, and through PyAV for what that cannot read."""

import logging
import os
import re
from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from io import FileIO
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile
from numpy.typing import NDArray

from chordd.symbolic.errors import ChorddError
from chordd.symbolic.limits import AUDIO_HOURS

Blocks = Generator[NDArray[np.float32], None, None]  # each of shape (samples, channels)

_BLOCK_VALUES = 1 << 17  # over all channels: long enough to make the work per block negligible
_LONGEST_S = 3600 * AUDIO_HOURS + 1.0  # codecs pad the end
_TAG_BYTES = 8192  # as much may follow the sound of an MP3 or Ogg file without being more sound
_UNKNOWN_SIZE = 0x7FFF0000  # programs that write to a pipe put a size from here up in the header

# libsndfile opens a file that is cut off without a word, except in its log.
_SIZES_IN_LOG = re.compile(r"(?:data|SSND|riff|Riff size|Data Size) *: (\d+) \(should be (\d+)\)")
_NO_END_IN_LOG = re.compile(r"end-of-stream|ended unexpectedly")

_log = logging.getLogger(__name__)


class Sound(NamedTuple):
    rate_hz: int
    blocks: Blocks
    length_s: float | None = None  # as the header has it, which may be wrong


class _Decoder(soundfile.SoundFile):  # type: ignore[misc]
    """Reads an open file or pipe once, from start to end."""

    def __init__(self, descriptor: int) -> None:
        # Given a descriptor that it cannot decode, libsndfile closes it whatever it is told, so it gets its own.
        super().__init__(os.dup(descriptor))
        self.count = 0
        self.broken = False

    @property
    def is_mp3(self) -> bool:
        """By itself or inside a WAV file."""
        return bool(self.subtype.startswith("MPEG"))

    def seekable(self) -> bool:
        """Otherwise soundfile seeks after each read, which makes an MP3 click and fails in a file that is cut off."""
        return False

    def stream(self) -> Blocks:
        while not self.broken:
            block = np.empty((_BLOCK_VALUES // self.channels, self.channels), np.float32)
            try:
                block = self.read(out=block)
            except soundfile.LibsndfileError:
                block, self.broken = block[: self._read_before_error()], True
            if not len(block):
                return
            self.count += len(block)
            yield block

    def _read_before_error(self) -> int:
        try:
            return max(int(self.tell()) - self.count, 0)
        except soundfile.LibsndfileError:
            return 0


@contextmanager
def open_sound(path: Path) -> Iterator[Sound]:
    """A file that is cut off or damaged gives what can be read of it, and a warning."""
    with ExitStack() as stack:
        try:
            file = stack.enter_context(FileIO(path))
        except OSError as error:
            raise ChorddError(f"cannot read {path}: {error.strerror}; check the name and its permissions") from error
        if path.is_file() and not path.stat().st_size:
            raise ChorddError(f"{path} is empty: record or copy it again")
        try:
            decoder = stack.enter_context(_Decoder(file.fileno()))
            sound = Sound(decoder.samplerate, _to_the_end(decoder, file, path), _length_s(decoder))
        except soundfile.LibsndfileError:
            from chordd.analysis.sound.containers import Container

            container = stack.enter_context(closing(Container(path)))
            sound = Sound(container.rate_hz, container.blocks(), container.length_s)
        if _is_surely_too_long(sound, path):
            raise _too_long(path)
        yield sound._replace(blocks=stack.enter_context(closing(_within_limits(sound, path))))


def _length_s(decoder: _Decoder) -> float | None:
    return decoder.frames / decoder.samplerate if 0 < decoder.frames < 2**62 else None


def _is_surely_too_long(sound: Sound, path: Path) -> bool:
    """A header may lie, so the file must also have sound at the limit."""
    if not sound.length_s or sound.length_s <= _LONGEST_S or not path.is_file():
        return False
    from chordd.analysis.sound.containers import has_sound_after

    return has_sound_after(path, _LONGEST_S)


def _too_long(path: Path) -> ChorddError:
    return ChorddError(
        f"{path} is longer than the limit of {AUDIO_HOURS} hours: cut it into parts in an audio editor, or with "
        "'ffmpeg -ss 0 -t 4:00:00 -i FILE part.flac'"
    )


def _within_limits(sound: Sound, path: Path) -> Blocks:
    count = 0
    with closing(sound.blocks) as blocks:
        for block in blocks:
            count += len(block)
            if count > _LONGEST_S * sound.rate_hz:
                raise _too_long(path)
            yield block
    if not count:
        raise ChorddError(f"{path} holds no sound that can be read: record or copy it again")


def _to_the_end(decoder: _Decoder, file: FileIO, path: Path) -> Blocks:
    """libsndfile stops at damage, at a joint between two streams, and at the length in a header, true or not."""
    yield from decoder.stream()
    unread = path.stat().st_size - file.tell() if file.seekable() else 0
    # A recorder that crashed leaves a length of 0; an MP3 with no length of its own gets an estimate.
    stopped = decoder.broken or (
        unread > _TAG_BYTES and (decoder.is_mp3 or decoder.format == "OGG" or not decoder.count)
    )
    read_s = decoder.count / decoder.samplerate
    if stopped and path.is_file():
        from chordd.analysis.sound.containers import Container

        with suppress(ChorddError), closing(Container(path, decoder.samplerate)) as container:
            # It also gives up on some whole Opus files, so only missing sound is damage.
            yield from container.blocks(skipped=decoder.count, expected=decoder.frames * decoder.broken)
            return
    if decoder.count and (stopped or _is_cut_off(decoder, file)):
        _log.warning("%s is cut off or damaged: read %.1f s", path, read_s)


def _is_cut_off(decoder: _Decoder, file: FileIO) -> bool:
    counted = not decoder.is_mp3 or (file.seekable() and _states_length(file))
    sizes = _SIZES_IN_LOG.findall(decoder.extra_info)
    return bool(
        (counted and decoder.count < decoder.frames < _UNKNOWN_SIZE)
        or any(int(found) + 1 < int(stated) < _UNKNOWN_SIZE for stated, found in sizes)  # one byte may be padding
        or _NO_END_IN_LOG.search(decoder.extra_info)
    )


def _states_length(mp3: FileIO) -> bool:
    """Whether the first frame, after any ID3 tag, is a Xing header."""
    mp3.seek(0)
    tag = mp3.read(10)
    mp3.seek(10 + sum(byte << 7 * place for place, byte in enumerate(tag[:5:-1])) if tag.startswith(b"ID3") else 0)
    return re.search(b"Xing|Info", mp3.read(64)) is not None
