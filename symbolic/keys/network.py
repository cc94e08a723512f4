"""The key network, in numpy. `training/key/model.py` is its twin in PyTorch.

The twelve tonics share its weights. Each hears how one step leads to the next, and then the means of that over
shorter and longer stretches around.
"""

from functools import cache
from pathlib import Path

import numpy as np

from chordd.symbolic.keys.cues import Cues
from chordd.symbolic.neural.layers import CircularConv, Floats, Head, Linear, Weights, load_weights, relu, softmax

REACHES = (2, 8, 30, 120)  # steps to each side
_WINDOW_STEPS = 1024  # bounds the memory that a long take needs


class KeyNetwork:
    def __init__(self, weights: Weights) -> None:
        self._tonics, self._moves = CircularConv(weights, "tonics"), Linear(weights, "moves")
        self._head = Head(weights, "head")

    def chances(self, cues: Cues) -> Floats:
        """(steps, 24) by `Key.index`, from (steps, 12, CUES)."""
        windows = []
        for start in range(0, len(cues), _WINDOW_STEPS):
            before = min(start, REACHES[-1] + 1)
            window = cues[start - before : start + _WINDOW_STEPS + REACHES[-1] + 1]
            windows.append(self._hear(window.astype(np.float32))[before:])
        return np.concatenate([window[:_WINDOW_STEPS] for window in windows])

    def _hear(self, cues: Floats) -> Floats:
        padded = np.pad(relu(self._tonics(cues)), ((1, 1), (0, 0), (0, 0)))
        moves = relu(self._moves(np.dstack((padded[:-2], padded[1:-1], padded[2:]))))
        sums, steps = np.cumsum(np.pad(moves, ((1, 0), (0, 0), (0, 0))), axis=0), np.arange(len(cues))
        spans = (((steps - reach).clip(0), (steps + reach + 1).clip(max=len(cues))) for reach in REACHES)
        around = [(sums[end] - sums[first]) / (end - first).astype(np.float32)[:, None, None] for first, end in spans]
        scores = self._head.outputs(self._head.hidden(np.dstack(around)))
        return softmax(scores.transpose(0, 2, 1).reshape(len(cues), 24))


@cache
def shipped_network() -> KeyNetwork:
    return KeyNetwork(load_weights(Path(__file__).with_name("weights.npz")))
