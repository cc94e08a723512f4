"""The training loop of the audio network."""

import logging
from collections.abc import Iterator

import torch
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits

from training.audio.batches import LANES, STRETCH_FRAMES, Batch
from training.audio.model import Scorer
from training.neural.muon import Muon, pace_at
from training.neural.names import name_losses

_NOTE_WEIGHT = 2.0
_NAME_WEIGHTS = torch.tensor([1.0, 0.6, 0.5, 0.4])  # triad, type, bass, onset
_HINDSIGHT_FRAMES = 12  # the final scores count for less where a stretch leaves less than this to look ahead to
_REPORT_UPDATES = 100

logger = logging.getLogger(__name__)


class Trainer:
    """The weights are float32. `dtype` is that of the products: bfloat16 is quicker on a processor that has it."""

    def __init__(self, model: Scorer, dtype: torch.dtype) -> None:
        self.model, self._dtype = model, dtype
        self._optimiser = Muon(model, lambda name: "out" in name or "teacher" in name)
        self._state = torch.zeros(LANES * 12, model.onward.hidden_size)
        self._hindsight = (torch.arange(STRETCH_FRAMES, 0, -1) / _HINDSIGHT_FRAMES).clamp(max=1)[:, None]

    def update(self, batch: Batch, pace: float) -> Tensor:
        """One step at this share of the full rates. Returns the live, final and note losses."""
        state = self._state * batch.carried.repeat_interleave(12)[:, None]
        weights = {name: weight.to(self._dtype) for name, weight in self.model.named_parameters()}
        inputs = tuple(each.to(self._dtype) for each in (batch.cells, batch.levels, state))
        live, final, notes, state = torch.func.functional_call(self.model, weights, inputs)
        self._state = state.detach()
        losses = torch.stack(
            (
                _name_loss(live, batch.targets).mean(),
                (_name_loss(final, batch.targets) * self._hindsight).mean(),
                _NOTE_WEIGHT * binary_cross_entropy_with_logits(notes.float(), batch.notes.float()),
            )
        )
        self._optimiser.descend(losses.sum(), pace)
        return losses.detach()


def _name_loss(scores: Tensor, targets: Tensor) -> Tensor:
    """(frames, lanes)"""
    losses = torch.stack(name_losses(scores.float().flatten(0, 1), targets.flatten(0, 1)), -1)
    return (losses @ _NAME_WEIGHTS).view(targets.shape[:2])


def fit(model: Scorer, batches: Iterator[Batch], updates: int, dtype: torch.dtype) -> None:
    trainer, losses = Trainer(model, dtype), []
    for update, batch in zip(range(1, updates + 1), batches, strict=False):
        losses.append(trainer.update(batch, pace_at(update, updates)))
        if update % _REPORT_UPDATES == 0:
            logger.info("update %d: live %.3f, final %.3f, notes %.3f", update, *torch.stack(losses).mean(0))
            losses.clear()
