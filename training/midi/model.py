"""The MIDI scorer in PyTorch, and its loss. `chordd.symbolic.recognition.network` runs the same layers in numpy."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from chordd.symbolic.recognition.columns import OVERALL, PER_CLASS
from chordd.symbolic.recognition.network import KEY_OUTPUTS
from training.neural.gru import recur
from training.neural.layers import CircularConv, Head
from training.neural.names import name_losses

_WIDTH, _STATE = 96, 64
_HINDSIGHT = 32  # the backward state; one of 64 makes the final reading a tenth slower
# Shares of the loss beside the triad's.
_TYPE_LOSS, _BASS_LOSS, _ONSET_LOSS, _KEY_LOSS = 0.7, 0.6, 0.7, 0.15


class Scorer(nn.Module):
    """Tensors are laid out (steps, examples, 12 roots, features)."""

    def __init__(self) -> None:
        super().__init__()
        self.classes, self.overall = CircularConv(PER_CLASS, _WIDTH), nn.Linear(OVERALL, _WIDTH)
        self.notes = nn.Linear(_WIDTH, _STATE)
        self.past, self.future = nn.GRU(_STATE, _STATE), nn.GRU(_WIDTH, _HINDSIGHT)
        self.live = Head(2 * _STATE, _WIDTH, KEY_OUTPUTS.stop)
        self.final = Head(_WIDTH + _HINDSIGHT, _WIDTH, KEY_OUTPUTS.stop)
        with torch.no_grad():
            for layer in (self.classes, self.notes):
                nn.init.kaiming_normal_(layer.weight)
            for memory in (self.past, self.future):  # gates that start out holding for a spread of times
                memory.get_parameter("bias_hh_l0").view(3, -1)[1] = torch.linspace(-1, 3, memory.hidden_size)

    def forward(self, rows: Tensor) -> tuple[Tensor, Tensor]:
        """The live and the final outputs for feature rows of shape (steps, examples, WIDTH)."""
        by_class, overall = torch.unflatten(rows[..., :-OVERALL], 2, (12, -1)), rows[..., -OVERALL:]
        notes = self.notes((self.classes(by_class) + self.overall(overall)[:, :, None]).relu_()).relu_()
        hidden = self.live(torch.cat((notes, _recur(self.past, notes, backward=False)), 3))
        future = _recur(self.future, hidden, backward=True)
        return self.live.out(hidden), self.final.out(self.final(torch.cat((hidden, future), 3)))


def _recur(layer: nn.GRU, inputs: Tensor, *, backward: bool) -> Tensor:
    lanes = inputs.flatten(1, 2)
    states = recur(layer, lanes, lanes.new_zeros(lanes.shape[1], layer.hidden_size), backward=backward)
    return states.view(*inputs.shape[:3], -1)


def losses(outputs: Tensor, targets: Tensor, weights: Tensor) -> Tensor:
    """The weighted losses on triad, type, bass, onset and key."""
    outputs, targets, weights = outputs.flatten(0, 1).float(), targets.flatten(0, 1), weights.flatten()
    triad, chord_type, bass, onset = name_losses(outputs, targets)
    keys = outputs[:, :, KEY_OUTPUTS].transpose(1, 2).flatten(1)
    key = functional.cross_entropy(keys, targets[:, -1], ignore_index=-1, reduction="none")
    each = torch.stack((triad, _TYPE_LOSS * chord_type, _BASS_LOSS * bass, _ONSET_LOSS * onset, _KEY_LOSS * key))
    return each @ weights / weights.sum()
