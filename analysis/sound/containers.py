"""The sound of M4A files, of videos, and of whatever else FFmpeg's libraries can decode, through PyAV.

Importing PyAV takes time and memory, so this module is imported only when a file needs it.
"""

import logging
from collections.abc import Generator, Iterator
from contextlib import suppress
from itertools import chain, groupby, islice
from pathlib import Path

import av
import numpy as np
from numpy.typing import NDArray

from chordd.symbolic.errors import ChorddError

_BLOCK_SAMPLES = 1 << 16
_LEAST_GAP_S = 0.1  # between a frame's stamp and the sound so far: less is rounding, or a codec's delay
_LONGEST_GAP_S = 600.0  # more is a jump of the clock
_PACKETS_PAST_A_SEEK = 5000  # a seek lands on a key frame of the picture, up to a minute early
_SHORT_BY_S = 1.0  # a file that ends this much before the length it states is cut off
_SILENT = 1e-4  # of full scale; dither stays below it
_GUESSED_LENGTHS = ("aac", "mp3", "ogg", "wav")  # the formats whose length may come from the bit rate

_log = logging.getLogger(__name__)


class Container:
    """The main sound track of a file, at its own rate unless another is given."""

    def __init__(self, path: Path, rate_hz: int | None = None) -> None:
        self._path = path
        try:
            self._file = open_container(path)
        except av.FFmpegError:
            raise ChorddError(f"{path} is damaged or is not audio: give a file such as WAV, MP3 or M4A") from None
        tracks = [track for track in self._file.streams.audio if track.codec_context and track.rate]
        if not tracks:
            self.close()
            raise ChorddError(f"{path} has no sound track that can be read: export its sound as WAV, MP3 or M4A")
        self._track = track = _main_track(path, tracks)
        self.rate_hz: int = rate_hz or track.rate
        self.length_s = self._file.duration / av.time_base if self._file.duration else None
        self._start_s = max((self._file.start_time or 0) / av.time_base, 0)
        self._damaged = False

    def close(self) -> None:
        self._file.close()

    def blocks(self, skipped: int = 0, *, expected: int = 0) -> Generator[NDArray[np.float32], None, None]:
        """Of shape (samples, channels), after so many samples. Damage, or fewer than expected, gets one warning."""
        count = 0
        for block in self._converted():
            if count + len(block) > skipped:
                yield block[max(skipped - count, 0) :]
            count += len(block)
        if count and (self._damaged or count < max(expected, (self._stated_s() - _SHORT_BY_S) * self.rate_hz)):
            _log.warning("%s is cut off or damaged: read %.1f s", self._path, count / self.rate_hz)

    def _stated_s(self) -> float:
        """The track's length, where the file really states it."""
        track = self._track
        if self._file.format.name in _GUESSED_LENGTHS:
            return 0.0
        if track.duration and track.time_base:
            return float(track.duration * track.time_base)
        return (self.length_s or 0.0) if len(self._file.streams) == 1 else 0.0

    def _converted(self) -> Iterator[NDArray[np.float32]]:
        """A stream may change its format on the way, and may leave gaps, which become silence."""
        time_s = 0.0
        for (gaps_s, *_), run in groupby(self._frames(), lambda each: (each[0], *_format_of(each[1]))):
            frames = (frame for _, frame in run)
            first = next(frames)
            channels = first.layout.nb_channels
            for left in range(round((gaps_s - time_s) * self.rate_hz), 0, -_BLOCK_SAMPLES):
                yield np.zeros((min(left, _BLOCK_SAMPLES), channels), np.float32)
            time_s = gaps_s
            resampler = av.AudioResampler("flt", first.layout, self.rate_hz, frame_size=_BLOCK_SAMPLES)
            try:
                for frame in chain([first], frames, [None]):
                    for converted in resampler.resample(frame):
                        yield np.asarray(converted.to_ndarray(), np.float32).reshape(-1, channels)
            except av.FFmpegError:
                self._damaged = True

    def _frames(self) -> Iterator[tuple[float, av.AudioFrame]]:
        """Each frame that can be decoded, with the length of all gaps before it."""
        sound_s = gaps_s = 0.0
        for packet in self._packets():
            try:
                frames = self._track.decode(packet)
            except av.FFmpegError:
                self._damaged = True
                continue
            for frame in frames:
                late_s = 0.0 if frame.time is None else frame.time - self._start_s - sound_s - gaps_s
                if _LEAST_GAP_S < late_s < _LONGEST_GAP_S and self._file.format.name not in _GUESSED_LENGTHS:
                    gaps_s += late_s
                sound_s += frame.samples / frame.sample_rate
                frame.pts = None
                yield gaps_s, frame

    def _packets(self) -> Iterator["av.Packet[av.AudioStream]"]:
        try:
            yield from self._file.demux(self._track)
        except (av.FFmpegError, IndexError):  # PyAV gives the second for a track that first shows in mid-file
            self._damaged = True


def _main_track(path: Path, tracks: list[av.AudioStream]) -> av.AudioStream:
    """The default one, unless it is silent: screen recorders and cameras write a track for each input, used or not."""
    ranked = sorted(tracks, key=lambda track: not track.disposition & av.stream.Disposition.default)
    return next((track for track in ranked if len(ranked) == 1 or not _is_silent(path, track.index)), ranked[0])


def _is_silent(path: Path, index: int) -> bool:
    resampler = av.AudioResampler("flt")
    with suppress(av.FFmpegError, IndexError, ValueError), open_container(path) as file:
        for frame in file.decode(next(track for track in file.streams.audio if track.index == index)):
            if any(np.abs(each.to_ndarray()).max() > _SILENT for each in resampler.resample(frame)):
                return False
        return True
    return False


def has_sound_after(path: Path, time_s: float) -> bool:
    try:
        with open_container(path) as file:
            time_s += (file.start_time or 0) / av.time_base
            file.seek(round(time_s * av.time_base))
            packets = islice(file.demux(audio=0), _PACKETS_PAST_A_SEEK)
            return any(each.pts and each.time_base and each.pts * each.time_base > time_s for each in packets)
    except (av.FFmpegError, IndexError):
        return False


def open_container(path: Path) -> "av.container.InputContainer":
    """A playlist must not make the libraries fetch anything."""
    return av.open(f"file:{path}", options={"protocol_whitelist": "file"}, metadata_errors="ignore")


def _format_of(frame: av.AudioFrame) -> tuple[str, str, int]:
    return frame.format.name, frame.layout.name, frame.sample_rate
