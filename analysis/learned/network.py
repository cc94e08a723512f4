"""The network, in numpy. It treats all twelve roots alike.

Each pitch hears its harmonics; the octaves of a pitch class are folded together; each root sees the twelve classes
from itself upward, and remembers them in a recurrent layer. The live scores come from that memory alone, and the final
ones also from a second memory that runs backward in time. One small layer sees the spectrum as it lies, which is how
mains hum is told from a note.
"""

from functools import cache
from pathlib import Path

import numpy as np

from chordd.analysis.learned.features import PITCHES, Features, heard_cells
from chordd.symbolic.neural.gru import Gru
from chordd.symbolic.neural.layers import ROOTS, CircularConv, Floats, Head, Linear, Weights, load_weights, relu

WEIGHTS_PATH = Path(__file__).with_name("weights.npz")
OCTAVES = len(PITCHES) // 12

_FROM_C = (np.arange(12) - PITCHES.start) % 12


class Network:
    """Arrays are laid out (frames, 12 roots, features)."""

    def __init__(self, weights: Weights) -> None:
        self._notes, self._classes = Linear(weights, "notes"), Linear(weights, "classes")
        self._scene, self._context = Linear(weights, "scene"), Linear(weights, "context")
        self._roots = CircularConv(weights, "roots")
        self._live, self._final = Head(weights, "live"), Head(weights, "final")
        self.onward, self.backward = Gru(weights, "onward"), Gru(weights, "backward")

    def roots(self, features: Features) -> Floats:
        """What each root hears in each frame: the input of both memories."""
        shape = len(features.cells), ROOTS, OCTAVES, -1
        notes = self._notes(features.cells.take(heard_cells(), axis=1).reshape(shape))
        classes = relu(self._classes(relu(notes.reshape(*shape[:2], -1))))
        scene = np.tanh(self._scene(features.cells.reshape(shape[0], -1)))
        return relu(self._roots(classes, self._context(np.concatenate((scene, features.levels), axis=1))))

    def live(self, past: Floats) -> Floats:
        """The outputs of each root from C, as `chordd.symbolic.decoding.vocabulary` lays them out."""
        return _outputs(past, self._live)

    def final(self, past: Floats, future: Floats) -> Floats:
        return _outputs(np.concatenate((past, future), axis=2), self._final)


def _outputs(states: Floats, head: Head) -> Floats:
    return head.outputs(head.hidden(states)).take(_FROM_C, axis=1)


@cache
def shipped_network() -> Network:
    return Network(load_weights(WEIGHTS_PATH))
