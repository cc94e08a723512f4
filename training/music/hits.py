"""The hits of McGill Billboard: their chords, tonics, bars, sections and chroma."""

import re
import zlib
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from chordd.symbolic.neural.layers import Floats
from chordd.symbolic.outline import means_between
from chordd.symbolic.reading import ChordChange, Reading
from chordd.symbolic.rhythm.grid import Bar, Meter
from chordd.symbolic.theory.chord import Chord
from chordd.symbolic.theory.chord_types import CHORD_TYPES
from chordd.symbolic.theory.harte import parse_harte
from chordd.symbolic.theory.key import Key
from training.music.harmony import Harmony
from training.music.lines import Placed
from training.music.performance import read_labels

CHROMA_RATE_HZ = 1 / 0.09288
_EARLY_ROWS = 2  # the chroma is timed by the start of its window
_FOLDS = 6
_TRIADS = [Chord.of(root, suffix) for root in range(12) for suffix in ("", "m")]
_TEMPLATES = np.array([[0.6 * (n == c.root) for n in range(12)] + [n in c.tones for n in range(12)] for c in _TRIADS])


class Phrase(NamedTuple):
    """A line of the set's text."""

    start_s: float
    end_s: float
    bars: tuple[Bar, ...]  # of even beats
    tonic: int
    letter: str  # of the section that opens here, if one does
    name: str  # likewise: "verse"
    sung: bool


class Hit(NamedTuple):
    title: str
    reading: Reading
    phrases: list[Phrase]
    chroma: Floats  # as in an `Outline`

    @property
    def held_out(self) -> bool:
        """Whether it is in the fold that is kept for measuring. Some songs come twice, so the title decides."""
        return zlib.crc32(re.sub(r"\W", "", self.title.lower()).encode()) % _FOLDS == 0


def read_hits(folder: Path) -> Iterator[Hit]:
    for path in sorted(folder.glob("*.txt")):
        lines = path.read_text().splitlines()
        with np.load(path.with_suffix(".npz")) as arrays:
            chroma = np.roll(arrays["chroma"].reshape(-1, 2, 12), 9, axis=2).reshape(-1, 24) / np.float32(8)
        chroma = np.pad(chroma, ((_EARLY_ROWS, 0), (0, 0)))
        yield Hit(lines[0].partition(":")[2].strip(), reading_of(path.with_suffix(".lab")), _phrases(lines), chroma)


def reading_of(path: Path) -> Reading:
    """A lone root counts as a power chord, and what the labellers could not name as no chord."""
    labels = [(start_s, end_s, re.sub(r":1\b(?!\d)", ":5", text)) for start_s, end_s, text in read_labels(path)]
    changes = (ChordChange(start_s, None if text == "X" else parse_harte(text)) for start_s, _, text in labels)
    return Reading.from_changes(changes, labels[-1][1])


def sheet_of(reading: Reading, phrases: list[Phrase]) -> Placed:
    """The chords of these phrases, to the nearest half beat. Nothing, unless they are all in four."""
    bars = [bar for phrase in phrases for bar in phrase.bars]
    if not bars or any(bar.meter.beats != 4 for bar in bars):
        return []
    beats_s, tonic = [*(beat_s for bar in bars for beat_s in bar.beats_s), bars[-1].end_s], phrases[0].tonic
    chords = [(span, span.chord) for span in reading.chords if span.chord]
    minor = [chord.type.suffix in ("m", "m7") for _, chord in chords if chord.root == tonic]
    key, sheet = Key.of(tonic, 2 * sum(minor) > len(minor)), []
    for span, chord in chords:
        start, end = (np.interp((span.start_s, span.end_s), beats_s, 2 * np.arange(len(beats_s))).round() / 2).tolist()
        chord = chord if chord.type in CHORD_TYPES else chord.simplified("sevenths")
        sheet += [(start, end, Harmony(chord, key, 1))] * (end > start)
    return sheet


def _phrases(lines: list[str]) -> list[Phrase]:
    stated, rows = {}, []
    for line in lines:
        if heading := re.match(r"# *(\w+): *(\S+)", line):
            stated[heading[1]] = heading[2]
        elif "\t" in line:
            time, text = line.split("\t", 1)
            rows.append((float(time), text, stated["metre"], stated["tonic"]))
    phrases, singing = [], False
    for (start_s, text, metre, tonic), (end_s, *_) in pairwise(rows):
        before, *cells = text.split("|")
        if len(cells) < 2 or end_s <= start_s:
            continue
        after = cells.pop()
        sung = singing or "voice" in after
        singing = sung and "voice)" not in after
        times = re.match(r" *x(\d+)", after)
        metres = [own[1] if (own := re.search(r"\((\d+/\d+)\)", cell)) else metre for cell in cells]
        bars = _bars(start_s, end_s, metres * (int(times[1]) if times else 1), metre)
        words = [word.strip() for word in before.split(",")]
        letter = next((word[0] for word in words if re.fullmatch(r"[A-Z]'*", word)), "")
        name = next((word for word in words if word[:1].islower()), "")
        phrases.append(Phrase(start_s, end_s, bars, Key.parse(tonic).tonic, letter, name, sung))
    return phrases


def _bars(start_s: float, end_s: float, metres: list[str], usual: str) -> tuple[Bar, ...]:
    beat = 3 / 8 if usual in ("6/8", "12/8") else 1 / 4
    counts = [max(round(int(top) / int(bottom) / beat), 1) for top, bottom in (each.split("/") for each in metres)]
    times_s, lines = np.linspace(start_s, end_s, sum(counts) + 1).tolist(), np.cumsum([0, *counts]).tolist()
    return tuple(Bar(0, Meter(end - first), tuple(times_s[first:end]), times_s[end]) for first, end in pairwise(lines))


def played_chroma(reading: Reading, rng: Generator) -> Floats:
    """For music that has no record: the chroma of an instrument or two that play just the chords."""
    rows = np.zeros((len(reading.chords), 24), np.float32)
    for row, span in zip(rows, reading.chords, strict=True):
        if span.chord:
            row[[span.chord.bass, *(12 + tone for tone in span.chord.tones)]] = 2.5
    times_s = np.arange(int(reading.end_s * CHROMA_RATE_HZ) + 1) / CHROMA_RATE_HZ
    at = np.searchsorted([span.start_s for span in reading.chords], times_s, side="right") - 1
    voiced = (rows * rng.lognormal(0, rng.uniform(0.05, 0.5), rows.shape))[at]
    return np.asarray(voiced + rng.exponential(rng.uniform(0.03, 0.4), voiced.shape), np.float32)


def misheard(reading: Reading, chroma: Floats | None, share: float, rng: Generator) -> Reading:
    """As a recogniser might hear it, with about this share of the chords wrong, and less sure of those.

    Half of the wrong ones are what the record's chroma suggests, so that like passages are misheard alike.
    """
    spans = reading.chords
    suggested = rng.integers(len(_TRIADS), size=len(spans))
    if chroma is not None:
        edges_s = np.array([*(span.start_s for span in spans), reading.end_s])
        suggested = (means_between(chroma, CHROMA_RATE_HZ, edges_s) @ _TEMPLATES.T).argmax(axis=1)
    plain, changes = rng.random() < 0.5 and share > 0, list[ChordChange]()
    for span, triad, (whether, how, doubt) in zip(spans, suggested, rng.random((len(spans), 3)).tolist(), strict=True):
        chord, wrong = span.chord, whether < share
        if chord and wrong:
            if how > 0.85 and changes:
                continue
            chord = _TRIADS[triad] if how < (0.15 if chroma is None else 0.5) else _slip(chord, rng)
        elif chord and plain:
            chord = replace(chord.simplified("triads"), bass=chord.root)
        confidence = 1 - doubt * (0.7 if wrong else min(0.1 + share, 0.7))
        changes.append(ChordChange(span.start_s, chord, span.key, confidence))
    return Reading.from_changes(changes, reading.end_s)


def _slip(chord: Chord, rng: Generator) -> Chord | None:
    minor = "b3" in chord.type.degrees
    other = "" if minor else "m"
    slips = (0, other), (0, other), (0, "5"), (3 if minor else 9, other), (7, ""), (5, ""), None
    slip = slips[rng.integers(len(slips))]
    return slip and Chord.of(chord.root + slip[0], slip[1])
