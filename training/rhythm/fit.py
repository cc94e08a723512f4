"""Train the beat network on `run.examples` excerpts."""

from functools import partial

import numpy as np
import torch
from numpy.random import Generator

from training.neural.loop import Losses, Weights, fit, new_model, weights_of
from training.rhythm.examples import Examples, make_examples, music_of
from training.rhythm.model import BeatModel, loss
from training.run import Run

_BATCH = 8


def train(run: Run) -> Weights:
    rng = np.random.default_rng(run.seed)
    examples = run.kept("excerpts", lambda: make_examples(music_of(run), run.data("samples"), run.examples, rng))
    model = new_model(run, BeatModel)
    fit(run, model, partial(_losses, model, examples), lambda name: not name.startswith("layers"))
    return weights_of(model)


def _losses(model: BeatModel, examples: Examples, rng: Generator) -> Losses:
    while True:
        chosen = rng.integers(len(examples.cues), size=_BATCH)
        cues, beats, tempos_bpm = (torch.from_numpy(array[chosen]).float() for array in examples)
        yield dict(zip(("beat", "downbeat", "tempo"), loss(model(cues), beats, tempos_bpm), strict=True))
