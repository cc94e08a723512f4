"""The training loop of all the models."""

import logging
import time
from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeVar, cast

import numpy as np
import torch
from numpy.random import Generator
from numpy.typing import NDArray
from torch import Tensor, nn

from chordd.symbolic.neural.layers import load_weights
from training.neural.muon import Muon, pace_at
from training.run import Run, keep, read_kept

Weights = dict[str, NDArray[Any]]
Losses = Iterator[Mapping[str, Tensor]]  # for each batch, without end: the terms of its loss, by name
Network = TypeVar("Network", bound=nn.Module)

CHECKPOINT_S = 30.0

log = logging.getLogger(__name__)


def new_model(run: Run, make: Callable[[], Network]) -> Network:
    """With the run's seed, and with those of the weights of `--start` that fit it by name and shape."""
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(run.seed)
    model = make()
    if run.start:
        own, start = model.state_dict(), load_weights(run.start)
        fitting = {
            name: torch.from_numpy(start[name]) for name in own if np.shape(start.get(name, ())) == own[name].shape
        }
        log.info("%d of %d arrays start from %s", len(fitting), len(own), run.start)
        model.load_state_dict(own | fitting)
    return model


def fit(
    run: Run,
    model: nn.Module,
    losses: Callable[[Generator], Losses],
    outer: Callable[[str], bool],
    *,
    stage: str = "network",
    updates: int | None = None,
    pace: float = 1.0,
) -> None:
    """Lower the sum of the `losses`, which draw their batches with the generator that they are given.

    `outer` picks, by name, the matrices that Adam moves rather than Muon: those that give the outputs. A model that is
    fitted in several steps gives each a `stage`. After a stop the weights and the optimiser are those of the last
    checkpoint, and the batches are drawn anew. The model is left in evaluation mode.
    """
    updates, checkpoint = updates or run.updates, run.checkpoint(stage)
    optimiser, done = Muon(model, outer), 0
    if checkpoint.exists():
        done, weights, momenta = cast(tuple[int, Any, Any], read_kept(checkpoint))
        model.load_state_dict(weights)
        optimiser.load_state(momenta)
        log.info("%s: going on after update %d, from %s", stage, done, checkpoint)
    model.train()
    torch.manual_seed(run.seed + done)
    recent, kept_s = [], time.monotonic()
    for update, terms in zip(
        range(done + 1, updates + 1), losses(np.random.default_rng((run.seed, done))), strict=False
    ):
        errors = torch.stack(list(terms.values()))
        optimiser.descend(errors.sum(), run.pace * pace * pace_at(update, updates))
        recent.append(errors.detach())
        if update == updates or time.monotonic() - kept_s >= CHECKPOINT_S:
            keep(checkpoint, (update, model.state_dict(), optimiser.state()))
            means = (f"{name} {mean:.4f}" for name, mean in zip(terms, torch.stack(recent).mean(0), strict=True))
            log.info("%s: update %d of %d: %s", stage, update, updates, ", ".join(means))
            recent, kept_s = [], time.monotonic()
    model.eval()


def weights_of(model: nn.Module) -> Weights:
    """In half precision, as they are shipped."""
    return {name: weight.numpy().astype(np.float16) for name, weight in model.state_dict().items()}
