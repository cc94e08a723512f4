"""Train the scorer of ways to count, on what the shipped beat network makes of `run.examples` fresh excerpts."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from numpy.random import Generator
from numpy.typing import NDArray
from torch import Tensor, nn

from chordd.symbolic.midi.events import Note
from chordd.symbolic.neural.layers import Floats
from chordd.symbolic.reading import ChordChange, Reading
from chordd.symbolic.rhythm.evidence.beat_evidence import BeatEvidence, near
from chordd.symbolic.rhythm.playing.block_chords import are_block_chords
from chordd.symbolic.rhythm.playing.counting import Count, counts
from chordd.symbolic.rhythm.playing.tracking import in_one_octave, tempo_course
from chordd.symbolic.take import Take
from chordd.symbolic.theory.chord import Chord
from training.neural.loop import Losses, Weights, fit, new_model, weights_of
from training.rhythm.examples import Excerpt, Music, excerpts, music_of
from training.run import Run

_SHARES = {"pop-played": 0.38, "guitar-played": 0.05, "grooves": 0.22, "arranged": 0.05, "generated": 0.3}
_SONG_S, _EXCERPT_S = 400.0, 72.0
_HIDDEN = 24
_PACE = 8.0  # each update sees all the choices, so its step can be long
_DECAY = 3e-3
_STAKE_POWER = 0.9  # a quick song that is miscounted has more bars to mend than a slow one
_OTHER_BEAT_WORTH = 0.15  # of the right bar lines with another beat, as 6/8 for a fast shuffle


class Choice(NamedTuple):
    descriptions: Floats  # of each count
    worth: NDArray[np.float64]  # of each, 0 to 1
    bar_s: float  # the true one


def make_choices(music: Music, samples: Path, count: int, rng: Generator) -> list[Choice]:
    choices = []
    for excerpt in excerpts(music, _SHARES, samples, count, _EXCERPT_S, rng):
        evidence = BeatEvidence(_take(excerpt))
        if not are_block_chords(evidence.strikes_s, evidence.changes_s):
            course_bpm = in_one_octave(tempo_course(evidence.salience, evidence.strikes_s[0], evidence.end_s))
            options = list(counts(evidence, course_bpm))
            worth = np.array([_worth(each, excerpt) for each in options])
            if worth.any():
                bar_s = float(np.median(np.diff(excerpt.downbeats_s)))
                choices.append(Choice(np.array([each.description for each in options]), worth, bar_s))
    return choices


def train(run: Run) -> Weights:
    rng = np.random.default_rng(run.seed + 1)  # not the beat network's own excerpts
    choices = run.kept("choices", lambda: make_choices(music_of(run, _SONG_S), run.data("samples"), run.examples, rng))
    most = max(len(worth) for _, worth, _ in choices)
    descriptions = torch.tensor(np.array([np.pad(d, ((0, most - len(d)), (0, 0))) for d, *_ in choices]))
    worth = torch.tensor(np.array([np.pad(w, (0, most - len(w)), constant_values=-1) for _, w, _ in choices]))
    stakes = torch.tensor(np.array([each.bar_s for each in choices])) ** -_STAKE_POWER
    model = new_model(run, lambda: _Scorer(descriptions.shape[-1]))

    def losses(_: Generator) -> Losses:
        while True:
            chances = model(descriptions).masked_fill(worth < 0, -1e4).softmax(dim=1)
            size = torch.stack([weight.square().sum() for weight in model.parameters()]).sum()
            errors = -((chances * worth).sum(dim=1) + 0.003).log()
            yield {"choice": errors @ stakes / stakes.sum(), "size": _DECAY / 2 * size}

    fit(run, model, losses, lambda _: True, pace=_PACE)
    return weights_of(model)


class _Scorer(nn.Module):
    def __init__(self, cues: int) -> None:
        super().__init__()
        self.first = nn.Parameter(torch.randn(_HIDDEN, cues) / (3 * cues) ** 0.5)
        self.bias = nn.Parameter(torch.zeros(_HIDDEN))
        self.last = nn.Parameter(torch.randn(_HIDDEN) / (3 * _HIDDEN) ** 0.5)

    def forward(self, descriptions: Tensor) -> Tensor:
        return (descriptions @ self.first.T + self.bias).tanh() @ self.last


def _take(excerpt: Excerpt) -> Take:
    """Only the times of the chords count, so two take turns."""
    notes = tuple(Note(*row) for row in excerpt.notes.tolist())
    end_s = min(max((note.end_s for note in notes), default=0.0), _EXCERPT_S)
    starts_s = np.union1d(excerpt.changes_s.clip(0), [note.onset_s for note in notes[:1]]).tolist()
    reading = Reading.from_changes((ChordChange(s, Chord.of(n % 2)) for n, s in enumerate(starts_s)), end_s)
    return Take(reading, notes=() if excerpt.accents else notes, accents=excerpt.accents)


def _worth(count: Count, excerpt: Excerpt) -> float:
    lines_s = count.beats_s[[index for index in count.downbeats if index >= 0]]
    true_s = excerpt.downbeats_s[(excerpt.downbeats_s > count.beats_s[0]) & (excerpt.downbeats_s < count.beats_s[-1])]
    if not len(lines_s) or not len(true_s) or min(near(lines_s, true_s).mean(), near(true_s, lines_s).mean()) < 0.7:
        return 0.0
    same_beat = abs(np.log(np.median(np.diff(count.beats_s)) / np.median(np.diff(excerpt.beats_s)))) < 0.1
    return 1.0 if same_beat else _OTHER_BEAT_WORTH
