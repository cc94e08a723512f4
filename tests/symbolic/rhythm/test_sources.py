"""Which source gives the bars, and files and clicks as sources."""

import io
from dataclasses import replace

import mido
import numpy as np
import pytest

from chordd.symbolic.chart.making import make_chart
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.midi.tempo_map import Tempo, TempoMap, TimeSignature
from chordd.symbolic.reading import ChordChange, Reading
from chordd.symbolic.recognition.files import midi_file_take
from chordd.symbolic.rhythm.grid import Meter
from chordd.symbolic.rhythm.sources import find_grid
from chordd.symbolic.take import Click, Take
from chordd.symbolic.theory.names import parse_chord
from chordd.symbolic.writers.formats import FORMATS
from tests.symbolic.rhythm.music import (
    HELD,
    POP,
    UPPER,
    WALTZ,
    G,
    downbeats,
    held,
    in_file,
    meters,
    play,
    steady,
    strokes,
)


def test_the_click_gives_the_bars_from_the_one_that_is_played_first():
    take = replace(play(strokes(WALTZ, 2), steady(90, 4.98)), click=Click(1.0, 90, "3/4"))
    grid = find_grid(take)
    assert (grid.source, meters(grid), downbeats(grid)) == ("click", ["3/4"] * 2, pytest.approx([5, 7]))


@pytest.mark.parametrize("spread_s", [0, 0.02])
def test_a_file_keeps_its_grid_and_its_leading_silence(spread_s):
    grid = find_grid(in_file(play(strokes(POP, 8, first_beat=8), steady(100), spread_s), 100, (0, 4, 4)))
    assert (grid.source, downbeats(grid)) == ("file", pytest.approx(np.arange(10) * 2.4))


@pytest.mark.parametrize("early_beats", [0.15, 0.25, 0.5])
def test_a_file_keeps_its_grid_when_every_chord_is_pushed(early_beats):
    grid = find_grid(in_file(play(held(4 - early_beats, 4, 4, 4 + early_beats), steady(120)), 120))
    assert (grid.source, downbeats(grid)) == ("file", pytest.approx([0, 2, 4, 6]))


def test_a_file_may_open_with_a_pickup_and_change_its_metre():
    music = [(0, 1, G), *strokes(POP, 2, first_beat=1), *strokes(WALTZ, 2, first_beat=9), (15, 3, G)]
    grid = find_grid(in_file(play(music, steady(120)), 120, (0, 1, 4), (1, 4, 4), (9, 3, 4), (15, 6, 8)))
    assert (grid.source, meters(grid)) == ("file", ["1/4", "4/4", "4/4", "3/4", "3/4", "6/8"])
    assert grid.bars[-1].beats_s == pytest.approx((7.5, 8.25))


def test_a_signature_in_the_middle_of_a_bar_cuts_it_short():
    music = [*strokes(HELD, 1), (4, 1.5, G), *strokes(WALTZ, 2, first_beat=5.5)]
    assert meters(find_grid(in_file(play(music, steady(120)), 120, (0, 4, 4), (5.5, 3, 4)))) == [
        "4/4",
        "3/8",
        "3/4",
        "3/4",
    ]


def test_a_files_tempo_changes_are_followed():
    tempo_map = TempoMap((Tempo(0, 0, 0.5), Tempo(8, 4, 1.0)), (TimeSignature(0, 4, 4),))
    grid = find_grid(replace(play(strokes(POP, 4), tempo_map.time_s), tempo_map=tempo_map))
    assert (grid.source, downbeats(grid)) == ("file", pytest.approx([0, 2, 4, 8]))


@pytest.mark.parametrize(("tempo_bpm", "start_s"), [(97, 0), (90, 0), (120, 0.25), (120, 0.5), (120, 0.37)])
def test_a_tempo_map_that_the_notes_ignore_is_ignored(tempo_bpm, start_s):
    time_s = steady(tempo_bpm, start_s)
    grid = find_grid(in_file(play(strokes(POP, 8), time_s), 120, (0, 4, 4)))
    assert (grid.source, downbeats(grid)) == ("playing", pytest.approx([time_s(4 * bar) for bar in range(8)]))


def test_a_waltz_in_a_file_with_no_signature_is_a_waltz():
    assert meters(find_grid(in_file(play(strokes(WALTZ, 16), steady(120)), 120))) == ["3/4"] * 16


def test_a_given_tempo_beats_the_files_only_if_the_notes_keep_to_it():
    take = in_file(play(strokes(HELD, 8), steady(120)), 120, (0, 4, 4))
    halved, wrong = find_grid(take, tempo_bpm=60), find_grid(take, tempo_bpm=103)
    assert (halved.source, len(halved.bars), wrong.source, len(wrong.bars)) == ("tempo", 4, "file", 8)


def test_metre_and_shift_correct_a_file():
    take = in_file(play(strokes(WALTZ, 4), steady(120)), 120, (0, 4, 4))
    assert downbeats(find_grid(take, meter=Meter(3, 4))) == pytest.approx([0, 1.5, 3, 4.5])
    assert downbeats(find_grid(take, meter=Meter(3, 4), shift_beats=-1)) == pytest.approx([-0.5, 1, 2.5, 4, 5.5])


@pytest.mark.parametrize("late_beats", [0.5, 1])
def test_a_file_keeps_its_grid_under_offbeat_stabs(late_beats):
    stabs = 4, [(beat + late_beats, 0.3, UPPER) for beat in range(0, 4, round(2 * late_beats))]
    grid = find_grid(in_file(play(strokes(stabs, 8), steady(76)), 76))
    assert (grid.source, downbeats(grid)) == ("file", pytest.approx(240 / 76 * np.arange(8)))


def test_a_quick_bar_that_sets_up_a_file_is_no_bar():
    tempo_map = TempoMap((Tempo(0, 0, 0.031), Tempo(1, 0.031, 0.6)), (TimeSignature(0, 1, 4), TimeSignature(1, 4, 4)))
    chart = make_chart(replace(play(strokes(POP, 8, first_beat=1), tempo_map.time_s), tempo_map=tempo_map))
    assert (len(chart.bars), chart.bars[0].number, chart.tempo_bpm) == (8, 1, pytest.approx(100))


@pytest.mark.parametrize(("quarter_s", "signature"), [(1e-6, (0, 4, 4)), (0.1, (0, 1, 32))])
def test_beats_too_quick_for_music_are_set_aside(quarter_s, signature):
    grid = find_grid(in_file(play(strokes(HELD, 8), steady(120)), 60 / quarter_s, signature))
    assert (grid.source, len(grid.bars)) == ("playing", 8)


@pytest.mark.parametrize("source", ["file", "click"])
def test_a_day_of_silence_is_one_bar_and_the_exported_file_keeps_its_times(source):
    take = play([*strokes(HELD, 4), *strokes(HELD, 4, first_beat=160_000)], steady(120))
    chart = make_chart(in_file(take, 120) if source == "file" else replace(take, click=Click(0, 120, "4/4")))
    assert (chart.grid.source, [bar.pause for bar in chart.grid.bars]) == (source, [False] * 4 + [True] + [False] * 4)
    assert [bar.tempo_bpm for bar in chart.bars if bar.tempo_bpm] == [120]
    assert mido.MidiFile(file=io.BytesIO(FORMATS["midi"].write(chart))).length == pytest.approx(80_008, abs=0.01)


def test_a_chord_that_is_held_for_hours_gives_few_bars():
    reading = Reading.from_changes([ChordChange(0, parse_chord("C"))], 40 * 3600)
    for take in (Take(reading), in_file(Take(reading), 120)):
        grid = find_grid(take)
        assert len(grid.bars) < 20
        assert grid.bars[-1].end_s == reading.end_s


def test_more_bars_than_a_chart_holds_are_refused():
    reading = Reading.from_changes([ChordChange(50 * n, parse_chord("CF"[n % 2])) for n in range(3000)], 150_000)
    with pytest.raises(ChorddError, match="100,000 bars"):
        find_grid(Take(reading), tempo_bpm=300)


@pytest.mark.parametrize(("tempo_bpm", "lines_s"), [(60, [2, 6]), (240, [2, 3, 4, 5, 6, 7, 8, 9])])
def test_a_corrected_tempo_recounts_a_click_and_a_file_from_the_first_chord(tempo_bpm, lines_s):
    take = play(strokes(POP, 4, first_beat=4), steady(120), spread_s=0.015)
    for each in (replace(take, click=Click(0, 120, "4/4")), in_file(take, 120, (0, 4, 4))):
        assert downbeats(find_grid(each, tempo_bpm=tempo_bpm))[-len(lines_s) :] == pytest.approx(lines_s)


def test_a_take_cannot_be_chosen_without_a_clock():
    with pytest.raises(ChorddError, match="passes come from a DAW's clock"):
        find_grid(play(strokes(HELD, 2), steady(120)), pass_number=1)


@pytest.mark.parametrize(("folder", "source"), [("pop-quantised", "file"), ("pop-played", "playing")])
def test_a_real_song_gets_its_true_downbeats(shared, folder, source):
    path = shared / "data/dev/midi" / folder / "018.mid"
    true = np.loadtxt(path.with_suffix(".beats"))
    grid = find_grid(midi_file_take(path))
    errors_s = abs(true[true[:, 1] == 1, :1] - downbeats(grid)).min(axis=1)
    assert grid.source == source
    assert np.mean(errors_s < 0.07) > 0.9
