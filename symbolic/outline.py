"""A coarse picture of a take's sound, which the key and the form are heard in."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from chordd.symbolic.neural.layers import Floats

BANDS = 13  # half an octave each, from 41 Hz


@dataclass(frozen=True, eq=False)
class Outline:
    """One row a step. Step `n` is centred on `n / rate_hz` seconds."""

    rate_hz: float
    chroma: Floats  # (steps, 24): the pitch classes from C in the bass, and then in the treble, whatever the loudness
    bands_db: Floats  # (steps, BANDS)
    glide: Floats  # (steps,): how much the partials slide, as a singer's do


def means_between(rows: NDArray[np.floating], rate_hz: float, times_s: NDArray[np.float64]) -> Floats:
    """The mean of an outline's rows from each time to the next. The first and the last row hold beyond its ends."""
    places = times_s * rate_hz + 0.5
    whole = places.astype(np.intp).clip(0, len(rows) - 1)
    sums = np.cumsum(rows[whole.min() : whole.max() + 1], axis=0, dtype=np.float64)[whole - whole.min()].T
    sums += (places - whole - 1) * rows[whole].T
    return np.asarray((np.diff(sums) / np.maximum(np.diff(places), 1e-9)).T, np.float32)
