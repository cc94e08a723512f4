import pytest

from chordd.daemon.store import imports
from chordd.daemon.store.sessions import list_sessions
from chordd.daemon.system import places
from tests.rig.songs import command, exported, midi_song, sound_song
from tests.symbolic.scores.writing import lead_sheet


def kept_files():
    return list(places.recording_path(0).parent.glob("*"))


@pytest.mark.parametrize(
    ("name", "make", "source"), [("Tram.mid", midi_song, "midi"), ("Tram.flac", sound_song, "audio")]
)
def test_a_file_becomes_a_session_with_the_same_chart_and_may_then_go(name, make, source, tmp_path, capsys):
    path = make(tmp_path / name)
    assert command("import", path) == 0
    assert capsys.readouterr().out == "Session 1: Tram\n"
    of_the_file = exported(tmp_path, path)
    path.unlink()
    command("sessions", "name", 1, "Late")
    of_the_file["title"] = "Late"
    assert exported(tmp_path, "tram") == of_the_file
    (session,) = list_sessions()
    assert (session.source, session.device, session.running) == (source, name, False)
    assert session.first_chords.startswith("C:maj A:min F:maj G:maj")
    assert exported(tmp_path, 1, "--engine", "rocher" if source == "midi" else "stark")["chords"]
    assert command("sessions", "delete", 1) == 0
    assert kept_files() == []


def test_each_bad_file_gets_its_cause_and_the_good_ones_still_come_in(tmp_path, capsys):
    causes = {"gone.mid": "No such file", "empty.wav": "empty", "words.mid": "MIDI", "rest.mid": "no chords"}
    (tmp_path / "empty.wav").touch()
    (tmp_path / "words.mid").write_text("not music at all")
    midi_song(tmp_path / "rest.mid", "")
    assert command("import", *(tmp_path / name for name in causes), midi_song(tmp_path / "good.mid")) == 1
    for (name, cause), line in zip(causes.items(), capsys.readouterr().err.splitlines(), strict=True):
        assert str(tmp_path / name) in line
        assert cause in line
    assert [session.name for session in list_sessions()] == ["good"]
    assert len(kept_files()) == 1


def test_a_file_that_is_cut_off_comes_in_with_a_warning_under_its_own_name(tmp_path, capsys):
    path = sound_song(tmp_path / "cut.wav")
    path.write_bytes(path.read_bytes()[:250_000])
    assert command("import", path) == 0
    assert f"warning: {path} is cut off" in capsys.readouterr().err


def test_the_limit_is_above_an_hour_of_wav_and_is_named_at_once(tmp_path, capsys):
    assert imports.LARGEST_FILE_BYTES > 3600 * 96000 * 2 * 4
    with (tmp_path / "long.wav").open("wb") as file:
        file.truncate(imports.LARGEST_FILE_BYTES + 1)
    assert command("import", tmp_path / "long.wav") == 1
    assert "larger than 4 GB" in capsys.readouterr().err
    assert (list_sessions(), kept_files()) == ([], [])


def test_a_score_in_a_folder_becomes_a_session_with_its_own_sections(tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in/a.musicxml").write_text(lead_sheet('*Verse c | f "Fine" | *Bridge g "D.C. al Fine"'))
    assert command("import", tmp_path / "in") == 0
    assert [bar["section"] for bar in exported(tmp_path, 1)["bars"] if bar.get("section")] == [
        "Verse",
        "Bridge",
        "Verse",
    ]
