"""Fit the scorer to a mixture of sources."""

import random
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor

from chordd.symbolic.recognition.columns import without_recall
from training.data import need_program
from training.midi import classical, generated, recorded
from training.midi.examples import Examples, examples_of
from training.midi.model import Scorer, losses
from training.music.performance import Performance
from training.neural.loop import Losses, Weights, fit, new_model, weights_of
from training.run import Run

Source = Callable[[Path, random.Random], Iterator[Performance]]

# Each source with its share of the training crops.
SOURCES: dict[Source, float] = {
    recorded.pop: 21,
    recorded.guitar: 5,
    recorded.chorales: 2,
    recorded.songs: 6,
    classical.hymns: 1.5,
    classical.sonatas: 10,
    classical.romances: 5,
    generated.parts: 17,
    generated.sketches: 17,
    generated.vamps: 5,
    generated.styles: 13,
    generated.covers: 2,
    generated.blocks: 2.5,
    generated.keyswitched: 3,
    generated.tunes: 0.5,
    generated.records: 11,
    generated.hits: 6,
    generated.combos: 4,
}
_CROP_STEPS, _BATCH = 64, 24
_FROM_THE_TOP = 0.12  # the share of crops that begin with a piece, as a take does
_WITHOUT_RECALL = 0.35  # and the share that are heard as the final reading hears them

Mixture = list[tuple[float, Examples]]


def train(run: Run) -> Weights:
    """`run.examples` is the most steps that a source gives for each point of its share."""
    need_program("mma", "mma")
    run.data("billboard")
    mixture = [(share, run.kept(each.__name__, partial(_examples, each, run))) for each, share in SOURCES.items()]
    model = new_model(run, Scorer)
    fit(run, model, partial(_losses, model, mixture), lambda name: ".out." in name or "overall" in name)
    return weights_of(model)


def _examples(source: Source, run: Run) -> Examples:
    pieces = source(run.data("midi"), random.Random(f"{run.seed} {source.__name__}"))
    return examples_of(pieces, max(SOURCES[source] * run.examples, 4 * _CROP_STEPS))


def _losses(model: Scorer, mixture: Mixture, rng: Generator) -> Losses:
    """The products are taken in bfloat16."""
    for rows, targets, weights in _batches(mixture, rng):
        halved = {name: weight.bfloat16() for name, weight in model.named_parameters()}
        live, final = (losses(each, targets, weights).sum() for each in torch.func.functional_call(model, halved, rows))
        yield {"live": live, "final": final}


def _batches(mixture: Mixture, rng: Generator) -> Iterator[tuple[Tensor, Tensor, Tensor]]:
    shares = np.array([share for share, _ in mixture])
    openings = [np.flatnonzero(examples.opens[:-_CROP_STEPS]) for _, examples in mixture]
    while True:
        crops = []
        for source in rng.choice(len(mixture), _BATCH, p=shares / shares.sum()):
            examples = mixture[source][1]
            from_the_top = rng.random() < _FROM_THE_TOP
            start = rng.choice(openings[source]) if from_the_top else rng.integers(len(examples.rows) - _CROP_STEPS)
            crop, *answers = (array[start : start + _CROP_STEPS] for array in examples[:3])
            crops.append([without_recall(crop) if rng.random() < _WITHOUT_RECALL else crop, *answers])
        rows, targets, weights = (torch.from_numpy(np.stack(arrays, axis=1)) for arrays in zip(*crops, strict=True))
        yield rows.bfloat16(), targets.long(), weights
