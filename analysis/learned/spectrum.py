"""From sound to frames: two log-frequency spectra, a sharp slow one and a blurred quick one, 25 times a second.

Both windows lean toward the newest samples, so that a new chord shows early. There are three bins to a semitone, the
middle one in tune at A=440. Sessions store these frames, so their layout is fixed: byte 0 is the level of the strongest
bin, and each further byte says how many steps its bin lies below the bin before it, modulo 256, which packs well.
"""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from chordd.analysis.engine import Frames, Samples
from chordd.analysis.sound.windows import windows_of
from chordd.symbolic.neural.layers import Floats

RATE_HZ = 11025
HOP_SAMPLES = 441
HOP_S = HOP_SAMPLES / RATE_HZ
BINS_PER_SEMITONE = 3
RANGE_DB = 60.0  # below the strongest bin of the frame
QUIETEST_DB = -120.0  # below full scale
SILENT_DB = -100.0  # likewise: nothing at all, as from a DAW that has stopped

_STEP_DB = 2.5  # as fine as fits these frames into 20 MB an hour
_LEVEL_STEP_DB = 0.625
_BATCH_FRAMES = 64  # keeps the transforms in the processor's cache


class Band(NamedTuple):
    pitches: range  # MIDI numbers
    rise_samples: int
    fall_samples: int
    fft_samples: int

    @property
    def bins(self) -> int:
        return len(self.pitches) * BINS_PER_SEMITONE


SLOW = Band(range(28, 106), rise_samples=3328, fall_samples=768, fft_samples=4096)
QUICK = Band(range(48, 102), rise_samples=1088, fall_samples=192, fft_samples=2048)
FRAME_BYTES = 1 + SLOW.bins + QUICK.bins

_SLOW_LINES = SLOW.fft_samples // 2 + 1
_LEAST_POWER = np.float32(10 ** ((QUIETEST_DB - RANGE_DB) / 10))


class Spectra(NamedTuple):
    levels_db: Floats  # (frames,): the strongest bin, against full scale
    bins_db: Floats  # (frames, slow and quick bins): against the strongest, so from -RANGE_DB to 0


class FrontEnd:
    """Follows one stream. No sum here depends on how many frames are made at once, so blocks never change a byte."""

    def __init__(self) -> None:
        self._pending = np.zeros(SLOW.fft_samples - HOP_SAMPLES, np.float32)

    def frames(self, samples: Samples) -> Frames:
        sound = self._pending = np.concatenate((self._pending, samples), dtype=np.float32)
        if len(sound) < SLOW.fft_samples:
            return np.empty((0, FRAME_BYTES), np.uint8)
        windows = windows_of(sound, SLOW.fft_samples, HOP_SAMPLES)
        self._pending = sound[len(windows) * HOP_SAMPLES :].copy()
        if len(windows) <= _BATCH_FRAMES:
            return _pack(windows)
        return np.concatenate([_pack(windows[at : at + _BATCH_FRAMES]) for at in range(0, len(windows), _BATCH_FRAMES)])


def unpack(frames: Frames) -> Spectra:
    steps = np.add.accumulate(frames[:, 1:], 1, np.uint8)
    return Spectra(frames[:, 0] * np.float32(_LEVEL_STEP_DB) + QUIETEST_DB, steps * np.float32(-_STEP_DB))


def _pack(windows: Floats) -> Frames:
    """Live, the cost is in the number of calls to numpy, so both bands go through each step together."""
    slow_window, quick_window, lines, weights, starts = _tables()
    spectra: NDArray[Any] = np.empty((len(windows), _SLOW_LINES + QUICK.fft_samples // 2 + 1), np.complex64)
    # Scaling the transforms keeps numpy in single precision, which is much the quicker.
    np.fft.rfft(windows * slow_window, norm="forward", out=spectra[:, :_SLOW_LINES])
    quick = windows[:, -len(quick_window) :] * quick_window
    np.fft.rfft(quick, QUICK.fft_samples, norm="forward", out=spectra[:, _SLOW_LINES:])
    parts = spectra.take(lines, axis=1).view(np.float32)
    parts *= parts
    parts *= weights
    bins = np.log10(np.maximum(np.add.reduceat(parts, starts, axis=1), _LEAST_POWER))
    bins *= np.float32(10 / _STEP_DB)
    levels = np.maximum.reduce(bins, 1, initial=QUIETEST_DB / _STEP_DB, keepdims=True)
    frames = np.empty((len(windows), FRAME_BYTES), np.uint8)
    frames[:, 1:] = np.rint(np.minimum(levels - bins, np.float32(RANGE_DB / _STEP_DB)))
    frames[:, 2:] -= frames[:, 1:-1]
    frames[:, 0] = [min(round((level * _STEP_DB - QUIETEST_DB) / _LEVEL_STEP_DB), 255) for (level,) in levels.tolist()]
    return frames


@cache
def _tables() -> tuple[Floats, Floats, NDArray[np.intp], Floats, NDArray[np.intp]]:
    """Each band's window, and `_triangles` for both, with each line's real and imaginary part side by side."""
    (slow_lines, slow_weights, slow_starts), (lines, weights, starts) = _triangles(SLOW), _triangles(QUICK)
    return (
        _window(SLOW),
        _window(QUICK),
        np.r_[slow_lines, _SLOW_LINES + lines],
        np.r_[slow_weights, weights].repeat(2),
        2 * np.r_[slow_starts, len(slow_lines) + starts],
    )


def _window(band: Band) -> Floats:
    """Two halves of Hann windows, scaled so that a full-scale sine reads 0 dB."""
    rise, fall = band.rise_samples, band.fall_samples
    window = np.concatenate((np.hanning(2 * rise)[:rise], np.hanning(2 * fall)[fall:]))
    return np.asarray(2 * band.fft_samples * window / window.sum(), np.float32)


def _triangles(band: Band) -> tuple[NDArray[np.intp], Floats, NDArray[np.intp]]:
    """The lines of the transform that each bin sums, their weights, and where each bin's share of them starts."""
    pitches = band.pitches.start + (np.arange(band.bins) - 1) / BINS_PER_SEMITONE
    centres = 440 * 2 ** ((pitches - 69) / 12) * band.fft_samples / RATE_HZ
    widths = np.maximum(centres * (2 ** (1 / 12 / BINS_PER_SEMITONE) - 1), 1)
    near = np.ceil(centres - widths).astype(np.intp)[:, None] + np.arange(2 * widths.max() + 1, dtype=np.intp)
    weights = 1 - np.abs(near - centres[:, None]) / widths[:, None]
    bins, places = np.nonzero(weights > 0)
    return near[bins, places], weights[bins, places].astype(np.float32), np.searchsorted(bins, np.arange(band.bins))
