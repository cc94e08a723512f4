"""What is trained must be what is shipped, and the labels must be true."""

import random

import numpy as np
import pytest

from chordd.symbolic import parse_chord
from chordd.symbolic.recognition.network import Network

torch = pytest.importorskip("torch", reason="needs the training extra")

from training.midi.examples import examples_of  # noqa: E402
from training.midi.model import Scorer  # noqa: E402
from training.midi.targets import span_targets  # noqa: E402
from training.music.band.arranger import arrangement  # noqa: E402
from training.music.performance import Label, Performance, Played  # noqa: E402
from training.neural.names import name_target  # noqa: E402


def test_numpy_gives_the_answers_of_torch():
    torch.manual_seed(0)
    model, rows = Scorer(), examples_of([arrangement(random.Random(1))]).rows[:40].astype(np.float32)
    live, final = (each[:, 0].detach().numpy() for each in model(torch.from_numpy(rows[:, None])))
    network = Network({name: weight.numpy() for name, weight in model.state_dict().items()})
    np.testing.assert_allclose(network.live(rows, None)[0], live, atol=1e-4)
    np.testing.assert_allclose(network.final(rows), final, atol=1e-4)


def target_of(pitches, label):
    return span_targets(Performance([Played(0, 2, pitch, 80) for pitch in pitches], [], [Label(0, 2, label)], []))[0]


def test_a_third_that_nobody_plays_gives_way_to_a_sus_chord():
    assert target_of([45, 59, 64, 69], "A:min").triad == name_target(parse_chord("Asus2")).triad


def test_a_ninth_in_the_accompaniment_may_be_named_and_one_in_the_tune_may_not():
    assert target_of([48, 62, 64, 67], "C:maj").free == 1 << 2
    assert target_of([48, 64, 67, 74], "C:maj").free == 0
