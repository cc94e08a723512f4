import numpy as np
import pytest

from chordd.symbolic.rhythm.evidence.beat_evidence import BeatEvidence
from chordd.symbolic.rhythm.playing.downbeats import best_barring, downbeat_gains
from tests.symbolic.rhythm.music import held, play, steady


@pytest.mark.parametrize(("on_the_third", "first_downbeat"), [(0.52, 0), (0.6, -2)])
def test_only_a_clear_leaning_makes_a_pickup_of_a_songs_first_two_beats(on_the_third, first_downbeat):
    evidence = BeatEvidence(play(held(*[2] * 120), steady(60)))
    chances = evidence.salience.downbeat
    chances[:], chances[::200], chances[100::200] = 0, 0.5, on_the_third  # 50 frames to a beat
    assert best_barring(downbeat_gains(evidence, np.arange(240.0)).tolist(), 4).downbeats[0] == first_downbeat
