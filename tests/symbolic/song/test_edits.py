from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from chordd.symbolic.chart.options import ChartOptions
from chordd.symbolic.decoding.chances import Chances
from chordd.symbolic.decoding.vocabulary import NO_TRIAD, triad_class
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.reading import ChordChange, Reading
from chordd.symbolic.rhythm.grid import Grid, Meter, steady_bars
from chordd.symbolic.song.corrections.doubt import doubts, next_best
from chordd.symbolic.song.corrections.edits import BarEdit, bar_corrections
from chordd.symbolic.take import Take
from chordd.symbolic.theory.key import Key
from chordd.symbolic.theory.names import Naming, chord_name, parse_chord
from tests.symbolic.song.songs import song_on

BEATS = "C C C C  C C G G  Am Am Am Am  F F F F"


def take_of(beats, confidences=()):
    """A beat lasts a second."""
    names, sure = beats.split(), dict(confidences)
    changes = (ChordChange(at, parse_chord(name), Key(0), sure.get(name, 1)) for at, name in enumerate(names))
    return Take(Reading.from_changes(changes, len(names)))


def edited(*edits, take=take_of(BEATS), **options):  # noqa: B008
    song = song_on(take, Grid(steady_bars(0, 1, Meter(), 0, take.reading.end_s), "file"))
    for edit in edits:
        song = song.after(list(bar_corrections(edit, song.chart(ChartOptions(**options)))))
    return song.chart(ChartOptions(**options))


def beats(chart):
    return "  ".join(" ".join(chord_name(bar.chord_at(beat), bar.key) for beat in range(4)) for bar in chart.bars)


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (BarEdit(bars=(2,), beat=3, move=1), "C C C C  C C C G  Am Am Am Am  F F F F"),
        (BarEdit(bars=(2,), beat=3, move=-3), "C C C G  G G G G  Am Am Am Am  F F F F"),
        (BarEdit(bars=(3, 4), move=-1), "C C C C  C C G Am  Am Am Am F  F F F F"),
        (BarEdit(bars=(2,), beat=3, remove=True), "C C C C  C C C C  Am Am Am Am  F F F F"),
        (BarEdit(bars=(1,), remove=True), "N.C. N.C. N.C. N.C.  N.C. N.C. G G  Am Am Am Am  F F F F"),
        (BarEdit(bars=(1,), move=1), "N.C. C C C  C C G G  Am Am Am Am  F F F F"),
        (BarEdit(bars=(1, 2), beat=2, chord="Em"), "C Em Em Em  C Em G G  Am Am Am Am  F F F F"),
    ],
)
def test_a_change_is_moved_removed_or_added_whatever_the_transposition(edit, expected):
    assert beats(edited(edit)) == expected
    if edit.chord is None:
        assert beats(edited(edit, transpose=5).transposed(-5)) == expected


def test_the_first_chord_can_move_back_to_where_it_was():
    assert beats(edited(BarEdit(bars=(1,), move=1), BarEdit(bars=(1,), beat=2, move=-1))) == BEATS


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (BarEdit(bars=(2,), remove=True), "no chord changes on beat 1 of bar 2"),
        (BarEdit(bars=(2,), beat=3, move=2), "meet its neighbour"),
        (BarEdit(bars=(3,), move=-2), "meet its neighbour"),
        (BarEdit(bars=(1,), move=-1), "meet its neighbour"),
    ],
)
def test_moving_a_change_never_swallows_a_chord(edit, cause):
    with pytest.raises(ChorddError, match=cause):
        edited(edit)


@pytest.mark.parametrize(
    ("options", "typed"),
    [
        ({"transpose": 2}, "Em7"),
        ({"capo": 5}, "Am7"),
        ({"instrument": "Eb", "transpose": -1}, "Bbm7"),
        ({"capo": 3, "naming": Naming(notation="roman")}, "ii7"),
    ],
)
def test_a_name_is_typed_as_it_is_read_and_kept_as_it_sounds(options, typed):
    (correction,) = bar_corrections(BarEdit(bars=(4,), chord=typed), edited(**options))
    assert correction == ("chord", "Dm7", 12, 16)


def test_a_name_typed_against_the_key_keeps_its_spelling_until_it_is_transposed():
    chart = edited(BarEdit(bars=(1,), chord="a#7/d"), BarEdit(bars=(3,), chord="Bb"), BarEdit(bars=(4,), chord="bVI"))
    assert [bar.stretches[0].name for bar in chart.bars] == ["A#7/D", "C", "Bb", "Ab"]
    assert chart.transposed(5).bars[0].stretches[0].name == "Eb7/G"
    assert [each.spelled for each in (chart.bars[2].chord_at(0), chart.bars[3].chord_at(0))] == [None, None]


@given(st.lists(st.tuples(st.integers(1, 4), st.integers(2, 9), st.sampled_from(["C", "G", "Bb7"])), max_size=6))
def test_a_chord_lands_on_its_beat_and_touches_no_other_bar(places):
    edits = [BarEdit(bars=(bar,), beat=halves / 2, chord=name) for bar, halves, name in places]
    for count, edit in enumerate(edits):
        before, after = edited(*edits[:count]), edited(*edits[: count + 1])
        assert chord_name(after.bars[edit.bars[0] - 1].chord_at(edit.beat - 1)) == edit.chord
        for old, new in zip(before.bars, after.bars, strict=True):
            if old.number != edit.bars[0]:
                assert [each[:3] for each in old.stretches] == [each[:3] for each in new.stretches]


def test_the_least_sure_chord_is_marked_until_it_is_confirmed_and_no_mark_takes_its_place():
    take = take_of("G G G G  Am Am Am Am", {"G": 0.1, "Am": 0.2})
    assert doubts(edited(take=take), take.reading) == {(0, 0)}
    assert doubts(edited(BarEdit(bars=(1,), chord="G"), take=take), take.reading) == set()
    assert doubts(edited(), take_of(BEATS).reading) == set()


def test_one_beat_on_which_the_scorer_heard_another_chord_marks_a_chord_that_is_sure_on_the_whole():
    names = "C C C C  C C G Em  Am Am7 Am Adim  F F F F"
    heard = map(parse_chord, names.split())
    triads = np.eye(NO_TRIAD + 1, dtype=np.float32)[[triad_class(chord) for chord in heard]]
    reading = replace(take_of(BEATS).reading, chances=Chances.of(range(16), 0.9 * triads + 0.001))
    assert doubts(edited(), reading) == {(1, 2)}


def test_the_next_best_names_come_from_all_that_was_heard_there():
    c, g, *_ = take_of(BEATS).reading.chords
    reading = Reading((replace(c, alternatives=(parse_chord("Em"), parse_chord("C6"))), g))
    assert [chord_name(chord) for chord in next_best(reading, 2, 7)] == ["C", "Em", "C6", "G"]
