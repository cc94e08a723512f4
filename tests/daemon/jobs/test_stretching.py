import io

import numpy as np
import pytest
import soundfile

from chordd.daemon.jobs.playback import sound_between


@pytest.mark.parametrize(("speed", "semitones"), [(0.5, 0), (1.25, 0), (1, -3), (0.5, 12), (1.25, -12), (0.75, 2)])
def test_speed_and_pitch_are_apart_and_the_beat_stays_in_its_place(tmp_path, speed, semitones):
    times_s = np.arange(4 * 44100) / 44100
    soundfile.write(tmp_path / "a.wav", np.sin(2 * np.pi * 440 * times_s) * np.where(times_s < 2.5, 0.1, 0.8), 44100)
    piece, rate_hz = soundfile.read(io.BytesIO(sound_between(tmp_path / "a.wav", 1, 3, speed, semitones)))
    assert len(piece) == round(2 * rate_hz / speed)
    pitch_hz = np.argmax(abs(np.fft.rfft(piece[:, 0]))) * rate_hz / len(piece)
    assert pitch_hz == pytest.approx(440 * 2 ** (semitones / 12), rel=0.005)
    assert np.argmax(piece[:, 0] > 0.45) / rate_hz == pytest.approx(1.5 / speed, abs=0.08 if semitones == 12 else 0.03)
    assert min(abs(piece[:500]).max(), abs(piece[-500:]).max()) > 0.08
