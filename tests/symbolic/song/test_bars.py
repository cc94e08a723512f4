from dataclasses import replace

import pytest

from chordd.symbolic.chart.options import ChartOptions
from chordd.symbolic.rhythm.grid import Grid, Meter, steady_bars
from chordd.symbolic.rhythm.pauses import with_pauses
from chordd.symbolic.song.corrections.edits import BarEdit
from chordd.symbolic.song.editing import SongEdit
from tests.symbolic.charting import BEAT_S, bars_between, symbols, take_of
from tests.symbolic.song.songs import mended, song_of, song_on

FOUR = "C | Am | F | G"


def meters(song):
    return " ".join(str(bar.meter) for bar in song.chart().bars)


def with_a_short_bar(lines):
    """The band leaves out two beats after its second bar."""
    take = take_of([(0, "C"), (4, "Am"), (8, "F"), (10, "G"), (14, "C"), (18, "F"), (22, "C")], 26)
    return song_on(take, Grid(bars_between([beat * BEAT_S for beat in range(30)], lines), "playing"))


@pytest.mark.parametrize("edit", [BarEdit(bars=(3,), beat=3, bar_line=True), BarEdit(bars=(3,), bar_meter="2/4")])
@pytest.mark.parametrize("lines", [range(0, 29, 4), (0, 4, 8, 12, 16, 18, 22, 26)], ids=["none found", "found late"])
def test_the_bars_after_a_short_one_follow_it(edit, lines):
    song = mended(with_a_short_bar(lines), edit)
    assert meters(song) == "4/4 4/4 2/4 4/4 4/4 4/4 4/4"
    assert [(bar, beat) for bar, beat, _ in symbols(song.chart())] == [(bar, 1) for bar in range(1, 8)]


def test_a_bar_line_that_the_user_has_set_outlasts_an_earlier_one():
    song = mended(
        song_of(f"{FOUR} | {FOUR}"), BarEdit(bars=(6,), beat=2, bar_line=True), BarEdit(bars=(2,), bar_meter="2/4")
    )
    assert 21 * BEAT_S in [bar.start_s for bar in song.chart().grid.bars]


def test_a_long_second_bar_makes_no_pickup_of_the_first():
    assert meters(mended(song_of(FOUR), BarEdit(bars=(2,), bar_meter="5/4"))) == "4/4 5/4 4/4 4/4"
    assert meters(mended(song_of(FOUR), BarEdit(bars=(2,), bar_meter="7/8"))).startswith("4/4 7/8 4/4")


def test_half_a_beat_puts_offbeat_chords_on_the_line_and_two_halves_are_one():
    take = take_of([(0.5, "C"), (4.5, "F"), (8.5, "G")], 12.5)
    song = song_on(take, Grid(steady_bars(0, BEAT_S, Meter(), 0, 6.25), "playing"))
    half = SongEdit(shift_beats=0.5)
    assert symbols(mended(song, half).chart()) == [(1, 1, "C"), (2, 1, "F"), (3, 1, "G")]
    assert mended(song, half, half).chart().bars == mended(song, SongEdit(shift_beats=1)).chart().bars


def test_a_chord_played_ahead_of_the_true_bar_line_goes_onto_it():
    take = take_of([(1, "C"), (4.5, "F"), (9, "G")], 13)
    song = song_on(take, Grid(steady_bars(0, BEAT_S, Meter(), 0, 6.5), "playing"))
    assert symbols(mended(song, SongEdit(shift_beats=1)).chart()) == [(1, 1, "C"), (2, 1, "F"), (3, 1, "G")]


@pytest.mark.parametrize("meter", ["3/4", "4/4", "6/8"])
def test_twice_and_half_as_fast_keep_the_metre_and_undo_each_other(meter):
    song = song_of(FOUR, meter)
    doubled = mended(song, SongEdit(tempo="240"))
    assert (meters(doubled), doubled.chart().tempo_bpm) == (" ".join([meter] * 8), 240)
    assert symbols(mended(doubled, SongEdit(tempo="120")).chart()) == symbols(song.chart())


def test_half_as_fast_keeps_the_bar_lines_that_have_the_changes():
    song = mended(song_of("G | C | C | F | F | Am | Am | G | G | C | C", source="playing"), SongEdit(tempo="60"))
    assert symbols(song.chart())[:3] == [(0, 3, "G"), (1, 1, "C"), (2, 1, "F")]


def test_another_metre_keeps_the_beats_and_begins_where_the_chords_change():
    take = take_of([(0, "G"), *((1 + 3 * bar, name) for bar, name in enumerate(["C", "F", "Am", "G"] * 2))], 25)
    song = mended(song_on(take, Grid(steady_bars(0, BEAT_S, Meter(), 0, 12.5), "playing")), SongEdit(meter="3/4"))
    assert symbols(song.chart())[:3] == [(0, 3, "G"), (1, 1, "C"), (2, 1, "F")]
    assert song.chart().tempo_bpm == 120


def test_a_pause_stays_one_bar():
    take = take_of([(0, "C"), (4, "F"), (8, "N.C."), (400, "G"), (404, "C")], 408)
    bars = [*steady_bars(0, BEAT_S, Meter(), 0, 4), *steady_bars(0, BEAT_S, Meter(), 200, 204)]
    song = song_on(take, Grid(with_pauses(bars, 204), "playing"))
    for edit in (
        SongEdit(tempo="240"),
        SongEdit(tempo="60"),
        SongEdit(shift_beats=-1),
        BarEdit(bars=(2,), bar_meter="2/4"),
    ):
        chart = mended(song, edit).chart()
        assert sum(bar.pause for bar in chart.grid.bars) == 1
        assert [name for *_, name in symbols(chart) if name != "N.C."] == ["C", "F", "G", "C"]


def test_a_daws_bars_keep_its_numbers_and_the_passes_that_won_them():
    take = take_of([(0, "C"), (4, "Am"), (8, "E7"), (12, "N.C."), (20, "F"), (24, "G")], 28)
    first, later = steady_bars(0, BEAT_S, Meter(), 0, 4), steady_bars(0, BEAT_S, Meter(), 10, 14)
    song = song_on(take, Grid(tuple(replace(bar, number=n) for n, bar in enumerate((*first, *later), 9)), "clock"))
    assert symbols(mended(song, SongEdit(tempo="240")).chart()) == [
        (17, 1, "C"),
        (19, 1, "Am"),
        (21, 1, "F"),
        (23, 1, "G"),
    ]
    assert symbols(song.chart(ChartOptions(shift_beats=1)))[:2] == [(9, 4, "C"), (10, 4, "Am")]
