import numpy as np
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st

from chordd.analysis.files import audio_file_take
from chordd.analysis.onsets import ACCENT_BANDS, ACCENT_BYTES, ACCENT_RATE_HZ, AccentTracker, accents_in
from chordd.symbolic.mel import MEL_SILENCE_DB
from chordd.symbolic.rhythm.sources import find_grid
from tests.symbolic.rhythm.music import HELD, POP, WALTZ, C, downbeats, meters, steady, strokes


def plucked(music, time_s, rate_hz):
    sound = np.zeros(int(time_s(max(beat + length for beat, length, _ in music)) * rate_hz) + 1, np.float32)
    for beat, length, pitches in music:
        start = int(time_s(beat) * rate_hz)
        t = np.arange(int(time_s(beat + length) * rate_hz) - start) / rate_hz
        envelope = 0.1 * np.exp(-1.5 * t) * np.minimum((t[-1] - t) / 0.03, 1)
        for pitch in pitches:
            waves = (np.sin(2 * np.pi * 440 * 2 ** ((pitch - 69) / 12) * n * t) / n**1.5 for n in range(1, 7))
            sound[start : start + len(t)] += envelope * sum(waves)
    return sound


@pytest.mark.parametrize("rate_hz", [5512, 11025, 44100])
@pytest.mark.parametrize("gain", [1, 0.03])
def test_a_struck_chord_is_one_accent_at_its_time_whatever_the_rate_and_level(rate_hz, gain):
    rows = AccentTracker(rate_hz).feed(gain * plucked([(2, 2, C)], steady(120), rate_hz))
    strength = accents_in(rows).strength.astype(float) ** 2
    strong = np.flatnonzero(strength.sum(axis=1) > 0.2 * strength.sum(axis=1).max())
    assert strong / ACCENT_RATE_HZ == pytest.approx(np.ones(len(strong)), abs=0.021)
    assert len(strong) > 0


def test_silence_has_no_accents():
    strength = AccentTracker(11025).feed(np.zeros(11025, np.float32))
    assert strength.shape == (49, ACCENT_BYTES)
    assert not strength.any()


@pytest.mark.parametrize("rate_hz", [8000, 11025, 16000])
@pytest.mark.parametrize(("tone_hz", "band"), [(110, 3), (1000, 26), (3500, 54)])
def test_a_tone_has_its_band_and_its_level_whatever_the_rate(rate_hz, tone_hz, band):
    sound = 0.1 * np.sin(2 * np.pi * tone_hz * np.arange(rate_hz) / rate_hz, dtype=np.float32)
    levels_db = accents_in(AccentTracker(rate_hz).feed(sound)).mel[25].astype(float) + MEL_SILENCE_DB
    assert levels_db.argmax() == pytest.approx(band, abs=1)
    assert levels_db.max() == pytest.approx(-20, abs=2)


def test_the_rows_of_an_older_session_have_no_mel():
    assert accents_in(np.ones((50, ACCENT_BANDS), np.uint8)).mel is None


@given(st.lists(st.integers(0, 5000), max_size=12))
def test_how_the_sound_is_cut_changes_nothing(cuts):
    sound = np.random.default_rng(1).normal(0, 0.1, 5000).astype(np.float32)
    tracker = AccentTracker(11025)
    parts = [tracker.feed(block) for block in np.split(sound, sorted(cuts))]
    assert np.array_equal(np.concatenate(parts), AccentTracker(11025).feed(sound))


@pytest.mark.parametrize("hinted", [False, True])
@pytest.mark.parametrize(("pattern", "tempo_bpm"), [(HELD, 120), (POP, 96), (WALTZ, 132)])
def test_bars_are_found_in_sound(tmp_path, pattern, tempo_bpm, hinted):
    time_s = steady(tempo_bpm, 0.7)
    soundfile.write(tmp_path / "take.wav", plucked(strokes(pattern, 8), time_s, 11025), 11025)
    grid = find_grid(audio_file_take(tmp_path / "take.wav"), tempo_bpm=tempo_bpm if hinted else None)
    assert meters(grid)[:8] == [f"{pattern[0]}/4"] * 8
    assert downbeats(grid)[:8] == pytest.approx([time_s(pattern[0] * bar) for bar in range(8)], abs=0.03)
