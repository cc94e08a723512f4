"""The learned scorer for MIDI, in numpy. `training/midi/model.py` is its twin in PyTorch and makes the weights.

All twelve roots share the weights and see the notes rotated to themselves, so transposing the input transposes the
answer. A forward recurrent layer gives the live scores. For the final ones a backward layer adds hindsight.
"""

from functools import cache
from pathlib import Path

import numpy as np

from chordd.symbolic.decoding.vocabulary import NAME_OUTPUTS
from chordd.symbolic.neural.bidirectional import with_hindsight
from chordd.symbolic.neural.gru import Gru
from chordd.symbolic.neural.layers import ROOTS, CircularConv, Floats, Head, Linear, Weights, load_weights, relu
from chordd.symbolic.recognition.columns import OVERALL, PER_CLASS

WEIGHTS_PATH = Path(__file__).with_name("weights.npz")
KEY_OUTPUTS = slice(NAME_OUTPUTS, NAME_OUTPUTS + 2)  # after its names, a root scores its major and its minor key


class Network:
    """Feature rows in, and outputs of shape (steps, 12 roots, `KEY_OUTPUTS.stop`) out."""

    def __init__(self, weights: Weights) -> None:
        self._classes, self._overall = CircularConv(weights, "classes"), Linear(weights, "overall")
        self._notes = Linear(weights, "notes")
        self._forward, self._backward = Gru(weights, "past"), Gru(weights, "future")
        self._live, self._final = Head(weights, "live"), Head(weights, "final")

    def live(self, rows: Floats, state: Floats | None) -> tuple[Floats, Floats]:
        """The outputs for further rows, and the state to pass in with the next."""
        hidden, state = self._listen(rows, state)
        return self._live.outputs(hidden), state

    def final(self, rows: Floats) -> Floats:
        state: Floats | None = None
        outputs = np.empty((len(rows), ROOTS, KEY_OUTPUTS.stop), np.float32)

        def hear(batch: slice) -> tuple[Floats, Floats]:
            nonlocal state
            hidden, state = self._listen(rows[batch], state)
            return hidden, hidden

        for batch, hidden, future in with_hindsight(len(rows), hear, self._backward):
            outputs[batch] = self._final.outputs(self._final.hidden(np.concatenate((hidden, future), axis=2)))
        return outputs

    def _listen(self, rows: Floats, state: Floats | None) -> tuple[Floats, Floats]:
        heard = self._classes(rows[:, :-OVERALL].reshape(-1, ROOTS, PER_CLASS), self._overall(rows[:, -OVERALL:]))
        notes = relu(self._notes(relu(heard)))
        past = self._forward.run(notes, state)
        return self._live.hidden(np.concatenate((notes, past), axis=2)), past[-1]


@cache
def shipped_network() -> Network:
    return Network(load_weights(WEIGHTS_PATH))
