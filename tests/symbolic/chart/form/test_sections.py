import random
from dataclasses import replace

import pytest

from chordd.symbolic.chart.folding import fold
from chordd.symbolic.chart.making import chart_on_grid
from chordd.symbolic.chart.options import ChartOptions, Place
from chordd.symbolic.midi.events import Note
from chordd.symbolic.rhythm.grid import Grid
from tests.symbolic.charting import BEAT_S, bars_between, chart_of, melody_of, sections, take_of

VERSE = "C | Am | F | G | C | Em | Dm G | C"
CHORUS = "F | G | Em | Am | F | G | Bb | G"
BRIDGE = "E7 | . | A7 | . | D7 | . | G7 | ."
BLUES = "C7 | . | . | . | F7 | . | C7 | . | G7 | F7 | C7 | G7"


def letters(*passages, **options):
    return sections(chart_of(" | ".join(passages), **options))


def test_a_song_in_32_bar_form():
    assert letters(VERSE, VERSE, BRIDGE, VERSE) == {1: "A", 9: "A", 17: "B", 25: "A"}


def test_verse_and_chorus_after_an_introduction_that_ends_like_the_chorus():
    assert letters("Dm | Eb | Bb | G", VERSE, CHORUS, VERSE, CHORUS) == {1: "Intro", 5: "A", 13: "B", 21: "A", 29: "B"}


def test_other_voicings_and_a_second_ending_are_the_same_passage():
    assert letters(VERSE, CHORUS, "Cmaj7 | Am7 | F/A | G7 | C | Em | Dm G | E7") == {1: "A", 9: "B", 17: "A"}


def test_short_phrases_are_lettered_where_nothing_longer_returns():
    phrase = "C | Am | F | G"
    assert letters(phrase, phrase, "E | A | D | B", phrase) == {1: "A", 5: "A", 9: "B", 13: "A"}


def test_nothing_repeated_gets_no_letters():
    assert letters(VERSE, CHORUS) == letters(BLUES) == letters("C", *"." * 20) == {}


def test_what_follows_the_last_part_is_the_ending():
    assert letters(VERSE, CHORUS, VERSE, CHORUS, "Ab | Db | C | .") == {1: "A", 9: "B", 17: "A", 25: "B", 33: "Ending"}


def test_a_blues_has_twelve_bars():
    assert letters(BLUES, BLUES, BLUES) == {1: "A", 13: "A", 25: "A"}


@pytest.mark.parametrize("seed", range(5))
def test_a_misheard_chord_or_two_moves_no_section(seed):
    bars = " | ".join((VERSE, CHORUS) * 3).split(" | ")
    for index in random.Random(seed).sample(range(len(bars)), 2):
        bars[index] = "Dm7"
    assert letters(*bars) == {1 + 8 * n: "AB"[n % 2] for n in range(6)}


def test_the_tune_tells_verse_from_chorus_over_one_loop():
    def sung(start, rhythm, pitches):
        places = [
            (4 * bar + beat, length) for bar in range(8) for beat, length in (rhythm if bar % 4 < 3 else [(0, 2)])
        ]
        return melody_of(
            *((start + beat, length, pitches[n % len(pitches)]) for n, (beat, length) in enumerate(places))
        )

    verse = [(0.5, 0.5), (1, 0.5), (1.5, 0.5), (2, 0.5), (2.5, 1)], ["E4", "D4", "C4", "D4", "E4", "G4", "E4"]
    chorus = [(0, 1.5), (1.5, 1.5), (3, 1)], ["C5", "D5", "E5", "D5", "B4", "C5", "A4", "G4"]
    tune = [note for n in range(4) for note in sung(32 * n, *(verse, chorus)[n % 2])]
    loop = [("C3", "E3", "G3"), ("G2", "B2", "D3"), ("A2", "C3", "E3"), ("F2", "A2", "C3")]
    chords = melody_of(*((4 * bar, 4, name) for bar in range(32) for name in loop[bar % 4]), channel=2)
    assert letters(*["C | G | Am | F"] * 8, notes=tune + chords) == {1: "A", 9: "B", 17: "A", 25: "B"}


def test_drums_alone_and_notes_beyond_the_chords_do_no_harm():
    drums = [Note(beat * BEAT_S, beat * BEAT_S + 0.1, beat * BEAT_S + 0.1, 36, 90, 10, True) for beat in range(200)]
    assert letters(VERSE, VERSE, BRIDGE, VERSE, notes=drums) == {1: "A", 9: "A", 17: "B", 25: "A"}


def test_a_long_take_keeps_its_letters_from_start_to_end():
    assert letters(*(VERSE, CHORUS) * 30) == {1 + 8 * n: "AB"[n % 2] for n in range(60)}


def test_each_piece_of_a_session_has_its_own_form():
    found = letters(VERSE, VERSE, "N.C.", *"." * 8, BRIDGE, BRIDGE)
    assert found == {1: "A", 9: "A", 26: "B", 34: "B"}


def test_a_long_pause_is_named_and_kept_out_of_the_repeats():
    roots = [each.split()[0] for each in VERSE.split(" | ")]
    changes = [(start + 4 * bar, name) for start in (0, 4032) for bar, name in enumerate([*roots, "N.C."])]
    beats_s = [*(n / 2 for n in range(36)), *(2016 + n / 2 for n in range(33))]
    bars = tuple(replace(bar, pause=bar.number == 9) for bar in bars_between(beats_s, range(0, 69, 4)))
    chart = chart_on_grid(take_of(changes, 4064), Grid(bars, "file"), ChartOptions())
    assert fold(chart).order == ("A", "Pause", "A")


def test_an_excerpt_has_the_letters_of_the_whole():
    assert letters(VERSE, VERSE, BRIDGE, VERSE, start=Place(17)) == {17: "B", 25: "A"}
