import numpy as np
import pytest

from chordd.analysis.learned.passes import pool_passes
from chordd.symbolic.decoding.vocabulary import NO_TRIAD, triad_class
from chordd.symbolic.theory.names import parse_chord

VERSE = "C Am F G C Em Dm G"
STEPS_IN_A_BAR, STEP_FRAMES = 6, 8
F, DM = (triad_class(parse_chord(name)) for name in ("F", "Dm"))


def heard_in(bar, names, chance_of_dm):
    """The favourites of a bar that is heard as F or Dm, after pooling."""
    classes = np.repeat([triad_class(parse_chord(name)) for name in names.split()], STEPS_IN_A_BAR)
    triads = np.eye(NO_TRIAD + 1, dtype=np.float32)[classes]
    steps = slice(bar * STEPS_IN_A_BAR, (bar + 1) * STEPS_IN_A_BAR)
    triads[steps, F], triads[steps, DM] = 1 - chance_of_dm, chance_of_dm
    pool_passes(triads, STEP_FRAMES * np.arange(len(triads)), STEP_FRAMES * len(triads))
    np.testing.assert_allclose(triads.sum(axis=1), 1, atol=1e-5)
    return set(triads[steps].argmax(axis=1).tolist())


@pytest.mark.parametrize("passes", [3, 30])
def test_the_other_passes_settle_a_doubtful_bar(passes):
    assert heard_in(10, f"{VERSE} " * passes, 0.6) == {F}


def test_a_difference_that_was_clearly_played_stays():
    assert heard_in(10, f"{VERSE} " * 4, 0.95) == {DM}


def test_other_music_has_no_say():
    assert heard_in(2, f"{VERSE} Bb Eb F Gm Ab Cm F Bb", 0.6) == {DM}
