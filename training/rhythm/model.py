"""The beat network in PyTorch: the twin of `rhythm.evidence.network`, with the same names for its weights."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from chordd.symbolic.rhythm.evidence.cues import CUES
from chordd.symbolic.rhythm.evidence.network import DILATIONS, FRAMES_PER_STEP, TEMPO_OUTPUTS, TEMPOS_BPM


class BeatModel(nn.Module):
    def __init__(
        self,
        step_cues: int = FRAMES_PER_STEP * CUES,
        width: int = 48,
        dilations: tuple[int, ...] = DILATIONS,
        outputs: int = TEMPO_OUTPUTS.stop,
    ) -> None:
        super().__init__()
        self._dilations = dilations
        self.first = nn.Linear(step_cues, width)
        self.layers = nn.ModuleList(nn.Linear(3 * width, width) for _ in dilations)
        self.last = nn.Linear(width, outputs)

    def forward(self, cues: Tensor) -> Tensor:
        """From the cues of each example, by frame or by step, to (examples, steps, outputs)."""
        hidden = self.first(cues.reshape(len(cues), -1, self.first.in_features)).transpose(1, 2).unsqueeze(2)
        for layer, dilation in zip(self.layers, self._dilations, strict=True):
            weight, bias = layer.parameters()
            kernel = weight.view(len(weight), 1, 3, -1).permute(0, 3, 1, 2)
            hidden = hidden + functional.conv2d(hidden, kernel, bias, 1, (0, dilation), (1, dilation)).relu_()
        outputs: Tensor = self.last(hidden.squeeze(2).transpose(1, 2))
        return outputs


def loss(outputs: Tensor, beats: Tensor, tempos_bpm: Tensor, known: Tensor | None = None) -> Tensor:
    """The errors in beats, downbeats and tempo, each weighted to count about alike. Only what is `known` counts."""
    known = torch.ones_like(beats) if known is None else known
    marks = outputs[..., : TEMPO_OUTPUTS.start].reshape(beats.shape)
    beat, downbeat = functional.binary_cross_entropy_with_logits(marks, beats, known, reduction="none").mean(dim=(0, 1))
    sparse = slice(None, None, 8)  # the tempo changes slowly
    octaves = torch.log2(tempos_bpm[:, sparse, None] / torch.tensor(TEMPOS_BPM, dtype=torch.float32))
    wanted = torch.softmax(-0.5 * (octaves / 0.08) ** 2, dim=-1)
    wanted *= known[:, ::FRAMES_PER_STEP, :1][:, sparse]
    tempo = -(wanted * torch.log_softmax(outputs[:, sparse, TEMPO_OUTPUTS], dim=-1)).sum(dim=-1).mean()
    return torch.stack((beat, 1.5 * downbeat, 0.06 * tempo))
