"""The CLAP in a host that counts allocations and locks on the audio thread, and in a bounce forbids system calls."""

import re
import signal

import pytest

from tests.rig.music import final_names
from tests.rig.projects import CHORDS, SONG, last_chart, meters, placed, song_bars, song_sound, tempos

HARMLESS = {"forbidden": 0, "changed": 0}


@pytest.mark.parametrize(("upper", "lower", "block"), [(7, 8, 64), (2, 2, 10000)])
def test_a_loop_in_any_metre_and_block_size(clap_host, start_daemon, upper, lower, block):
    daemon, bar = start_daemon(), 4 * upper / lower
    with clap_host() as host:
        for command in (("meter", upper, lower), ("tempo", 140), ("block", block)):
            host.do(*command)
        host.hold(CHORDS, bar)
        for _ in range(3):
            host.do("locate", 4 * bar)
            assert host.do("bounce", 8 * bar).items() >= HARMLESS.items()
    chart = last_chart(daemon)
    assert (placed(chart), meters(chart), set(tempos(chart))) == (song_bars(5, 8), {f"{upper}/{lower}"}, {140})


def test_what_is_played_while_the_transport_stands_still_gets_its_bars_from_the_playing(clap_host, start_daemon):
    daemon = start_daemon()
    with clap_host() as host:
        host.hold(CHORDS[:4], 2)
        host.do("rolling", 0)
        host.do("play", 8)
    assert last_chart(daemon).grid.source == "playing"
    assert final_names() == SONG[:4]


def test_it_shows_the_chord_and_plays_on_while_the_daemon_is_killed_and_started_again(clap_host, start_daemon):
    with clap_host() as host:
        host.hold([(46, 56, 62, 65), (48, 56, 60, 63), *CHORDS[2:]], 4)
        host.wait_until_it_shows(chordd="not running")
        daemon = start_daemon()
        host.wait_until_it_shows(chordd="listening", Chord="N.C.")
        host.do("play", 0.5)
        host.wait_until_it_shows(Chord="Bb", Type="7", Bass="-")
        host.do("locate", 4)
        host.do("play", 4.5)
        host.wait_until_it_shows(Chord="Ab", Type="major", Bass="/C")
        host.begin("play", 7)
        daemon.stop(signal.SIGKILL)
        assert host.finish().items() >= HARMLESS.items()
        host.wait_until_it_shows(chordd="not running", Chord="N.C.")
        daemon = start_daemon()
        host.wait_until_it_shows(chordd="listening")
        assert host.do("bounce", 24).items() >= HARMLESS.items()
    assert placed(last_chart(daemon)) == song_bars(3, 6)


def test_sound_that_a_stalled_daemon_does_not_take_is_dropped_and_the_session_says_where(
    clap_host, start_daemon, tmp_path
):
    daemon = start_daemon("--split-after", "600")
    song_sound([2.0] * 12).tofile(tmp_path / "sound")
    with clap_host() as host:
        host.do("sound", tmp_path / "sound")
        host.wait_until_it_shows(chordd="listening")
        daemon.process.send_signal(signal.SIGSTOP)
        for _ in range(4):  # more than the queue and the message under way can hold
            host.do("locate", 0)
            assert host.do("bounce", 48).items() >= HARMLESS.items()
        daemon.process.send_signal(signal.SIGCONT)
        daemon.wait_for_log("the plug-in has to drop")
    chart = last_chart(daemon)
    assert re.match(r"the plug-in had to drop \d+\.\d s from [01]:\d\d", chart.grid.notices[0])
    assert [bar.number for bar in chart.bars] == list(range(1, 13))
