import numpy as np
import pytest

torch = pytest.importorskip("torch")

from chordd.symbolic.rhythm.evidence.mel_cues import MEL_CUES  # noqa: E402
from chordd.symbolic.rhythm.evidence.network import DILATIONS, convolved  # noqa: E402
from training.pulse.batches import example  # noqa: E402
from training.pulse.labels import labelled  # noqa: E402
from training.pulse.music import Marked, Record  # noqa: E402
from training.rhythm.model import BeatModel  # noqa: E402

BEATS = np.arange(10, 4000, 25)  # frames


def test_the_line_carries_the_labels_through_a_passage_that_was_lost():
    chances = np.zeros((4000, 2), np.float32)
    chances[BEATS, 0], chances[BEATS[1::4], 1] = 0.9, 0.8
    chances[1500:2200] = 0
    (part,) = labelled(Record("", None, np.ones((2000, 12), np.float32), chances), chances, 0.0)
    assert part.beats_s == pytest.approx(BEATS[: len(part.beats_s)] / 50, abs=0.02)
    assert part.beats_s[-1] > 75
    assert part.downbeats_s == pytest.approx(part.beats_s[1::4])


def test_no_pulse_gives_no_labels():
    chances = np.random.default_rng(1).uniform(0, 0.1, (4000, 2)).astype(np.float32)
    assert not list(labelled(Record("", None, np.ones((2000, 12), np.float32), chances), chances, 0.0))


@pytest.mark.parametrize("seed", range(6))
def test_the_marks_of_a_stretched_excerpt_stay_on_its_strokes(seed):
    mel = np.full((4000, 64), 60, np.uint8)
    for age, level in enumerate((110, 105, 95, 80)):
        mel[BEATS + age] = level
    silence = np.zeros((100, 64), np.uint8)
    source = Marked(mel, BEATS / 50, None)
    cues, beats, _, known = example(source, silence, (0.0, 0.2), np.random.default_rng(seed))
    rises = cues[:, :128].reshape(-1, 64).mean(axis=1)
    assert beats[rises > rises.max() / 2, 0].min() > 0.5
    assert not known[:, 1].any()


def test_the_network_in_numpy_is_the_one_that_was_trained():
    model, cues = BeatModel(MEL_CUES, 16), torch.rand(1, 200, MEL_CUES)
    weights = {name: weight.numpy() for name, weight in model.state_dict().items()}
    assert convolved(cues[0].numpy(), weights, DILATIONS) == pytest.approx(model(cues)[0].detach().numpy(), abs=1e-3)
