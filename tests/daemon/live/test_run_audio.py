"""`chordd run --audio`: a synthesiser through JACK and PortAudio, and sound on standard input."""

import signal
import subprocess
import time
from functools import partial

import numpy as np
import pytest
import soundfile

from chordd.daemon.store.sessions import find_session, list_sessions
from chordd.daemon.store.takes import session_take
from chordd.daemon.system import places
from tests.rig.daemon import Daemon, chordd
from tests.rig.music import final_names, plucked
from tests.rig.synthesiser import SOUNDFONT, synthesiser

CHORDS = {"C": (48, 55, 60, 64), "Am": (45, 52, 57, 60), "F": (41, 48, 57, 60), "G": (43, 50, 55, 59)}
NO_MIDI = {"JACK_DEFAULT_SERVER": "chordd-none", "JACK_NO_START_SERVER": "1"}


@pytest.fixture
def piano(jack, require_program):
    require_program("fluidsynth")
    if not SOUNDFONT.exists():
        pytest.skip(f"needs {SOUNDFONT}")
    return partial(synthesiser, jack)


def strike(player, names):
    for name in names:
        player.press(*CHORDS[name])
        player.wait_for_chord(name)
        time.sleep(1.2)
        player.release(*CHORDS[name])


def test_a_piano_through_portaudio_is_named_on_the_midi_port(piano, start_daemon, start_player):
    with piano():
        daemon = start_daemon("--audio", "fluid").wait_for_log("connected to fluidsynth")
        player = start_player(to="^fluidsynth")
        strike(player, CHORDS)
        status = daemon.status()
        assert (status["source"], status["connected"]) == ("audio", True)
        assert status["level_db"] > -80
        assert status["tuning_hz"] == pytest.approx(440, abs=3)
        assert daemon.stop() == 0
    assert final_names() == list(CHORDS)
    assert not places.recording_path(1).parent.exists()


def test_an_input_that_comes_late_stalls_and_outlives_its_server(piano, start_daemon, start_player, jack):
    daemon = start_daemon("--audio", "fluid").wait_for_log("no audio input matches 'fluid'")
    with piano():
        daemon.wait_for_log("connected to fluidsynth")
        player = start_player(to="^fluidsynth")
        strike(player, ["C"])
        player.press(*CHORDS["F"])
        daemon.wait_for_chord("F")
        time.sleep(1)

        jack.process.send_signal(signal.SIGSTOP)
        try:
            daemon.wait_for_chord("N.C.")
            daemon.wait_for_log("has stalled")
        finally:
            jack.process.send_signal(signal.SIGCONT)
        daemon.wait_for_log("connected to fluidsynth", times=2)
        player.release(*CHORDS["F"])
        time.sleep(1)
        strike(player, ["G"])
        player.close()
        jack.stop()
    jack.start()
    with piano():
        daemon.wait_for_log("connected to fluidsynth", times=3).wait_for_log("the ports are open again")
        strike(start_player(to="^fluidsynth"), ["Am"])


def test_an_instrument_that_quits_is_heard_again_when_it_returns(piano, start_daemon, start_player):
    with piano():
        daemon = start_daemon("--audio", "fluid")
        strike(start_player(to="^fluidsynth"), ["C"])
    daemon.wait_for_log("has gone").wait_for_chord("N.C.")
    with piano():
        daemon.wait_for_log("connected to fluidsynth", times=2)
        strike(start_player(to="^fluidsynth"), ["G"])


def test_the_click_is_heard_and_is_the_grid(start_daemon, start_player, jack, tmp_path):
    daemon = start_daemon("--click", "system", "--tempo", 150, "--meter", "3/4").wait_for_log("click is connected")
    port = next(port for port in jack.ports() if port.startswith("PortAudio") and "out" in port)
    jack.run("jack_rec", "-f", tmp_path / "click.wav", "-d", 2, port)
    sound, rate_hz = soundfile.read(tmp_path / "click.wav")
    loud = np.flatnonzero(np.abs(sound) > 0.1)
    ticks = loud[np.diff(loud, prepend=-rate_hz) > rate_hz // 10]
    assert len(ticks) >= 2

    player = start_player()
    player.press(*CHORDS["C"])
    player.wait_for_chord("C")
    daemon.stop()
    click = session_take().click
    assert (click.tempo_bpm, click.meter) == (150, "3/4")
    assert click.downbeat_s == pytest.approx(-daemon.changes[0]["time"], abs=0.1)


def pipe_into_daemon(data, *flags):
    with Daemon("--audio", "-", "--midi-api", "jack", *flags, environment=NO_MIDI, stdin=subprocess.PIPE) as daemon:
        with daemon.process.stdin as pipe:
            pipe.write(data)
        assert daemon.wait() == 0, daemon.log
    return daemon


def as_pcm(*channels):
    return (np.column_stack(channels) * 32767).astype("<i2").tobytes()


def test_raw_pcm_is_named_with_no_midi_system_and_timed_by_its_samples():
    sound = plucked(CHORDS.values(), seconds=2, rate_hz=44100)
    daemon = pipe_into_daemon(as_pcm(sound, sound))
    assert "warning: no MIDI system" in daemon.log
    spans = [span for span in session_take().reading.chords if span.chord]
    assert [span.name for span in spans] == list(CHORDS)
    assert [span.start_s for span in spans] == pytest.approx([0, 2, 4, 6], abs=0.15)
    first_said = {change["name"]: change["time"] for change in reversed(daemon.changes)}
    assert [first_said[name] for name in CHORDS] == pytest.approx([0.3, 2.3, 4.3, 6.3], abs=0.3)


def test_one_channel_of_a_wav_stream_is_heard_and_recorded_for_other_engines(tmp_path):
    left, right = (plucked([CHORDS[name]], seconds=3, rate_hz=22050) for name in ("C", "G"))
    soundfile.write(tmp_path / "in.wav", np.column_stack([left, right]), 22050, "PCM_24")
    pipe_into_daemon((tmp_path / "in.wav").read_bytes(), "--audio-channel", 2, "--record")
    assert final_names() == ["G"]
    recorded, rate_hz = soundfile.read(places.recording_path(1))
    assert rate_hz == 22050
    assert recorded == pytest.approx(right, abs=1e-6)
    assert session_take(engine="belhouchat").reading.chord_at(1.5).root == 7
    assert chordd("sessions", "delete", "last").returncode == 0
    assert not places.recording_path(1).exists()


def test_silence_splits_sessions_and_is_reported_like_clipping():
    first, second = (plucked([CHORDS[name]], seconds=2, rate_hz=16000) for name in ("C", "G"))
    sound = np.concatenate([first, np.zeros(8 * 16000), np.clip(6 * second, -1, 1)])
    daemon = pipe_into_daemon(as_pcm(sound), "--pcm-rate", 16000, "--pcm-channels", 1, "--split-after", 3)
    assert daemon.log.count("is silent") == daemon.log.count("is clipping") == 1
    assert len(list_sessions()) == 2
    assert 2 <= find_session(1).length_s < 5
    assert final_names(1) == ["C"]


def test_a_session_takes_under_35_mb_an_hour():
    def stored_bytes():
        return sum(file.stat().st_size for file in places.data_folder().iterdir())

    pipe_into_daemon(as_pcm(plucked([CHORDS["C"]], seconds=1, rate_hz=16000)), "--pcm-rate", 16000, "--pcm-channels", 1)
    before = stored_bytes()  # the tables themselves are paid for once
    noise = np.random.default_rng(0).normal(0, 0.003, 60 * 16000)
    sound = plucked([*CHORDS.values()] * 15, seconds=1, rate_hz=16000) + noise
    pipe_into_daemon(as_pcm(sound), "--pcm-rate", 16000, "--pcm-channels", 1)
    assert final_names() == [*CHORDS] * 15
    assert [span.name for span in session_take(last_s=3.8).reading.chords] == [*CHORDS]
    assert find_session("last").length_s == pytest.approx(60, abs=1)
    assert 0 < 60 * (stored_bytes() - before) < 35e6


def test_midi_needs_no_portaudio_and_audio_says_what_to_install(start_daemon, jack, tmp_path):
    (tmp_path / "sounddevice.py").write_text("raise OSError('PortAudio library not found')")
    without = {"PYTHONPATH": str(tmp_path)}
    result = chordd("run", "--audio", environment=jack.environment | without)
    assert result.returncode == 1
    assert result.stderr.count("\n") == 1
    assert "libportaudio2" in result.stderr
    assert start_daemon(environment=without).stop() == 0
