import json

import pytest

from chordd.daemon.cli.main import main
from tests.symbolic.playing import in_turn, write_midi
from tests.symbolic.scores.writing import lead_sheet


@pytest.fixture
def song(tmp_path):
    return write_midi(tmp_path / "in/song.mid", in_turn("C E G B", "C E G B D", "D F A C", "G B D F"))


def label(*arguments):
    return main(["label", *map(str, arguments)])


def test_text_lab_and_json(song, capsys):
    assert label(song, "--detail", "triads", "--notation", "roman", "--key", "C") == 0
    assert capsys.readouterr().out.split() == ["0:00.00", "I", "0:02.00", "ii", "0:03.00", "V"]
    label(song, "--format", "lab", "--live")
    assert capsys.readouterr().out.splitlines()[:2] == ["0.000 0.007 N", "0.007 1.007 C:maj7"]
    label(song, "--format", "json")
    document = json.loads(capsys.readouterr().out)
    assert document["chords"][2] == {"start": 2.0, "end": 3.0, "name": "Dm7", "harte": "D:min7"}
    assert document["keys"] == [{"start": 0.0, "end": 4.0, "key": "C major"}]
    assert document["beats"][:2] == [{"time": 0.0, "beat": 1}, {"time": 0.5, "beat": 2}]


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_folder_with_a_bad_file_a_flawed_one_and_twin_stems(song, tmp_path, capsys, jobs):
    write_midi(song.parent / "b/Song.MID", in_turn("A C E"))
    (song.parent / "song-2.mid").write_bytes(song.read_bytes()[:-2])
    (song.parent / "a.mid").write_text("no music here")
    assert label(song.parent, "--out-dir", tmp_path / "out", "--jobs", jobs) == 1
    first_chords = {path.name: path.read_text().split()[2] for path in (tmp_path / "out").iterdir()}
    assert first_chords == {"Song.lab": "A:min", "song-2.lab": "C:maj7", "song-3.lab": "C:maj7"}
    errors = capsys.readouterr().err
    assert "a.mid: not a MIDI file" in errors
    assert "song-2.mid: a track is cut off" in errors


def test_a_folder_gives_its_scores_too_and_tells_of_those_that_are_not_read(song, tmp_path, capsys):
    for name, text in {
        "a/song.musicxml": lead_sheet("g"),
        "b.xml": lead_sheet("d"),
        "preset.xml": "<preset/>",
        "c.mscz": "",
    }.items():
        (song.parent / name).parent.mkdir(exist_ok=True)
        (song.parent / name).write_text(text)
    assert label(song.parent, "--out-dir", tmp_path / "out") == 0
    first_chords = {path.name: path.read_text().split()[2] for path in (tmp_path / "out").iterdir()}
    assert first_chords == {"song.lab": "C:maj7", "song-2.lab": "G:maj", "b.lab": "D:maj"}
    assert "c.mscz: export such scores as MusicXML" in capsys.readouterr().err


def test_a_missing_file_and_an_empty_folder_get_a_line_each(tmp_path, capsys):
    assert label(tmp_path, tmp_path / "gone.mid") == 1
    folder, file = capsys.readouterr().err.splitlines()
    assert "no MusicXML, MIDI or audio files" in folder
    assert "No such file" in file


@pytest.mark.parametrize("flags", [["--channels", "0-3"], ["--key", "X"], ["--jobs", "0"], ["--format", "pdf"]])
def test_wrong_usage_is_one_line_and_exit_2(song, capsys, flags):
    with pytest.raises(SystemExit, match="2"):
        label(song, *flags)
    assert len(capsys.readouterr().err.splitlines()) == 1


def test_flags_in_any_case_and_a_german_key(song, capsys):
    assert label(song, "--format", "Text", "--detail", "TRIADS", "--notation", "Roman", "--key", "h-moll") == 0
    assert capsys.readouterr().out.split()[1::2] == ["bII", "biii", "bVI"]


def test_numerals_with_no_key_are_owned_up_to(tmp_path, capsys):
    assert label(write_midi(tmp_path / "one.mid", in_turn("C E G", each_s=0.3)), "--notation", "roman") == 0
    printed = capsys.readouterr()
    assert (printed.out.split()[1], "no key was found" in printed.err) == ("C", True)


def test_a_wildcard_that_the_shell_left_is_expanded(tmp_path, capsys):
    for name in ("b.mid", "a.mid"):
        write_midi(tmp_path / "[live]" / name, in_turn("C E G"))
    assert label(tmp_path / "[live]/*.mid", "--out-dir", tmp_path / "out") == 0
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["a.lab", "b.lab"]
    assert label(tmp_path / "*.wav") == 1
    assert "*.wav: No such file" in capsys.readouterr().err


def test_a_users_own_labels_are_kept_once(song, capsys):
    labels = song.with_suffix(".lab")
    labels.write_text("0 4 C:maj")
    label(song, "--out-dir", song.parent)
    assert "kept as" in capsys.readouterr().err
    label(song, "--out-dir", song.parent, "--detail", "triads")
    assert capsys.readouterr().err == f"chordd: replaced {labels}\n"
    assert [path.read_text() for path in song.parent.glob("*.bak")] == ["0 4 C:maj"]


def test_a_folders_films_are_taken_for_their_sound(tmp_path, capsys):
    (tmp_path / "gig.MOV").write_bytes(b"no film at all")
    (tmp_path / "notes.txt").write_text("no music")
    assert label(tmp_path) == 1
    (complaint,) = capsys.readouterr().err.splitlines()
    assert "gig.MOV" in complaint
