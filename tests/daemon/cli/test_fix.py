import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from chordd.daemon.jobs.charts import session_chart
from chordd.daemon.jobs.mending import mend
from chordd.daemon.store.corrections import list_steps
from chordd.daemon.store.sessions import find_session
from chordd.daemon.system import places
from chordd.symbolic.chart.options import ChartOptions
from chordd.symbolic.song.corrections.edits import BarEdit
from chordd.symbolic.writers.formats import FORMATS
from tests.rig.music import C_MAJOR, F_MAJOR, G_MAJOR
from tests.rig.replay import clocks, held, message, replay
from tests.rig.songs import VERSE, command, exported, midi_song


@pytest.fixture
def song(tmp_path):
    assert command("import", midi_song(tmp_path / "Tram.mid", "C C F,G Am C Am Dm G")) == 0


def bars(**options):
    """Each bar as its chords, with the beat of any that is not on the first."""
    return [
        " ".join(f"{each.name}{f'@{float(each.beat) + 1:g}' if each.beat else ''}" for each in bar.stretches)
        for bar in session_chart("last", ChartOptions(**options)).bars
    ]


def sections():
    return {bar.number: bar.section for bar in session_chart("last", ChartOptions()).bars if bar.section}


@pytest.mark.parametrize(
    ("words", "first_four"),
    [
        ("--bar 1 e-7", ["Em7", "C", "F G@3", "Am"]),
        ("1 --bar 3 Dm", ["C", "C", "Dm G@3", "Am"]),
        ("Tram --bar 3 --beat 2 c/e", ["C", "C", "F C/E@2 G@3", "Am"]),
        ("last F#ø --beat 3,5 --bar 3", ["C", "C", "F G@3 F#m7b5@3.5", "Am"]),
        ("--bar 3 --beat 3 F", ["C", "C", "F", "Am"]),
        ("--bar 2 N.C.", ["C", "N.C.", "F G@3", "Am"]),
        ("--bar 4 V7", ["C", "C", "F G@3", "G7"]),
    ],
)
def test_a_chord_holds_to_the_end_of_the_chord_or_the_bar_there(song, words, first_four):
    assert command("fix", *words.split()) == 0
    assert bars() == [*first_four, "C", "Am", "Dm", "G"]


def test_every_format_has_the_correction(song, tmp_path):
    def every_export():
        for name in FORMATS:
            assert command("export", "-o", tmp_path / name, "--format", name) == 0
        return {name: (tmp_path / name).read_bytes() for name in FORMATS}

    before = every_export()
    command("fix", "--bar", 4, "Bbmaj7")
    assert [name for name, data in every_export().items() if data == before[name]] == []
    assert "Bb:maj7" in (tmp_path / "lab").read_text()


def test_a_correction_keeps_its_moment_and_pitch_under_other_bars_and_keys(song, tmp_path):
    command("fix", "--bar", 4, "Bbmaj7")
    assert bars(transpose=2)[3] == "Cmaj7"
    for flags in (("--shift-beats", 1), ("--tempo", 60), ("--meter", "3/4"), ("--engine", "rocher")):
        (mended,) = (each for each in exported(tmp_path, 1, *flags)["chords"] if each["harte"] == "Bb:maj7")
        assert (mended["start"], mended["end"]) == pytest.approx((6, 8), abs=0.15), flags


@pytest.mark.parametrize("flags", [("--tempo", 60), ("--meter", "3/4"), ("--shift-beats", -1), ("--key", "Am")])
def test_a_setting_gives_what_the_same_flag_of_export_gives(song, flags, tmp_path):
    plain, flagged = exported(tmp_path), exported(tmp_path, 1, *flags)
    assert command("fix", *flags) == 0
    assert exported(tmp_path) == flagged != plain
    assert command("fix", "--undo") == 0
    assert exported(tmp_path) == plain


def test_shifts_add_up_until_one_of_zero(song, tmp_path):
    plain, by_two = exported(tmp_path), exported(tmp_path, 1, "--shift-beats", 2)
    for beats in (1, 1):
        command("fix", "--shift-beats", beats)
    assert exported(tmp_path) == by_two
    command("fix", "--shift-beats", 0)
    assert exported(tmp_path) == plain


def test_sections_are_started_renamed_and_removed_and_their_passes_mended_together(tmp_path):
    command("import", midi_song(tmp_path / "Tram.mid", f"{VERSE} {VERSE}"))
    for number in sections():
        command("fix", "--bar", number, "--section", "")
    assert sections() == {}
    for number, name in ((1, "Verse"), (5, "Turn"), (9, "Verse")):
        command("fix", 1, "--bar", number, "--section", name)
    command("fix", "--bar", 5, "--section", " <b>Turn\n& go ")
    assert sections() == {1: "Verse", 5: "<b>Turn & go", 9: "Verse"}
    command("fix", "--bar", 2, "A7", "--all-passes")
    assert [number for number, bar in enumerate(bars(), 1) if bar == "A7"] == [2, 10]


def test_corrections_are_listed_undone_and_reset(song, capsys):
    before = bars()
    for words in ("--bar 3 --beat 4 G7", "--bar 5 --section Chorus", "--key Am --meter 4/4"):
        command("fix", *words.split())
    capsys.readouterr()
    command("fix", "--list")
    assert capsys.readouterr().out.splitlines() == [
        "  1  G7 in bar 3 (beat 4)",
        '  2  section "Chorus" at bar 5',
        "  3  metre 4/4; key A minor",
    ]
    assert str(find_session(1).key) == "A minor"
    command("fix", "--undo")
    assert (len(list_steps(1)), str(find_session(1).key)) == (2, "C major")
    command("fix", "--reset")
    assert bars() == before
    assert command("fix", "--undo") == 1


@pytest.mark.parametrize(
    ("words", "status", "advice"),
    [
        ("", 2, "one of three things"),
        ("--bar 1", 2, "needs a chord"),
        ("1 --bar 2", 2, "needs a chord"),
        ("--bar 1 C --tempo 90", 2, "one of three things"),
        ("--list --section A", 2, "need --bar"),
        ("--tempo 5", 2, "20 to 400"),
        ("--bar 99 C", 1, "from 1 to 8"),
        ("--bar 1 --beat 5 C", 1, "from 1 to 4"),
        ("--bar 1 --beat nan C", 1, "from 1 to 4"),
        ("--bar 1 --beat 1.2 C", 1, "2.5"),
        ("--bar 1 Xyz", 1, "not a chord name"),
        ("--shift-beats 1000", 1, "32 at most"),
        (f"--bar 1 --section {'x' * 61}", 1, "too long"),
        ("7 --bar 1 C", 1, "no session"),
    ],
)
def test_a_wrong_command_names_its_cause_and_keeps_nothing(song, words, status, advice, capsys):
    assert command("fix", *words.split()) == status
    assert advice in capsys.readouterr().err
    assert list_steps(1) == []


def test_corrections_made_at_once_are_all_kept(song):
    edits = [BarEdit(bars=(number,), beat=3, chord="Bb") for number in range(4, 9)]
    with ThreadPoolExecutor(len(edits)) as pool:
        steps = list(pool.map(lambda edit: mend(find_session(1), edit, ChartOptions()).song.steps[-1], edits))
    assert sorted(steps) == list_steps(1)
    assert bars()[3:] == ["Am Bb@3", "C Bb@3", "Am Bb@3", "Dm Bb@3", "G Bb@3"]


def test_bars_are_the_daws_and_the_take_never_changes():
    bar_s = 4 * 60 / 125
    chords = [held(chord, 1 + n * bar_s, 0.99 + (n + 1) * bar_s) for n, chord in enumerate((C_MAJOR, F_MAJOR, G_MAJOR))]
    replay(message(0.9, "f20001"), message(0.99, "fb"), clocks(1, 1.1 + 3 * bar_s), *chords)
    with closing(sqlite3.connect(places.store_path())) as store:
        events = store.execute("SELECT * FROM events").fetchall()
        assert command("fix", "--bar", 10, "Dm7") == 0
        assert bars() == ["C", "Dm7", "G"]
        assert store.execute("SELECT * FROM events").fetchall() == events
