"""The scorer's chance of each root and third at each moment of a take, to hold any chart against."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from chordd.symbolic.decoding.vocabulary import TRIADS, triad_class
from chordd.symbolic.neural.layers import Floats
from chordd.symbolic.theory.chord import Chord

_SURE = 255
# For each of the decoder's triads, its column here: two for each root, the second with a minor third; then no chord.
_COLUMN = np.array([*(2 * root + (triad in ("m", "dim")) for root in range(12) for triad in TRIADS), 24])
_SUMS = _SURE * np.eye(25, dtype=np.float32)[_COLUMN]


@dataclass(frozen=True, eq=False)
class Chances:
    starts_s: NDArray[np.float64]  # (steps,)
    table: NDArray[np.uint8]  # (steps, 25)

    @classmethod
    def of(cls, starts_s: ArrayLike, triads: Floats) -> "Chances":
        """From `Evidence.triads`, and the time at which each of its steps begins."""
        return cls(np.asarray(starts_s, np.float64), np.minimum(triads @ _SUMS + 0.5, _SURE).astype(np.uint8))

    @classmethod
    def joined(cls, parts: "list[Chances]") -> "Chances":
        return cls(np.concatenate([part.starts_s for part in parts]), np.concatenate([part.table for part in parts]))

    def that(self, chord: Chord | None, times_s: NDArray[np.float64]) -> NDArray[np.float64]:
        """The chance that this chord's root and third are right, at each of these times."""
        steps = np.maximum(np.searchsorted(self.starts_s, times_s, side="right") - 1, 0)
        return np.asarray(self.table[steps, _COLUMN[triad_class(chord)]] / _SURE, np.float64)
