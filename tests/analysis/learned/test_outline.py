import numpy as np
import pytest

from chordd.analysis.learned.outline import outline_of
from chordd.analysis.learned.spectrum import RATE_HZ, FrontEnd
from chordd.symbolic.outline import means_between

TIMES_S = np.arange(2 * RATE_HZ) / RATE_HZ


def note(pitch):
    """`pitch` may change with time."""
    turns = np.cumsum(440 * 2 ** ((pitch + 0 * TIMES_S - 69) / 12)) / RATE_HZ
    return sum(0.05 * 0.7**n * np.sin(2 * np.pi * (n + 1) * turns) for n in range(5))


def outline(*passages):
    return outline_of(FrontEnd().frames(np.concatenate(passages).astype(np.float32)))


def middles(rows, rate_hz):
    return means_between(rows, rate_hz, np.array([0.5, 1.5, 2.5, 3.5]))[::2]


@pytest.mark.parametrize("detuning", [0, 0.35, -0.35])
def test_the_chroma_has_the_bass_and_the_chord_at_any_loudness(detuning):
    chord = sum(note(pitch + detuning) for pitch in (40, 60, 64, 67))
    heard = outline(chord, chord / 10)
    for bass, treble in middles(heard.chroma, heard.rate_hz).reshape(2, 2, 12):
        assert (bass.argmax(), set(np.argsort(treble)[-3:])) == (4, {0, 4, 7})
    loud, soft = middles(heard.bands_db, heard.rate_hz)
    assert loud - soft == pytest.approx(20, abs=1)


def test_a_singer_glides_and_an_organ_does_not():
    heard = outline(note(67), note(67 + 0.7 * np.sin(2 * np.pi * 4 * TIMES_S)))
    organ, singer = middles(heard.glide, heard.rate_hz)
    assert singer > 5 * organ


def test_silence_has_no_chroma():
    assert not outline(0 * TIMES_S).chroma.any()
