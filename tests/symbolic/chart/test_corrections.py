from chordd.symbolic.chart.making import chart_on_grid
from chordd.symbolic.chart.options import ChartOptions, ChordFix, Corrections, Place, SectionFix
from chordd.symbolic.rhythm.grid import Bar, Grid, Meter
from chordd.symbolic.theory.names import parse_chord
from tests.symbolic.charting import BEAT_S, chart_of, sections, symbols, take_of

VERSE = "C | Am | F | G | C | Em | Dm G | C"


def chords(*fixes):
    return Corrections(tuple(ChordFix(start * BEAT_S, end * BEAT_S, parse_chord(name)) for start, end, name in fixes))


def test_a_mended_beat_splits_a_held_chord_which_comes_back_after_it():
    chart = chart_of("C | . | G", corrections=chords((2, 4, "F")))
    assert symbols(chart) == [(1, 1, "C"), (1, 3, "F"), (2, 1, "C"), (3, 1, "G")]
    assert [each.mended for each in chart.bars[0].stretches] == [False, True]


def test_mending_to_the_chord_before_removes_the_change():
    assert symbols(chart_of("C F | C", corrections=chords((2, 4, "C")))) == [(1, 1, "C")]


def test_the_later_correction_wins_and_is_transposed_with_the_rest():
    chart = chart_of("C | G", corrections=chords((0, 8, "F"), (4.1, 7.9, "Bb7")), transpose=2)
    assert symbols(chart) == [(1, 1, "G"), (2, 1, "C7")]


def test_a_correction_too_short_for_the_bars_is_still_shown():
    assert symbols(chart_of("C", corrections=chords((1, 1.2, "F")))) == [(1, 1, "C"), (1, 2, "F"), (1, 2.5, "C")]


def test_an_excerpt_has_the_corrections_that_reach_into_it():
    assert symbols(chart_of("C | G | Am", corrections=chords((0, 8, "F")), start=Place(2))) == [
        (2, 1, "F"),
        (3, 1, "Am"),
    ]


def test_mending_chords_moves_no_section_and_no_other_pass():
    song = " | ".join([VERSE] * 3)
    plain, mended = chart_of(song), chart_of(song, corrections=chords((32, 56, "F#")))
    assert sections(mended) == sections(plain) == {1: "A", 9: "A", 17: "A"}
    assert (mended.bars[:8], mended.bars[16:]) == (plain.bars[:8], plain.bars[16:])
    assert mended.passes(10) == [2, 18]


def test_sections_are_started_named_and_removed_at_the_nearest_bar_line():
    fixes = SectionFix(0.1, "Verse\n1"), SectionFix(7.8, "Hook"), SectionFix(16, ""), SectionFix(500, "Lost")
    chart = chart_of(" | ".join([VERSE] * 3), corrections=Corrections(sections=fixes))
    assert sections(chart) == {1: "Verse 1", 5: "Hook", 17: "A"}


def test_with_a_daw_a_correction_belongs_to_the_pass_that_was_mended():
    take = take_of([(0, "C"), (4, "F"), (8, "N.C."), (20, "Dm")], 24)
    bars = Bar(3, Meter(), (10, 10.5, 11, 11.5), 12), Bar(5, Meter(), (2, 2.5, 3, 3.5), 4)
    chart = chart_on_grid(take, Grid(bars, "clock"), ChartOptions(corrections=chords((0, 4, "E"), (22, 24, "G"))))
    assert symbols(chart) == [(3, 1, "Dm"), (3, 3, "G"), (4, 1, "N.C."), (5, 1, "F")]
    assert [chart.take_time_s(index, 4) for index in range(3)] == [12, None, 4]
