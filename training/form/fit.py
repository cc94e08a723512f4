"""Train the form networks for notes on labelled songs and `run.examples` made-up ones, and score those left out."""

import random
from collections.abc import Callable, Sequence

import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor, nn
from torch.nn import functional

from chordd.symbolic.chart.form.network import FormNetwork, kinship_cues, pair_cues
from chordd.symbolic.chart.form.passages import FOR_NOTES, Section, Taste, passages_of
from chordd.symbolic.chart.form.sections import sections_of
from chordd.symbolic.neural.layers import Floats
from chordd.symbolic.recognition.files import midi_file_take
from training.form.examples import Example, sheet_examples, song_examples
from training.form.model import FormModel
from training.neural.loop import Losses, Weights, fit, new_model, weights_of
from training.run import Run

FOLDS = 5
_BATCH = 4
_SHEET_SHARE = 0.4
_ROLE_WEIGHT = 0.3
_SMALL_BATCH, _SMALL_UPDATES = 256, 2000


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
    fit_marks(run, model, taught, _SHEET_SHARE)
    fit_kinship(run, model, taught, FOR_NOTES)
    network = as_network(model)
    report([(each, sections_of(each.cues, network)) for each in examples if each.song in left_out])
    return weights_of(model)


def fit_marks(run: Run, model: FormModel, examples: Sequence[Example], sheet_share: float) -> None:
    songs, sheets = ([each for each in examples if bool(each.song) == real] for real in (True, False))

    def errors(example: Example) -> Tensor:
        likeness, traits = example.cues
        outputs = model(torch.from_numpy(pair_cues(likeness)), torch.from_numpy(traits))
        wanted = torch.from_numpy(example.marks)
        return functional.binary_cross_entropy_with_logits(outputs, wanted, reduction="none").mean(dim=0)

    def losses(rng: Generator) -> Losses:
        while True:
            pools = (sheets if rng.random() < sheet_share else songs for _ in range(_BATCH))
            each = torch.stack([errors(pool[rng.integers(len(pool))]) for pool in pools]).sum(dim=0)
            yield {"starts": each[:2].sum(), "roles": _ROLE_WEIGHT * each[2:].sum()}

    fit(run, model, losses, lambda name: name.startswith(("last", "asking", "kinship", "names")))


def fit_kinship(run: Run, model: FormModel, examples: Sequence[Example], taste: Taste) -> None:
    """On the passages that the first network finds, since those are what the second will be asked about."""
    network, rows, shares = as_network(model), [], []
    for example in examples:
        cues = example.cues
        marks = network.marks(cues)
        passages = passages_of(marks, taste)
        if len(passages) > 1:
            starts, lengths = np.array([(each.start, len(each)) for each in passages]).T
            same = (example.letters[:, :, None] == example.letters[:, None]).mean(axis=0)
            share = np.add.reduceat(np.add.reduceat(same, starts), starts, axis=1) / np.outer(lengths, lengths)
            rows.append(kinship_cues(cues.likeness, marks.roles, passages))
            shares.append(share[np.triu_indices(len(passages), 1)][:, None])
    fit_small(run, "kinship", model.kinship, (rows, shares), functional.binary_cross_entropy_with_logits)


def fit_small(
    run: Run, stage: str, layers: nn.Module, pieces: tuple[list[Floats], list[Floats]], loss: Callable[..., Tensor]
) -> None:
    """`pieces` has each piece's rows of input, and the rows wanted. Those of a short piece are drawn more often."""
    inputs, wanted = (torch.from_numpy(np.concatenate(each)).float() for each in pieces)
    odds = np.concatenate([np.full(len(each), len(each) ** -0.75) for each in pieces[0]])

    def losses(rng: Generator) -> Losses:
        while True:
            for chosen in rng.choice(len(odds), (100, _SMALL_BATCH), p=odds / odds.sum()):
                yield {stage: loss(layers(inputs[chosen]), wanted[chosen])}

    fit(run, layers, losses, lambda _: True, stage=stage, updates=min(run.updates, _SMALL_UPDATES), pace=3)


def as_network(model: FormModel) -> FormNetwork:
    return FormNetwork({name: weight.numpy() for name, weight in model.state_dict().items()})


def scores(example: Example, sections: Sequence[Section]) -> tuple[float, float]:
    """F-measures of the starts, and of the pairs of bars that share a letter, each the mean over the labellers."""
    starts = np.array([bars.start for bars, *_ in sections[1:]], np.int64)
    parts = np.array([str(part) for bars, part, _ in sections for _ in bars])
    pairs = np.triu_indices(len(parts), 1)
    found = (parts[:, None] == parts)[pairs]
    same = [(letters[:, None] == letters)[pairs] for letters in example.letters]
    precision = (example.marks[starts, 0] // 0.5).sum() / 2 / max(len(starts), 1)
    recall = example.marks[starts, 1].sum() / max(example.marks[1:, 1].sum(), 1e-9)
    return (
        float(2 * precision * recall / max(precision + recall, 1e-9)),
        float(np.mean([2 * (true & found).sum() / max(true.sum() + found.sum(), 1) for true in same])),
    )


def report(found: Sequence[tuple[Example, Sequence[Section]]]) -> None:
    for manner in sorted({example.manner for example, _ in found}):
        form, same = 100 * np.mean([scores(*each) for each in found if each[0].manner == manner], axis=0)
        print(f"{manner}: form {form:.1f}, same {same:.1f}")
