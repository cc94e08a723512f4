import json
import re

import pytest

from chordd.daemon.store.sessions import find_session
from tests.rig.songs import command, midi_song


@pytest.fixture
def run(tmp_path, capsys):
    """A function of a command that gives its status and all that it printed. Three songs are in the store."""
    songs = {"One": "C F G C", "Two": "Bb Eb F Bb", "Three": "G C D G"}
    assert command("import", *(midi_song(tmp_path / f"{name}.mid", chords) for name, chords in songs.items())) == 0

    def words(text):
        capsys.readouterr()
        return command(*text.split()), "".join(capsys.readouterr())

    return words


def songs(run, name):
    return [(song["title"], song["key"], song["fret"]) for song in json.loads(run(f"sets {name} --json")[1])["songs"]]


def test_make_show_change_and_delete(run):
    assert "No set list yet" in run("sets")[1]
    assert run("sets Fête three 1") == (
        0,
        "Fête\n  1  Three  G major, 120 bpm  (session 3)\n  2  One    C major, 120 bpm  (session 1)\n",
    )
    run("sets FÊTE --add Two Three")
    run("sets fête --remove One")
    run("sets fête --rename Gig")
    assert [title for title, *_ in songs(run, "gig")] == ["Three", "Two", "Three"]
    assert run("sets") == (0, "Gig  (3 songs)\n")
    assert (run("sets Gig --delete")[0], run("sets --json")[1], run("export 3 -o -")[0]) == (0, "[]\n", 0)


def test_a_song_has_its_own_key_in_each_set_and_keeps_it_when_moved(run):
    run("fix One --to-key D --capo 2")
    run("sets Friday One Two")
    run("sets Sunday One Two")
    run("sets Sunday One --to-key C --capo 0")
    run("sets Sunday Two --capo auto")
    run("sets Sunday Two One")
    assert songs(run, "Friday") == [("One", "D major", 2), ("Two", "Bb major", 0)]
    assert songs(run, "Sunday") == [("Two", "Bb major", 1), ("One", "C major", 0)]


def test_each_player_gets_a_book_of_their_own(run):
    run("fix One --capo 5")
    run("sets Gig One Two")
    run("sets Gig Two --transpose 2 --capo 3")

    def first_chords(flags):
        return re.findall(r"^1 \| (\S+)", run(f"export --set gig -o - {flags}")[1], re.MULTILINE)

    assert first_chords("") == ["G", "A"]
    assert first_chords("--capo 0") == ["C", "C"]
    assert first_chords("--instrument Bb") == ["D", "D"]
    assert first_chords("--notation nashville") == ["1", "1"]


def test_a_book_in_a_folder_is_named_after_its_set(run, tmp_path):
    run("sets AC/DC One")
    assert run(f"export --set AC/DC --words -o {tmp_path}/ --format pdf")[0] == 0
    assert (tmp_path / "AC-DC.pdf").read_bytes().startswith(b"%PDF")


def test_the_capo_is_suggested(run, tmp_path):
    assert "--capo 1 would give more open shapes" in run(f"export Two --diagrams guitar -o {tmp_path}/two.pdf")[1]
    assert "Capo 1, sounds in Bb major" in run("export Two --capo auto -o -")[1]
    assert run("fix Two --to-key Ab --capo auto")[1].endswith("Session 2: capo 1.\n")


def test_deleting_a_song_of_a_set_says_so(run):
    run("sets Gig One Two")
    assert run("sessions delete One") == (0, "Session 1 is deleted, and gone from the set list 'Gig'.\n")
    assert songs(run, "Gig") == [("Two", "Bb major", 0)]


def test_a_mistake_is_named_and_changes_nothing(run):
    run("sets Gig One")
    run("sets Other Two")
    for words, message in {
        "sets Gig Two Nine": "no session 'Nine'",
        "sets New Nine": "no session 'Nine'",
        "sets New Two --capo 40": "no capo at fret 40",
        "sets None": "no set list 'None'",
        "sets Gig --remove Two": "'Two' is not in",
        "sets Gig --rename other": "already",
        "sets Gig --capo 2": "one change",
        "export --set None -o -": "no set list",
        "export One --set Gig -o -": "one or the other",
        "export --set Gig --from 2 -o -": "--from is for one song",
        "export --set Gig -o gig.mid": "choose from pdf",
    }.items():
        status, printed = run(words)
        assert (status > 0, message in printed) == (True, True), printed
    assert run("sets")[1] == "Gig  (1 song)\nOther  (1 song)\n"


def test_a_forgotten_add_and_a_forgotten_set_flag_get_their_cures(tmp_path, capsys):
    assert command("import", midi_song(tmp_path / "one.mid"), midi_song(tmp_path / "two.mid")) == 0
    assert command("sets", "Late", "one", "--capo", 2) == command("sets", "Late", "two") == 0
    assert (
        f"'one' is out of the set list: --add {find_session('one').id} --capo 2 puts it back" in capsys.readouterr().err
    )
    assert command("export", "late", "-o", tmp_path / "book.txt") == 1
    assert "put --set before its name" in capsys.readouterr().err
