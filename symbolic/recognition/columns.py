"""What the learned scorer is told about each struck segment, from the past alone. Trained weights depend on this.

A row holds `PER_CLASS` numbers for each pitch class from C, then `OVERALL` numbers. `features` makes rows one by one as
the music comes, `take_features` makes those of a whole passage at once, and a test holds the two together.
"""

from bisect import bisect_left

import numpy as np
from numpy.typing import NDArray

from chordd.symbolic.neural.layers import Floats
from chordd.symbolic.recognition import recall

PER_CLASS = 21 + recall.PER_CLASS
OVERALL = 16 + recall.OVERALL
WIDTH = 12 * PER_CLASS + OVERALL

(
    SOUNDING,
    DOWN,
    STRUCK,  # more for each doubling
    FRESHNESS,  # of its newest sounding note
    DEPTH,  # of its lowest sounding note
    STRUCK_DEPTH,
    BASS,
    DOWN_BASS,
    STRUCK_BASS,
    TOP,
    ACCENT,  # velocity against the recent mean
    IN_CHORD_PART,  # held by a part that holds other notes too
    IN_STRUCK_CHORD,  # by how many notes its part strikes with it
    BY_STEP,  # struck a tone or semitone from its part's last notes
    REPEATED,  # how lately its very pitch was struck
    PART_HEIGHT,  # -1 if struck by the lowest of several parts, 1 if by the highest
    WAS_DOWN,  # the share of the last segment for which its key stayed down
    RECENT,  # traces that fade at the rates below
    RECENT_LOW,
    LONG_AGO,
    DOUBLED,  # by how many further notes it sounds
    RECALLED,  # the first of `recall`'s
) = range(PER_CLASS - recall.PER_CLASS + 1)
RECENT_S, RECENT_LOW_S, LONG_AGO_S = 0.7, 1.2, 25.0
REPEATED_S, PART_RESTS_S = 2.0, 4.0

_EXPECTED = 0.6  # of at most 2
_BASS_STRIKES_KEPT = 12
_ON_TIME_S, _SHORTEST_PERIOD_S = 0.05, 0.6


class Habits:
    """Where the bass and the top have been, how hard the notes are struck, and when the bass is due."""

    def __init__(self) -> None:
        self._bass_pitch = self._top_pitch = self._velocity = 0.0
        self._bass_strikes_s: list[float] = []

    def follow(self, now_s: float, lowest: int, top: int, velocity: float) -> tuple[float, float, float, float]:
        """From a gesture's outer pitches and mean velocity: the usual bass, top and velocity, and its regularity."""
        bass_pitch, top_pitch, regularity = self._bass_pitch or lowest, self._top_pitch or top, self._regularity(now_s)
        self._velocity += (velocity - self._velocity) * (0.1 if self._velocity else 1.0)
        self._top_pitch = top_pitch + (top - top_pitch) * (0.4 if top > top_pitch else 0.03)
        self._bass_pitch = bass_pitch + (lowest - bass_pitch) * (0.4 if lowest < bass_pitch else 0.01)
        if lowest < bass_pitch + 4:
            self._bass_strikes_s = [*self._bass_strikes_s[-_BASS_STRIKES_KEPT:], now_s]
        return bass_pitch, top_pitch, self._velocity, regularity

    def _regularity(self, now_s: float) -> float:
        """How well now continues a steady series of bass notes: a stand-in for the bar line, which we are not told."""
        strikes = self._bass_strikes_s
        for latest in reversed(strikes[-3:]):
            period_s = now_s - latest
            if period_s > _SHORTEST_PERIOD_S:
                once = _any_near(strikes, latest - period_s, _ON_TIME_S)
                twice = _any_near(strikes, latest - 2 * period_s, 2 * _ON_TIME_S)
                if once or twice:
                    return (once + twice) / 2
        return 0.0


def sounding_in(rows: Floats) -> NDArray[np.bool_]:
    """(steps, 12): the pitch classes that sound."""
    return rows[:, SOUNDING:-OVERALL:PER_CLASS] > 0


def expected_in(rows: Floats) -> NDArray[np.bool_]:
    """(steps, 12): those that followed over the same bass when the take stood here before."""
    return rows[:, RECALLED + recall.OVER_BASS : -OVERALL : PER_CLASS] > _EXPECTED


def without_recall(rows: NDArray[np.floating]) -> NDArray[np.floating]:
    """The rows as the final reading has them. It hears what comes next, and need not remember it."""
    rows = rows.copy()
    for kind in range(RECALLED, PER_CLASS):
        rows[:, kind:-OVERALL:PER_CLASS] = 0
    rows[:, -recall.OVERALL :] = 0
    return rows


def _any_near(times_s: list[float], time_s: float, within_s: float) -> bool:
    return bisect_left(times_s, time_s - within_s) != bisect_left(times_s, time_s + within_s)
