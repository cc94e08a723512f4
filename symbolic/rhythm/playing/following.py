"""The best chain of beats when each beat should last as long as the one before. Times and periods are in frames.

It is the bar-pointer model of Whiteley, Cemgil and Godsill, stepped from beat to beat.
"""

import numpy as np
from numpy.typing import NDArray

from chordd.symbolic.rhythm.evidence.cues import FRAME_RATE_HZ

Frames = NDArray[np.int64]
Scores = NDArray[np.float64]

_DRIFT_COST = 60.0  # of the log ratio of two beats in a row, beyond the frame that rounding explains
_ROUNDING_COST = 0.5
_JUMP_COST = 30.0


def followed(gains: Scores, periods: Frames, fits: Scores | None = None) -> Frames:
    """At least two beats. The first may lie before frame 0.

    A beat earns the gain of its frame, and `fits[second, index]` if it ends a period of that index. `periods` rise.
    """
    apart = abs(periods[:, None] - periods)
    drift = _DRIFT_COST * np.maximum(apart - 1, 0) / np.sqrt(periods[:, None] * periods)
    costs = np.minimum(drift + _ROUNDING_COST * (apart > 0), _JUMP_COST).astype(np.float32)
    lead, count, indexes = int(periods[-1]), len(gains), np.arange(len(periods))
    onward = np.zeros((lead + count, len(periods)), np.float32)  # the best score for leaving a beat with each period

    def totals(frames: Frames) -> Scores:
        scores: Scores = onward[lead + frames[:, None] - periods, indexes] + gains[frames, None]
        return scores if fits is None else scores + fits[frames // round(FRAME_RATE_HZ)]

    for start in range(0, count, periods[0]):  # no beat follows another within a block this short
        block = np.arange(start, min(start + periods[0], count))
        onward[lead + block] = (totals(block).astype(np.float32)[:, :, None] - costs).max(axis=1)
    ending = np.arange(max(count - lead, 0), count)
    endings = np.where(ending[:, None] + periods >= count, totals(ending), -np.inf)
    last, index = np.unravel_index(endings.argmax(), endings.shape)
    chain = [ending[last]]
    while (frame := chain[-1] - periods[index]) >= 0:
        chain.append(frame)
        index = (totals(np.array([frame]))[0] - costs[index]).argmax()
    return np.array(chain[::-1] if len(chain) > 1 else (frame, *chain))
