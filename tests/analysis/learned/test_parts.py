"""Parts as producers play them, and lines that are no chord. None of these sounds comes from the training code."""

import numpy as np
import pytest

from chordd.analysis.learned.engine import LearnedAudioEngine
from chordd.analysis.learned.spectrum import RATE_HZ
from chordd.symbolic.decoding.vocabulary import triad_class
from chordd.symbolic.reading import Reading
from chordd.symbolic.theory.names import parse_chord
from chordd.symbolic.theory.pitch import parse_pitches
from tests.analysis import playing
from tests.analysis.playing import SONG

BAR_S = 2.4


def tone(pitch, seconds, slope=1.0, decay=1.0, bend=lambda _time_s: 0):
    """A sawtooth, or with a steeper slope something duller."""
    time_s = np.arange(round(seconds * RATE_HZ)) / RATE_HZ
    hz = 440 * 2 ** ((pitch + bend(time_s) + 0 * time_s - 69) / 12)
    turns = 2 * np.pi * np.cumsum(hz) / RATE_HZ
    sound = sum(np.sin(n * turns + pitch) / n**slope for n in range(1, min(int(4000 / hz.max()), 16) + 1))
    return 0.05 * sound * np.exp(-decay * time_s) * np.minimum(np.minimum(time_s, seconds - time_s) / 0.005, 1)


def line(notes, steps, **timbre):
    """One bar of even notes, taken in turn."""
    pitches = parse_pitches(notes.split())
    return np.resize(
        np.concatenate([tone(pitch, BAR_S / steps, **timbre) for pitch in pitches]), round(BAR_S * RATE_HZ)
    )


def struck(notes, steps=1, **timbre):
    return sum(line(note, steps, **timbre) for note in notes.split())


def voice(time_s):
    """A slide into the note, and vibrato."""
    return 0.5 * np.sin(2 * np.pi * 5.5 * time_s) * np.minimum(3 * time_s, 1) - 2 * np.exp(-time_s / 0.06)


def drums():
    time_s, rng = np.arange(round(BAR_S / 4 * RATE_HZ)) / RATE_HZ, np.random.default_rng(0)
    kick = np.sin(2 * np.pi * (50 * time_s - 3 * np.exp(-30 * time_s))) * np.exp(-14 * time_s)
    snare = rng.normal(0, 0.5, len(time_s)) * np.exp(-22 * time_s)
    return 0.2 * np.concatenate((kick, snare, kick, snare))


def hear(bars):
    engine, sound = LearnedAudioEngine(), np.concatenate(list(bars)).astype(np.float32)
    frames = engine.frames(sound)
    return Reading.from_changes(engine.follow(frames), len(sound) / RATE_HZ), engine.read(frames)


def assert_named(bars, bar_s=BAR_S):
    """Finally each bar has just its name. Live it has at least its triad by its end."""
    live, final = hear(bars.values())
    assert [span.name for span in final.chords if span.chord] == list(bars)
    shown = [triad_class(live.chord_at((bar + 0.95) * bar_s)) for bar in range(len(bars))]
    assert shown == [triad_class(parse_chord(name)) for name in bars]


@pytest.mark.parametrize(("steps", "bars"), [(8, 1), (16, 2)])
def test_a_synthesisers_arpeggio_is_one_chord(steps, bars):
    """Live, a quick one needs more than a bar to tell Am7 from the C before it: the model card says so."""
    figures = {"C": "C3 E3 G3 C4", "Am7": "A2 E3 G3 C4", "Fmaj7": "F2 C3 E3 A3", "G": "G2 D3 G3 B3"}
    assert_named({name: np.tile(line(notes, steps, decay=4), bars) for name, notes in figures.items()}, bars * BAR_S)
    _, final = hear(line(notes, steps, decay=4) for notes in figures.values())
    assert [span.name for span in final.chords if span.chord] == list(figures)


def test_distorted_power_chords_in_a_band_get_no_third():
    riff = {"E5": ("E2 B2 E3", "E1"), "G5": ("G2 D3 G3", "G1"), "A5": ("A2 E3 A3", "A1"), "C5": ("C3 G3 C4", "C2")}
    live, final = hear(
        0.08 * np.tanh(40 * struck(guitar, 8, slope=1.5)) + 2 * line(bass, 8, slope=2) + drums()
        for guitar, bass in 2 * list(riff.values())
    )
    assert {span.name for span in (*live.chords, *final.chords) if span.chord} == set(riff)
    # The opening E5 may pass for the overtones of the bass alone: the model card says so.
    assert [span.name for span in final.chords if span.chord][-7:] == (2 * list(riff))[1:]


def test_power_chords_under_a_sung_third_are_triads():
    song = {
        "Em": ("E2 B2 E3", "E1", "B4 G4 G4 E4"),
        "C": ("C3 G3 C4", "C2", "G4 E4 E4 D4"),
        "G": ("G2 D3 G3", "G1", "D4 B4 B4 A4"),
        "Am": ("A2 E3 A3", "A1", "A4 C5 C5 B4"),
    }
    _, final = hear(
        0.08 * np.tanh(40 * struck(guitar, 8, slope=1.5))
        + 2 * line(bass, 8, slope=2)
        + 1.5 * line(tune, 4, decay=0, bend=voice)
        + drums()
        for guitar, bass, tune in 2 * list(song.values())
    )
    assert [final.chord_at((bar + 0.5) * BAR_S) for bar in range(8)] == 2 * [parse_chord(name) for name in song]


def test_a_walking_bass_gives_rootless_voicings_their_roots():
    changes = {
        "Dm9": ("F3 A3 C4 E4", "D2 F2 A2 D2"),
        "G9": ("F3 A3 B3 D4", "G1 B1 D2 G1"),
        "Cmaj9": ("E3 G3 B3 D4", "C2 E2 G2 C2"),
        "Am9": ("G3 B3 C4 E4", "A1 C2 E2 A1"),
    }
    assert_named(
        {name: struck(hand, 2, slope=2) + 2 * line(bass, 4, slope=2) for name, (hand, bass) in changes.items()}
    )


def test_slash_basses_seconds_and_ninths_are_kept():
    changes = {
        "Csus2": ("G3 C4 D4 G4", "C2"),
        "G/B": ("G3 D4 G4 B4", "B1"),
        "Fadd9": ("F3 A3 C4 G4", "F2"),
        "Dm7": ("F3 A3 C4 D4", "D2"),
        "F/G": ("F3 A3 C4 F4", "G1"),
    }
    assert_named(
        {name: struck(pad, slope=1.5, decay=0) + 2 * line(bass, 4, slope=2) for name, (pad, bass) in changes.items()}
    )


def test_a_singer_who_dwells_on_the_seventh_adds_none():
    tune = {"C": "B4 B4 G4", "Am": "G4 G4 E4", "F": "E4 E4 C4", "G": "F4 F4 D4"}
    assert_named(
        {name: struck(SONG[name], 4, slope=1.5) + 2.5 * line(tune[name], 3, decay=0, bend=voice) for name in SONG}
    )


@pytest.mark.parametrize(
    ("notes", "repeats", "partials"),
    [("E2 A2 D3 G3 B3 E4", 1, 14), ("E4 B3 G3 D3 A2 E2", 1, 8), ("C2 G1 A1 F1 C2 G1", 4, 12)],
    ids=["strings upward", "strings downward", "a bass"],
)
def test_one_string_at_a_time_is_no_chord(notes, repeats, partials):
    sounds = (playing.play(note, BAR_S / repeats, RATE_HZ, partials=partials, twang=1) for note in notes.split())
    for reading in hear(np.tile(sound, repeats) for sound in sounds):
        assert [span.name for span in reading.chords] == ["N.C."]


def test_a_final_reading_offers_other_names_and_the_chance_of_any():
    _, final = hear([struck("C3 G3 A3 E4", slope=2)])
    (span,) = (span for span in final.chords if span.chord)
    assert span.chord not in span.alternatives
    assert len(set(span.alternatives)) >= 3
    own, foreign = (final.chances.that(span.chord.transposed(up), np.ones(1)) for up in (0, 6))
    assert own > 0.5
    assert foreign < 0.05
