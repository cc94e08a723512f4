"""Train the key network on the labelled pieces and `run.examples` made-up ones, and score the hits left out."""

from collections import defaultdict
from functools import partial
from itertools import islice

import numpy as np
import torch
from numpy.random import Generator
from torch.nn import functional

from chordd.symbolic.keys.cues import with_edges
from chordd.symbolic.keys.network import KeyNetwork
from training.key.examples import Example, analysed_examples, hit_examples, made_up_example
from training.key.model import KeyModel
from training.music.hits import read_hits
from training.neural.loop import Losses, Weights, fit, new_model, weights_of
from training.run import Run

# Each source's share of the crops, and how many of those begin with the piece.
_SOURCES = {
    "records": (0.5, 0.2),
    "sheets": (0.14, 0.5),
    "pop-played": (0.12, 0.5),
    "chorales": (0.04, 0.5),
    "lieder": (0.08, 0.5),
    "made up": (0.17, 0.75),
}
_CROP_STEPS = (8, 16, 30, 30, 30, 60, 100, 160)
_BATCH_STEPS = 1440
_MINOR_HITS = 2.5  # times as often as major ones: they are a fifth of these hits, and about half of later records
_EXCERPT_STEPS = 30

Sources = dict[str, list[Example]]


def train(run: Run) -> Weights:
    sources = run.kept("pieces", partial(_sources, run))
    model = new_model(run, KeyModel)
    fit(run, model, partial(_losses, model, sources), lambda name: ".out." in name)
    weights = weights_of(model)
    network = KeyNetwork({name: weight.astype(np.float32) for name, weight in weights.items()})
    for name in sorted(sources.keys() - _SOURCES.keys()):
        whole = [_is_right(network, each) for each in sources[name]]
        excerpts = [_is_right(network, _crop(each, len(each.keys) // 3, _EXCERPT_STEPS)) for each in sources[name]]
        print(f"{name}: key {100 * np.mean(whole):.1f}, in excerpts {100 * np.mean(excerpts):.1f}")
    return weights


def _sources(run: Run) -> Sources:
    rng, sources = np.random.default_rng(run.seed), defaultdict[str, list[Example]](list)
    for hit in islice(read_hits(run.data("billboard")), run.examples):
        for name, examples in hit_examples(hit, rng).items():
            sources["held-out " * hit.held_out + name] += [each for each in examples if each.keys.max() >= 0]
    for name in ("pop-played", "chorales", "lieder"):
        sources[name] = list(analysed_examples(run.data(f"midi/{name}"), run.examples, rng))
    sources["made up"] = [made_up_example(rng) for _ in range(run.examples)]
    return dict(sources)


def _losses(model: KeyModel, sources: Sources, rng: Generator) -> Losses:
    pool, odds = [], []
    for name, (share, from_the_top) in _SOURCES.items():
        pool += [(each, from_the_top) for each in sources[name]]
        own = np.array([_MINOR_HITS if name == "records" and _main_key(e) >= 12 else 1 for e in sources[name]])
        odds += list(share * own / own.sum())
    lengths = np.array([len(each.keys) for each, _ in pool])
    while True:
        steps = int(rng.choice(_CROP_STEPS))
        fitting = np.array(odds) * (lengths >= steps)
        crops = []
        for at in rng.choice(len(pool), _BATCH_STEPS // steps, p=fitting / fitting.sum()):
            example, from_the_top = pool[at]
            start = 0 if rng.random() < from_the_top else int(rng.integers(lengths[at] - steps + 1))
            crops.append(_crop(example, start, steps))
        cues = torch.from_numpy(np.stack([with_edges(each.cues.astype(np.float32)) for each in crops], axis=1))
        keys = torch.from_numpy(np.stack([each.keys for each in crops], axis=1)).long()
        yield {"key": functional.cross_entropy(model(cues).flatten(0, 1), keys.flatten(), ignore_index=-1)}


def _crop(example: Example, start: int, steps: int) -> Example:
    return Example(example.cues[start : start + steps], example.keys[start : start + steps])


def _main_key(example: Example) -> int:
    return int(np.bincount(example.keys[example.keys >= 0], minlength=1).argmax())


def _is_right(network: KeyNetwork, example: Example) -> bool:
    return bool(network.chances(with_edges(example.cues.astype(np.float32))).sum(axis=0).argmax() == _main_key(example))
