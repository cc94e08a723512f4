"""What the network for sound hears of the mel levels. Gain and a fixed tone colour change none of it."""

import numpy as np

from chordd.symbolic.mel import MEL_BANDS, MEL_SILENCE_DB
from chordd.symbolic.neural.layers import Floats

MEL_CUES = 5 * MEL_BANDS  # for each step of two frames

_RANGE_DB = 58.0  # below the loudest band of the seconds around
_QUIETEST_PEAK_DB = -60.0 - MEL_SILENCE_DB  # so that hiss is not turned up into music
_STEPS_PER_S = 25
_PEAK_REACH_S = 2
_USUAL_STEPS = 100  # each way
_HELD_STEPS = (9, 30)  # about a beat, and half a bar


def mel_cues(levels: Floats) -> Floats:
    """From levels of whole seconds, of shape (frames, MEL_BANDS), to (steps, MEL_CUES).

    For each band: its rise in each frame, its level against the usual, and what begins to be held there.
    """
    peaks = np.pad(levels.reshape(-1, 2 * _STEPS_PER_S * MEL_BANDS).max(axis=1), _PEAK_REACH_S, "edge")
    peaks = np.lib.stride_tricks.sliding_window_view(peaks, 2 * _PEAK_REACH_S + 1).max(axis=1)
    peaks = np.interp(np.arange(len(levels)) / (2 * _STEPS_PER_S), np.arange(len(peaks)) + 0.5, peaks)
    floors = (np.maximum(peaks, _QUIETEST_PEAK_DB) - _RANGE_DB).astype(np.float32)[:, None]
    heights = np.maximum(levels - floors, 0) / np.float32(8)
    rises = np.diff(heights, axis=0, prepend=heights[:1]).reshape(-1, 2 * MEL_BANDS)
    steps = (heights[::2] + heights[1::2]) / 2
    sums = np.cumsum(np.pad(steps, ((_USUAL_STEPS + 1, _USUAL_STEPS), (0, 0)), "reflect"), axis=0)

    def before(offset: int) -> Floats:
        return sums[_USUAL_STEPS + offset :][: len(steps)]

    usual = (before(_USUAL_STEPS) - before(-_USUAL_STEPS)) / (2 * _USUAL_STEPS)
    held = ((before(reach) + before(-reach) - 2 * before(0)) / reach for reach in _HELD_STEPS)
    return np.hstack((np.maximum(rises, 0), (steps - usual) / 2, *(np.maximum(each, 0) for each in held)))
