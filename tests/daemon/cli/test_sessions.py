import json

import pytest

from chordd.daemon.cli.main import main
from tests.rig.music import BB7, C_MAJOR, EBMAJ7, FM7, stored_messages
from tests.rig.replay import held, replay


@pytest.fixture(autouse=True)
def two_sessions(own_home):
    replay(held(FM7, 0, 2), held(BB7, 2, 4), held(EBMAJ7, 4, 65), held(C_MAJOR, 200, 201))


def test_the_list_has_length_key_and_first_chords(capsys):
    assert main(["sessions"]) == 0
    assert capsys.readouterr().out.splitlines()[1].split()[3:] == ["1:05", "Eb", "major", "Fm7", "Bb7", "Ebmaj7"]
    assert main(["sessions", "--json", "--notation", "roman"]) == 0
    assert json.loads(capsys.readouterr().out)[0]["chords"] == ["ii7", "V7", "Imaj7"]


def test_a_session_is_named_and_then_deleted_by_its_name(capsys):
    assert main(["sessions", "name", "1", "Früh\x1b[2J\nam Morgen"]) == 0
    assert main(["sessions", "delete", "früh [2J am morgen"]) == 0
    capsys.readouterr()
    assert main(["sessions", "--json"]) == 0
    assert [session["id"] for session in json.loads(capsys.readouterr().out)] == [2]
    assert stored_messages(1) == []


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["delete", "1", "7"], "there is no session '7'"),
        (["delete", "9" * 30], "there is no session"),
        (["delete", ""], "there is no session"),
    ],
)
def test_a_mistake_changes_nothing(arguments, said, capsys):
    assert main(["sessions", *arguments]) == 1
    assert said in capsys.readouterr().err
    assert stored_messages(1)
