"""Hits and made-up songs as the form network for sound hears them.

The hits come with chords and chroma, but no sound. Their timbre, loudness and glide are drawn from what their labels
say: which part it is, and whether somebody sings. The spreads were set to match those of whole real songs.
"""

import random
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import cycle, pairwise
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from chordd.symbolic.chart.form.roles import BRIDGE, CHORUS, NAMES, PRE_CHORUS, SOLO, VERSE
from chordd.symbolic.chart.form.sound import LEAST_GLIDE, sound_cues
from chordd.symbolic.keys.final import with_keys
from chordd.symbolic.neural.layers import Floats
from chordd.symbolic.outline import BANDS, Outline
from chordd.symbolic.reading import ChordChange, Reading
from chordd.symbolic.rhythm.grid import Bar, Meter
from training.form.examples import Example
from training.form.sheets import sheet
from training.music.hits import CHROMA_RATE_HZ, Hit, misheard, played_chroma

_INTRO, _ENDING = "intro", "ending"
_ROLE_OF_NAME = {
    "pre.?chorus": PRE_CHORUS,
    "(spoken )?verse": VERSE,
    "chorus|refrain": CHORUS,
    "bridge": BRIDGE,
    "solo|instrumental": SOLO,
    "(pre.)?intro|fade.?in": _INTRO,
    "outro|coda|ending|fade.?out": _ENDING,
}
_LOUDNESS_DB = {VERSE: -1.0, CHORUS: 0.8, BRIDGE: 0.3, _INTRO: -3.0}
_BAND_GLIDE = -2.6  # its logarithm
_SUNG_GLIDE = {VERSE: 0.36, PRE_CHORUS: 0.3, BRIDGE: 0.22}  # in nepers over a band alone; other parts have 0.25
_SUNG_ROLES = VERSE, PRE_CHORUS, CHORUS, BRIDGE
_LOOP_SHARE, _NO_INTRO_SHARE = 0.7, 0.25
_BARS = range(12, 200)  # the cost of an example grows as the square
_LINE_START = 0.1  # how far the start of a line within a section counts as that of a phrase


class _Line(NamedTuple):
    start_s: float
    section: int
    letter: str
    role: str
    sung: bool


def hit_examples(hit: Hit, rng: Generator) -> Iterator[Example]:
    """On its true bars; on bars that were found at another tempo or half a bar out; and perhaps over one loop.

    Nearly all hits have an intro and many other songs have none, so it is sometimes left out.
    """
    lines, bars = _lines(hit), [bar for phrase in hit.phrases for bar in phrase.bars]
    in_intro = sum(lines[at].role == _INTRO for at in _line_of(bars, lines))
    for manner in ("record", "record", "record", "other bars", *["loop"] * (rng.random() < _LOOP_SHARE)):
        own = bars[in_intro:] if rng.random() < _NO_INTRO_SHARE else bars
        own = _other_bars(own, rng) if manner == "other bars" and len(own) in _BARS else own
        if len(own) in _BARS:
            reading, chroma = _over_a_loop(hit, rng) if manner == "loop" else (hit.reading, hit.chroma)
            noise = rng.exponential(rng.uniform(0, 0.6), chroma.shape) * np.repeat((0.4, 1), 12)
            outline = _outline((chroma + noise).astype(np.float32), lines, bars, rng)
            reading = misheard(reading, chroma, rng.uniform(0.05, 0.45), rng)
            yield _example(hit.title, manner, replace(reading, outline=outline), own, lines)


def sheet_examples(rng: Generator) -> Iterator[Example]:
    """Played by an instrument or two, with no singer."""
    take, bars, phrases = sheet(random.Random(int(rng.integers(1 << 30))))
    roles = {"i": _INTRO, "o": _ENDING}
    lines = [_Line(start_s, at, text, roles.get(text, ""), False) for at, (start_s, _, text) in enumerate(phrases)]
    outline = _outline(played_chroma(take.reading, rng), lines, bars, rng, contrast=rng.choice((0.0, 0.3, 1.0)))
    if len(bars) < _BARS.stop:
        yield _example("", "sheet", replace(misheard(take.reading, None, 0.03, rng), outline=outline), bars, lines)


def _lines(hit: Hit) -> list[_Line]:
    """An intro or an ending is one only at the edge of the song, and not if it has the letter of a sung part."""
    lines: list[_Line] = []
    section, letter, role = -1, "", ""
    unmarked = not any(phrase.sung for phrase in hit.phrases)
    for phrase in hit.phrases:
        if phrase.letter or not lines:
            section, letter = section + 1, phrase.letter
            role = next((role for name, role in _ROLE_OF_NAME.items() if re.match(name, phrase.name)), "")
        lines.append(_Line(phrase.start_s, section, letter, role, phrase.sung or (unmarked and role in _SUNG_ROLES)))
    body = [at for at, line in enumerate(lines) if line.role not in (_INTRO, _ENDING)] or [0]
    sung = {line.letter: line.role for line in lines if line.role in (VERSE, CHORUS)}
    for at, line in enumerate(lines):
        if line.role == _ENDING and line.letter in sung:
            lines[at] = line._replace(role=sung[line.letter] * line.sung)
        elif line.role in (_INTRO, _ENDING) and body[0] < at < body[-1]:
            lines[at] = line._replace(role="")
    return lines


def _over_a_loop(hit: Hit, rng: Generator) -> tuple[Reading, Floats]:
    """As many later songs are made: all lines have the same chords. Only the tune is left of the record."""
    model = hit.phrases[rng.integers(len(hit.phrases))]
    loop = [hit.reading.chord_at(bar.beats_s[-1]) for bar in model.bars[:4]]
    changes = (
        ChordChange(bar.start_s, chord)
        for each in hit.phrases
        for bar, chord in zip(each.bars, cycle(loop), strict=False)
    )
    reading = Reading.from_changes(changes, len(hit.chroma) / CHROMA_RATE_HZ)
    tune = hit.chroma * (np.arange(24) >= 12)
    for span in hit.reading.chords:
        rows = slice(round(span.start_s * CHROMA_RATE_HZ), round(span.end_s * CHROMA_RATE_HZ))
        tune[rows, [12 + tone for tone in span.chord.tones] if span.chord else []] *= 0.2
    return reading, tune + np.resize(played_chroma(reading, rng), tune.shape) * np.float32(rng.uniform(0.4, 0.9))


def _other_bars(bars: Sequence[Bar], rng: Generator) -> list[Bar]:
    halves_s = [time_s for bar in bars for time_s in (bar.start_s, (bar.start_s + bar.end_s) / 2)]
    slow = np.median(np.diff(halves_s)) > 1.1
    lines_s = halves_s[1::2] if rng.random() < 0.3 else halves_s if slow else halves_s[2 * rng.integers(2) :: 4]
    return [Bar(0, Meter(4), tuple(np.linspace(a, b, 5)[:4].tolist()), b) for a, b in pairwise(lines_s)]


def _line_of(bars: Sequence[Bar], lines: Sequence[_Line]) -> NDArray[np.intp]:
    middles_s = [0.4 * bar.start_s + 0.6 * bar.end_s for bar in bars]
    return (np.searchsorted([line.start_s for line in lines], middles_s, side="right") - 1).clip(0)


def _outline(chroma: Floats, lines: list[_Line], bars: Sequence[Bar], rng: Generator, contrast: float = 1.0) -> Outline:
    """`contrast` scales how far the sections differ in sound."""
    own = [lines[at] for at in _line_of(bars, lines)]
    _, sections, letters, roles, sung = map(np.array, zip(*own, strict=True))
    places = np.arange(len(bars)) - np.searchsorted(sections, sections)
    same_bars = np.char.add(letters, places.astype(str))

    def drawn(groups: np.ndarray, level: float, shape: float, bands: int = BANDS) -> NDArray[np.float64]:
        """One draw for each group, of a level and a smooth shape. Songs differ in how far those spread."""
        names, members = np.unique(groups, return_inverse=True)
        rough = rng.normal(0, shape / 3**0.5, (len(names), bands + 2))
        draws = rng.normal(0, level, (len(names), 1)) + rough[:, 2:] + rough[:, 1:-1] + rough[:, :-2]
        return draws[members] * rng.lognormal(0, 0.4)

    def by_role(table: dict[str, float], otherwise: float) -> NDArray[np.float64]:
        return np.array([table.get(role, otherwise) for role in roles])

    def leading(values: NDArray[np.float64]) -> NDArray[np.float64]:
        """Fills and upbeats bring some of each bar into the one before."""
        shares = rng.random(len(bars)) ** 2 * 0.8
        return np.asarray(values + (shares * np.diff(values, axis=0, append=values[-1:]).T).T)

    index = np.arange(len(bars))
    parts_db = drawn(letters, 1.0, 1.6) + drawn(sections, 0.5, 0.6) + drawn(sung, 0.5, 0.9)
    parts_db += (by_role(_LOUDNESS_DB, 0) * rng.normal(1, 0.9) + rng.normal(1, 1.5) * index / len(bars))[:, None]
    parts_db += drawn(100 * sections + places // 4, 0.6, 0.7)
    thin = drawn(sections, 1, 0, 1) > np.where(roles == _INTRO, 0, np.where(roles == CHORUS, 2.2, 1.6))[:, None]
    parts_db -= thin * np.linspace(rng.uniform(4, 14), rng.uniform(0, 6), BANDS)
    bands_db = contrast * leading(parts_db) + drawn(same_bars, 0.6, 1.9) + drawn(index, 0.5, 0.9)
    bands_db -= (rng.random(len(bars)) < 0.1 * np.append(places[1:] == 0, True))[:, None] * rng.uniform(2, 9)  # a stop
    bands_db -= (index - len(bars) + rng.choice((1, 2, 8))).clip(0)[:, None] * rng.uniform(1, 4)  # the fade

    breaths = 1 - 0.8 * (drawn(same_bars, 1, 0, 1)[:, 0] > 1)
    voice = sung * by_role(_SUNG_GLIDE, 0.25) * breaths * rng.uniform(0.3, 1.6)
    voice += (roles == SOLO) * rng.uniform(0, 0.25)
    spreads = (letters, 0.05 * contrast), (sections, 0.04 * contrast), (same_bars, 0.09), (index, 0.08)
    band = _BAND_GLIDE + sum(drawn(groups, spread, 0, 1)[:, 0] for groups, spread in spreads)
    glide = np.exp(leading(voice) + band) - LEAST_GLIDE

    steps_s = np.arange(len(chroma)) / CHROMA_RATE_HZ
    at = (np.searchsorted([bar.start_s for bar in bars], steps_s, side="right") - 1).clip(0)
    return Outline(CHROMA_RATE_HZ, chroma, bands_db[at].astype(np.float32), glide[at].clip(0).astype(np.float32))


def _example(song: str, manner: str, reading: Reading, bars: Sequence[Bar], lines: list[_Line]) -> Example:
    own = _line_of(bars, lines)
    _, sections, letters, roles, sung = map(np.array, zip(*(lines[at] for at in own), strict=True))
    marks = (
        np.maximum(np.diff(sections, prepend=-1) > 0, _LINE_START * (np.diff(own, prepend=-1) > 0)),
        np.append(True, letters[1:] != letters[:-1]),
        roles == _INTRO,
        roles == _ENDING,
        ~sung,
        *(roles == name for name in NAMES),
    )
    likeness, traits = sound_cues(with_keys(reading), bars)
    return Example(
        song, manner, likeness.astype(np.float16), traits, np.stack(marks, 1, dtype=np.float32), letters[None]
    )
