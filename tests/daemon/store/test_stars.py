import pytest

from chordd.daemon.store.sessions import list_sessions
from chordd.daemon.store.stars import list_stars
from tests.rig.music import C_MAJOR, F_MAJOR, G_MAJOR, stored_messages
from tests.rig.replay import held, message, replay
from tests.rig.songs import command


def press(time_s):
    return [*message(time_s, "b0 51 7f"), *message(time_s + 0.1, "b0 51 00")]


def test_a_footswitch_stars_the_moment_once_and_is_no_part_of_the_take():
    replay(held(C_MAJOR, 5, 25), press(10), press(10.5), press(20), star_cc=81)
    assert list_stars(1) == pytest.approx([5, 15], abs=0.3)
    assert not any(data[:2] == b"\xb0\x51" for data in stored_messages())


def test_a_star_after_the_session_has_ended_marks_its_last_sound():
    replay(press(1), held(C_MAJOR, 5, 9), press(100), held(G_MAJOR, 200, 201), star_cc=81)
    assert (list_stars(1), list_stars(2)) == (pytest.approx([4]), [])


def test_one_footswitch_may_star_and_split():
    replay(held(C_MAJOR, 0, 2), press(3), held(G_MAJOR, 4, 6), star_cc=81, split_cc=81)
    assert [session.stars for session in list_sessions()] == [1, 0]


def test_a_starred_session_is_never_pruned():
    playing = held(C_MAJOR, 0, 1), held(F_MAJOR, 100, 101), held(G_MAJOR, 200, 201)
    replay(*playing, press(2), star_cc=81, keep_sessions=1)
    assert [session.first_chords for session in list_sessions()] == ["C:maj", "G:maj"]


def test_the_command_stars_the_end_or_a_time_and_removes(capsys):
    replay(held(C_MAJOR, 0, 100))
    assert command("star") == command("star", 1, "--at", "0:30") == 0
    assert list_stars(1) == [30, 100]
    assert command("star", "--at", "9:00") == 1
    assert command("star", "--at", "30s", "--remove") == 0
    assert list_stars(1) == [100]
    said = capsys.readouterr()
    assert "has a star at 1:40" in said.out
    assert "only 1:40 long" in said.err
