"""What the default engine can do beyond what every engine does."""

import numpy as np
import pytest

from chordd.analysis.learned.engine import LearnedAudioEngine
from chordd.analysis.learned.network import WEIGHTS_PATH
from chordd.analysis.learned.spectrum import RATE_HZ
from chordd.symbolic.reading import Reading
from tests.analysis import playing
from tests.analysis.playing import SONG, name_at, names_in


def play(notes, seconds=2.0, a_hz=440.0):
    return playing.play(notes, seconds, RATE_HZ, a_hz, partials=12, twang=1.0)


def hear(sound):
    """The engine afterwards, and its live and final readings."""
    engine = LearnedAudioEngine()
    frames = engine.frames(np.asarray(sound, np.float32))
    return engine, Reading.from_changes(engine.follow(frames), len(sound) / RATE_HZ), engine.read(frames)


def chords_in(reading):
    return [span.name for span in reading.chords if span.chord]


def hum(mains_hz, harmonics, seconds=8):
    time_s = np.arange(seconds * RATE_HZ) / RATE_HZ
    return sum(0.05 / n * np.sin(2 * np.pi * mains_hz * n * time_s) for n in harmonics)


@pytest.mark.parametrize(
    ("notes", "name"),
    [
        ("C3 G3 C4 E4", "C"),
        ("C3 G3 C4 Eb4", "Cm"),
        ("C3 Gb3 C4 Eb4", "Cdim"),
        ("C3 E3 G#3 C4", "Caug"),
        ("C3 G3 C4 D4", "Csus2"),
        ("C3 G3 C4 F4", "Csus4"),
        ("C3 G3 Bb3 E4", "C7"),
        ("C3 G3 B3 E4", "Cmaj7"),
        ("C3 G3 Bb3 Eb4", "Cm7"),
        ("C3 G3 A3 E4", "C6"),
        ("C3 G3 A3 Eb4", "Cm6"),
        ("C3 Gb3 Bb3 Eb4", "Cm7b5"),
        ("C3 Gb3 A3 Eb4", "Cdim7"),
        ("C3 G3 B3 Eb4", "Cm(maj7)"),
        ("C3 G3 Bb3 F4", "C7sus4"),
        ("C3 G3 C4", "C5"),
        ("E2 G3 C4 G4", "C/E"),
        ("G2 E3 C4 E4", "C/G"),
    ],
)
def test_these_notes_have_this_name(notes, name):
    _, live, final = hear(play(notes))
    assert (name_at(live, 1.5), name_at(final, 1.0)) == (name, name)


@pytest.mark.parametrize("a_hz", [430, 435, 440, 445, 450])
def test_the_tuning_is_followed_and_reported(a_hz):
    engine, live, final = hear(np.concatenate([play(notes, a_hz=a_hz) for notes in SONG.values()]))
    assert engine.tuning_hz == pytest.approx(a_hz, abs=1)
    assert names_in(live) == chords_in(final) == list(SONG)


@pytest.mark.parametrize("cents", [(44, 57, 57, 44), (-44, -57, -57, -44), (54, 45, 42, 56)])
def test_a_quarter_tone_off_with_drift_stays_in_one_key(cents):
    rounds = [play(notes, 3, 440 * 2 ** (each / 1200)) for each in cents for notes in SONG.values()]
    for reading in hear(np.concatenate(rounds))[1:]:
        roots = [reading.chord_at(3 * bar + 2).root for bar in range(len(rounds))]
        assert [(root - roots[0]) % 12 for root in roots] == [0, 9, 5, 7] * len(cents)


def test_live_a_sharp_instrument_is_not_left_a_semitone_out_by_its_first_chord():
    first = play(next(iter(SONG.values())), 1, 440 * 2 ** (56 / 1200))
    live = hear(np.concatenate([first, *(play(notes, 3, 451) for notes in [*SONG.values()] * 3)]))[1]
    assert [name_at(live, time_s) for time_s in (27, 30, 33, 36)] == list(SONG)


def test_a_song_in_tune_after_one_that_was_far_off_has_its_own_names():
    songs = [play(notes, 3, a_hz) for a_hz in (452, 436, 436) for notes in SONG.values()]
    for reading in hear(np.concatenate(songs))[1:]:
        assert [name_at(reading, time_s) for time_s in (26, 29, 32, 35)] == list(SONG)


@pytest.mark.parametrize("mains_hz", [50, 60])
@pytest.mark.parametrize("harmonics", [[1], [1, 2, 3], [1, 3, 5, 7], [2, 4, 6], range(1, 9), range(1, 40)])
def test_hum_is_no_chord_and_has_no_tuning(mains_hz, harmonics):
    engine, live, final = hear(hum(mains_hz, harmonics))
    assert (chords_in(live), chords_in(final), engine.tuning_hz) == ([], [], None)


def test_chords_are_heard_through_hum():
    sound = np.concatenate([play(notes) for notes in SONG.values()])
    assert chords_in(hear(sound + 0.2 * hum(60, range(1, 9)))[2]) == list(SONG)


def test_drums_alone_are_no_chord():
    time_s, rng = np.arange(RATE_HZ // 4) / RATE_HZ, np.random.default_rng(0)
    kick = np.sin(2 * np.pi * (50 * time_s - 3 * np.exp(-30 * time_s))) * np.exp(-14 * time_s)
    snare = (rng.normal(0, 0.4, len(time_s)) + 0.5 * np.sin(2 * np.pi * 190 * time_s)) * np.exp(-22 * time_s)
    hat = np.diff(rng.normal(0, 0.1, len(time_s) + 1)) * np.exp(-60 * time_s)
    _, live, final = hear(0.4 * np.tile(np.concatenate((kick + hat, hat, snare + hat, hat)), 8))
    assert chords_in(live) == chords_in(final) == []


def test_a_chord_that_is_held_for_a_minute_stays():
    time_s = np.arange(64 * RATE_HZ) / RATE_HZ
    _, live, final = hear(sum(0.1 * np.sin(2 * np.pi * hz * time_s) for hz in (196.0, 246.9, 293.7)))
    assert chords_in(live) == chords_in(final) == ["G"]
    assert name_at(live, 63) == name_at(final, 63) == "G"


def test_a_riff_has_power_chords_and_a_song_with_one_muffled_third_has_none():
    riff = np.concatenate([play(notes) for notes in ("E2 B2 E3", "G2 D3 G3", "A2 E3 A3", "D3 A3 D4")])
    song = np.concatenate([play(notes) for notes in (*SONG.values(), *SONG.values(), "C3 G3 C4", SONG["F"])])
    for reading in hear(riff)[1:]:
        assert [name_at(reading, time_s) for time_s in (1.5, 3.5, 5.5, 7.5)] == ["E5", "G5", "A5", "D5"]
    for reading in hear(song)[1:]:
        assert chords_in(reading) == [*SONG, *SONG, "C", "F"]


def test_short_rests_do_not_break_a_chord():
    bars = [np.tile(np.pad(play(notes, 0.2), (0, round(0.3 * RATE_HZ))), 4) for notes in SONG.values()]
    _, live, final = hear(np.concatenate(bars))
    for reading in (live, final):
        assert [span.name for span in reading.chords if span.end_s > 0.3 and span.start_s < 7.7] == list(SONG)


@pytest.mark.parametrize("name", SONG)
def test_a_long_silence_is_no_chord_even_between_two_of_the_same(name):
    chord = play(SONG[name], 2.0)
    _, _, reading = hear(np.concatenate((chord, np.zeros(4 * RATE_HZ), chord)))
    assert [name_at(reading, time_s) for time_s in (1.0, 3.8, 5.8, 7.0)] == [name, "N.C.", "N.C.", name]


def test_a_new_chord_is_named_promptly_and_placed_exactly():
    _, live, final = hear(np.concatenate([play(notes) for notes in SONG.values()]))
    assert chords_in(live) == list(SONG)
    assert [span.start_s for span in live.chords[-3:]] == pytest.approx([2.1, 4.1, 6.1], abs=0.07)
    assert [span.start_s for span in final.chords[-3:]] == pytest.approx([2, 4, 6], abs=0.05)


def test_the_weights_are_small():
    assert WEIGHTS_PATH.stat().st_size < 2e6


def test_a_ringing_chord_is_looked_at_less_often():
    engine, wanted = LearnedAudioEngine(), []
    frames = engine.frames(np.concatenate([play(notes) for notes in SONG.values()], dtype=np.float32))
    for frame in frames:
        wanted.append(engine.frames_wanted)
        assert not engine.follow(frame[None]) or wanted[-1] == 1  # a change comes only with the frame that is due
    assert wanted.count(1) < 0.7 * len(wanted)
