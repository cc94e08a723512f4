"""Pieces with known keys, as the key network hears them: with and without their sound, and more or less misheard."""

import random
from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from chordd.symbolic.keys.cues import STEP_S, step_cues
from chordd.symbolic.neural.layers import Floats
from chordd.symbolic.reading import ChordChange, Reading
from chordd.symbolic.theory.chord import Chord
from chordd.symbolic.theory.key import Key
from chordd.symbolic.theory.names import parse_chord
from training.music.harmony import song_progression
from training.music.hits import CHROMA_RATE_HZ, Hit, misheard, played_chroma, reading_of
from training.music.performance import Label, read_labels

# Each goes round and round, in C major or C minor.
_MAJOR_LOOPS = (
    "C Bb | C F | C G | C Bb F C | C F G F | C F C G | C G Am F | C Am F G | C G F F | C C F G | C Em F G | C Am | "
    "C Dm | Cmaj7 Fmaj7 | C7 F7 | C Eb F C | C Gm | C Fm | F G C C | G F C C | G C F G | G G7 C C | Dm7 G7 Cmaj7 Cmaj7"
)
_MINOR_LOOPS = (
    "Cm F | Cm7 F7 | Cm F Cm Bb F Cm | Cm Bb | Cm Ab | Cm Fm | Cm Gm | Cm G | Cm Db | Cm Bb Ab Bb | Cm Ab Eb Bb | "
    "Cm Bb Ab G | Cm Fm G G7 | Cm Eb Bb F | Cm Eb Ab G | Cm Cm Ab Bb | Cm Ab Fm Gm | G Cm Fm G | G G7 Cm Cm | "
    "G Cm G Fm | Fm G Cm Cm | Ab Bb Cm Cm | C5 Eb5 F5 C5 | C5 Bb5 Ab5 Bb5 | C5 C5 Eb5 Bb5 | Dm7b5 G7 Cm Cm"
)
_RIFF_CHORDS = "Cm Cm Cm Cm Bb Bb Bb Bb Ab Ab Ab Eb Eb Eb F F Fm Gm G Db"
_PENTATONIC = (2, 0, 0.5, 1.5, 0, 1, 0.2, 1.5, 0.2, 0, 1.2, 0)  # how much the tune has of each pitch class
_OTHER_CHORDS_SAY = 0.15  # on the mode, beside the tonic chord's third


class Example(NamedTuple):
    cues: NDArray[np.float16]  # (steps, 12, CUES - 2)
    keys: NDArray[np.int8]  # (steps,): `Key.index`, or -1


def hit_examples(hit: Hit, rng: Generator) -> dict[str, list[Example]]:
    """As a clear, a dense and a murky record, and as a chord sheet."""
    keys = hit_keys(hit)
    shares = rng.uniform(0.05, 0.25), rng.uniform(0.2, 0.5), rng.uniform(0.4, 1.0)
    return {
        "records": [_example(misheard(hit.reading, hit.chroma, each, rng), keys, hit.chroma, rng) for each in shares],
        "sheets": [_example(misheard(hit.reading, None, rng.choice((0, 0.1)), rng), keys, None, rng)],
    }


def hit_keys(hit: Hit) -> list[Label]:
    """The set gives only the tonic. The mode is that of the thirds over it, chiefly in its own chord."""
    keys = []
    for tonic, run in groupby(hit.phrases, key=lambda phrase: phrase.tonic):
        phrases, minor_s = list(run), 0.0
        start_s, end_s = phrases[0].start_s, phrases[-1].end_s
        for span in hit.reading.chords:
            if span.chord and start_s <= span.start_s < end_s:
                third = ((tonic + 3) % 12 in span.chord.tones[:3]) - ((tonic + 4) % 12 in span.chord.tones[:3])
                minor_s += third * (span.end_s - span.start_s) * (1 if span.chord.root == tonic else _OTHER_CHORDS_SAY)
        if minor_s:
            keys.append(Label(start_s, end_s, str(Key.of(tonic, minor_s > 0))))
    return keys


def analysed_examples(folder: Path, most: int, rng: Generator) -> Iterator[Example]:
    for path in sorted(folder.glob("*.key"))[:most]:
        reading, keys = reading_of(path.with_suffix(".lab")), read_labels(path)
        yield _example(misheard(reading, None, 0.08, rng), keys, None, rng)
        yield _example(misheard(reading, None, 0.15, rng), keys, played_chroma(reading, rng), rng)


def made_up_example(rng: Generator) -> Example:
    """A vamp, a run of stock phrases, or a rock band's riffs."""
    kind, minor = rng.random(), rng.random() < 0.5
    if kind < 0.45:
        names = rng.choice((_MINOR_LOOPS if minor else _MAJOR_LOOPS).split("|")).split()
        bars = [(parse_chord(name), Key.of(0, minor)) for name in names * 40][: rng.integers(40, 80)]
    elif kind < 0.65:
        harmonies = song_progression(random.Random(int(rng.integers(1 << 30))))
        bars = [(each.chord, each.key) for each in harmonies for _ in range(each.units)]
    else:
        return _riffs(rng)
    reading, keys = _timed(bars, rng)
    chroma = played_chroma(reading, rng) if rng.random() < 0.35 else None
    return _example(misheard(reading, None, rng.choice((0, 0, 0.05)), rng), keys, chroma, rng)


def _riffs(rng: Generator) -> Example:
    """In minor, where few of the hits are: often bare fifths, under a pentatonic tune, in a murky mix."""
    bars, bare = [], rng.random() < 0.5
    for _ in range(5):
        riff = rng.choice(_RIFF_CHORDS.split(), rng.choice((4, 4, 8))).tolist()
        riff[0 if rng.random() < 0.7 else -1] = "Cm"
        bars += [(parse_chord(name.rstrip("m") + "5" if bare else name), Key.of(0, True)) for name in riff] * 3
    reading, keys = _timed(bars, rng)
    chroma = played_chroma(reading, rng) * np.float32(rng.uniform(0.3, 0.8))
    chroma += rng.exponential(rng.uniform(0.1, 0.4), chroma.shape)
    chroma[:, 12:] += rng.exponential(rng.uniform(0.1, 0.5) * np.array(_PENTATONIC), (len(chroma), 12))
    return _example(misheard(reading, chroma, rng.uniform(0.1, 0.7), rng), keys, chroma, rng)


def _timed(bars: Sequence[tuple[Chord | None, Key]], rng: Generator) -> tuple[Reading, list[Label]]:
    times_s = list(accumulate([rng.uniform(0.9, 3.2)] * len(bars), initial=0.0))
    reading = Reading.from_changes((ChordChange(s, bar[0]) for s, bar in zip(times_s, bars, strict=False)), times_s[-1])
    return reading, [Label(times_s[at], times_s[at + 1], str(key)) for at, (_, key) in enumerate(bars)]


def _example(reading: Reading, keys: list[Label], chroma: Floats | None, rng: Generator) -> Example:
    first_s = next((span.start_s for span in reading.chords if span.chord), 0.0)
    starts_s = np.arange(first_s, reading.end_s, STEP_S * rng.uniform(1, 1.25))
    indexes = np.full(len(starts_s), -1, np.int8)
    for start_s, end_s, text in keys:
        indexes[slice(*np.searchsorted(starts_s + STEP_S / 2, (start_s, end_s)))] = Key.parse(text).index
    return Example(step_cues(reading, starts_s, chroma, CHROMA_RATE_HZ).astype(np.float16), indexes)
