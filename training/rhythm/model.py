"""The beat network in PyTorch: the twin of `rhythm.evidence.network`, with the same names for its weights."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from chordd.symbolic.rhythm.evidence.cues import CUES
from chordd.symbolic.rhythm.evidence.network import DILATIONS, FRAMES_PER_STEP, TEMPO_OUTPUTS, TEMPOS_BPM

_WIDTH = 48


class BeatModel(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.first = nn.Linear(FRAMES_PER_STEP * CUES, _WIDTH)
        self.layers = nn.ModuleList(nn.Linear(3 * _WIDTH, _WIDTH) for _ in DILATIONS)
        self.last = nn.Linear(_WIDTH, TEMPO_OUTPUTS.stop)

    def forward(self, cues: Tensor) -> Tensor:
        """From (examples, frames, CUES) to (examples, steps, outputs)."""
        hidden = self.first(cues.reshape(len(cues), -1, FRAMES_PER_STEP * CUES)).transpose(1, 2).unsqueeze(2)
        for layer, dilation in zip(self.layers, DILATIONS, strict=True):
            weight, bias = layer.parameters()
            kernel = weight.view(_WIDTH, 1, 3, _WIDTH).permute(0, 3, 1, 2)
            hidden = hidden + functional.conv2d(hidden, kernel, bias, 1, (0, dilation), (1, dilation)).relu_()
        outputs: Tensor = self.last(hidden.squeeze(2).transpose(1, 2))
        return outputs


def loss(outputs: Tensor, beats: Tensor, tempos_bpm: Tensor) -> Tensor:
    """The errors in beats, downbeats and tempo, each weighted to count about alike."""
    marks = outputs[..., : TEMPO_OUTPUTS.start].reshape(beats.shape)
    beat, downbeat = functional.binary_cross_entropy_with_logits(marks, beats, reduction="none").mean(dim=(0, 1))
    sparse = slice(None, None, 8)  # the tempo changes slowly
    octaves = torch.log2(tempos_bpm[:, sparse, None] / torch.tensor(TEMPOS_BPM, dtype=torch.float32))
    wanted = torch.softmax(-0.5 * (octaves / 0.08) ** 2, dim=-1)
    tempo = -(wanted * torch.log_softmax(outputs[:, sparse, TEMPO_OUTPUTS], dim=-1)).sum(dim=-1).mean()
    return torch.stack((beat, 1.5 * downbeat, 0.06 * tempo))
