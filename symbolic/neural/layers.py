"""Layers with no memory. Arrays are float32, and weights have the names and shapes that PyTorch gives them."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]
Weights = Mapping[str, Floats]

ROOTS = 12
ROTATIONS = np.add.outer(np.arange(ROOTS), np.arange(ROOTS)) % ROOTS  # row r: the pitch classes upward from r

_PAIRS, _SCALE = ROOTS // 2, np.float32(ROOTS**0.5)
# The real Fourier transform round the pitch classes. The level and the fastest wave make the first pair.
_ANGLES = np.outer([0, _PAIRS, *np.arange(1, _PAIRS).repeat(2)], np.arange(ROOTS)) * (2 * np.pi / ROOTS)
_ANGLES[3::2] -= np.pi / 2
_WAVES = (np.cos(_ANGLES) / np.linalg.norm(np.cos(_ANGLES), axis=1, keepdims=True)).astype(np.float32)
_CLASSES = _WAVES.T.copy()


def load_weights(path: Path) -> dict[str, Floats]:
    with np.load(path, allow_pickle=False) as stored:
        return {name: stored[name].astype(np.float32) for name in stored.files}


def relu(values: Floats) -> Floats:
    """In place. numpy takes three times as long over a single zero as over a block of them."""
    np.maximum(values, _zeros(values.shape[-2:]) if values.shape[-2] == ROOTS else 0, out=values)
    return values


@cache
def _zeros(shape: tuple[int, ...]) -> Floats:
    return np.zeros(shape, np.float32)


def sigmoid(logits: Floats) -> Floats:
    chances: Floats = 0.5 + 0.5 * np.tanh(0.5 * logits)
    return chances


def softmax(logits: Floats) -> Floats:
    """Over the last axis."""
    if logits.size == logits.shape[-1]:  # as in a live step, where the cost is in numpy's calls
        odds: Floats = np.exp(logits - logits.item(logits.argmax()))
        odds /= np.add.reduce(odds, None)
    else:
        odds = np.exp(logits - logits.max(axis=-1, keepdims=True))
        odds /= odds.sum(axis=-1, keepdims=True)
    return odds


def dense(inputs: Floats, weight: Floats, bias: Floats) -> Floats:
    """`torch.nn.Linear` over the last axis."""
    outputs = _product(inputs, weight.T)
    outputs += bias
    return outputs


def _product(inputs: Floats, weight: Floats) -> Floats:
    """Over the last axis, as one product of two matrices. `dot` is quicker to call than `@`."""
    outputs: Floats = inputs.reshape(-1, len(weight)).dot(weight).reshape(inputs.shape[:-1] + weight.shape[1:])
    return outputs


class Linear:
    """Over the last axis."""

    def __init__(self, weights: Weights, name: str) -> None:
        self._weight, self._bias = weights[f"{name}.weight"].T.copy(), weights[f"{name}.bias"]
        self._biases = np.tile(self._bias, (ROOTS, 1))  # numpy is slow to broadcast a short row

    def __call__(self, inputs: Floats) -> Floats:
        outputs = _product(inputs, self._weight)
        outputs += self._biases if outputs.shape[-2] == ROOTS else self._bias
        return outputs


class CircularConv:
    """A convolution round the twelve pitch classes: each root sees them all, from itself upward.

    Taken as waves round that circle, each pair of waves mixes only with itself, which leaves a sixth of the products.
    """

    def __init__(self, weights: Weights, name: str, more_bias: Floats | float = 0.0) -> None:
        weight, self._bias = weights[f"{name}.weight"], _SCALE * (weights[f"{name}.bias"] + more_bias)
        pairs = _WAVES.reshape(_PAIRS, 2, ROOTS)
        shares = np.einsum("park,pbr->pabk", pairs[:, :, ROTATIONS], pairs)
        blocks = np.tensordot(shares, weight.reshape(len(weight), ROOTS, -1), (3, 1)).transpose(0, 1, 4, 2, 3)
        self._blocks = np.ascontiguousarray(blocks).reshape(_PAIRS, -1, 2 * len(weight))

    def __call__(self, classes: Floats, to_all: Floats | None = None) -> Floats:
        """(steps, 12, outputs) from (steps, 12, features). `to_all` (steps, outputs) is added to each root's."""
        steps = len(classes)
        waves = np.empty((steps, ROOTS, len(self._bias)), np.float32)
        by_pair = _round(_WAVES, classes).reshape(steps, _PAIRS, -1).transpose(1, 0, 2)
        np.matmul(by_pair, self._blocks, waves.reshape(steps, _PAIRS, -1).transpose(1, 0, 2))
        level = waves[:, 0]
        level += self._bias if to_all is None else self._bias + _SCALE * to_all
        return _round(_CLASSES, waves)


def _round(transform: Floats, steps: Floats) -> Floats:
    outputs: Floats = transform.dot(steps[0])[None] if len(steps) == 1 else transform @ steps
    return outputs


class Head:
    """A hidden layer in which each root also hears a few numbers from its rivals, and the outputs from it."""

    def __init__(self, weights: Weights, name: str) -> None:
        self._share, self._out = Linear(weights, f"{name}.share"), Linear(weights, f"{name}.out")
        self._own = weights[f"{name}.own.weight"].T.copy()
        self._rivals = CircularConv(weights, f"{name}.rivals", weights[f"{name}.own.bias"])

    def hidden(self, states: Floats) -> Floats:
        hidden = self._rivals(self._share(states))
        hidden += _product(states, self._own)
        return relu(hidden)

    def outputs(self, hidden: Floats) -> Floats:
        return self._out(hidden)
