import numpy as np
import pytest

from chordd.symbolic.rhythm.evidence.beat_evidence import BeatEvidence, chance_at
from tests.symbolic.rhythm.music import POP, play, steady, strokes


def test_a_take_is_scored_alike_wherever_it_lies_in_time():
    """Long takes are scored in pieces, and the later of these lies across a seam."""
    early, late = (BeatEvidence(play(strokes(POP, 12), steady(120, start_s))).salience for start_s in (30, 590))
    assert late.beat[590 * 50 : 612 * 50] == pytest.approx(early.beat[30 * 50 : 52 * 50], abs=1e-3)
    assert np.median(chance_at(late.beat, 590 + np.arange(44) / 2)) > 0.5
