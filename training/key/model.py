"""The key network in PyTorch: the twin of `chordd.symbolic.keys.network`, with the same names for its weights."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from chordd.symbolic.keys.cues import CUES
from chordd.symbolic.keys.network import REACHES
from training.neural.layers import CircularConv, Head

_WIDTH, _HEAD_WIDTH = 24, 32
_DROPOUT = 0.15  # so that no one cue decides, for any may be misheard


class KeyModel(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.tonics, self.moves = CircularConv(CUES, _WIDTH), nn.Linear(3 * _WIDTH, _WIDTH)
        self.head = Head(len(REACHES) * _WIDTH, _HEAD_WIDTH, 2)

    def forward(self, cues: Tensor) -> Tensor:
        """From (steps, examples, 12, CUES) to (steps, examples, 24) scores."""
        kept = functional.dropout(torch.ones(cues.shape[1], 1, CUES), _DROPOUT, self.training)  # for a whole example
        padded = functional.pad(self.tonics(cues * kept).relu_(), (0, 0, 0, 0, 0, 0, 1, 1))
        moves = self.moves(torch.cat((padded[:-2], padded[1:-1], padded[2:]), dim=3)).relu_()
        steps = torch.arange(len(cues))
        near = (steps[:, None] - steps).abs() <= torch.tensor(REACHES)[:, None, None]
        around = (near / near.sum(dim=2, keepdim=True) @ moves.flatten(1)).view(-1, *moves.shape)
        scores: Tensor = self.head.out(self.head(torch.cat(around.unbind(), dim=3)))
        return scores.transpose(2, 3).flatten(2)
