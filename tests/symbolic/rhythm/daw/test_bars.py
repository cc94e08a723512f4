"""A DAW is believed while the notes agree with it. Its metre is found, and corrections come before it."""

import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from chordd.symbolic.chart.making import make_chart
from chordd.symbolic.chart.options import ChartOptions
from chordd.symbolic.midi.events import MidiEvent, Note
from chordd.symbolic.reading import ChordChange, Reading
from chordd.symbolic.rhythm.daw.messages import DawPosition
from chordd.symbolic.rhythm.grid import Meter
from chordd.symbolic.rhythm.sources import find_grid
from chordd.symbolic.take import Take
from chordd.symbolic.theory.key import Key
from chordd.symbolic.theory.names import parse_chord
from chordd.symbolic.writers.formats import FORMATS
from tests.symbolic.rhythm.daw.test_transport import Daw
from tests.symbolic.rhythm.music import POP, SIX_EIGHT, WALTZ, play, steady, strokes

NAMES = ("C", "Am", "F", "G")


def chords(starts_s, end_s, clock, names=NAMES, key=None):
    changes = [ChordChange(s, parse_chord(names[n % len(names)]), key) for n, s in enumerate(starts_s)]
    notes = tuple(Note(a, b, b, 60, 80, 1) for a, b in zip(starts_s, [*starts_s[1:], end_s], strict=True))
    return Take(Reading.from_changes(changes, end_s), notes=notes, clock=tuple(clock))


def under_a_clock(lengths_s, late_s=0.0, **clock):
    """Block chords of these lengths, while a clock runs from the start."""
    *starts_s, end_s = np.append(0, np.cumsum(lengths_s)).tolist()
    daw = Daw(**clock).start()
    daw.clock(end_s * daw.tempo_bpm / 60)
    return chords(np.maximum(np.add(starts_s, late_s), 0).tolist(), end_s, daw.events)


def places(chart):
    return [(bar.number, float(each.beat + 1)) for bar in chart.bars for each in bar.symbols if each.chord]


def one_to_a_bar(count, first=1):
    return [(number, 1) for number in range(first, first + count)]


def marks(chart):
    return {bar.number: round(bar.tempo_bpm, 6) for bar in chart.bars if bar.tempo_bpm}


@pytest.mark.parametrize("tempo_bpm", [70, 80, 90, 96, 100, 110, 116, 132, 140, 150, 160, 175])
def test_a_clock_that_misses_a_tempo_change_loses_no_bar(tempo_bpm):
    assert places(make_chart(under_a_clock([2] * 4 + [240 / tempo_bpm] * 6))) == one_to_a_bar(10)


def test_the_chart_says_where_it_left_the_clock():
    chart = make_chart(under_a_clock([2] * 4 + [240 / 90] * 4 + [2] * 4))
    assert (places(chart), marks(chart)) == (one_to_a_bar(12), {1: 120, 5: 90, 9: 120})
    assert chart.provenance == "Bars from the DAW's MIDI clock, and the playing from bar 5"
    assert "from bar 5 on" in chart.grid.notices[0]


@pytest.mark.parametrize("tempo_bpm", [90, 104, 140])
def test_an_accompaniment_is_followed_through_a_change_that_the_clock_misses(tempo_bpm):
    take = play(strokes(POP, 12), lambda beat: min(beat, 16) / 2 + max(beat - 16, 0) * 60 / tempo_bpm)
    clock = Daw().start().clock(2 * take.reading.end_s).events
    assert places(make_chart(replace(take, clock=tuple(clock)))) == one_to_a_bar(12)


@pytest.mark.parametrize(("late_s", "spread_s"), [(0, 0.03), (0, 0.12), (0.1, 0), (-1 / 6, 0), (-0.125, 0.02)])
@pytest.mark.parametrize("seed", range(3))
def test_loose_late_and_pushed_chords_stay_with_the_clock(late_s, spread_s, seed):
    grid = make_chart(under_a_clock([2] * 32, np.random.default_rng(seed).normal(late_s, spread_s, 32))).grid
    assert (grid.parted_at, grid.notices, {bar.meter for bar in grid.bars}) == (None, (), {Meter()})


def test_a_part_that_is_heard_late_throughout_stays_with_the_clock():
    take = play(strokes(POP, 12), steady(120, 0.14))
    assert find_grid(replace(take, clock=tuple(Daw().start().clock(49).events))).parted_at is None


@pytest.mark.parametrize(
    ("quarters", "meters"),
    [
        ([3] * 6, "3/4 " * 6),
        ([5] * 5, "5/4 " * 5),
        ([3.5] * 6, "7/8 " * 6),
        ([4] * 4 + [3] * 4, "4/4 " * 4 + "3/4 " * 4),
        ([3] * 5 + [4] * 4, "3/4 " * 5 + "4/4 " * 4),
        ([4] * 4 + [3] * 6 + [4] * 4, "4/4 " * 4 + "3/4 " * 6 + "4/4 " * 4),
        ([4] * 4 + [2] + [4] * 8, "4/4 " * 4 + "2/4 " + "4/4 " * 8),
        ([2] * 12, "4/4 " * 6),
        ([8] * 4, "4/4 " * 8),
        ([3, 3, 2] * 4, "4/4 " * 8),
    ],
)
def test_the_metre_under_a_clock_is_found(quarters, meters):
    chart = make_chart(under_a_clock(np.divide(quarters, 2)))
    assert [str(bar.meter) for bar in chart.bars] == meters.split()
    assert any("--meter" in notice for notice in chart.grid.notices) == (set(meters.split()) != {"4/4"})


@pytest.mark.parametrize(("pattern", "tempo_bpm", "meter"), [(WALTZ, 120, "3/4"), (SIX_EIGHT, 80, "6/8")])
def test_three_quarters_are_told_from_six_eighths(pattern, tempo_bpm, meter):
    take = replace(play(strokes(pattern, 8), steady(tempo_bpm)), clock=tuple(Daw().start().clock(24).events))
    assert [str(bar.meter) for bar in make_chart(take).bars] == [meter] * 8


def test_chords_beside_the_daws_bar_lines_get_a_hint():
    chart = make_chart(under_a_clock([2] * 8, late_s=0.5))
    assert places(chart) == [(bar, 2) for bar in range(1, 9)]
    assert "--shift-beats 1" in chart.grid.notices[0]


def test_a_given_metre_is_kept():
    chart = make_chart(replace(under_a_clock([1.5] * 8), meter="4/4"))
    assert ([bar.meter for bar in chart.bars], chart.grid.notices) == ([Meter()] * 6, ())


@pytest.mark.parametrize(("tempo_bpm", "bars", "source"), [(60, 4, "clock"), (240, 16, "clock"), (118, 8, "clock")])
def test_a_corrected_tempo_recounts_the_clock(tempo_bpm, bars, source):
    chart = make_chart(under_a_clock([2] * 8), ChartOptions(tempo_bpm=tempo_bpm))
    assert (len(chart.bars), chart.grid.source, chart.tempo_bpm) == (bars, source, pytest.approx(15 * bars))


@pytest.mark.parametrize("tempo_bpm", [120, 92.5, 67])
def test_a_steady_project_has_one_tempo_through_jitter_and_a_stall(tempo_bpm):
    take = under_a_clock([240 / tempo_bpm] * 16, tempo_bpm=tempo_bpm, jitter_s=0.021)
    stalled = [MidiEvent(time_s + 0.08 * (time_s > 9), data) for time_s, data in take.clock]
    chart = make_chart(replace(take, clock=tuple(stalled)))
    assert [bar.tempo_bpm for bar in chart.grid.bars] == pytest.approx([tempo_bpm] * 16)
    assert FORMATS["midi"].write(chart).count(b"\xff\x51\x03") == 1


def test_notes_just_ahead_of_start_belong_to_the_first_bar():
    daw = Daw()
    daw.time_s = 0.021
    chart = make_chart(chords([0, 2], 4, daw.start().clock(8).events), ChartOptions(with_notes=True))
    assert (places(chart), chart.notes[0].onset_s) == (one_to_a_bar(2), 0)


def test_notes_that_resume_ahead_of_the_clock_keep_their_place():
    """It stops a quarter into beat 3, the notes go on at 10 s, and the clock at beat 4. Bb is played in between."""
    daw = Daw().start().clock(2.25).stop(9.25).locate(3).resume().clock(5)
    chart = make_chart(chords([0, 4, 9.9, 10.125, 10.875], 12.875, daw.events, ("C", "Bb", "C", "F", "G")))
    assert [(bar.number, each.beat + 1, each.name) for bar in chart.bars for each in bar.symbols] == [
        (1, 1, "C"),
        (1, 3.5, "F"),
        (2, 1, "G"),
    ]


@pytest.mark.parametrize(("given_key", "key"), [(None, "C major"), (Key.parse("E"), "E major")])
def test_what_is_played_while_the_daw_stands_still_does_not_set_the_key(given_key, key):
    daw = Daw()
    daw.time_s = 24
    names = ("E", "A", "B") * 4 + ("C", "F", "G", "C")
    take = chords(list(range(0, 32, 2)), 32, daw.start().clock(16).events, names, Key.parse("E"))
    assert str(make_chart(replace(take, key=given_key)).key) == key


def jack_transport(bars, start_s=0.0):
    """Reports of so many (number, metre, seconds), and of the stop."""
    events = []
    for number, text, length_s in bars:
        meter = Meter.parse(text)
        for share in np.arange(0.013, length_s, 0.04) / length_s:
            position = DawPosition(True, number, share * meter.numerator, meter, 120)
            events.append(MidiEvent(start_s + share * length_s, position.message()))
        start_s += length_s
    return [*events, MidiEvent(start_s, position._replace(rolling=False).message())]


def test_jack_transport_gives_numbers_metres_and_tempos_and_comes_before_the_clock():
    bars = [(17, "4/4", 2), (18, "4/4", 2), (19, "7/8", 1.75), (20, "6/8", 2), (21, "6/8", 2)]
    clock = sorted([*jack_transport(bars), *Daw().start().clock(19).events], key=lambda event: event.time_s)
    chart = make_chart(replace(chords([0, 2, 4, 5.75, 7.75], 9.75, clock), meter="3/4"))
    assert (chart.grid.source, places(chart)) == ("transport", one_to_a_bar(5, first=17))
    assert [(bar.number, str(bar.meter), round(bar.end_s - bar.start_s, 2)) for bar in chart.grid.bars] == bars


def test_a_loop_on_jack_transport_is_a_new_pass():
    take = chords([0, 2, 4, 6], 8, jack_transport([(5, "4/4", 2), (6, "4/4", 2)] * 2))
    starts_s = [[round(bar.start_s, 3) for bar in find_grid(take, pass_number=n).bars] for n in (1, None)]
    assert starts_s == [[0, 2], [4, 6]]


@settings(max_examples=40)
@given(seed=st.integers(0, 10**6), shift_beats=st.integers(-2, 2), tempo_bpm=st.sampled_from([None, None, 60, 171]))
def test_any_use_of_the_transport_gives_an_unbroken_chart(seed, shift_beats, tempo_bpm):
    rng = random.Random(seed)
    daw = Daw(rng.uniform(50, 200), jitter_s=rng.choice((0, 0.005))).start().clock(4)
    for _ in range(rng.randrange(6)):
        daw.stop(rng.choice((0.01, 0.3, 5)))
        if rng.random() < 0.6:
            daw.locate(rng.randrange(60) / 4)
        daw.resume().clock(rng.uniform(0, 9))
    starts_s = np.cumsum([0, *(rng.choice((0.3, 1.1, 1.1, 2.7)) for _ in range(30))])
    take = chords(starts_s[starts_s < daw.time_s].tolist(), daw.time_s, daw.events)
    chart = make_chart(take, ChartOptions(shift_beats=shift_beats, tempo_bpm=tempo_bpm, with_notes=True))
    bars = chart.grid.bars
    assert np.all(np.diff([bar.number for bar in bars]) == 1)
    assert np.all(np.diff([*(time_s for bar in bars for time_s in bar.beats_s), bars[-1].end_s]) > 0)
    assert FORMATS["midi"].write(chart)
