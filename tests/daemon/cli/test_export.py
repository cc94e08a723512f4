import json
from pathlib import Path

import pytest
from lxml import etree

from chordd.daemon.cli.main import main
from chordd.symbolic.writers.formats import FORMATS
from tests.symbolic.playing import in_turn, write_midi

VOICINGS = ([53, 56, 60, 63], [46, 50, 53, 56], [51, 55, 58, 62], [48, 51, 56, 60])


@pytest.fixture
def export(tmp_path, monkeypatch, capsys):
    """A function that runs the command in a folder that holds `song.mid`, and gives status, stdout and stderr."""
    monkeypatch.chdir(tmp_path)
    write_midi(tmp_path / "song.mid", in_turn(*VOICINGS, each_s=2))

    def run(line):
        try:
            status = main(["export", *line.split()])
        except SystemExit as usage:
            status = usage.code
        return (status, *capsys.readouterr())

    return run


def test_every_format_in_one_run(export):
    paths = list(dict.fromkeys(f"out{each.extension}" for each in FORMATS.values()))
    status, out, err = export("song.mid " + " ".join(f"-o {path}" for path in paths))
    assert (status, out.split()) == (0, paths)
    assert "4 bars of 4/4 at 120 bpm" in err
    assert "bars from the file's tempo map" in err
    assert all(Path(path).stat().st_size for path in paths)


def test_a_text_chart_on_stdout_with_options(export):
    _, out, _ = export("song.mid -o - --key Eb --transpose -3 --detail triads --from 2 --title Tune")
    assert out.startswith("Tune\nKey: C major")
    assert out.split()[-17:] == "2 | G / / / | C / / / | F/A / / / ||".split()  # noqa: SIM905


def test_metre_and_downbeat_can_be_corrected(export):
    _, out, _ = export("song.mid -o - --format json --meter 2/4 --shift-beats 1")
    assert {(bar["meter"], chord["beat"]) for bar in json.loads(out)["bars"] for chord in bar["chords"]} == {("2/4", 2)}


@pytest.mark.parametrize(
    ("line", "status", "cause"),
    [
        ("gone.mid -o a.txt", 1, "cannot read gone.mid"),
        ("folder/gone -o a.txt", 1, "cannot read folder/gone"),
        ("last -o a.txt", 1, "no session yet"),
        ("7 -o a.txt", 1, "no session '7'"),
        ("song.mid -o song.mid", 1, "would be lost"),
        ("song.mid -o nowhere/a.txt", 1, "folder does not exist"),
        ("song.mid -o a.txt --channels 5", 1, "no chords"),
        ("song.mid -o a.txt --pass 2", 1, "no pass 2"),
        ("song.mid -o a.txt --take 2", 1, "no pass 2"),
        ("song.mid -o a.musicxml --melody 4", 1, "channel 4"),
        ("song.mid -o a.txt -o a.doc", 2, "cannot tell the format"),
        ("song.mid -o a.txt --format word", 2, "choose from musicxml"),
        ("song.mid -o a.txt --from soon", 2, "not a bar or a time"),
        ("song.mid -o a.txt --capo -1", 2, "fret"),
        ("song.mid -o a.txt --tempo nan", 2, "tempo"),
    ],
)
def test_a_mistake_gets_one_line_and_writes_nothing(export, line, status, cause):
    done, _, err = export(line)
    assert (done, err.count("\n")) == (status, 1)
    assert cause in err
    assert [path.name for path in Path().iterdir()] == ["song.mid"]


def test_one_bad_place_does_not_cost_the_other_files(export):
    assert export("song.mid -o nowhere/a.txt -o b.lab")[:2] == (1, "b.lab\n")


def test_four_chords_played_into_the_port_are_the_four_symbols(start_daemon, start_player, export):
    daemon = start_daemon("--no-web")
    start_player().play(*VOICINGS)
    daemon.wait_for_chord("Ab/C")
    daemon.stop()
    assert export("last -o song.musicxml")[0] == 0
    read = [
        (
            each.findtext("*/root-step"),
            each.findtext("*/root-alter"),
            each.findtext("kind"),
            each.findtext("*/bass-step"),
        )
        for each in etree.parse("song.musicxml").iter("harmony")
    ]
    assert read == [
        ("F", None, "minor-seventh", None),
        ("B", "-1", "dominant", None),
        ("E", "-1", "major-seventh", None),
        ("A", "-1", "major", "C"),
    ]


def test_repeats_fold_the_text_on_request(export):
    write_midi(Path("loop.mid"), in_turn(*VOICINGS * 4, each_s=2))
    assert export("loop.mid -o -")[1].count("Bb7") == 4
    assert export("loop.mid -o - --repeats")[1].count("Bb7") == 1
    assert "carries times" in export("loop.mid -o loop.json --repeats")[2]


def test_diagrams_are_for_the_pdf_of_a_fretted_instrument(export):
    assert "only a .pdf" in export("song.mid -o - --diagrams Guitar")[2]
    status, _, err = export("song.mid -o song.pdf --diagrams ukulele --instrument Bb")
    assert (status, "one by one" in err) == (2, True)


def test_a_folder_gets_a_file_named_after_the_source(export):
    assert export("song.mid -o new/charts/ --format PDF")[:2] == (0, "new/charts/song.pdf\n")
    status, _, err = export("song.mid -o new")
    assert (status, "is a folder: add --format" in err) == (2, True)
    assert "would be lost" in export("song.mid -o ./ --format midi")[2]


def test_a_file_of_the_users_own_is_kept(export):
    Path("notes.txt").write_text("mine")
    assert "kept as notes.txt.bak" in export("song.mid -o notes.txt")[2]
    assert Path("notes.txt.bak").read_text() == "mine"
