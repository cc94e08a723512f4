"""When a take has music in it. Times in seconds."""

import numpy as np

from chordd.symbolic.reading import Reading


class ChordTime:
    """How much of any stretch of time has a chord."""

    def __init__(self, reading: Reading) -> None:
        self._edges_s = np.array([0.0, *(span.end_s for span in reading.chords)])
        self._so_far_s = np.cumsum([0.0, *(s.end_s - s.start_s if s.chord else 0.0 for s in reading.chords)])
        self.total_s = float(self._so_far_s[-1])

    def seconds(self, start_s: float, end_s: float) -> float:
        before, after = np.interp((start_s, end_s), self._edges_s, self._so_far_s)
        return float(after - before)
