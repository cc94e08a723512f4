"""The form networks in PyTorch: the twins of `chordd.symbolic.chart.form.network`, with the same names for weights."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from chordd.symbolic.chart.form.cues import TRAITS
from chordd.symbolic.chart.form.network import DILATIONS, KINSHIP_CUES, PAIR_CUES, ROLES
from chordd.symbolic.chart.form.roles import NAMES, PART_CUES
from chordd.symbolic.chart.form.sound import SOUND_TRAITS

_WIDTH, _PAIR_WIDTH, _HEADS, _SMALL_WIDTH = 48, 16, 3, 32
_DROPOUT = 0.15


class FormModel(nn.Module):
    def __init__(self, traits: int = TRAITS, roles: int = ROLES) -> None:
        super().__init__()
        self.pairs = nn.Linear(PAIR_CUES, _PAIR_WIDTH)
        self.first = nn.Linear(traits + 2 * _PAIR_WIDTH, _WIDTH)
        self.early, self.late = (nn.ModuleList(nn.Linear(3 * _WIDTH, _WIDTH) for _ in each) for each in DILATIONS)
        self.asking = nn.Linear(_PAIR_WIDTH, _HEADS)
        self.telling, self.hearing = nn.Linear(_WIDTH, _WIDTH), nn.Linear(_WIDTH, _WIDTH)
        self.last = nn.Linear(_WIDTH, 2 + roles)
        self.kinship = _small(KINSHIP_CUES + 3 * roles, 1)

    def forward(self, pair_cues: Tensor, traits: Tensor) -> Tensor:
        """One piece, to (bars, 2 + roles) log odds."""
        bars = len(traits)
        pairs = self.pairs(pair_cues).relu()
        earlier = torch.ones(bars, bars).tril(-1)[..., None]
        best = [(pairs * side).max(dim=1).values for side in (earlier, earlier.transpose(0, 1))]
        hidden = self._along(self.early, DILATIONS[0], self.first(torch.cat((traits, *best), dim=1)))
        attention = self.asking(pairs).permute(2, 0, 1).softmax(dim=-1)
        answers = attention @ self.telling(hidden).reshape(bars, _HEADS, -1).transpose(0, 1)
        hidden = hidden + self.hearing(answers.transpose(0, 1).reshape(bars, -1))
        outputs: Tensor = self.last(self._along(self.late, DILATIONS[1], hidden))
        return outputs

    def _along(self, layers: nn.ModuleList, dilations: tuple[int, ...], hidden: Tensor) -> Tensor:
        for layer, reach in zip(layers, dilations, strict=True):
            padded = functional.pad(functional.dropout(hidden, _DROPOUT, self.training), (0, 0, reach, reach))
            around = torch.cat((padded[: -2 * reach], padded[reach:-reach], padded[2 * reach :]), dim=1)
            hidden = hidden + layer(around).relu()
        return hidden


class SoundModel(FormModel):
    def __init__(self) -> None:
        super().__init__(SOUND_TRAITS, ROLES + len(NAMES))
        self.names = _small(PART_CUES, len(NAMES) + 1)


def _small(inputs: int, outputs: int) -> nn.Sequential:
    return nn.Sequential(nn.Linear(inputs, _SMALL_WIDTH), nn.ReLU(), nn.Linear(_SMALL_WIDTH, outputs))
