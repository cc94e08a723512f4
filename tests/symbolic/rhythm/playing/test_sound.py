"""A small band, made of sines and noise, that no network has heard."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from chordd.analysis.onsets import AccentTracker, accents_in
from chordd.symbolic.reading import ChordChange, Reading
from chordd.symbolic.rhythm.evidence.beat_evidence import BeatEvidence, near
from chordd.symbolic.rhythm.evidence.harmonic_rhythm import bar_line_odds
from chordd.symbolic.rhythm.grid import Meter
from chordd.symbolic.rhythm.playing.sound import steadied
from chordd.symbolic.rhythm.sources import find_grid
from chordd.symbolic.take import Take
from chordd.symbolic.theory.chord import Chord
from tests.symbolic.rhythm.music import downbeats, meters

RATE_HZ = 11025
T = np.arange(RATE_HZ // 3) / RATE_HZ
NOISE = np.random.default_rng(1).standard_normal(len(T))
DRUMS = {
    "kick": np.sin(2 * np.pi * (50 * T + 2 * (1 - np.exp(-40 * T)))) * np.exp(-14 * T),
    "snare": 0.4 * (NOISE + np.sin(2 * np.pi * 190 * T)) * np.exp(-22 * T),
    "hat": 0.06 * np.diff(NOISE, 2, prepend=(0, 0)) * np.exp(-70 * T),
}
CHORDS = [Chord.of(0), Chord.of(9, "m"), Chord.of(5), Chord.of(7)]

# The beats in a bar, and each player's steps in it.
ROCK = 4, {"kick": "x...xx..", "snare": "..x...x.", "hat": "xxxxxxxx", "bass": "xxxxxxxx", "keys": "x..x..x."}
HOUSE = 4, {"kick": "x.x.x.x.", "hat": ".x.x.x.x", "bass": ".x.x.x.x", "keys": ".x.x.x.x"}
WALTZ = 3, {"kick": "x..", "snare": ".xx", "bass": "x..", "keys": ".xx"}
SIX_EIGHT = 2, {"kick": "x.....", "snare": "...x..", "hat": "xxxxxx", "bass": "x..x..", "keys": "xxxxxx"}
DRUMS_ALONE = 4, {"kick": "x....x..", "snare": "..x...x.", "hat": "xxxxxxxx"}


@cache
def note(pitch):
    hz = 440 * 2 ** ((pitch - 69) / 12)
    return 0.15 * sum(np.sin(2 * np.pi * hz * n * T) / n for n in (1, 2, 3)) * np.exp(-9 * T)


def band(style, tempos_bpm, gain=0.2, start_s=0.5):
    """The take, with a chord and a tempo for each bar, and its true bar lines."""
    beats, parts = style
    lines_s = start_s + np.append(0, np.cumsum(60 * beats / np.array(tempos_bpm)))
    sound, changes = np.zeros(int((lines_s[-1] + 0.5) * RATE_HZ)), []
    for bar, line_s in enumerate(lines_s[:-1]):
        chord = CHORDS[bar % 4]
        changes.append(ChordChange(line_s, chord if "keys" in parts else None))
        sounds = {**DRUMS, "bass": 2 * note(36 + chord.root), "keys": sum(note(60 + tone) for tone in chord.tones)}
        for player, steps in parts.items():
            for step in (step for step, sign in enumerate(steps) if sign == "x"):
                at = int((line_s + step / len(steps) * (lines_s[bar + 1] - line_s)) * RATE_HZ)
                sound[at : at + len(T)] += sounds[player]
    accents = accents_in(AccentTracker(RATE_HZ).feed((gain * sound).astype(np.float32)))
    return Take(Reading.from_changes(changes, lines_s[-1]), accents=accents), lines_s[:-1].tolist()


def assert_bars(grid, lines_s, meter):
    assert downbeats(grid)[: len(lines_s)] == pytest.approx(lines_s, abs=0.05)
    assert set(meters(grid)) == {meter}


@pytest.mark.parametrize(
    ("style", "tempo_bpm", "meter"),
    [(ROCK, 84, "4/4"), (ROCK, 138, "4/4"), (HOUSE, 124, "4/4"), (WALTZ, 144, "3/4"), (SIX_EIGHT, 74, "6/8")],
)
def test_a_band_gets_its_bars(style, tempo_bpm, meter):
    take, lines_s = band(style, [tempo_bpm] * 12)
    assert_bars(find_grid(take), lines_s, meter)


def test_drums_alone_get_their_beats():
    take, lines_s = band(DRUMS_ALONE, [100] * 8)
    beats_s = [time_s for time_s, _ in find_grid(take).beats(take.reading.end_s) if time_s > 0.4]
    assert beats_s[:32] == pytest.approx(lines_s[0] + 0.6 * np.arange(32), abs=0.03)


def test_a_drummer_may_speed_up():
    take, lines_s = band(ROCK, np.linspace(100, 122, 20))
    assert_bars(find_grid(take), lines_s, "4/4")


@pytest.mark.parametrize(("before_bpm", "after_bpm"), [(144, 192), (120, 90)])
def test_a_new_tempo_keeps_the_bars(before_bpm, after_bpm):
    take, lines_s = band(ROCK, [before_bpm] * 12 + [after_bpm] * 8)
    assert_bars(find_grid(take), lines_s, "4/4")


def test_a_cross_rhythm_is_no_new_tempo():
    take, _ = band(SIX_EIGHT, [66] * 24)
    course_bpm = steadied(BeatEvidence(take), np.array([66.0] * 26 + [99.0] * 18))
    assert set(course_bpm) == {66}


def test_a_typed_tempo_and_metre_are_kept():
    take, lines_s = band(ROCK, [84] * 8)
    assert find_grid(take, tempo_bpm=165).tempo_bpm == pytest.approx(168, abs=2)
    assert set(meters(find_grid(take, meter=Meter(3, 4)))) == {"3/4"}
    assert_bars(find_grid(take, tempo_bpm=90, meter=Meter(4, 4)), lines_s, "4/4")


def test_even_eighths_keep_their_bar_lines_whether_heard_in_two_or_in_three():
    take, lines_s = band(SIX_EIGHT, [64] * 12)
    assert downbeats(find_grid(take))[:12] == pytest.approx(lines_s, abs=0.05)


def test_six_eight_typed_as_a_waltz_keeps_its_bar_lines():
    take, lines_s = band(SIX_EIGHT, [74] * 12)
    grid = find_grid(take, meter=Meter(3, 4))
    assert set(meters(grid)) == {"3/4"}
    assert near(np.array(lines_s), np.array(downbeats(grid))).all()


def test_a_quiet_recording_gets_the_same_bars():
    take, lines_s = band(ROCK, [110] * 8, gain=0.004)
    assert_bars(find_grid(take), lines_s, "4/4")


def test_a_session_that_kept_no_mel_levels_still_gets_its_bars():
    take, lines_s = band(ROCK, [110] * 8)
    assert_bars(find_grid(replace(take, accents=take.accents._replace(mel=None))), lines_s, "4/4")


def test_sound_is_scored_alike_across_a_seam():
    early, late = (BeatEvidence(band(ROCK, [120] * 10, start_s=s)[0]).salience.beat for s in (30, 290))
    assert late[290 * 50 : 309 * 50] == pytest.approx(early[30 * 50 : 49 * 50], abs=0.02)


@pytest.mark.parametrize("seed", range(12))
def test_any_noise_of_any_length_gets_whole_bars(seed):
    rng = np.random.default_rng(seed)
    length_s = (0.01, 0.3, 1.1, 2.5, 7, 16)[seed % 6]
    bursts = np.repeat(rng.random(int(length_s * 10) + 1) ** 6, RATE_HZ // 10)[: int(length_s * RATE_HZ)]
    accents = accents_in(AccentTracker(RATE_HZ).feed((bursts * rng.normal(0, 0.1, len(bursts))).astype(np.float32)))
    changes = [ChordChange(time_s, CHORDS[n % 4]) for n, time_s in enumerate(np.sort(rng.uniform(0, length_s, 3)))]
    for hints in ({}, {"tempo_bpm": 20}, {"tempo_bpm": 400}, {"meter": Meter(7, 8)}, {"meter": Meter(6, 8)}):
        bars = find_grid(Take(Reading.from_changes(changes, length_s), accents=accents), **hints).bars
        assert (np.diff([time_s for bar in bars for time_s in bar.beats_s]) > 0).all()
        assert [bar.end_s for bar in bars[:-1]] == pytest.approx([bar.start_s for bar in bars[1:]])


@pytest.mark.parametrize("pickup", range(4))
def test_the_chords_alone_tell_the_downbeat(pickup):
    """A chord of three beats and a passing one, so that two beats of the bar have as many changes."""
    changes = [ChordChange(2 * bar + at, CHORDS[(bar + (at > 0) * 2) % 4]) for bar in range(17) for at in (0, 1.5)]
    odds = bar_line_odds(Reading.from_changes(changes, 34), 2 + 0.5 * np.arange(-pickup, 60 - pickup))
    assert odds.reshape(-1, 4).mean(axis=0).argmax() == pickup
