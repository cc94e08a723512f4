"""The optimiser. Muon moves the inner matrices, which learn several times faster with it than with Adam."""

from collections.abc import Callable
from typing import Any

import torch
from torch import Tensor, nn

_MUON_RATE = 0.012
_ADAM_RATE = 0.003
_MOMENTUM = 0.93
_WEIGHT_DECAY = 0.02
_WARM_UP_UPDATES = 40
_COOLING_SHARE = 0.6  # of the run, at its end, in which the rates fall to nothing
_LARGEST_GRADIENT = 2.0


def pace_at(update: int, updates: int) -> float:
    """The share of the full rates for this update, counted from 1."""
    return min(update / _WARM_UP_UPDATES, 1, (1 - update / updates) / _COOLING_SHARE + 0.01)


class Muon:
    """Adam takes the biases and the weights whose names are `outer`.

    torch's own Muon works in bfloat16, which most processors only emulate.
    """

    def __init__(self, model: nn.Module, outer: Callable[[str], bool]) -> None:
        self._model = model
        named = dict(model.named_parameters())
        inner = [name for name, weight in named.items() if weight.ndim >= 2 and not outer(name)]
        self._momenta = [(named[name], torch.zeros_like(named[name])) for name in inner]
        others = [weight for name, weight in named.items() if name not in inner]
        self._adam = torch.optim.Adam(others, betas=(0.9, 0.98), fused=True)

    def descend(self, loss: Tensor, pace: float) -> None:
        """One update, at this share of the full rates."""
        self._model.zero_grad()
        torch.autograd.backward(loss)
        nn.utils.clip_grad_norm_(self._model.parameters(), _LARGEST_GRADIENT)
        self._adam.param_groups[0]["lr"] = _ADAM_RATE * pace
        self._adam.step()
        self._move_matrices(_MUON_RATE * pace)

    def state(self) -> tuple[list[Tensor], dict[str, Any]]:
        return [momentum for _, momentum in self._momenta], self._adam.state_dict()

    def load_state(self, state: tuple[list[Tensor], dict[str, Any]]) -> None:
        for (_, momentum), kept in zip(self._momenta, state[0], strict=True):
            momentum.copy_(kept)
        self._adam.load_state_dict(state[1])

    @torch.no_grad()
    def _move_matrices(self, rate: float) -> None:
        for weight, momentum in self._momenta:
            assert weight.grad is not None
            momentum.lerp_(weight.grad, 1 - _MOMENTUM)
            step = _orthogonalised(weight.grad.lerp(momentum, _MOMENTUM).flatten(1))  # a kernel counts as a matrix
            size = rate * max(1, len(step) / step.shape[1]) ** 0.5
            weight.mul_(1 - rate * _WEIGHT_DECAY).sub_(step.reshape(weight.shape), alpha=size)


def _orthogonalised(matrix: Tensor) -> Tensor:
    """The Newton-Schulz iteration of Jordan et al., "Muon" (2024)."""
    tall = len(matrix) > matrix.shape[1]
    wide = (matrix.T if tall else matrix) / (torch.linalg.norm(matrix) + 1e-12)
    for _ in range(5):
        gram = wide @ wide.T
        wide = 3.4445 * wide + (-4.775 * gram + 2.0315 * gram @ gram) @ wide
    stepped: Tensor = wide.T if tall else wide
    return stepped
