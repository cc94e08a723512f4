"""`torch.nn.GRU` with its gradient written out. Working in place, it trains much faster on a processor."""

from typing import Any

import torch
from torch import Tensor, nn

from training.neural import gru_bfloat16


def recur(layer: nn.GRU, inputs: Tensor, state: Tensor, *, backward: bool = False) -> Tensor:
    """The state after each step, from inputs (steps, lanes, features). No gradient reaches the first state."""
    kind = gru_bfloat16.Recurrence if gru_bfloat16.suits(inputs, state) else _Recurrence
    states: Tensor = kind.apply(inputs, state, backward, *layer.parameters())  # type: ignore[no-untyped-call]
    return states


class _Recurrence(torch.autograd.Function):
    @staticmethod
    def forward(ctx: Any, inputs: Tensor, state: Tensor, backward: bool, *weights: Tensor) -> Tensor:
        weight_ih, weight_hh, bias_ih, bias_hh = (weight.chunk(3) for weight in weights)
        steps, flat = len(inputs), inputs.flatten(0, 1)
        biases = (bias_ih[0] + bias_hh[0], bias_ih[1] + bias_hh[1], bias_ih[2])
        gates = [torch.addmm(b, flat, w.T).view(steps, *state.shape) for w, b in zip(weight_ih, biases, strict=True)]
        recalled, held = torch.empty_like(gates[0]), state.new_empty((steps + 1, *state.shape))
        before, after = (held[1:], held[:-1]) if backward else (held[:-1], held[1:])
        before[-1 if backward else 0] = state
        rows = list(zip(*gates, recalled, before, after, strict=True))[:: -1 if backward else 1]
        to_reset, to_keep, to_candidate = (weight.T.contiguous() for weight in weight_hh)
        for reset, keep, candidate, recall, old, new in rows:
            reset.addmm_(old, to_reset).sigmoid_()
            keep.addmm_(old, to_keep).sigmoid_()
            torch.addmm(bias_hh[2], old, to_candidate, out=recall)
            torch.lerp(candidate.addcmul_(reset, recall).tanh_(), old, keep, out=new)
        ctx.kept = flat, weight_ih, weight_hh, gates, recalled, before, rows, backward
        return after.detach()

    @staticmethod
    def backward(ctx: Any, *gradients: Tensor) -> tuple[Tensor | None, ...]:
        """Each gate is overwritten with the gradient of its input."""
        flat, weight_ih, weight_hh, gates, recalled, before, rows, backward = ctx.kept
        del ctx.kept
        carried = torch.zeros_like(before[0])
        slopes = gradients[0].unbind()[:: 1 if backward else -1]
        for (reset, keep, candidate, recall, old, _), slope in zip(rows[::-1], slopes, strict=True):
            kept = carried.add_(slope) * keep
            let_in = carried.sub_(kept)
            keep.mul_(let_in).mul_(old - candidate)
            torch.addcmul(let_in, let_in, candidate.square_(), value=-1, out=candidate)
            through = candidate * reset
            torch.mul(candidate - through, recall.mul_(reset), out=reset)
            recall.copy_(through)
            carried = kept.addmm_(reset, weight_hh[0]).addmm_(keep, weight_hh[1]).addmm_(recall, weight_hh[2])
        reset, keep, candidate, recall, old = (each.flatten(0, 1) for each in (*gates, recalled, before))
        inputs = (reset @ weight_ih[0]).addmm_(keep, weight_ih[1]).addmm_(candidate, weight_ih[2])
        sums = reset.sum(0), keep.sum(0)
        return (
            inputs.view(*before.shape[:2], -1),
            None,
            None,
            torch.cat([gate.T @ flat for gate in (reset, keep, candidate)]),
            torch.cat([gate.T @ old for gate in (reset, keep, recall)]),
            torch.cat((*sums, candidate.sum(0))),
            torch.cat((*sums, recall.sum(0))),
        )
