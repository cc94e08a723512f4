"""Train the beat network for sound, on real records and `run.examples` made-up ones.

It learns first from the teacher's labels. Then it labels the records again with the teacher, and learns on from those.
"""

import logging
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import torch
from numpy.random import Generator

from chordd.symbolic.mel import Mel
from chordd.symbolic.neural.layers import Floats
from chordd.symbolic.rhythm.evidence.mel_cues import MEL_CUES, mel_cues
from chordd.symbolic.rhythm.evidence.network import Network
from training.neural import gru_bfloat16
from training.neural.loop import Losses, Weights, fit, new_model, weights_of
from training.pulse.batches import drawn, example
from training.pulse.labels import labelled
from training.pulse.music import Marked, Record, made_up_records, real_records, stray_voices
from training.rhythm.model import BeatModel, loss
from training.run import Run

_WIDTH = 80
_REAL, _MADE_UP = 4, 4  # excerpts in a batch


class _Stage(NamedTuple):
    name: str
    beat_gain: float  # in labelling
    real_stretch: tuple[float, float]  # the mean and spread of the log ratio of an excerpt's tempo to its record's


# Music for games is quicker than songs are, and the first student counts many slow songs double.
_FIRST, _SECOND = _Stage("first", 1.0, (0.0, 0.14)), _Stage("second", -0.1, (-0.12, 0.16))
_MADE_UP_STRETCH = (0.0, 0.05)
_FIRST_UPDATES = 2500
_STUDENT_SHARE = 0.65  # of the chances that label the records again

_Source = tuple[list[Marked], int, tuple[float, float]]  # with its excerpts in a batch, and their stretch

_log = logging.getLogger(__name__)


def train(run: Run) -> Weights:
    records = run.kept("records", lambda: real_records(run))
    made_up = run.kept("made-up", lambda: made_up_records(run))
    voices = run.kept("voices", lambda: stray_voices(run))
    model = new_model(run, lambda: BeatModel(MEL_CUES, _WIDTH))

    def learn(stage: _Stage, updates: int, chances: list[Floats]) -> Weights:
        real = [part for pair in zip(records, chances, strict=True) for part in labelled(*pair, stage.beat_gain)]
        hours = [(part.beats_s[-1] - part.beats_s[0]) / 3600 for part in real]
        barred = sum(own for own, part in zip(hours, real, strict=True) if part.downbeats_s is not None)
        _log.info("%s: %.1f hours of records have beats, and %.1f bars", stage.name, sum(hours), barred)
        sources = (real, _REAL, stage.real_stretch), (made_up, _MADE_UP, _MADE_UP_STRETCH)
        losses = partial(_losses, model, sources, voices)
        fit(run, model, losses, lambda name: name.startswith("last"), stage=stage.name, updates=updates)
        return weights_of(model)

    taught = [record.taught for record in records]
    first_updates = min(run.updates, _FIRST_UPDATES)
    first = run.kept(f"student-{first_updates}", lambda: learn(_FIRST, first_updates, taught))
    if not run.start:
        model.load_state_dict({name: torch.from_numpy(weight) for name, weight in first.items()})
    student = Network({name: weight.astype(np.float32) for name, weight in first.items()})
    return learn(_SECOND, run.updates, [_with_student(record, student) for record in records])


def _with_student(record: Record, student: Network) -> Floats:
    levels = np.pad(record.mel, ((0, -len(record.mel) % 50), (0, 0))).astype(np.float32)
    own = np.stack(student.salience(mel_cues(levels))[:2], axis=1)[: len(record.taught)]
    return np.asarray(_STUDENT_SHARE * own + (1 - _STUDENT_SHARE) * record.taught, np.float32)


def _losses(model: BeatModel, sources: Sequence[_Source], voices: Mel, rng: Generator) -> Losses:
    draws = [(drawn(marked, rng), count, stretch) for marked, count, stretch in sources if marked]
    while True:
        batch = [example(next(each), voices, stretch, rng) for each, count, stretch in draws for _ in range(count)]
        cues, *wanted = (torch.from_numpy(np.stack(arrays)) for arrays in zip(*batch, strict=True))
        with torch.autocast("cpu", torch.bfloat16, enabled=gru_bfloat16.available()):
            outputs = model(cues)
        yield dict(zip(("beat", "downbeat", "tempo"), loss(outputs.float(), *wanted), strict=True))
