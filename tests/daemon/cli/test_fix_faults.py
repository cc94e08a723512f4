"""Corrections of songs as a pianist played them, and names and copies that once went wrong in silence."""

import json
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from chordd.daemon.jobs import songs
from chordd.daemon.store.imports import arriving
from chordd.daemon.store.sessions import find_session
from chordd.daemon.system import places
from chordd.daemon.web import sheet
from chordd.symbolic.chart.options import ChartOptions
from chordd.symbolic.song.corrections.edits import BarEdit
from tests.rig.music import C_MAJOR
from tests.rig.replay import held, replay
from tests.rig.songs import CHORUS, VERSE, command, exported, midi_song
from tests.rig.waiting import PATIENCE_S, wait_for


@pytest.fixture
def pop(shared):
    return lambda number: command("import", shared / f"data/dev/midi/pop-played/{number}.mid")


def fix(*words):
    assert command("fix", *words) == 0


def sections(chart):
    return [bar["section"] for bar in chart["bars"] if bar["section"]]


def kept_files():
    return list(places.recording_path(0).parent.glob("*"))


def test_named_sections_are_all_that_a_song_has_under_other_bars_and_keys(pop, tmp_path):
    pop("023")
    for number, name in ((13, "Verse"), (21, "Chorus"), (29, "Bridge")):
        fix("--bar", number, "--section", name)
    chart = exported(tmp_path)
    fix("--bar", max(bar["number"] for bar in chart["bars"] if bar["section"]), "--section", "")
    named = sections(exported(tmp_path))
    for flags in (("--shift-beats", -1), ("--key", "F#m"), ("--tempo", 2 * chart["tempo"])):
        fix(*flags)
        assert sections(exported(tmp_path)) == named


def test_renaming_a_written_part_takes_its_own_repeat_and_no_other_part(tmp_path):
    other = VERSE.replace("Am F G", "E7 A7 D7").replace("Dm G", "Bb Eb")
    command("import", midi_song(tmp_path / "Tram.mid", " ".join([VERSE, CHORUS, other, other, CHORUS, VERSE])))
    for bar in exported(tmp_path)["bars"]:
        name = dict(zip(range(1, 48, 8), "ABAABA", strict=True)).get(bar["number"], "")
        if name or bar["section"]:
            fix("--bar", bar["number"], "--section", name)
    shown = json.loads(sheet.sheet(find_session(1), ChartOptions()))
    (part,) = (line[0] for line in shown["lines"] if line[0]["label"] == "A2")
    numbers = tuple(shown["bars"][index]["number"] for index in part["starts"])
    sheet.mended(find_session(1), BarEdit(bars=numbers, section="Hook"), ChartOptions(), None)
    assert sections(exported(tmp_path)) == ["A", "B", "Hook", "Hook", "B", "A"]


@pytest.mark.parametrize(("number", "times"), [("018", 90 / 71), ("018", 100 / 71), ("062", 2)])
def test_a_tempo_keeps_the_metre_and_is_confirmed_as_what_it_became(pop, number, times, tmp_path, capsys):
    pop(number)
    before = exported(tmp_path)
    capsys.readouterr()
    fix("--tempo", round(times * before["tempo"]))
    said, after = capsys.readouterr().out, exported(tmp_path)
    assert after["bars"][8]["meter"] == before["bars"][8]["meter"]
    assert float(said.partition(" bpm")[0].split()[-1]) == pytest.approx(after["tempo"], rel=0.02)


@pytest.mark.parametrize("words", ["fix --key Bb", "export -o - --key Bb"])
def test_a_key_that_the_chords_do_not_fit_points_to_transposing(words, tmp_path, capsys):
    command("import", midi_song(tmp_path / "Tram.mid"))
    assert command(*words.replace("Bb", "Am").split()) == 0
    assert "--to-key" not in capsys.readouterr().err
    assert command(*words.split()) == 0
    assert "--to-key Bb" in capsys.readouterr().err


@pytest.mark.parametrize("harm", ["cut short", "replaced", "gone"])
def test_a_copy_that_has_changed_is_named_and_never_read(harm, tmp_path, capsys):
    command("import", midi_song(tmp_path / "Tram.mid"))
    chart, copy = exported(tmp_path), find_session(1).file
    other = midi_song(tmp_path / "other.mid", f"{CHORUS} {VERSE} {VERSE}").read_bytes()
    copy.unlink() if harm == "gone" else copy.write_bytes(other if harm == "replaced" else copy.read_bytes()[:900])
    capsys.readouterr()
    assert exported(tmp_path) == chart
    assert harm in capsys.readouterr().err
    assert command("reread") == 1
    assert "import it again" in capsys.readouterr().err


def test_a_copy_from_store_2_that_was_cut_short_is_noticed_by_its_length(tmp_path, capsys):
    command("import", midi_song(tmp_path / "Tram.mid"))
    with closing(sqlite3.connect(places.store_path())) as store:
        store.executescript("DELETE FROM readings; DELETE FROM fingerprints")
    songs._reading.cache_clear()
    midi_song(find_session(1).file, VERSE)
    exported(tmp_path)
    assert "lasts 16 s, but 48 s came in" in capsys.readouterr().err


_SLOW_IMPORT = """
import sys, time
from chordd.daemon.cli.main import main
from chordd.daemon.jobs import importing
importing.import_file = lambda *_: time.sleep(600)
main(["import", sys.argv[1]])
"""


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL])
def test_an_import_that_is_ended_leaves_no_copy_and_one_that_goes_on_keeps_its_own(how, tmp_path):
    with subprocess.Popen([sys.executable, "-c", _SLOW_IMPORT, midi_song(tmp_path / "Tram.mid")]) as child:
        wait_for(lambda: any(path.suffix == ".mid" for path in kept_files()))
        child.send_signal(how)
        child.wait(PATIENCE_S)
    assert bool(kept_files()) == (how == signal.SIGKILL)
    with arriving("next.mid", [b"MThd"]) as copy:
        assert command("sessions") == 0
        assert [path for path in kept_files() if path.suffix == ".mid"] == [copy]
    assert kept_files() == []


def test_any_title_is_allowed_and_a_sessions_own_number_wins(tmp_path, capsys):
    command("import", *(midi_song(tmp_path / f"{name}.mid", "C G") for name in ("1979", "3")))
    assert [find_session(name).id for name in ("1979", "3")] == [1, 2]
    command("import", midi_song(tmp_path / "last.mid", "C G"), tmp_path / "1979.mid")
    assert "name:last" in capsys.readouterr().err
    assert [find_session(name).id for name in ("3", "name:3", "last", "name:last")] == [3, 2, 4, 3]
    assert [command("sessions", "delete", 3) for _ in range(2)] == [0, 1]
    assert "give name:3" in capsys.readouterr().err


def test_an_export_into_a_folder_is_named_after_the_song_and_replaces_no_other(tmp_path):
    folder = tmp_path / "charts"
    for bring in (
        lambda: replay(held(C_MAJOR, 0, 2)),
        lambda: command("import", midi_song(tmp_path / "Late Tram.mid", "C G")),
        lambda: command("import", tmp_path / "Late Tram.mid"),
        lambda: command("import", tmp_path / "Late Tram.mid") + command("sessions", "name", "last", "../AC/DC?"),
    ):
        bring()
        assert command("export", "last", "-o", f"{folder}/", "--format", "text") == 0
    assert {path.name for path in folder.iterdir()} == {
        "session-1.txt",
        "Late Tram.txt",
        "Late Tram-3.txt",
        "AC-DC.txt",
    }
