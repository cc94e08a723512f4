"""The network in torch, for training. `chordd.analysis.learned.network` runs the same weights and says what they do."""

import numpy as np
import torch
from torch import Tensor, nn

from chordd.analysis.learned.features import CELL_FEATURES, INTERVALS, LEVEL_FEATURES, PITCHES, heard_cells
from chordd.analysis.learned.network import OCTAVES
from chordd.analysis.learned.spectrum import SLOW
from chordd.symbolic.decoding.vocabulary import NAME_OUTPUTS
from training.neural.gru import recur
from training.neural.layers import CircularConv, Head

_NOTE_WIDTH = 32
_CLASS_WIDTH = 32
_SCENE_WIDTH = 16
_ROOT_WIDTH = 64
_PAST_WIDTH = 96
_FUTURE_WIDTH = 64
_HEAD_WIDTH = 64
_NOTE_LOG_ODDS = -2.6  # that any one pitch sounds


class Scorer(nn.Module):
    """Tensors are laid out (frames, examples, ...)."""

    def __init__(self) -> None:
        super().__init__()
        self.notes = nn.Linear(len(INTERVALS) * CELL_FEATURES, _NOTE_WIDTH)
        self.classes = nn.Linear(OCTAVES * _NOTE_WIDTH, _CLASS_WIDTH)
        self.scene = nn.Linear((len(SLOW.pitches) + 1) * CELL_FEATURES, _SCENE_WIDTH)
        self.context = nn.Linear(_SCENE_WIDTH + LEVEL_FEATURES, _ROOT_WIDTH)
        self.roots = CircularConv(_CLASS_WIDTH, _ROOT_WIDTH)
        self.onward = nn.GRU(_ROOT_WIDTH, _PAST_WIDTH)
        self.backward = nn.GRU(_ROOT_WIDTH, _FUTURE_WIDTH)
        self.live = Head(_PAST_WIDTH, _HEAD_WIDTH, NAME_OUTPUTS)
        self.final = Head(_PAST_WIDTH + _FUTURE_WIDTH, _HEAD_WIDTH, NAME_OUTPUTS)
        self.teacher = nn.Linear(_CLASS_WIDTH, OCTAVES)  # which notes sound: speeds up learning, and is not shipped
        with torch.no_grad():
            for layer in (self.notes, self.classes, self.roots):
                nn.init.kaiming_normal_(layer.weight)
            self.teacher.weight.zero_()  # so that a run from shipped weights does not begin by shaking them
            self.teacher.bias.fill_(_NOTE_LOG_ODDS)
            for memory in (self.onward, self.backward):  # gates that start out holding for a spread of times
                memory.get_parameter("bias_hh_l0").chunk(3)[1][:] = torch.linspace(-1, 3, memory.hidden_size)

    def forward(self, cells: Tensor, levels: Tensor, state: Tensor) -> tuple[Tensor, Tensor, Tensor, Tensor]:
        """Scores for the live and the final reading and for the notes, and the state to carry on from."""
        frames, examples = levels.shape[:2]
        as_bytes = cells.view(torch.uint8).numpy()  # numpy gathers much faster, and has no bfloat16
        heard = torch.from_numpy(np.take(as_bytes, heard_cells(), axis=2)).view(cells.dtype)
        notes = self.notes(heard.view(-1, self.notes.in_features)).relu_()
        classes = self.classes(notes.view(frames, examples, 12, -1)).relu_()
        context = self.context(torch.cat((self.scene(cells.flatten(2)).tanh(), levels), -1))
        roots = (self.roots(classes) + context[:, :, None]).relu_().flatten(1, 2)
        past = recur(self.onward, roots, state)
        future = recur(self.backward, roots, state.new_zeros(len(state), _FUTURE_WIDTH), backward=True)
        live = _scores(self.live, past.view(frames, examples, 12, -1))
        final = _scores(self.final, torch.cat((past, future), -1).view(frames, examples, 12, -1))
        return live, final, self.teacher(classes).transpose(-1, -2).flatten(-2), past[-1]


def _scores(head: Head, states: Tensor) -> Tensor:
    scores: Tensor = head.out(head(states)).roll(PITCHES.start, -2)
    return scores
