import numpy as np
import pytest

from chordd.daemon.store.excerpts import add_excerpt, stored_sound
from chordd.daemon.store.sound import Chunk, split
from tests.daemon.store.test_writer import SESSION


@pytest.mark.parametrize("length_s", [1, 120, 1001])
def test_a_take_in_chunks_comes_back_whole(length_s):
    chance = np.random.default_rng(1)
    frames, accents = (chance.integers(0, 256, (length_s * rate + 1, 3), np.uint8) for rate in (21, 50))
    kept = stored_sound(add_excerpt(SESSION, chunks=split(Chunk(0.0, 0, 0, frames, accents), length_s)))
    assert np.array_equal(kept.frames, frames)
    assert np.array_equal(kept.accents, accents)
