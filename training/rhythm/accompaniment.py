"""Plain accompaniments in every metre, as people play them for a chart: held, struck, strummed or broken chords."""

from itertools import pairwise

import numpy as np
from numpy.random import Generator

from chordd.symbolic.rhythm.evidence.cues import Times
from training.rhythm.pieces import Piece, swung, with_drums

# Beats in a bar, parts in a beat, the range of tempos, and how common it is.
_METERS = (
    (4, 2, (64, 175), 0.4),
    (4, 4, (58, 125), 0.1),
    (3, 2, (76, 200), 0.22),
    (5, 2, (90, 175), 0.06),
    (2, 3, (38, 110), 0.15),
    (4, 3, (50, 105), 0.07),
)
_TRIADS = ((0, 4, 7), (2, 5, 9), (4, 7, 11), (5, 9, 12), (7, 11, 14), (9, 12, 16), (7, 11, 14, 17), (2, 5, 9, 12))
_SCALE = (0, 2, 4, 5, 7, 9, 11, 12)
_BEATS = 96

Stroke = tuple[float, float, str]  # place in the bar and length, in beats, and "bass", "chord" or a chord tone's index


def accompaniment(rng: Generator) -> Piece:
    beats, parts, tempos, _ = _METERS[rng.choice(len(_METERS), p=[meter[3] for meter in _METERS])]
    strokes = _pattern(beats, parts, rng)
    downbeats = np.arange(0.0, _BEATS - beats + 1, beats)
    starts = _chord_starts(downbeats, beats, rng)
    if parts != 3 and rng.random() < 0.15:  # pushed
        starts = starts - 0.5 * ((starts > 0) & (rng.random(len(starts)) < rng.uniform(0.2, 0.9)))
    chords = np.cumsum(rng.integers(1, len(_TRIADS), len(starts))) % len(_TRIADS)
    tonic, accent, legato = rng.integers(50, 62), rng.choice((0, 6, 14)), rng.choice((0.5, 0.9, 0.97, 1.0))
    roll = rng.choice((0, 0, 0.01, 0.025))
    played = [(bar + place, length, what) for bar in downbeats for place, length, what in strokes]
    struck = {onset for onset, _, _ in played}
    unstruck = [
        start for start in starts if not {start, start + 1 / parts} & struck or (start % 1 and start not in struck)
    ]
    played += [(start, strokes[0][1], what) for start in unstruck for what in ("bass", "chord")]
    rows = []
    for onset, length, what in played:
        index = np.searchsorted(starts, onset, side="right") - 1
        end = min(onset + length * legato, starts[index + 1] if index + 1 < len(starts) else np.inf)
        velocity = 75 + accent * ((onset % 1 == 0) + (onset % beats == 0))
        for order, pitch in enumerate(_pitches(_TRIADS[chords[index]], what)):
            rows.append((onset + order * roll, end, end, tonic + pitch, velocity, 1, 0))
    if rng.random() < 0.3:
        steps = np.arange(_BEATS * parts)
        tune = steps[rng.random(len(steps)) < np.where(steps % parts, 0.25, 0.65)] / parts
        rows += [(a, b, b, tonic + 12 + rng.choice(_SCALE), 90, 1, 0) for a, b in pairwise(tune)]
    piece = Piece(np.array(rows), starts, downbeats, len(downbeats) * beats, np.exp(rng.uniform(*np.log(tempos))))
    piece = with_drums(piece, rng, 3 if parts == 3 else 2) if rng.random() < 0.2 else piece
    return swung(piece, rng) if parts == 2 and rng.random() < 0.12 else piece


def _pattern(beats: int, parts: int, rng: Generator) -> list[Stroke]:
    styles = {"held": 0.08, "struck": 0.15, "oom-pah": 0.2, "offbeat": 0.07, "broken": 0.2, "strummed": 0.3}
    style = rng.choice(list(styles), p=list(styles.values()))
    bass: list[Stroke] = [(0, beats, "bass")] if rng.random() < 0.6 else []
    step = 1 / 3 if parts == 3 else 0.5 if rng.random() < (0.7 if parts == 4 else 0.15) else 1.0
    places = [index / round(1 / step) for index in range(round(beats / step))]
    if style == "held":
        return [(0, beats, "chord"), *bass]
    if style == "struck":
        return [*((place, step, "chord") for place in places), *bass]
    if style == "offbeat":
        under: list[Stroke] = [(place, 0.9, "bass") for place in range(0, beats, rng.choice((1, 2, beats)))]
        return [*((beat + (2 / 3 if parts == 3 else 0.5), 0.25, "chord") for beat in range(beats)), *under]
    if style == "oom-pah":
        low = places[:: 3 if parts == 3 or (beats % 2 and step == 1) else 2]
        return [(place, step, "bass" if place in low else "chord") for place in places]
    places = [index / parts for index in range(beats * parts)]
    if style == "broken":
        figure = ("0121", "0123", "0212")[rng.integers(3)] if parts != 3 and beats == 4 else "0123212321"
        figure = ("012", "012321")[rng.integers(2)] if parts == 3 else figure
        ring = rng.choice((1 / parts, beats))
        return [*((place, ring, figure[index % len(figure)]) for index, place in enumerate(places)), *bass]
    chosen = [place for place in places if place == 0 or rng.random() < (0.5 if place % 1 else 0.75)]
    return [*((a, b - a, "chord") for a, b in zip(chosen, [*chosen[1:], beats], strict=True)), *bass]


def _chord_starts(downbeats: Times, beats: int, rng: Generator) -> Times:
    held, split = rng.choice((0, 0, 0.1, 0.3, 0.8)), rng.choice((0, 0, 0.1, 0.2, 0.4))
    starts = [bar for index, bar in enumerate(downbeats) if index % 2 == 0 or rng.random() >= held]
    return np.sort([*starts, *(bar + (beats + 1) // 2 for bar in starts if rng.random() < split * (held < 0.5))])


def _pitches(chord: tuple[int, ...], what: str) -> tuple[int, ...]:
    if what == "bass":
        return (chord[0] - 12,)
    return chord if what == "chord" else ((*chord, chord[0] + 12)[int(what)],)
