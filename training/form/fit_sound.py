"""Train the form networks for sound on hits and `run.examples` made-up songs, and score the hits left out."""

from collections.abc import Sequence
from functools import partial
from itertools import islice

import numpy as np
from torch.nn import functional

from chordd.symbolic.chart.form.network import ROLES, FormNetwork
from chordd.symbolic.chart.form.passages import FOR_SOUND
from chordd.symbolic.chart.form.roles import NAMES, part_cues, with_roles
from chordd.symbolic.chart.form.sound import lettered
from training.form.examples import Example
from training.form.fit import as_network, fit_kinship, fit_marks, fit_small, report
from training.form.model import SoundModel
from training.form.records import hit_examples, sheet_examples
from training.music.hits import read_hits
from training.neural.loop import Weights, new_model, weights_of
from training.run import Run

_SHEET_SHARE = 0.15
_NAMES = slice(2 + ROLES, None)  # of an example's marks


def train(run: Run) -> Weights:
    taught, left_out = run.kept("songs", partial(_examples, run))
    model = new_model(run, SoundModel)
    fit_marks(run, model, taught, _SHEET_SHARE)
    fit_kinship(run, model, taught[::2], FOR_SOUND)
    _fit_names(run, model, taught[1::2])
    _report(as_network(model), left_out)
    return weights_of(model)


def _examples(run: Run) -> tuple[list[Example], list[Example]]:
    rng = np.random.default_rng(run.seed)
    taught, left_out = [each for _ in range(run.examples) for each in sheet_examples(rng)], list[Example]()
    for hit in islice(read_hits(run.data("billboard")), run.examples):
        (left_out if hit.held_out else taught).extend(hit_examples(hit, rng))
    return taught, left_out


def _fit_names(run: Run, model: SoundModel, examples: Sequence[Example]) -> None:
    """On the parts that the other two networks find. Each is taught the shares of its bars that have each name."""
    network, rows, shares = as_network(model), [], []
    for example in examples:
        sections, marks = lettered(example.cues, network)
        parts, cues = part_cues(sections, marks)
        bars = ([bar for each in sections if each.part == part for bar in each.bars] for part in parts)
        named = np.array([example.marks[own, _NAMES].mean(axis=0) for own in bars])
        rows.append(cues)
        shares.append(np.c_[named, 1 - named.sum(axis=1)])
    fit_small(run, "names", model.names, (rows, shares), functional.cross_entropy)


def _report(network: FormNetwork, examples: Sequence[Example]) -> None:
    """A printed role is right if most of its section has it."""
    found = [(each, with_roles(*lettered(each.cues, network), network)) for each in examples]
    report(found)
    for index, name in enumerate(NAMES):
        shares = [(each.role, e.marks[each.bars, _NAMES][:, index].mean()) for e, own in found for each in own]
        right = [share > 0.5 for role, share in shares if role == name]
        true = sum(share > 0.5 for _, share in shares)
        print(f"{name}: {sum(right)} right of {len(right)} printed, and of {true} sections")
