"""`ideas`, `cut` and `sessions --find`, on one long take."""

import json

import mido
import numpy as np
import pytest
import soundfile

from chordd.daemon.jobs.songs import open_song
from chordd.daemon.store.database import opened
from chordd.daemon.store.sessions import find_session, list_sessions
from chordd.daemon.store.stars import list_stars
from chordd.symbolic.theory.names import parse_chord
from chordd.symbolic.theory.voicing import plain_voicing
from tests.daemon.inputs.test_audio import device
from tests.rig.jam import SYNCOPATED, Jam
from tests.rig.music import plucked
from tests.rig.replay import clocks, held, message, replay
from tests.rig.songs import command, exported, midi_song

POP, WALK = "C G Am F", "Eb Cm Ab Bb"


@pytest.fixture
def jam():
    jam = Jam().play("C G", bpm=110).play(POP, 3, bpm=110, pause_s=2)
    return jam.play(WALK, 3, bpm=92, figure=SYNCOPATED, pause_s=7.3).play(POP, 2, bpm=108, pause_s=12)


@pytest.fixture(params=["live", "imported"])
def session(request, jam, tmp_path):
    replay(jam.events) if request.param == "live" else command("import", jam.save(tmp_path / "jam.mid"))


def printed(capsys, *arguments):
    capsys.readouterr()
    assert command(*arguments) == 0
    return capsys.readouterr().out


def bars(number=2):
    return [" ".join(each.name for each in bar.stretches) for bar in open_song(find_session(number)).chart().bars]


def sound(*parts, rate_hz=16000):
    """Chords of a second each, and pauses in seconds."""
    chords = (
        part if isinstance(part, int) else [plain_voicing(parse_chord(n)) for n in part.split()] for part in parts
    )
    return np.concatenate([np.zeros(p * rate_hz) if isinstance(p, int) else plucked(p, 1, rate_hz) for p in chords])


def test_the_ideas_have_their_times_keys_chords_and_tries(session, jam, capsys):
    command("star", "--at", "45s")
    first, second = json.loads(printed(capsys, "ideas", "--json"))
    assert [one["start"] for one in first["tries"]] == pytest.approx([jam.starts[n] for n in (0, 1, 3)], abs=0.05)
    assert [first["start"], second["start"]] == pytest.approx(jam.starts[1:3], abs=0.05)
    assert (first["idea"], first["key"], first["chords"], first["starred"]) == (1, "C major", POP.split() * 3, False)
    assert (second["key"], second["chords"], second["starred"]) == ("Eb major", WALK.split() * 3, True)
    assert [first["tempo"], second["tempo"]] == pytest.approx([110, 92], abs=1)
    assert printed(capsys, "ideas").splitlines()[2].split()[:8] == ["2", "*", "0:40", "0:31", "Eb", "major", "92", "1"]


def test_a_cut_starts_at_bar_one_in_its_own_key_and_tempo(session, tmp_path, capsys):
    assert printed(capsys, "cut", "--idea", 2, "--name", "Late Tram") == "Session 2: Late Tram\n"
    chart = open_song(find_session("Late Tram")).chart()
    assert (chart.bars[0].number, str(chart.key), round(chart.tempo_bpm)) == (1, "Eb major", 92)
    assert bars() == WALK.split() * 3
    assert command("export", "-o", tmp_path / "cut.mid") == 0
    waits_s = np.cumsum([each.time for each in mido.MidiFile(tmp_path / "cut.mid")])
    kinds = [each.type for each in mido.MidiFile(tmp_path / "cut.mid")]
    assert waits_s[kinds.index("note_on")] < 0.1


@pytest.mark.parametrize("start", ["0:35", "0:40"])
def test_a_rough_time_finds_the_first_note(session, start):
    assert command("cut", "--from", start, "--to", "1:15") == 0
    assert bars() == WALK.split() * 3


@pytest.mark.parametrize(("deleted", "kept"), [(1, 2), (2, 1)])
def test_deleting_either_leaves_the_other_whole(session, tmp_path, deleted, kept):
    command("cut", "--idea", 1)
    before = exported(tmp_path, kept)
    assert command("sessions", "delete", deleted) == command("reread", kept) == 0
    assert exported(tmp_path, kept) == before


def test_a_cut_takes_along_corrections_words_and_stars(tmp_path):
    command("import", midi_song(tmp_path / "song.mid"))
    (tmp_path / "song.lrc").write_text("[00:02.00]left behind\n[00:31.70]just before\n[00:40.00]in the middle\n")
    fixes = ["--bar", 2, "A7"], ["--bar", 18, "G7b9"], ["--bar", 21, "--section", "Tag"], ["--capo", 2]
    for fix in (*fixes, ["--words", tmp_path / "song.lrc"]):
        assert command("fix", *fix) == 0
    command("star", "--at", "36s")
    assert command("cut", "--from", 17, "--to", 24) == 0
    song = open_song(find_session(2))
    assert bars() == ["F", "G7b9", "Em", "Am", "Dm", "G", "C", "E7"]
    assert (song.chart().bars[4].section, song.arrangement) == ("Tag", {"capo": "2"})
    assert [(line.start_s, line.text) for line in song.words.lines] == [(0, "just before"), (8, "in the middle")]
    assert list_stars(2) == [4]


def test_a_second_cut_of_one_name_says_so(tmp_path, capsys):
    command("import", midi_song(tmp_path / "song.mid"))
    for start in (1, 9):
        assert command("cut", 1, "--from", start, "--name", "Tram") == 0
    assert capsys.readouterr().err.count("session 2 has that name too") == 1


def test_a_cut_keeps_bar_lines_that_were_mended(tmp_path):
    command("import", midi_song(tmp_path / "song.mid"))
    command("fix", "--shift-beats", 1)
    command("cut", "--from", "8s", "--to", "30s")
    lines_s = [bar.start_s for bar in open_song(find_session(2)).grid.bars]
    assert [line_s % 2 for line_s in lines_s[1:]] == pytest.approx([0.5] * (len(lines_s) - 1), abs=0.05)


def test_a_cut_from_the_daws_bars_counts_from_one():
    jam = Jam().play(POP, 3, bpm=125)
    replay(message(0, "fa"), clocks(0, 24), jam.events)
    command("cut", "--from", 7, "--to", 10)
    assert [bar.number for bar in open_song(find_session(2)).chart().bars] == [1, 2, 3, 4]
    assert bars() == ["Am", "F", "C", "G"]


def test_notes_and_the_pedal_that_were_down_come_along():
    pedalled = message(0.5, "b0 40 7f"), held([45], 1, 1.2), message(12, "b0 40 00")
    replay(held([57], 0, 12, channel=2), held([62], 2, 4.1, channel=2), *pedalled, held([60, 64], 6, 6.5))
    assert command("cut", "--from", "4s", "--to", "10s") == 0
    notes = open_song(find_session(2)).findings.notes
    assert sorted((note.pitch, note.onset_s, note.end_s) for note in notes) == [
        (45, 0, 6),
        (57, 0, 6),
        (60, 2, 6),
        (64, 2, 6),
    ]


@pytest.mark.parametrize("kept", ["imported", "compact", "no sound"])
def test_sound_is_parted_and_cut_alike(kept, tmp_path, capsys):
    take = sound(f"{POP} {POP}", 4, f"{WALK} {WALK}", 3, POP, 1)
    if kept == "imported":
        soundfile.write(tmp_path / "jam.wav", take, 16000)
        command("import", tmp_path / "jam.wav")
    else:
        replay(device(take, 0), audio="card", compact=kept == "compact")
    ideas = json.loads(printed(capsys, "ideas", "--json"))
    assert [[round(one["start"]) for one in idea["tries"]] for idea in ideas] == [[0, 23], [12]]
    assert command("cut", "--idea", 2) == command("sessions", "delete", 1) == 0
    assert " ".join(bars()).split()[:8] == WALK.split() * 2
    assert find_session(2).file.exists() == (kept != "no sound")
    if kept != "no sound":
        samples, rate_hz = soundfile.read(find_session(2).file)
        assert np.flatnonzero(abs(samples[:, 0]) > 0.05)[0] / rate_hz < 0.12
        assert len(samples) / rate_hz == pytest.approx(8, abs=0.3)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--idea", 3], "has no idea 3"),
        (["--from", "1:00", "--to", "0:30"], "nothing to cut"),
        (["--from", "9:00"], "nothing to cut"),
        (["--from", "1:13", "--to", "1:20"], "no chords between 1:13 and 1:20"),
        (["--from", 900], "no bar 900"),
        (["--idea", 1, "--from", 2], "either"),
        ([], "either"),
    ],
)
def test_a_cut_that_cannot_be_made_says_why_and_leaves_nothing(jam, capsys, flags, cause):
    replay(jam.events)
    assert command("cut", *flags)
    assert cause in capsys.readouterr().err
    assert len(list_sessions()) == 1


def found(capsys, text):
    listed = json.loads(printed(capsys, "sessions", "--find", text, "--json"))
    return {
        each["id"]: [(place["in"], place["time"] and round(place["time"])) for place in each["found"]]
        for each in listed
    }


@pytest.mark.parametrize(
    ("text", "places"),
    [
        ("Eb Cm Ab Bb", [40]),
        ("d#, cm7, g#", [40]),
        ("Am-F-C-G", [11, 88]),
        ("vi IV I V", [11, 88]),
        ("6m 4 1 5", [11, 88]),
        ("I | vi | IV | V", [40]),
        ("A F C G", []),
        ("Bm G D A", []),
        ("F Eb", []),
    ],
)
def test_a_progression_is_found_with_its_times(session, capsys, text, places):
    assert found(capsys, text) == ({1: [("chords", place) for place in places]} if places else {})


def test_titles_words_and_corrections_are_found(tmp_path, capsys):
    command("import", midi_song(tmp_path / "Café Noir.mid"), midi_song(tmp_path / "other.mid"))
    (tmp_path / "song.lrc").write_text("[00:02.00]Don't wait at the\n[00:06.00]café, tonight\n", encoding="utf-8")
    command("fix", 2, "--words", tmp_path / "song.lrc")
    command("fix", 1, "--bar", 3, "Bb")
    assert found(capsys, "CAFE") == {1: [("title", None)], 2: [("words", 6)]}
    assert found(capsys, "dont wait at the cafe tonight") == {2: [("words", 2)]}
    assert found(capsys, "Am Bb G") == {1: [("chords", 2)]}
    assert '"café, tonight" at 0:06' in printed(capsys, "sessions", "--find", "cafe", "tonight")
    command("fix", 1, "--undo")
    assert found(capsys, "Am Bb G") == {}


def test_a_session_from_an_older_store_is_read_for_its_first_search(jam, capsys):
    replay(jam.events)
    with opened(write=True) as store:
        store.execute("DELETE FROM search")
    assert found(capsys, "Eb Cm") == {1: [("chords", 40)]}
