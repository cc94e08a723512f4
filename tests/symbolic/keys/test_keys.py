import random

import numpy as np
import pytest

from chordd.symbolic.decoding.vocabulary import NO_TRIAD, triad_class
from chordd.symbolic.keys.final import with_keys
from chordd.symbolic.keys.live import KeyTracker
from chordd.symbolic.outline import BANDS, Outline
from chordd.symbolic.reading import ChordChange, Reading
from chordd.symbolic.theory.chord import Chord
from chordd.symbolic.theory.key import Key
from chordd.symbolic.theory.names import parse_chord


def reading_of(text, up=0, each_s=2.0):
    chords = [parse_chord(name) for name in text.split()]
    changes = [ChordChange(each_s * at, chord and chord.transposed(up)) for at, chord in enumerate(chords)]
    return Reading.from_changes(changes, each_s * len(chords))


def keys(reading):
    return [str(span.key) for span in with_keys(reading).keys]


@pytest.mark.parametrize("up", [0, 5, 10])
@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("C G Am F " * 4, "C"),
        ("F G C C " * 4, "C"),
        ("Am F C G " * 3 + "Am", "Am"),
        ("B7 Em Am B7 B7 Em Em B7 B7 Em", "Em"),
        ("D C G D " * 4, "D"),
        ("E5 G5 A5 E5 E5 D5 C5 D5 " * 3, "Em"),
        ("A7 A7 A7 A7 D7 D7 A7 A7 E7 D7 A7 E7 " * 2, "A"),
        ("Dm7 G7 Cmaj7 Cmaj7 " * 3, "C"),
    ],
)
def test_the_key_of_a_progression(text, key, up):
    assert keys(reading_of(text, up)) == [str(Key.parse(key).transposed(up))]


def test_a_last_chorus_a_tone_up_is_a_modulation_and_a_borrowed_chord_is_none():
    assert keys(reading_of("C Am F G " * 6 + "D Bm G A " * 3 + "D")) == ["C major", "D major"]
    assert keys(reading_of("C Am F G " * 3 + "C E7 F Fm " + "C Am F G " * 3)) == ["C major"]


def test_a_chord_or_two_have_no_key_unless_one_is_given():
    assert keys(reading_of("C G")) == keys(reading_of("N.C.")) == keys(Reading(())) == []
    assert with_keys(reading_of("C G"), Key.parse("F")).main_key == Key.parse("F")


def test_hours_of_silence_sway_no_key():
    first, second = reading_of("C F G C " * 4).chords, reading_of("Em Am B7 Em " * 4).chords
    changes = [ChordChange(span.start_s, span.chord) for span in first] + [ChordChange(32, None)]
    changes += [ChordChange(36000 + span.start_s, span.chord) for span in second]
    assert keys(Reading.from_changes(changes, 36032)) == ["C major", "E minor"]


@pytest.mark.parametrize(("tune", "key"), [((4, 7, 9, 11, 2), "E minor"), ((4, 6, 8, 11, 1), "E major")])
def test_the_tune_tells_the_mode_of_a_record_on_one_power_chord(tune, key):
    chroma = np.random.default_rng(0).exponential(0.2, (150, 24)).astype(np.float32)
    chroma[:, [4, 16, 23]] += 1.5
    chroma[:, 12 + np.array(tune)] += 1
    outline = Outline(5.0, chroma, np.zeros((150, BANDS), np.float32), np.zeros(150, np.float32))
    assert keys(Reading(reading_of("E5", each_s=30).chords, outline=outline)) == [key]


@pytest.mark.parametrize("seed", range(20))
def test_any_chords_at_any_pace_keep_their_names_and_times(seed):
    rng = random.Random(seed)
    times_s = np.cumsum([rng.choice((0.001, 0.3, 1, 2, 500)) for _ in range(rng.randint(2, 30))]).tolist()
    chords = [None, *(Chord.of(rng.randrange(12), rng.choice(("", "m", "5", "dim7"))) for _ in range(4))]
    reading = Reading.from_changes((ChordChange(s, rng.choice(chords)) for s in [0.0, *times_s]), times_s[-1])
    spans = [[(s.start_s, s.end_s, s.chord) for s in each.chords] for each in (reading, with_keys(reading))]
    assert spans[0] == spans[1]


def test_live_a_minor_key_may_open_on_its_dominant():
    tracker, triads = KeyTracker(), np.eye(NO_TRIAD + 1, dtype=np.float32)
    heard = [
        tracker.step(triads[triad_class(parse_chord(name))], 2.0, None)
        for name in ["E", "Am", "Am", *["Dm"] * 4, *["E"] * 3] * 2
    ]
    assert set(heard[3:]) == {Key.parse("Am")}
