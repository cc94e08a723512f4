import subprocess

import mido
import pytest

from chordd.daemon.jobs.songs import open_song
from chordd.daemon.jobs.words import LineEdit, mend_lines, set_words
from chordd.daemon.store.sessions import find_session
from chordd.symbolic.chart.options import ChartOptions
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.words.reading import parse_words
from tests.rig.songs import command, midi_song, sound_song

LRC = "[ti:Paper Boats]\n[ar:The Example Band]\n[00:00]Fold a paper boat\n[00:04]Set it on the stream\n[00:08]Sail on\n"


@pytest.fixture
def fix(tmp_path, capsys):
    """A function that gives a song of four lines of two bars these words, and returns what was printed."""
    assert command("import", midi_song(tmp_path / "take7.mid", "C G Am F C G F C")) == 0

    def words(text, status=0):
        (tmp_path / "words").write_text(text, "utf-16")
        capsys.readouterr()
        assert command("fix", "--words", text and tmp_path / "words") == status
        return "".join(capsys.readouterr())

    return words


@pytest.fixture
def sheet(capsys):
    def exported(source="last", name="chordpro"):
        capsys.readouterr()
        assert command("export", source, "--words", "--format", name, "-o", "-") == 0
        return capsys.readouterr().out

    return exported


def lines():
    return [(line.start_s, line.text) for line in open_song(find_session("last")).words.lines]


def test_words_bring_their_title_and_are_undone_and_redone(fix, sheet):
    before = sheet()
    assert fix(LRC) == "Session 1: 3 lines of words.\n"
    after = sheet("paper boats")
    assert after.startswith("{title: Paper Boats}\n{artist: The Example Band}\n")
    assert "[C]Fold a [G]paper boat\n" in after
    assert (command("fix", "--undo"), sheet()) == (0, before)
    assert (command("fix", "--redo"), sheet("take7")) == (0, after)
    assert (fix(""), sheet()) == ("Session 1: no words.\n", before)
    assert "no words to remove" in fix("", 1)


def test_a_name_that_the_user_gave_wins(fix, sheet):
    assert command("sessions", "name", "1", "Ours") == 0
    fix(LRC)
    assert sheet().startswith("{title: Ours}")


def test_words_that_do_not_fit_get_a_message_and_nothing_is_lost(fix, sheet):
    assert "1 line is timed past the end of the music, from “Far too late”" in fix(LRC + "[05:00]Far too late")
    assert "over the limit of 300" in fix("la " * 200, 1)
    assert sheet(name="text").endswith("[Words past the end]\nFar too late\n")


def test_text_that_is_typed_over_the_words_keeps_their_times(fix):
    assert "2 lines are not timed" in fix("Fold a paper boat\nSail on")
    fix(LRC)
    typed = parse_words("Fold a paper goat\nSet it on the stream\nA new line\nSail on")
    set_words(find_session("last"), typed, ChartOptions(), typed_over=True)
    assert lines() == [(0, "Fold a paper goat"), (4, "Set it on the stream"), (None, "A new line"), (8, "Sail on")]


def test_lines_are_timed_retyped_and_removed(fix, capsys):
    fix("One\nTwo\nThree")

    def mend(*edits):
        mend_lines(find_session("last"), [LineEdit(*edit) for edit in edits], ChartOptions())

    mend((0, "One", None, 0.5), (1, "Two", None, 4.0))
    mend((1, "Two", "Too"))
    mend((0, "One", ""))
    assert lines() == [(4, "Too"), (None, "Three")]
    with pytest.raises(ChorddError, match="changed meanwhile"):
        mend((0, "One", None, 1.0))
    with pytest.raises(ChorddError, match="over the limit"):
        mend((0, "Too", "la " * 200))
    assert command("fix", "--list") == 0
    listed = [row[5:] for row in capsys.readouterr().out.splitlines()]
    assert listed == ["3 lines of words", "2 lines timed", '"Too" for "Two"', '"One" removed']


def test_a_karaoke_file_brings_its_words_and_its_title(tmp_path, sheet):
    file = mido.MidiFile(path := midi_song(tmp_path / "TRK1.kar", "C G"))
    file.tracks[0].name = "Piano"
    texts = (("@TPaper Boats", 0), ("@TThe Band", 0), ("\\Sail ", 0), ("a", 1440), ("way", 480))
    file.tracks.append(mido.MidiTrack(mido.MetaMessage("text", text=text, time=wait) for text, wait in texts))
    file.save(path)
    assert command("import", path) == 0
    assert sheet(path) == sheet("Paper Boats")
    assert {"{title: Paper Boats}", "{artist: The Band}", "[C]Sail a[G]way"} <= {*sheet().splitlines()}


@pytest.mark.parametrize("suffix", ["mp3", "ogg", "m4a"])
def test_an_audio_files_tags(tmp_path, sheet, require_program, suffix):
    tags = ("title=紙の舟", "artist=The Band", "lyrics=[00:00.10]Sail away\n[00:02.10]Sail on")
    path, plain = tmp_path / f"01.{suffix}", sound_song(tmp_path / "plain.wav", "C G")
    flags = [flag for tag in tags for flag in ("-metadata", tag)]
    subprocess.run([require_program("ffmpeg"), "-v", "error", "-i", plain, *flags, path], check=True)
    assert command("import", path) == 0
    rows = sheet("紙の舟", "text").splitlines()
    assert (rows[:2], rows[-1]) == (["紙の舟", "The Band"], "Sail on")


def test_a_file_takes_the_lrc_that_lies_beside_it(tmp_path, sheet):
    (tmp_path / "song.lrc").write_text(LRC)
    assert "[Am]Set it [F]on" in sheet(midi_song(tmp_path / "song.mid", "C G Am F C G"))
