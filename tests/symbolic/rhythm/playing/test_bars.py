"""Bars found from the playing, with and without a hint."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from chordd.symbolic.midi.events import Note
from chordd.symbolic.reading import ChordChange, Reading
from chordd.symbolic.rhythm.grid import Meter
from chordd.symbolic.rhythm.sources import find_grid
from chordd.symbolic.take import Accents, Take
from chordd.symbolic.theory.names import parse_chord
from tests.symbolic.rhythm import music
from tests.symbolic.rhythm.music import (
    HELD,
    POP,
    WALTZ,
    C,
    downbeats,
    held,
    in_file,
    meters,
    play,
    steady,
    strokes,
)


@pytest.mark.parametrize("chord_s", [1.2, 1.5, 2.0, 3.0, 4.5])
def test_four_block_chords_are_four_bars(chord_s):
    grid = find_grid(play(strokes(HELD, 4), steady(240 / chord_s, 3.3)))
    assert (grid.source, meters(grid)) == ("playing", ["4/4"] * 4)
    assert downbeats(grid) == pytest.approx(3.3 + chord_s * np.arange(4))


@pytest.mark.parametrize(("chord_s", "bars"), [(0.4, 1), (0.7, 2), (1.0, 2), (8.0, 8)])
def test_very_quick_or_slow_block_chords_are_still_evenly_placed(chord_s, bars):
    grid = find_grid(play(strokes(HELD, 4), steady(240 / chord_s, 1)))
    assert downbeats(grid) == pytest.approx(1 + 4 * chord_s / bars * np.arange(bars))


def test_block_chords_in_free_time_take_a_bar_each():
    assert downbeats(find_grid(play(held(2.0, 2.5, 1.7, 2.2, 2.0), steady(60)))) == pytest.approx([0, 2, 4.5, 6.2, 8.4])


def test_block_chords_keep_their_true_lengths():
    grid = find_grid(play(held(4, 4, 2, 2, 3, 1, 8, 4), steady(100)))
    assert downbeats(grid) == pytest.approx(2.4 * np.arange(7))


@pytest.mark.parametrize("chords", [[], [(0, 0.1, C)], [(0, 4, C)], [(0, 120, C)], [(0, 1, (60,))]])
def test_one_chord_or_none_still_gets_a_grid(chords):
    take = play(chords, steady(120, 1))
    grid = find_grid(take)
    assert grid.bars[0].start_s == (1 if chords else 0)
    assert grid.bars[-1].end_s >= take.reading.end_s - 1e-6


@pytest.mark.parametrize(
    ("pattern", "tempo_bpm", "meter"),
    [
        (POP, 72, "4/4"),
        (POP, 132, "4/4"),
        (WALTZ, 96, "3/4"),
        (WALTZ, 160, "3/4"),
        (music.FIVE, 140, "5/4"),
        (music.SIX_EIGHT, 60, "6/8"),
        (music.TWELVE_EIGHT, 66, "12/8"),
        (music.SHUFFLE, 110, "4/4"),
    ],
)
def test_the_metre_is_heard(pattern, tempo_bpm, meter):
    time_s = steady(tempo_bpm, 1.7)
    grid = find_grid(play(strokes(pattern, 12), time_s, spread_s=0.01))
    assert meters(grid) == [meter] * 12
    assert downbeats(grid) == pytest.approx([time_s(pattern[0] * bar) for bar in range(12)], abs=0.03)


@pytest.mark.parametrize(
    ("pattern", "tempo_bpm", "meter"),
    [
        (music.MARCH, 112, "2/4"),
        (WALTZ, 200, "3/4"),
        (WALTZ, 190, "6/8"),
        (music.SIX_EIGHT, 60, "3/4"),
        (HELD, 120, "3/4"),
    ],
)
def test_a_given_metre_is_kept_with_a_chord_to_each_bar(pattern, tempo_bpm, meter):
    time_s, chords_per_bar = steady(tempo_bpm, 1), 2 if meter == "6/8" else 1
    grid = find_grid(play(strokes(pattern, 12), time_s), meter=Meter.parse(meter))
    assert set(meters(grid)) == {meter}
    assert downbeats(grid) == pytest.approx(
        [time_s(pattern[0] * bar) for bar in range(0, 12, chords_per_bar)], abs=0.03
    )


@pytest.mark.parametrize("eighths_bpm", [180, 240, 300])
def test_a_given_seven_eight_is_counted_in_eighths(eighths_bpm):
    groups = 7, [(0, 2, music.ALL), (2, 2, music.UPPER), (4, 3, music.UPPER)]
    grid = find_grid(play(strokes(groups, 16), steady(eighths_bpm, 1)), meter=Meter(7, 8))
    assert downbeats(grid) == pytest.approx(1 + 420 / eighths_bpm * np.arange(16), abs=0.03)


@pytest.mark.parametrize(("pattern", "tempo_bpm"), [(POP, 120), (POP, 144), (music.SHUFFLE, 130), (WALTZ, 150)])
@pytest.mark.parametrize("first_beat", [0, 1])
def test_half_the_found_tempo_keeps_every_second_downbeat(pattern, tempo_bpm, first_beat):
    pickup = [(0, 1, (67,))] * first_beat
    take = play([*pickup, *strokes(pattern, 16, first_beat)], steady(tempo_bpm, 1), spread_s=0.012)
    found, halved = find_grid(take), find_grid(take, tempo_bpm=tempo_bpm / 2)
    assert found.tempo_bpm == pytest.approx(tempo_bpm, rel=0.01)
    assert downbeats(halved)[-8:] == pytest.approx(downbeats(found)[-16::2], abs=0.02)


@pytest.mark.parametrize("pattern", [HELD, POP])
def test_a_long_pause_is_one_bar(pattern):
    grid = find_grid(play([*strokes(pattern, 8), *strokes(pattern, 8, first_beat=20_000.3)], steady(120)))
    assert [bar.pause for bar in grid.bars] == [False] * 8 + [True] + [False] * 8
    assert (grid.bars[9].start_s, grid.tempo_bpm) == pytest.approx((10_000.15, 120))


def test_playing_that_is_longer_than_a_song_is_counted_like_one():
    once = play(strokes(POP, 4), steady(120))
    starts_s = range(0, 960, 8)
    notes = tuple(Note(*(s + time_s for time_s in note[:3]), *note[3:]) for s in starts_s for note in once.notes)
    changes = [ChordChange(s + span.start_s, span.chord) for s in starts_s for span in once.reading.chords]
    grid = find_grid(Take(Reading.from_changes(changes, 959.9), notes=notes))
    assert downbeats(grid) == pytest.approx(2 * np.arange(480), abs=0.02)


def test_a_pickup_ends_a_bar_of_its_own():
    grid = find_grid(play([(0, 0.5, (67,)), (0.5, 0.5, (71,)), *strokes(POP, 8, first_beat=1)], steady(100)))
    assert downbeats(grid) == pytest.approx(0.6 + 2.4 * np.arange(-1, 8))


def test_the_bar_lines_can_be_shifted_either_way():
    take = play(strokes(POP, 4), steady(120, 3))
    assert downbeats(find_grid(take, shift_beats=1)) == pytest.approx([1.5, 3.5, 5.5, 7.5, 9.5])
    assert downbeats(find_grid(take, shift_beats=-1)) == pytest.approx([2.5, 4.5, 6.5, 8.5, 10.5])


@pytest.mark.parametrize("hint_bpm", [None, 95])
def test_a_drifting_tempo_is_followed(hint_bpm):
    beats_s = np.cumsum(60 / np.linspace(84, 116, 97))
    take = play(strokes(POP, 24), lambda beat: np.interp(beat, range(97), beats_s), spread_s=0.01)
    assert downbeats(find_grid(take, tempo_bpm=hint_bpm)) == pytest.approx(beats_s[:-1:4], abs=0.05)


def test_after_a_long_pause_the_player_may_come_back_in_another_tempo_and_metre():
    def time_s(beat):
        return beat * 0.75 if beat <= 32 else 624.3 + (beat - 100) * 0.4

    grid = find_grid(play([*strokes(POP, 8), *strokes(WALTZ, 16, first_beat=100)], time_s))
    assert downbeats(grid)[:8] == pytest.approx(3 * np.arange(8))
    assert downbeats(grid)[-16:] == pytest.approx(624.3 + 1.2 * np.arange(16))
    assert set(meters(grid)[:-16]) == {"4/4"}
    assert set(meters(grid)[-16:]) == {"3/4"}


@pytest.mark.parametrize("pattern", [HELD, POP, music.SHUFFLE])
@pytest.mark.parametrize("tempo_bpm", [40, 63.5, 120, 208, 300])
def test_steady_playing_at_the_given_tempo_gets_exactly_that_grid(pattern, tempo_bpm):
    time_s = steady(tempo_bpm, 0.913)
    grid = find_grid(play(strokes(pattern, 8), time_s), tempo_bpm=tempo_bpm)
    assert grid.source == "tempo"
    assert [beat for bar in grid.bars for beat in bar.beats_s] == pytest.approx(
        [time_s(beat) for beat in range(32)], abs=1e-6
    )


@pytest.mark.parametrize(("beats", "meter"), [(1, "4/4"), (2, "4/4"), (3, "3/4"), (5, "5/4"), (8, "4/4")])
def test_with_a_tempo_block_chords_show_their_metre(beats, meter):
    grid = find_grid(play(held(*[beats] * 40), steady(90, 1)), tempo_bpm=90)
    assert (set(meters(grid)), grid.bars[0].start_s) == ({meter}, pytest.approx(1))


def test_pushed_chords_do_not_drag_the_bar_lines_with_them():
    grid = find_grid(play(held(3.5, 4.5, 3.5, 4.5, 3.5, 4.5), steady(100)), tempo_bpm=100)
    assert downbeats(grid) == pytest.approx(2.4 * np.arange(6))


@pytest.mark.parametrize("tempo_bpm", [60, 90])
def test_a_tempo_in_six_eight_may_count_dotted_quarters_or_quarters(tempo_bpm):
    grid = find_grid(play(strokes(music.SIX_EIGHT, 8), steady(60)), tempo_bpm=tempo_bpm, meter=Meter(6, 8))
    assert downbeats(grid) == pytest.approx(2 * np.arange(8))


@given(
    gaps_s=st.lists(
        st.sampled_from([0, 0.01, 0.06, 0.2, 0.5, 0.51, 1.3, 4.1, 30, 70, 400]) | st.floats(0, 3), max_size=25
    ),
    length_s=st.sampled_from([0.0, 0.05, 0.4, 6.0]),
    notes_per_chord=st.integers(1, 6),
    kind=st.sampled_from(["port", "file", "audio"]),
    tempo_bpm=st.none() | st.floats(20, 400),
    meter=st.none() | st.sampled_from(["1/4", "2/4", "5/4", "6/8", "7/8", "2/2"]).map(Meter.parse),
    shift_beats=st.integers(-9, 9),
)
def test_any_playing_gets_an_unbroken_chain_of_bars(gaps_s, length_s, notes_per_chord, kind, **options):
    onsets_s = np.cumsum(gaps_s).tolist()
    end_s = max(onsets_s, default=0) + length_s
    changes = [ChordChange(s, parse_chord("CFG"[n % 3])) for n, s in enumerate(onsets_s[::notes_per_chord])]
    reading = Reading.from_changes(changes, end_s)
    if kind == "audio":
        strength = np.zeros((int(end_s * 50) + 1, 7), np.uint8)
        strength[[int(onset_s * 50) for onset_s in onsets_s]] = 150
        take = Take(reading, accents=Accents(strength, 50))
    else:
        take = Take(reading, notes=tuple(Note(s, s + length_s, s + length_s, 60, 80, 1) for s in onsets_s))
    grid = find_grid(in_file(take, 120) if kind == "file" else take, **options)

    assert [bar.number for bar in grid.bars] == list(range(1, len(grid.bars) + 1))
    assert all(len(bar.beats_s) == bar.meter.beats for bar in grid.bars)
    assert all(bar.meter == (options["meter"] or bar.meter) for bar in grid.bars)
    assert all(bar.end_s == following.start_s for bar, following in pairwise(grid.bars))
    assert all(a < b for bar in grid.bars for a, b in pairwise((*bar.beats_s, bar.end_s)))
    assert grid.bars[0].start_s <= min((span.start_s for span in reading.chords if span.chord), default=np.inf) + 0.25
    assert grid.bars[-1].end_s >= end_s - 0.01
