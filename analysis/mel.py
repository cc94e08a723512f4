"""The level of a spectrum in mel bands: what a session keeps of the sound's timbre. Its layout is fixed."""

import numpy as np
from numpy.typing import NDArray

from chordd.symbolic.mel import MEL_BANDS, MEL_SILENCE_DB

_LOWEST_HZ, _HIGHEST_HZ = 30.0, 5000.0
_LEAST_POWER = np.float32(10 ** (MEL_SILENCE_DB / 10))


class MelBands:
    """Triangles over the lines of a transform of `size` samples. Those above half the rate stay silent."""

    def __init__(self, size: int, rate_hz: float) -> None:
        corners = (np.geomspace(_LOWEST_HZ + 700, _HIGHEST_HZ + 700, MEL_BANDS + 2) - 700) * size / rate_hz
        centres, widths = corners[1:-1], (corners[2:] - corners[:-2]) / 2
        near = np.ceil(centres - widths).astype(np.intp)[:, None] + np.arange(2 * widths.max() + 1, dtype=np.intp)
        weights = 1 - abs(near - centres[:, None]) / widths[:, None]
        bands, places = np.nonzero(weights > 0)
        lines = near[bands, places]
        self._lines = np.minimum(lines, size // 2)
        self._weights = (weights[bands, places] * (lines <= size // 2)).astype(np.float32)
        self._starts = np.searchsorted(bands, np.arange(MEL_BANDS))

    def levels(self, magnitudes: NDArray[np.float32]) -> NDArray[np.uint8]:
        """From (frames, lines) to (frames, MEL_BANDS). No sum depends on how many frames come at once."""
        parts = magnitudes.take(self._lines, axis=1)
        parts *= parts
        parts *= self._weights
        powers = np.maximum(np.add.reduceat(parts, self._starts, axis=1), _LEAST_POWER)
        levels: NDArray[np.uint8] = np.minimum(10 * np.log10(powers) + (0.5 - MEL_SILENCE_DB), 255).astype(np.uint8)
        return levels
