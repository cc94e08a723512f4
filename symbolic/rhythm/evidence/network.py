"""The beat networks, in numpy: dilated convolutions over cues. `training/rhythm/model.py` is their twin in PyTorch.

Each takes two frames at a step, which halves the work, and hears about ten seconds each way.
"""

from collections.abc import Sequence
from functools import cache
from math import ceil
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from chordd.symbolic.neural.layers import Floats, Weights, dense, load_weights, relu, sigmoid, softmax
from chordd.symbolic.rhythm.evidence.cues import FRAME_RATE_HZ

FRAMES_PER_STEP = 2
DILATIONS = (1, 2, 4, 8, 16, 32, 64, 3, 6, 12, 24, 48)  # steps
TEMPOS_BPM = 36 * 2 ** (np.arange(22) / 8)  # what the tempo outputs stand for: 36 to 222
TEMPO_OUTPUTS = slice(2 * FRAMES_PER_STEP, 2 * FRAMES_PER_STEP + len(TEMPOS_BPM))
REACH_S = ceil(sum(DILATIONS) * FRAMES_PER_STEP / FRAME_RATE_HZ)


class Salience(NamedTuple):
    """Chances."""

    beat: Floats  # for each frame, that a beat is within about a frame of it
    downbeat: Floats  # likewise
    tempo: Floats  # for each second, over TEMPOS_BPM


class Network:
    def __init__(self, weights: dict[str, Floats]) -> None:
        self._weights = weights

    def salience(self, cues: Floats) -> Salience:
        """For cues of whole seconds, by frame or by step."""
        outputs = convolved(cues.reshape(-1, self._weights["first.weight"].shape[1]), self._weights, DILATIONS)
        beat, downbeat = sigmoid(outputs[:, : TEMPO_OUTPUTS.start]).reshape(-1, 2).T
        tempo = softmax(outputs[:, TEMPO_OUTPUTS]).reshape(-1, round(FRAME_RATE_HZ) // FRAMES_PER_STEP, len(TEMPOS_BPM))
        return Salience(beat, downbeat, tempo.mean(axis=1))


def convolved(steps: Floats, weights: Weights, dilations: Sequence[int]) -> Floats:
    """From (steps, cues) to (steps, outputs)."""
    hidden = dense(steps, weights["first.weight"], weights["first.bias"])
    for layer, dilation in enumerate(dilations):
        before, now, after = np.split(weights[f"layers.{layer}.weight"], 3, axis=1)
        change = dense(hidden, now, weights[f"layers.{layer}.bias"])
        change[dilation:] += hidden[:-dilation] @ before.T
        change[:-dilation] += hidden[dilation:] @ after.T
        hidden += relu(change)
    return dense(hidden, weights["last.weight"], weights["last.bias"])


@cache
def shipped_network(name: Literal["weights", "sound"] = "weights") -> Network:
    """The one that hears notes and accents, or the one that hears mel levels."""
    return Network(load_weights(Path(__file__).with_name(f"{name}.npz")))
