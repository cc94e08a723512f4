"""The real daemon on stand-ins for the MIDI and audio libraries of Windows and macOS."""

import pytest

from tests.rig.daemon import Daemon, chordd
from tests.rig.music import AM7, C_MAJOR, G_MAJOR
from tests.rig.waiting import wait_for
from tests.stand_ins import Studio, press
from tests.stand_ins.sounddevice import INTERFACE, WEBCAM


@pytest.fixture
def studio(tmp_path):
    return Studio(tmp_path)


def on(api, studio, *flags):
    return Daemon("--midi-api", api, *flags, environment=studio.environment)


def play(port, pitches, daemon, name):
    press(port, pitches)
    daemon.wait_for_chord(name)
    press(port, pitches, velocity=0)


def test_without_a_loopback_port_winmm_is_not_ready_until_one_appears(studio):
    with on("winmm", studio) as daemon:
        daemon.wait_for_log("nothing is sent on 'chordd out'")
        assert "make a loopback port named 'chordd in' in loopMIDI or in the MIDI Settings" in daemon.log
        assert "ready" not in daemon.log
        assert (daemon.status()["connected"], daemon.status()["device"]) == (False, "chordd in")
        doctor = chordd("doctor", "--midi-api", "winmm", environment=studio.environment).stdout
        assert "FAIL  MIDI      Windows has no virtual ports: make a loopback port named 'chordd in'" in doctor
        inward, outward = studio.plug("chordd in"), studio.plug("chordd out")
        daemon.wait_for_log("ready: listening on 'chordd in', chords on 'chordd out' (winmm)")
        play(inward, AM7, daemon, "Am7")
        wait_for(lambda: b"Am7".hex() in outward.read_text(), "the name to come back")
        assert daemon.status()["connected"]


def test_a_winmm_port_is_kept_when_its_index_shifts_and_followed_when_its_twin_goes(studio):
    first, second = studio.plug("Clavier à 日本"), studio.plug("Clavier à 日本")
    listed = chordd("ports", "--midi-api", "winmm", environment=studio.environment, encoding="utf-8").stdout
    assert "\n  Clavier à 日本\n  Clavier à 日本 #2\n" in listed
    with on("winmm", studio, "--midi", "à 日本").wait_until_ready() as daemon:
        press(first, C_MAJOR)
        daemon.wait_for_chord("C")
        studio.plug("chordd out", place=1)
        daemon.wait_for_log("the MIDI output is connected")  # so it has looked at the list again
        assert (daemon.changes[-1]["name"], "has gone" in daemon.log) == ("C", False)
        first.unlink()
        daemon.wait_for_log("the MIDI input is connected", times=2)
        play(second, G_MAJOR, daemon, "G")


def test_a_name_stored_with_its_index_gives_way_to_a_port_of_that_very_name(studio):
    studio.plug("loopMIDI Port")
    with on("winmm", studio, "--midi", "loopMIDI Port 2").wait_until_ready() as daemon:
        meant = studio.plug("loopMIDI Port 2")
        daemon.wait_for_log("is connected to loopMIDI Port 2")
        play(meant, AM7, daemon, "Am7")


def test_on_coremidi_the_ports_say_whose_they_are_and_are_not_taken_for_a_device(studio):
    with on("coremidi", studio, "--instance", "guitar", "--notes", "--midi", "guitar").wait_until_ready() as daemon:
        assert sorted(studio.names()) == ["chordd-guitar:in", "chordd-guitar:notes", "chordd-guitar:out"]
        port = studio.plug("Guitar バス")
        daemon.wait_for_log("is connected to Guitar バス")
        play(port, AM7, daemon, "Am7")


def test_held_notes_outlast_changes_among_the_ports_while_a_device_is_awaited(studio, tmp_path):
    with on("coremidi", studio, "--midi", "Rhodes", "--midi-out", "Synth").wait_until_ready() as daemon:
        press(min(tmp_path.glob("*.port")), C_MAJOR)  # chordd:in
        daemon.wait_for_chord("C")
        studio.plug("Drum pads")
        studio.plug("Synth")
        daemon.wait_for_log("the MIDI output is connected")
        assert daemon.status()["notes"] == list(C_MAJOR)


def test_a_card_that_refuses_wasapi_is_opened_another_way(studio):
    with on("winmm", studio, "--audio", "caméra").wait_until_ready() as daemon:
        daemon.wait_for_log(f"the audio input is connected to {WEBCAM}")


def test_a_stream_whose_start_hangs_is_opened_again(studio, tmp_path):
    (hangs := tmp_path / "hangs").touch()
    studio.environment["STAND_IN_HANGS_WHILE"] = str(hangs)
    with on("winmm", studio, "--audio", "focusrite") as daemon:
        daemon.wait_for_log(f"the audio input is connected to {INTERFACE}")
    assert not hangs.exists()


def test_a_card_is_listed_once_and_asio_opens_when_it_is_named(studio):
    listed = chordd("ports", "--midi-api", "winmm", environment=studio.environment, encoding="utf-8").stdout
    assert [line for line in listed.splitlines() if "Analogue" in line] == [f"  {INTERFACE}  [2 ch, 48000 Hz, default]"]
    with on("winmm", studio, "--audio", "ASIO: Focusrite", "--audio-channel", 7).wait_until_ready() as daemon:
        daemon.wait_for_log("the audio input is connected to ASIO: Focusrite USB ASIO")
