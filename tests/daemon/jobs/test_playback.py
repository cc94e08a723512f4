import io
import subprocess

import av
import numpy as np
import pytest
import soundfile

from chordd.analysis.sound.reader import open_sound
from chordd.daemon.jobs.playback import sound_between
from chordd.symbolic.errors import ChorddError

RATE_HZ = 44100
BEEPS_S = (0.2, 3.0, 7.5)


def beeps(path):
    time_s = np.arange(8 * RATE_HZ) / RATE_HZ
    samples = sum(0.5 * np.sin(2 * np.pi * 880 * time_s) * ((at <= time_s) & (time_s < at + 0.1)) for at in BEEPS_S)
    if path.suffix != ".m4a":
        soundfile.write(path, samples, RATE_HZ)
        return path
    with av.open(str(path), "w") as file:
        track = file.add_stream("aac", RATE_HZ, layout="mono")
        frame = av.AudioFrame.from_ndarray(samples.astype(np.float32)[None], "flt", "mono")
        frame.sample_rate, frame.pts = RATE_HZ, 0
        file.mux([*track.encode(frame), *track.encode(None)])
    return path


@pytest.mark.parametrize("suffix", [".wav", ".flac", ".aiff", ".ogg", ".mp3", ".m4a"])
def test_a_piece_of_sound_has_its_length_and_begins_on_time(suffix, tmp_path):
    path = beeps(tmp_path / f"beeps{suffix}")
    for beep_s in BEEPS_S:  # the first piece begins before the sound, and the last ends after it
        piece, rate_hz = soundfile.read(io.BytesIO(sound_between(path, beep_s - 0.7, beep_s + 1.3)))
        assert piece.shape == (2 * rate_hz, 2)
        assert np.argmax(abs(piece[:, 0]) > 0.15) / rate_hz == pytest.approx(0.7, abs=0.002)
    assert not soundfile.read(io.BytesIO(sound_between(path, 20, 21)))[0].any()


def test_a_file_that_is_no_sound_any_more_says_so(tmp_path):
    (tmp_path / "1.wav").write_text("not sound")
    with pytest.raises(ChorddError, match="cannot be played"):
        sound_between(tmp_path / "1.wav", 0, 1)


def played(path, start_s, end_s):
    return soundfile.read(io.BytesIO(sound_between(path, start_s, end_s)))[0]


def joined(path):
    path.write_bytes(2 * path.read_bytes())


def damaged(path):
    data = bytearray(path.read_bytes())
    data[len(data) // 3 : len(data) // 3 + 600] = b"\xff" * 600
    path.write_bytes(data)


@pytest.mark.parametrize(
    ("name", "change"), [("a.wma", None), ("a.ogg", joined), ("a.mp3", joined), ("a.m4a", damaged), ("a.flac", damaged)]
)
def test_what_is_played_is_what_was_read(tmp_path, require_program, name, change):
    source = ["-f", "lavfi", "-i", "anoisesrc=duration=3:sample_rate=48000:amplitude=0.3:seed=1"]
    subprocess.run([require_program("ffmpeg"), "-v", "error", *source, path := tmp_path / name], check=True)
    if change:
        change(path)
    with open_sound(path) as sound:
        read = np.concatenate(list(sound.blocks))[:, 0]
    seconds = 5 if change is joined else 2
    pieces = [played(path, at, at + 1) for at in reversed(range(seconds))]
    np.testing.assert_allclose(np.concatenate(pieces[::-1])[:, 0], read[: seconds * 48000], atol=1e-4)


def test_pieces_of_another_rate_join_exactly(tmp_path):
    path = beeps(tmp_path / "beeps.wav")
    pieces = np.concatenate([played(path, 2.9, 3.0123), played(path, 3.0123, 3.2)])
    np.testing.assert_allclose(pieces, played(path, 2.9, 3.2), atol=1e-4)


def test_any_one_of_eighteen_channels_is_heard(tmp_path):
    samples = np.zeros((RATE_HZ, 18))
    samples[:, 17] = 0.5 * np.sin(np.arange(RATE_HZ) / 10)
    soundfile.write(tmp_path / "desk.wav", samples, RATE_HZ)
    assert played(tmp_path / "desk.wav", 0.5, 1).max(axis=0) == pytest.approx([0.5, 0.5], abs=0.02)
