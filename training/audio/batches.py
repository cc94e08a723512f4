"""Batches for training. Examples run side by side, a stretch at a time, and sound different at each hearing."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor

from chordd.analysis.learned.features import FeatureTracker
from chordd.analysis.learned.spectrum import QUICK, RANGE_DB, SLOW, Spectra, unpack
from chordd.analysis.learned.tuning import Tuner
from chordd.symbolic.decoding.vocabulary import NO_TRIAD
from chordd.symbolic.theory.harte import parse_harte
from training.audio.examples import EXAMPLE_FRAMES, SURE
from training.audio.teachers import leaning_to_major
from training.neural.names import Target, name_target

LANES = 14
STRETCH_FRAMES = 124

_PITCH_OF_BIN = np.concatenate([band.pitches.start + np.arange(band.bins) / 3 for band in (SLOW, QUICK)])
_ONSET_FRAMES = 4  # after a change of name, in which the network is to say so
_FRESH_START_SHARE = 0.4  # otherwise an example follows the one before it as if the music had changed


class Batch(NamedTuple):
    """Laid out (frames, lanes, ...)."""

    cells: Tensor
    levels: Tensor
    targets: Tensor  # the last axis holds the fields of `Target`
    notes: Tensor
    taught: Tensor  # a record's chances of each triad; otherwise zeros
    carried: Tensor  # (lanes,): whether the lane goes on from the batch before


def batches(shelves: Sequence[np.ndarray], rng: Generator) -> Iterator[Batch]:
    """`shelves` are arrays of examples."""
    examples = _shuffled(shelves, rng)
    for stretches in zip(*(_lane(examples, rng) for _ in range(LANES)), strict=True):
        *columns, carried = zip(*stretches, strict=True)
        yield Batch._make([*(torch.from_numpy(np.stack(column, axis=1)) for column in columns), torch.tensor(carried)])


def _shuffled(shelves: Sequence[np.ndarray], rng: Generator) -> Iterator[np.void]:
    places = np.array([(shelf, row) for shelf, examples in enumerate(shelves) for row in range(len(examples))])
    while True:
        yield from (shelves[shelf][row] for shelf, row in rng.permutation(places))


def _lane(examples: Iterator[np.void], rng: Generator) -> Iterator[tuple[np.ndarray | bool, ...]]:
    first = STRETCH_FRAMES * int(rng.integers(EXAMPLE_FRAMES // STRETCH_FRAMES))  # lanes are out of step
    for example in examples:
        spectra, targets = unpack(example["frames"]), _targets(example)
        if targets[:, 0].min() == NO_TRIAD and rng.random() < 0.7:
            spectra = Tuner().in_tune(spectra)  # music is made nearly in tune, but the tuner also moves hum
        taught = leaning_to_major(example["taught"] / np.float32(SURE))
        columns = (*FeatureTracker().features(_varied(spectra, rng)), targets, example["notes"], taught)
        first += int(rng.integers(EXAMPLE_FRAMES % STRETCH_FRAMES + 1)) * (rng.random() < 0.4)
        fresh = rng.random() < _FRESH_START_SHARE or targets[first, 0] == NO_TRIAD
        for start in range(first, EXAMPLE_FRAMES - STRETCH_FRAMES + 1, STRETCH_FRAMES):
            yield (*(column[start : start + STRETCH_FRAMES] for column in columns), start > first or not fresh)
        first = 0


def _targets(example: np.void) -> np.ndarray:
    of_label = [_target(text, bool(example["triads_only"])) for text in example["labels"].tolist() if text]
    targets: np.ndarray = np.array(of_label)[example["label_of_frame"]]
    changes = np.diff(targets[:, :3], axis=0, prepend=targets[:1, :3]).any(axis=1)
    if not example["taught"].any():  # teachers are vague about the moment of a change
        targets[:, Target._fields.index("onset")] = np.convolve(changes, np.ones(_ONSET_FRAMES))[:EXAMPLE_FRAMES] > 0
    return targets


@cache
def _target(label: bytes, triad_only: bool) -> Target:
    return Target() if label == b"X" else name_target(parse_harte(label.decode()), triad_only=triad_only)


def _varied(spectra: Spectra, rng: Generator) -> Spectra:
    """Through another equaliser, broad and narrow, with peaks more or less marked."""
    gains_db = np.zeros(len(_PITCH_OF_BIN), np.float32)
    for knots, depth_db in ((5, 4.0), (20, 3.0), (70, 3.0)):
        gains_db += np.interp(_PITCH_OF_BIN, np.linspace(28, 106, knots), rng.normal(0, depth_db * rng.random(), knots))
    bins_db = spectra.bins_db * np.float32(rng.uniform(0.9, 1.12))
    bins_db += gains_db * (spectra.bins_db > -RANGE_DB)
    bins_db += (rng.random(bins_db.shape, np.float32) - 0.5) * np.float32(rng.uniform(0, 4))
    strongest_db = bins_db.max(axis=1)
    floored = np.where(spectra.bins_db > -RANGE_DB, np.maximum(bins_db - strongest_db[:, None], -RANGE_DB), -RANGE_DB)
    return Spectra(spectra.levels_db + strongest_db, floored)
