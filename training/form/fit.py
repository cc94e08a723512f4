"""Train the form networks on the labelled songs and on `run.examples` made-up ones, and score the songs left out."""

import random
from collections.abc import Sequence
from functools import partial

import numpy as np
import torch
from numpy.random import Generator
from torch.nn import functional

from chordd.symbolic.chart.form.network import FormNetwork, kinship_cues, pair_cues
from chordd.symbolic.chart.form.passages import passages_of
from chordd.symbolic.chart.form.sections import sections_of
from chordd.symbolic.recognition.files import midi_file_take
from training.form.examples import Example, sheet_examples, song_examples
from training.form.model import FormModel
from training.neural.loop import Losses, Weights, fit, new_model, weights_of
from training.run import Run

FOLDS = 5
_BATCH = 4
_SHEET_SHARE = 0.4
_LOSS_WEIGHTS = (1.0, 1.0, 0.4, 0.4, 0.2)  # phrase, change and the roles
_KINSHIP_BATCH = 256


def train(run: Run) -> Weights:
    rng, paths = random.Random(run.seed), sorted(run.data("midi/pop-played").glob("*.form"))[: run.examples]
    examples = run.kept(
        "songs",
        lambda: [e for path in paths for e in song_examples(path, midi_file_take(path.with_suffix(".mid")), rng)],
    )
    examples += run.kept("sheets", lambda: [each for _ in range(run.examples) for each in sheet_examples(rng)])
    left_out = {path.stem for path in paths[::FOLDS]}
    taught = [each for each in examples if each.song not in left_out]
    model = new_model(run, FormModel)
    fit(run, model, partial(_mark_losses, model, taught), lambda name: not name.startswith(("early", "late")))
    kinship_losses = partial(_kinship_losses, model, taught)
    fit(run, model.kinship, kinship_losses, lambda _: True, stage="kinship", updates=2 * run.updates, pace=3)
    report(as_network(model), [each for each in examples if each.song in left_out])
    return weights_of(model)


def _mark_losses(model: FormModel, examples: Sequence[Example], rng: Generator) -> Losses:
    songs, sheets = ([each for each in examples if bool(each.song) == real] for real in (True, False))
    while True:
        errors = []
        for _ in range(_BATCH):
            pool = sheets if rng.random() < _SHEET_SHARE else songs
            example = pool[rng.integers(len(pool))]
            likeness, traits = example.cues
            outputs = model(torch.from_numpy(pair_cues(likeness)), torch.from_numpy(traits))
            wanted = torch.from_numpy(example.marks)
            errors.append(functional.binary_cross_entropy_with_logits(outputs, wanted, reduction="none").mean(dim=0))
        yield {"marks": torch.stack(errors).sum(dim=0) @ torch.tensor(_LOSS_WEIGHTS)}


def _kinship_losses(model: FormModel, examples: Sequence[Example], _: Generator) -> Losses:
    """On the passages that the first network finds, since those are what the second will be asked about."""
    network, rows, shares = as_network(model), [], []
    for example in examples:
        cues = example.cues
        marks = network.marks(cues)
        passages = passages_of(marks)
        if len(passages) > 1:
            starts, lengths = np.array([(each.start, len(each)) for each in passages]).T
            same = (example.letters[:, :, None] == example.letters[:, None]).mean(axis=0)
            share = np.add.reduceat(np.add.reduceat(same, starts), starts, axis=1) / np.outer(lengths, lengths)
            rows.append(kinship_cues(cues.likeness, marks.roles, passages))
            shares.append(share[np.triu_indices(len(passages), 1)])
    inputs, wanted = (torch.from_numpy(np.concatenate(each)).float() for each in (rows, shares))
    weights = torch.cat([torch.full((len(each),), len(each) ** -0.75) for each in shares])  # or short pieces drown
    while True:
        for chosen in torch.multinomial(weights, 100 * _KINSHIP_BATCH, replacement=True).view(-1, _KINSHIP_BATCH):
            outputs = model.kinship(inputs[chosen])[:, 0]
            yield {"kinship": functional.binary_cross_entropy_with_logits(outputs, wanted[chosen])}


def as_network(model: FormModel) -> FormNetwork:
    return FormNetwork({name: weight.numpy() for name, weight in model.state_dict().items()})


def scores(network: FormNetwork, example: Example) -> tuple[float, float]:
    """F-measures of the starts, and of the pairs of bars that share a letter, each the mean over the labellers."""
    sections = sections_of(example.cues, network)
    starts = np.array([bars.start for bars, _ in sections[1:]], np.int64)
    parts = np.array([str(part) for bars, part in sections for _ in bars])
    pairs = np.triu_indices(len(parts), 1)
    found = (parts[:, None] == parts)[pairs]
    same = [(letters[:, None] == letters)[pairs] for letters in example.letters]
    precision = example.marks[starts, 0].sum() / max(len(starts), 1)
    recall = example.marks[starts, 1].sum() / max(example.marks[1:, 1].sum(), 1e-9)
    return (
        float(2 * precision * recall / max(precision + recall, 1e-9)),
        float(np.mean([2 * (true & found).sum() / max(true.sum() + found.sum(), 1) for true in same])),
    )


def report(network: FormNetwork, examples: Sequence[Example]) -> None:
    for manner in sorted({each.manner for each in examples}):
        form, same = 100 * np.mean([scores(network, each) for each in examples if each.manner == manner], axis=0)
        print(f"{manner}: form {form:.1f}, same {same:.1f}")
