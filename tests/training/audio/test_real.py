"""A record's teachers, and what is cut from it."""

import numpy as np
import pytest

from chordd.analysis.learned.engine import LearnedAudioEngine
from chordd.analysis.learned.spectrum import HOP_S, HOP_SAMPLES, RATE_HZ
from chordd.symbolic.decoding.vocabulary import NO_TRIAD, triad_class
from chordd.symbolic.theory.names import parse_chord
from tests.analysis.playing import SONG, play
from training.audio.beds import without_notes
from training.audio.real import excerpt
from training.audio.teachers import agreed, as_power_chords, ask_crema, leaning_to_major
from training.data import MissingDataError


def sure_of(*names):
    return np.eye(NO_TRIAD + 1, dtype=np.float32)[[triad_class(parse_chord(name)) for name in names]]


def test_there_is_no_chord_only_where_both_teachers_say_so():
    taught = agreed(sure_of("N.C.", "C", "N.C.", "E5"), sure_of("Am", "N.C.", "N.C.", "Em"))
    assert taught.argmax(axis=1).tolist() == sure_of("Am", "C", "N.C.", "Em").argmax(axis=1).tolist()
    np.testing.assert_allclose(taught.sum(axis=1), 1, atol=1e-5)


def test_crema_overrules_a_suspension_only_with_another_root():
    taught = agreed(sure_of("Dsus4", "Dsus4"), sure_of("D", "G"))
    assert taught.argmax(axis=1).tolist() == sure_of("Dsus4", "G").argmax(axis=1).tolist()


def test_only_a_doubtful_third_leans_to_major():
    sure = sure_of("Am", "C", "E5", "N.C.")
    np.testing.assert_allclose(leaning_to_major(sure), sure, atol=1e-6)
    doubtful = leaning_to_major(0.4 * sure_of("A") + 0.6 * sure_of("Am"))
    assert (doubtful.argmax(), doubtful.sum()) == (sure_of("A").argmax(), pytest.approx(1))


def test_a_lone_riff_keeps_its_roots_and_its_rests():
    np.testing.assert_array_equal(as_power_chords(sure_of("E", "Gm", "N.C.")), sure_of("E5", "G5", "N.C."))


@pytest.mark.parametrize("semitones", [-3, 2])
def test_an_excerpt_in_another_key_keeps_its_chords_in_step(semitones):
    sound = np.concatenate([play(notes, 2, RATE_HZ, 448, partials=12, twang=1) for notes in [*SONG.values()] * 4])
    chances = np.repeat(sure_of(*SONG, *SONG, *SONG, *SONG), 2 * RATE_HZ // HOP_SAMPLES, axis=0)
    heard, taught = excerpt(sound.astype(np.float32), chances, 0.6, semitones, 12 * np.log2(448 / 440))
    engine = LearnedAudioEngine()
    reading = engine.read(engine.frames(heard))
    found = [triad_class(reading.chord_at((frame + 0.9) * HOP_S)) for frame in range(len(taught))]
    assert np.mean(taught.argmax(axis=1) == found) > 0.95


def test_a_bed_keeps_the_hits_and_loses_the_notes():
    samples = np.arange(2 * RATE_HZ)
    tone = np.sin(2 * np.pi * 220 * samples / RATE_HZ)
    hits = np.random.default_rng(0).normal(0, 2, len(samples)) * np.exp(-(samples % (RATE_HZ // 2)) / 150)
    bed = without_notes((tone + hits).astype(np.float32))[: len(samples)]
    assert np.corrcoef(bed, hits)[0, 1] > 0.9
    assert abs(bed @ tone) < 0.02 * (tone @ tone)


def test_a_missing_crema_is_named_with_its_cure(tmp_path):
    with pytest.raises(MissingDataError, match="pip install crema"):
        ask_crema([tmp_path / "song.npy"], tmp_path / "crema", tmp_path / "opinions")
