from dataclasses import replace
from pathlib import Path

import av
import numpy as np
import pytest

from chordd.daemon.store.compact import CompactRecording
from chordd.daemon.store.sessions import delete_session, find_session, list_sessions, rename_session
from chordd.daemon.store.sound import Recorded
from chordd.daemon.store.stars import add_star
from chordd.daemon.store.takes import session_take
from chordd.daemon.store.writer import Draft, Writer
from chordd.daemon.system import places
from tests.daemon.inputs.test_audio import C, G, device
from tests.daemon.store.test_writer import SESSION
from tests.rig.music import plucked
from tests.rig.replay import replay


def decoded(path):
    with av.open(str(path)) as container:
        return np.concatenate([frame.to_ndarray() for frame in container.decode(audio=0)], axis=1).T


def tone(first_sample, seconds=1.0, rate_hz=44100, channels=2):
    samples = 0.5 * np.sin(np.arange(round(seconds * rate_hz)) * 2 * np.pi * 440 / rate_hz)
    return Recorded(first_sample, rate_hz, np.tile(np.float32(samples)[:, None], channels))


def loud_seconds(sound):
    return [bool(np.std(sound[at + 2000 : at + 46000]) > 0.2) for at in range(0, len(sound) - 46000, 48000)]


def test_no_sound_is_kept_until_it_is_asked_for():
    replay(device(plucked([C], 2, 16000), 0), audio="card")
    assert not find_session(1).file.parent.exists()


def test_a_compact_session_is_small_can_be_heard_again_and_goes_with_its_session():
    replay(device(plucked([C, G], 2, 16000), 0), audio="card", compact=True)
    file = find_session(1).file
    assert len(decoded(file)) / 48000 == pytest.approx(4, abs=0.1)
    assert file.stat().st_size < 4 * 8000
    assert session_take(engine="belhouchat").reading.chord_at(3).root == 7
    delete_session(1)
    assert not file.exists()


@pytest.mark.parametrize(("rate_hz", "channels"), [(8000, 1), (44100, 2), (96000, 6)])
def test_a_gap_is_silence_and_a_repeat_is_left_out(tmp_path, rate_hz, channels):
    parts = [tone(second * rate_hz, 1, rate_hz, channels) for second in (0, 0, 3)]
    recording = CompactRecording(tmp_path / "1.opus", parts[0])
    for part in parts:
        recording.add(part)
    recording.close()
    assert loud_seconds(decoded(tmp_path / "1.opus")) == [True, False, False, True]


def test_what_a_full_disk_refused_is_written_later(tmp_path, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    recording = CompactRecording(tmp_path / "1.opus", tone(0))
    with monkeypatch.context() as disk:
        disk.setattr(Path, "open", full)
        with pytest.raises(OSError, match="No space"):
            recording.add(tone(0))
    recording.add(tone(44100))
    recording.close()
    assert loud_seconds(decoded(tmp_path / "1.opus")) == [True, True]


def record(cap_mb, size=0):
    writer, draft = Writer("default", print), Draft(SESSION, cap_mb)
    writer.put(draft, replace(SESSION, finished=True), [tone(0, 0.2)])
    writer.close()
    if size:
        places.compact_recording_path(draft.id).write_bytes(bytes(size))


def with_sound():
    return [session.id for session in list_sessions() if session.file.exists()]


def test_the_cap_takes_the_oldest_sound_first_then_named_sessions_and_never_starred_ones(caplog):
    for _ in range(4):
        record(100, size=950_000)
    add_star(1)
    rename_session(2, "Keeper")
    record(3)
    assert with_sound() == [1, 2, 4, 5]
    record(2)
    assert with_sound() == [1, 2, 6]
    record(1)
    assert with_sound() == [1]
    assert "starred sessions fill the 1 MB" in caplog.text
    assert len(list_sessions()) == 7
