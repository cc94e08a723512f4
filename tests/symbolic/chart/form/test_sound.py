"""The form of recordings, whose outlines are drawn here."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pytest

from chordd.symbolic.chart.making import chart_on_grid
from chordd.symbolic.chart.options import ChartOptions
from chordd.symbolic.outline import BANDS, Outline
from chordd.symbolic.rhythm.grid import Grid
from chordd.symbolic.theory.names import parse_chord
from chordd.symbolic.writers.formats import FORMATS
from tests.symbolic.charting import bars_between, take_of

STEPS = 8  # in a bar of two seconds


class Part(NamedTuple):
    chords: str
    level_db: float = 0.0
    glide: float = 0.06
    tune: int | None = None  # its seed


INTRO = Part("C F C F", -6)
VERSE = Part("C Am F G C Em Dm G", -2, 0.1, 1)
CHORUS = Part("F G C Am F G C C", 2, 0.09, 2)


def record(*parts, beat_s=0.5):
    rng, chroma, bands_db, glide = np.random.default_rng(0), [], [], []
    names = [name for part in parts for name in part.chords.split()]
    for part in parts:
        own = np.random.default_rng(part.tune or 0)
        timbre_db = own.normal(part.level_db, 2, BANDS)
        for chord in map(parse_chord, part.chords.split()):
            rows = rng.exponential(0.3, (STEPS, 24))
            rows[:, [chord.bass, *(12 + tone for tone in chord.tones)] if chord else []] += 1.5
            rows[range(STEPS), 12 + own.choice((0, 2, 4, 5, 7, 9, 11), STEPS)] += 2 * bool(part.tune)
            chroma += list(rows)
            bands_db += [timbre_db + rng.normal(0, 1, BANDS)] * STEPS
            glide += [part.glide * rng.lognormal(0, 0.1)] * STEPS
    outline = Outline(STEPS / 2, *(np.array(each, np.float32) for each in (chroma, bands_db, glide)))
    take = take_of([(4 * bar, name) for bar, name in enumerate(names)], 4 * len(names))
    beats = round(2 * len(names) / beat_s)
    bars = bars_between([beat * beat_s for beat in range(beats + 1)], range(0, beats + 1, 4))
    take = replace(take, reading=replace(take.reading, outline=outline))
    return chart_on_grid(take, Grid(bars, "file"), ChartOptions())


def headings(chart):
    return {bar.number: f"{bar.section} {bar.role}".strip() for bar in chart.bars if bar.section}


def test_a_song_has_verses_and_choruses_and_keeps_its_letters():
    chart = record(INTRO, *(VERSE, CHORUS) * 3)
    assert headings(chart) == {1: "Intro"} | {5 + 8 * n: ("A Verse", "B Chorus")[n % 2] for n in range(6)}
    assert b'"section": "B", "role": "Chorus"' in FORMATS["json"].write(chart)


def test_with_no_singer_the_parts_have_only_letters():
    parts = [part._replace(glide=0.045, tune=None) for part in (VERSE, CHORUS) * 3]
    assert headings(record(*parts)) == {1 + 8 * n: "AB"[n % 2] for n in range(6)}


def test_the_sound_tells_verse_from_chorus_over_one_loop():
    found = headings(record(*(part._replace(chords="C G Am F " * 2) for part in (VERSE, CHORUS) * 3)))
    assert {bar: name[0] for bar, name in found.items()} == {1 + 8 * n: "AB"[n % 2] for n in range(6)}


def test_a_quiet_third_verse_is_still_the_verse():
    found = headings(record(INTRO, *(VERSE, CHORUS) * 2, VERSE._replace(level_db=-10), CHORUS))
    assert (found[37], found[45]) == (found[5], found[13])


def test_a_long_drum_break_does_not_part_the_song():
    found = headings(record(INTRO, *(VERSE, CHORUS) * 2, Part("N.C. " * 8), VERSE, CHORUS))
    assert (found[45], found[53]) == (found[5], found[13])
    assert found[37] not in (found[5], found[13])


def test_a_song_in_a_few_slow_bars_has_its_form():
    found = headings(record(INTRO, *(VERSE, CHORUS) * 3, beat_s=1.0))
    assert found == {1: "Intro"} | {3 + 4 * n: ("A Verse", "B Chorus")[n % 2] for n in range(6)}


def test_a_first_verse_that_begins_softly_is_no_intro():
    found = headings(record(VERSE._replace(level_db=-9), VERSE, CHORUS, *(VERSE, VERSE, CHORUS) * 2))
    assert (found[1][0], found[17][0]) == ("A", "B")


def test_a_softer_opening_with_no_chords_is_part_of_the_song():
    assert min(headings(record(Part("N.C. " * 8, -10, 0.1, 1), *(VERSE, CHORUS) * 2))) == 1


@pytest.mark.parametrize("bars", [1, 8, 9, 500])
def test_one_chord_of_any_length_is_charted(bars):
    assert len(record(Part("C " * bars, glide=0.1)).bars) == bars
