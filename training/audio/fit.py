"""Train the audio network on synthesised scenes and on records: `python -m training audio`."""

from collections.abc import Iterator

import torch
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits

from training.audio.batches import LANES, STRETCH_FRAMES, Batch, batches
from training.audio.model import Scorer
from training.audio.shelves import shelves
from training.neural import gru_bfloat16
from training.neural.loop import Losses, Weights, fit, new_model, weights_of
from training.neural.names import name_losses, triad_scores
from training.run import Run

_NOTE_WEIGHT = 2.0
_NAME_WEIGHTS = torch.tensor([1.0, 0.6, 0.5, 0.4])  # triad, type, bass, onset
_HINDSIGHT_FRAMES = 12  # the final scores count for less where a stretch leaves less than this to look ahead to


def train(run: Run) -> Weights:
    examples, model = shelves(run), new_model(run, Scorer)
    fit(run, model, lambda rng: _losses(model, batches(examples, rng)), lambda name: "out" in name or "teacher" in name)
    return {name: weight for name, weight in weights_of(model).items() if not name.startswith("teacher")}


def _losses(model: Scorer, drawn: Iterator[Batch]) -> Losses:
    """The weights are float32. The products are bfloat16 on a processor that has it, which is twice as quick."""
    dtype = torch.bfloat16 if gru_bfloat16.available() else torch.float32
    state = torch.zeros(LANES * 12, model.onward.hidden_size)
    hindsight = (torch.arange(STRETCH_FRAMES, 0, -1) / _HINDSIGHT_FRAMES).clamp(max=1)[:, None]
    for batch in drawn:
        state = state.detach() * batch.carried.repeat_interleave(12)[:, None]
        weights = {name: weight.to(dtype) for name, weight in model.named_parameters()}
        inputs = tuple(each.to(dtype) for each in (batch.cells, batch.levels, state))
        live, final, notes, state = torch.func.functional_call(model, weights, inputs)
        notes_known = ~batch.taught.any(dim=-1, keepdim=True)
        yield {
            "live": _name_loss(live, batch).mean(),
            "final": (_name_loss(final, batch) * hindsight).mean(),
            "notes": binary_cross_entropy_with_logits(notes.float(), batch.notes.float(), _NOTE_WEIGHT * notes_known),
        }


def _name_loss(scores: Tensor, batch: Batch) -> Tensor:
    """(frames, lanes)"""
    outputs = scores.float().flatten(0, 1)
    labelled = torch.stack(name_losses(outputs, batch.targets.flatten(0, 1)), -1) @ _NAME_WEIGHTS
    taught = -(batch.taught.flatten(0, 1) * triad_scores(outputs).log_softmax(1)).sum(1)
    return (labelled + taught).view(batch.targets.shape[:2])
