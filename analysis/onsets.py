"""What is kept of a sound for finding its beats and its form: where its log spectrum rises, and its mel levels.

Frame `n` is centred on `n / ACCENT_RATE_HZ` seconds. Each bin is compared with the loudest of its neighbours in the
frame before, so that vibrato makes no accent (after Böck and Widmer's SuperFlux).
"""

import numpy as np
from numpy.typing import NDArray

from chordd.analysis.engine import Samples
from chordd.analysis.mel import MelBands
from chordd.analysis.sound.windows import windows_of
from chordd.symbolic.mel import MEL_BANDS
from chordd.symbolic.take import Accents

ACCENT_RATE_HZ = 50.0
_BAND_EDGES_HZ = (30, 110, 220, 440, 880, 1760, 3000, 4400)
ACCENT_BANDS = len(_BAND_EDGES_HZ) - 1
ACCENT_BYTES = ACCENT_BANDS + MEL_BANDS

_WINDOW_S = 512 / 11025
_FLOOR = 0.003  # of the recent peak: rises more than 50 dB below it count for little, whatever the input's gain
_QUIETEST_PEAK = 1e-3  # of full scale, so that hiss is not turned up into accents
_PEAK_DECAY = 0.5 ** (1 / (4 * ACCENT_RATE_HZ))  # per frame: halves in four seconds
_STEPS = 100  # a byte holds this many times the square root of the mean rise in nepers


def accents_in(rows: NDArray[np.uint8]) -> Accents:
    """From a tracker's rows. Those of a session from store 1 or 2 end after the rises."""
    mel = rows[:, ACCENT_BANDS:] if rows.shape[1] == ACCENT_BYTES else None
    return Accents(rows[:, :ACCENT_BANDS], ACCENT_RATE_HZ, mel)


class AccentTracker:
    """Follows one mono stream. How the stream is cut into blocks never changes a result."""

    def __init__(self, rate_hz: float) -> None:
        size = 2 * round(_WINDOW_S * rate_hz / 2)
        self._hop_samples = rate_hz / ACCENT_RATE_HZ
        self._window = (np.hanning(size) * 4).astype(np.float32)
        self._edges = np.minimum(np.round(np.array(_BAND_EDGES_HZ) * size / rate_hz).astype(int), size // 2)
        self._firsts = np.minimum(self._edges[:-1] - 1, self._edges[-1] - 2)
        self._widths = np.maximum(np.diff(self._edges), 1).astype(np.float32)
        self._mel = MelBands(size, rate_hz)
        self._waiting: Samples = np.zeros(size // 2, np.float32)
        self._frame = 0
        self._before = np.zeros((1, self._edges[-1] + 1), np.float32)
        self._peak = _QUIETEST_PEAK

    def feed(self, samples: Samples) -> NDArray[np.uint8]:
        """The frames that these further samples complete, of shape (frames, ACCENT_BYTES)."""
        self._waiting = waiting = np.concatenate((self._waiting, samples))
        spare = len(waiting) - len(self._window)
        if spare < 0:
            return np.zeros((0, ACCENT_BYTES), np.uint8)
        starts = ((self._frame + np.arange(int(spare / self._hop_samples) + 3)) * self._hop_samples).astype(int)
        starts -= starts[0]
        count = int(np.searchsorted(starts, spare, side="right"))
        self._frame += count
        self._waiting = waiting[starts[count] :]
        windows = windows_of(waiting, len(self._window))[starts[:count]]
        # Scaling the transform keeps numpy in single precision, which is much the quicker.
        spectra = np.abs(np.fft.rfft(windows * self._window, norm="forward"))
        return np.hstack((self._rises(spectra[:, : self._edges[-1] + 1]), self._mel.levels(spectra)))

    def _rises(self, spectra: NDArray[np.float32]) -> NDArray[np.uint8]:
        floors = np.empty((len(spectra), 1), np.float32)
        for frame, loudest in enumerate(spectra.max(axis=1).tolist()):
            self._peak = max(loudest, self._peak * _PEAK_DECAY, _QUIETEST_PEAK)
            floors[frame] = _FLOOR * self._peak
        before = np.concatenate((self._before, spectra[:-1]))
        self._before = spectra[-1:]
        widened = np.maximum(np.maximum(before[:, :-2], before[:, 2:]), before[:, 1:-1])
        rises = np.log(np.maximum((spectra[:, 1:-1] + floors) / (widened + floors), 1))
        means = np.add.reduceat(rises, self._firsts, axis=1) / self._widths
        strength: NDArray[np.uint8] = np.minimum(_STEPS * np.sqrt(means) + 0.5, 255).astype(np.uint8)
        return strength
