"""Learn from Billboard's hits which beats begin a bar, on `run.examples` hearings of a hit."""

import logging
from functools import partial

import numpy as np
import torch
from numpy.random import Generator
from torch.nn import functional

from chordd.symbolic.neural.layers import Floats
from chordd.symbolic.reading import ChordChange, Reading
from chordd.symbolic.rhythm.evidence.harmonic_rhythm import BEAT_DILATIONS, HARMONY_CUES, harmony_cues
from chordd.symbolic.theory.chord import Chord
from training.music.hits import Hit, misheard, read_hits
from training.neural.loop import Losses, Weights, fit, new_model, weights_of
from training.rhythm.model import BeatModel
from training.run import Run

_WIDTH = 24
_BEATS = 64
_BATCH = 32

_log = logging.getLogger(__name__)


def train(run: Run) -> Weights:
    rng = np.random.default_rng(run.seed)
    hits = [hit for hit in read_hits(run.data("billboard")) if sum(len(p.bars) for p in hit.phrases) >= _BEATS / 2]
    learned = [hit for hit in hits if not hit.held_out]
    rows = [each for index in range(run.examples) for each in _hearing(learned[index % len(learned)], rng)]
    model = new_model(run, lambda: BeatModel(HARMONY_CUES, _WIDTH, BEAT_DILATIONS, 1))
    fit(run, model, partial(_losses, model, np.array(rows)), lambda name: not name.startswith("layers"))
    held_out = torch.tensor(np.array([each for hit in hits if hit.held_out for each in _hearing(hit, rng)]))
    said, true = (each.reshape(-1, _BEATS // 4, 4).mean(1) for each in (model(held_out[..., :-1]), held_out[..., -1]))
    right = (said.argmax(1) == true.argmax(1)).float().mean()
    _log.info("the downbeat is right in %.1f %% of the passages of the held-out hits", 100 * right)
    return weights_of(model)


def _hearing(hit: Hit, rng: Generator) -> list[Floats]:
    """Passages of cues, with one more column that is 1 on a downbeat."""
    bars = [bar for phrase in hit.phrases for bar in phrase.bars]
    beats_s = np.array([time_s for bar in bars for time_s in bar.beats_s])
    firsts = np.array([place == 0 for bar in bars for place in range(len(bar.beats_s))])
    reading = _mistimed(misheard(hit.reading, hit.chroma, rng.uniform(0, 0.35), rng), rng)
    rows = np.column_stack((harmony_cues(reading, beats_s), firsts))
    return [rows[first:][:_BEATS] for first in rng.integers(len(rows) - _BEATS + 1, size=len(rows) // _BEATS)]


def _mistimed(reading: Reading, rng: Generator) -> Reading:
    """Changes come early or late, and a tune passes for a chord now and then."""
    spread_s, strays, changes = rng.uniform(0.03, 0.2), rng.uniform(0, 0.2), []
    for span in reading.chords:
        changes.append(ChordChange(max(span.start_s + spread_s * rng.standard_t(3), 0), span.chord))
        if rng.random() < strays * (span.end_s - span.start_s) / 2:
            changes.append(ChordChange(rng.uniform(span.start_s, span.end_s), Chord.of(int(rng.integers(12)))))
    return Reading.from_changes(changes, reading.end_s)


def _losses(model: BeatModel, passages: Floats, rng: Generator) -> Losses:
    while True:
        batch = torch.from_numpy(passages[rng.integers(len(passages), size=_BATCH)])
        yield {"downbeat": functional.binary_cross_entropy_with_logits(model(batch[..., :-1]), batch[..., -1:])}
