"""Train the audio network on synthesised scenes and on records: `python -m training audio`."""

from collections.abc import Callable, Iterator
from copy import deepcopy

import torch
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits, smooth_l1_loss

from chordd.symbolic.decoding.vocabulary import NO_TRIAD, TRIADS
from training.audio.batches import LANES, STRETCH_FRAMES, Batch, batches
from training.audio.model import Scorer
from training.audio.shelves import shelves
from training.neural import gru_bfloat16
from training.neural.loop import Losses, Weights, fit, new_model, weights_of
from training.neural.names import name_losses, triad_scores
from training.run import Run

_NOTE_WEIGHT = 2.0
_DRIFT_WEIGHT = 1.0
_NAME_WEIGHTS = torch.tensor([1.0, 0.6, 0.5, 0.4])  # triad, type, bass, onset
_HINDSIGHT_FRAMES = 12  # the final scores count for less where a stretch leaves less than this to look ahead to


def train(run: Run) -> Weights:
    examples, model = shelves(run), new_model(run, Scorer)
    elder = deepcopy(model).requires_grad_(False) if run.start else None
    fit(run, model, lambda rng: _losses(model, elder, batches(examples, rng)), _is_outer)
    return {name: weight for name, weight in weights_of(model).items() if not name.startswith("teacher")}


def _is_outer(name: str) -> bool:
    return "out" in name or "teacher" in name


def _losses(model: Scorer, elder: Scorer | None, drawn: Iterator[Batch]) -> Losses:
    """`elder` is the model as the run found it."""
    hear, recall = _listener(model), _listener(elder) if elder else None
    hindsight = (torch.arange(STRETCH_FRAMES, 0, -1) / _HINDSIGHT_FRAMES).clamp(max=1)[:, None]
    for batch in drawn:
        live, final, notes = hear(batch)
        notes_known = ~batch.taught.any(dim=-1, keepdim=True)
        losses = {
            "live": _name_loss(live, batch).mean(),
            "final": (_name_loss(final, batch) * hindsight).mean(),
            "notes": binary_cross_entropy_with_logits(notes, batch.notes.float(), _NOTE_WEIGHT * notes_known),
        }
        if recall:
            old_live, old_final, _ = recall(batch)
            losses["drift"] = _DRIFT_WEIGHT * (_drift(live, old_live, batch) + _drift(final, old_final, batch))
        yield losses


def _listener(model: Scorer) -> Callable[[Batch], list[Tensor]]:
    """Gives the live, final and note scores of one batch after another.

    The weights are float32. The products are bfloat16 on a processor that has it, which is twice as quick.
    """
    dtype = torch.bfloat16 if gru_bfloat16.available() else torch.float32
    state = torch.zeros(LANES * 12, model.onward.hidden_size)

    def hear(batch: Batch) -> list[Tensor]:
        nonlocal state
        carried = state.detach() * batch.carried.repeat_interleave(12)[:, None]
        weights = {name: weight.to(dtype) for name, weight in model.named_parameters()}
        inputs = tuple(each.to(dtype) for each in (batch.cells, batch.levels, carried))
        *scores, state = torch.func.functional_call(model, weights, inputs)
        return [each.float() for each in scores]

    return hear


def _drift(scores: Tensor, old_scores: Tensor, batch: Batch) -> Tensor:
    """How far the true root's scores have moved, where the elder had a labelled triad right.

    A short run hears far fewer scenes than the elder has, and would forget their finer points.
    """
    now, old, triads = scores.flatten(0, 1), old_scores.flatten(0, 1), batch.targets[..., 0].flatten()
    (steps,) = torch.where((triad_scores(old).argmax(1) == triads) & (triads != NO_TRIAD))
    roots = triads[steps] // len(TRIADS)
    return smooth_l1_loss(now[steps, roots], old[steps, roots], reduction="sum") / now[:, 0].numel()


def _name_loss(scores: Tensor, batch: Batch) -> Tensor:
    """(frames, lanes)"""
    outputs = scores.flatten(0, 1)
    labelled = torch.stack(name_losses(outputs, batch.targets.flatten(0, 1)), -1) @ _NAME_WEIGHTS
    taught = -(batch.taught.flatten(0, 1) * triad_scores(outputs).log_softmax(1)).sum(1)
    return (labelled + taught).view(batch.targets.shape[:2])
