import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from chordd.symbolic.rhythm.playing.following import followed

PERIODS = np.arange(15, 40)


def gains_at(frames, count):
    gains = np.full(count, -3.0)
    gains[frames] = 3
    return gains


def test_a_tempo_that_drifts_is_followed():
    beats = np.cumsum(np.linspace(30, 22, 40).round()).astype(int) - 25
    assert followed(gains_at(beats, beats[-1] + 5), PERIODS).tolist() == beats.tolist()


def test_the_beats_carry_on_through_a_break_and_past_a_push():
    beats = np.arange(5, 1000, 25)
    heard = [*beats[:15], *beats[22:30], beats[30] - 12, *beats[31:]]
    assert followed(gains_at(heard, 1000), PERIODS).tolist() == pytest.approx(beats.tolist(), abs=1)


@given(st.integers(1, 300), st.integers(0, 99))
def test_any_gains_give_a_chain_of_allowed_periods_that_reaches_the_end(count, seed):
    frames = followed(np.random.default_rng(seed).normal(0, 3, count), PERIODS)
    assert len(frames) >= 2
    assert np.isin(np.diff(frames), PERIODS).all()
    assert count - PERIODS[-1] <= frames[-1] < count
