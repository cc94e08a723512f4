"""A gated recurrent layer in numpy, with the weights and the arithmetic of `torch.nn.GRU`.

Arrays are float32 and laid out (steps, roots, features). The twelve roots are independent sequences.
"""

import numpy as np

from chordd.symbolic.neural.layers import ROOTS, Floats, Weights


class Gru:
    """A step works on a few thousand numbers, so its cost is in numpy's calls. Hence the arrays made beforehand: numpy
    is slow to take a Python number or to broadcast a short row.
    """

    def __init__(self, weights: Weights, name: str) -> None:
        parts = ("weight_ih", "weight_hh", "bias_ih", "bias_hh")
        weight_ih, weight_hh, bias_ih, bias_hh = (weights[f"{name}.{part}_l0"] for part in parts)
        self._size = size = weight_hh.shape[1]
        # To apply a gate is to divide by 1 + exp(-x), which takes the fewest calls. The signs go into the weights.
        signs = np.array([-1, -1, 1], np.float32)[:, None, None]
        self._input_weight = np.ascontiguousarray(signs * weight_ih.reshape(3, size, -1).transpose(0, 2, 1))
        self._state_weight = np.ascontiguousarray(signs * weight_hh.reshape(3, size, size).transpose(0, 2, 1))
        input_bias, state_bias = (np.tile(bias.reshape(3, 1, size), (1, ROOTS, 1)) for bias in (bias_ih, bias_hh))
        input_bias[:2] += state_bias[:2]
        self._input_bias, self._candidate_bias = (signs * input_bias)[:, None], state_bias[2]
        self._ones = np.ones((2, ROOTS, size), np.float32)

    def run(self, inputs: Floats, state: Floats | None = None) -> Floats:
        """The state after each step. Pass the last of them back in to carry on."""
        steps, _, width = inputs.shape
        driven = (inputs.reshape(-1, width) @ self._input_weight).reshape(3, steps, ROOTS, self._size)
        driven += self._input_bias
        to_reset, to_keep = driven[0], driven[1]
        states: Floats = driven[2].copy()  # each replaces its step's input to the candidate
        held = np.zeros((ROOTS, self._size), np.float32) if state is None else state
        parts = np.empty((3, ROOTS, self._size), np.float32)
        gates, reset, keep, candidate = parts[:2], parts[0], parts[1], parts[2]
        weight, bias, ones = self._state_weight, self._candidate_bias, self._ones
        with np.errstate(over="ignore"):  # infinity shuts a gate, as it should
            for step in range(steps):
                np.matmul(held, weight, parts)
                reset += to_reset[step]
                keep += to_keep[step]
                np.exp(gates, gates)
                gates += ones
                candidate += bias
                candidate /= reset
                candidate += (out := states[step])
                np.tanh(candidate, candidate)
                held = np.subtract(held, candidate, out)
                held /= keep
                held += candidate
        return states
