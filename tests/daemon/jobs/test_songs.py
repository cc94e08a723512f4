"""A session is read once, and its chart then changes only when the user asks."""

import json
import random
import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from chordd.daemon.jobs import songs
from chordd.daemon.store import readings
from chordd.daemon.store.sessions import find_session, list_sessions
from chordd.daemon.system import places
from chordd.daemon.system.release import VERSION
from chordd.daemon.web.sheet import sheet
from chordd.symbolic.chart.options import ChartOptions
from chordd.symbolic.theory.names import Naming
from tests.rig.music import C_MAJOR, F_MAJOR, G_MAJOR
from tests.rig.replay import held, replay
from tests.rig.songs import command, exported, midi_song, sound_song

BRING = {
    "midi file": lambda folder: command("import", midi_song(folder / "Tram.mid")),
    "sound file": lambda folder: command("import", sound_song(folder / "Tram.wav")),
    "played": lambda _: replay(held(C_MAJOR, 0, 2), held(F_MAJOR, 2, 4), held(G_MAJOR, 4, 6), held(C_MAJOR, 6, 8)),
}


def as_in_a_new_process():
    for cache in (songs._reading, songs._anew, songs._take):
        cache.cache_clear()


@pytest.fixture
def swap_models(monkeypatch):
    """For ones that hear every chord a tone higher. Gives the list of the takes that they have read."""
    hear, read = songs.hear, []

    def hear_otherwise(session, how):
        read.append(take := hear(session, how))
        spans = tuple(replace(span, chord=span.chord and span.chord.transposed(2)) for span in take.reading.chords)
        return replace(take, reading=replace(take.reading, chords=spans))

    def swap():
        monkeypatch.setattr(songs, "hear", hear_otherwise)
        monkeypatch.setattr(readings, "models", lambda: "others")
        as_in_a_new_process()
        return read

    return swap


def first_names(chart):
    return [chord["name"] for chord in chart["chords"] if chord["name"] != "N.C."][:2]


def rereadable():
    return json.loads(sheet(find_session(1), ChartOptions()))["rereadable"]


@pytest.mark.parametrize("source", BRING)
def test_other_models_change_no_chart_until_it_is_reread(source, swap_models, tmp_path):
    BRING[source](tmp_path)
    assert command("fix", "--bar", 2, "Bb7") == 0
    chart = exported(tmp_path)
    assert (first_names(chart), rereadable(), readings.reading_maker(1, 0).release) == (["C", "Bb7"], False, VERSION)
    read = swap_models()
    assert (exported(tmp_path), rereadable(), read) == (chart, True, [])
    assert first_names(exported(tmp_path, 1, "--engine", "default")) == ["D", "Bb7"]
    assert exported(tmp_path) == chart
    assert command("reread") == 0
    assert (first_names(exported(tmp_path)), rereadable()) == (["D", "Bb7"], False)
    assert find_session(1).chord_names(Naming())[0] == "D"
    assert command("reread", "--undo") == 0
    assert exported(tmp_path) == chart
    assert command("reread", "--undo") == 1


def test_a_chart_is_made_and_mended_with_no_model(monkeypatch, tmp_path):
    BRING["midi file"](tmp_path)
    as_in_a_new_process()
    monkeypatch.setattr(songs, "hear", None)
    monkeypatch.setattr(songs.Findings, "of", None)
    for words in ("--shift-beats 1", "--tempo 60", "--meter 3/4", "--key Am", "--bar 3 --meter 2/4", "--to-key Em"):
        assert command("fix", *words.split()) == 0
    assert exported(tmp_path, 1, "--detail", "triads", "--melody", "--with-notes")["bars"]


def test_a_tempo_that_needs_other_beats_brings_no_other_chords(swap_models, tmp_path):
    BRING["midi file"](tmp_path)
    swap_models()
    assert command("fix", "--tempo", 180) == 0
    assert first_names(exported(tmp_path)) == ["C", "Am"]


@pytest.mark.parametrize("seed", range(3))
def test_undoing_and_redoing_random_corrections_gives_the_same_charts_again(seed, tmp_path):
    BRING["midi file"](tmp_path)
    chance, charts = random.Random(seed), [exported(tmp_path)]
    of_a_bar = ["Bb7", "--section Hook", "--note stop", "--beat 2 --bar-line", "--meter 2/4"]
    of_the_song = ["--shift-beats 1", "--shift-beats -0.5", "--tempo 60", "--meter 3/4", "--key G", "--transpose 3"]
    for words in chance.sample([f"--bar {chance.randrange(2, 10)} {each}" for each in of_a_bar] + of_the_song, 7):
        kept = command("fix", *words.split()) == 0
        charts += [exported(tmp_path)] * kept
    assert len(charts) > 5
    as_in_a_new_process()
    for flag, expected in (("--undo", charts[-2::-1]), ("--redo", charts[1:])):
        for chart in expected:
            assert (command("fix", flag), exported(tmp_path)) == (0, chart)
        assert command("fix", flag) == 1


def test_a_new_correction_leaves_nothing_to_redo_but_a_reset_can_be_redone(tmp_path):
    BRING["midi file"](tmp_path)
    statuses = [
        command("fix", *words.split()) for words in ("--key G", "--undo", "--capo 2", "--redo", "--reset", "--redo")
    ]
    assert statuses == [0, 0, 0, 1, 0, 0]
    assert find_session(1).steps == 1


def test_the_list_shows_the_chart_with_its_corrections_and_its_transposition(tmp_path):
    BRING["midi file"](tmp_path)
    for words in ("--to-key D", "--bar 2 B7"):
        command("fix", *words.split())
    listed = list_sessions()[0].as_json(Naming())
    assert (listed["title"], listed["key"], listed["chords"][:3]) == ("Tram", "D major", ["D", "B7", "G"])
    assert first_names(exported(tmp_path, 1, "--transpose", 0)) == ["C", "A7"]
    assert first_names(exported(tmp_path, 1, "--to-key", "Gb")) == ["Gb", "Eb7"]
    command("fix", "--reset")
    assert list_sessions()[0].chord_names(Naming())[:2] == ["C", "Am"]


@pytest.mark.parametrize("name", ["Bbm7", "A#m7", "F#/A#", "C/A#"])
def test_the_list_spells_a_chord_as_it_was_typed(tmp_path, name):
    BRING["midi file"](tmp_path)
    command("fix", "--bar", 2, name)
    assert list_sessions()[0].chord_names(Naming())[:2] == first_names(exported(tmp_path)) == ["C", name]


def test_a_damaged_reading_is_named_and_the_take_is_read_in_its_place(tmp_path, capsys):
    BRING["midi file"](tmp_path)
    chart = exported(tmp_path)
    with closing(sqlite3.connect(places.store_path())) as store, store:
        store.execute("UPDATE readings SET data = substr(data, 1, 500)")
    as_in_a_new_process()
    assert exported(tmp_path) == chart
    assert "reading of session 1 is damaged" in capsys.readouterr().err
