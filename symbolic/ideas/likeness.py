"""How alike two stretches of a take are: in their chords, their rhythm, their pulse and their colour."""

import numpy as np

from chordd.symbolic.ideas.sketch import FRAME_RATE_HZ, LONGEST_LAG_S, Sketch, unit
from chordd.symbolic.ideas.span import Span
from chordd.symbolic.neural.layers import Floats

COMPARED_S = 40.0  # of a try's opening

_OFF_TEMPO = 0.25  # what a step costs that only one of the two takes
_LATER_START = 0.12  # what it costs to begin elsewhere than at the other's start
_STRETCHES = np.exp(np.linspace(-0.14, 0.14, 29))  # tries of one idea differ this much in tempo
_BEATS_S = np.exp(np.linspace(np.log(0.27), np.log(1.2), 150))
_LAGS = np.arange(round(LONGEST_LAG_S * FRAME_RATE_HZ))
_SHORTEST_LAG = 5  # frames; below it a strike only meets itself


def chord_distances(sketch: Sketch, shorter: Span, others: list[Span], *, from_start: bool = False) -> Floats:
    """From 0 to about 1: the mean distance between the chords, along the best alignment with each of the others.

    The shorter one may break off anywhere, and go up to twice or half as fast.
    """
    steps = sketch.harmony_between(*shorter.opening(COMPARED_S))[::2]
    steps = steps[steps.any(axis=1)]
    parts = [sketch.harmony_between(*other.opening(2 * COMPARED_S))[::2] for other in others]
    theirs = np.zeros((len(parts), max(map(len, parts)) + 2, 12), np.float32)
    for row, part in zip(theirs, parts, strict=True):
        row[2 : 2 + len(part)] = part
    sums = np.full(theirs.shape[:2], np.inf if from_start else _LATER_START * len(steps), np.float32)
    sums[:, :3] = 0
    for tones in steps:
        moved = np.minimum(sums[:, 1:-1], np.minimum(sums[:, 2:], sums[:, :-2]) + _OFF_TEMPO)
        sums[:, 2:] = moved + np.minimum(2 * (1 - theirs[:, 2:] @ tones), 1)
        sums[:, :2] += 1
    distances: Floats = sums.min(axis=1) / max(len(steps), 1)
    return distances


def rhythm_distance(sketch: Sketch, one: Span, other: Span) -> float:
    """From 0, for the same figure at about the same tempo, to 1."""
    lags = _LAGS[_SHORTEST_LAG : max(round(min(one.length_s, other.length_s) * FRAME_RATE_HZ * 0.6), 2 * _SHORTEST_LAG)]
    stretched = np.interp(_STRETCHES[:, None] * lags, _LAGS, sketch.rhythm_between(*other)).astype(np.float32)
    return 1 - max(float((unit(stretched) @ unit(sketch.rhythm_between(*one)[lags])).max()), 0.0)


def pulse_distance(sketch: Sketch, one: Span, other: Span) -> float:
    """0 where the two share a beat, whatever their figures. It nears 1 where each keeps clearly to its own."""
    first, second = (pulses(sketch, span) for span in (one, other))
    return float(min(first.max(), second.max()) - np.minimum(first, second).max())


def pulses(sketch: Sketch, span: Span) -> Floats:
    """For each length of beat, how well the strikes repeat after one to four of them."""
    lags = _BEATS_S[:, None] * np.arange(1, 5) * FRAME_RATE_HZ
    strengths: Floats = np.interp(lags, _LAGS, sketch.rhythm_between(*span)).mean(axis=1).astype(np.float32)
    return strengths


def colour_distance(sketch: Sketch, one: Span, other: Span) -> float:
    return float(np.linalg.norm(sketch.colour_between(*one) - sketch.colour_between(*other)))


def key_distance(sketch: Sketch, one: Span, other: Span) -> float:
    """The share of the chords' tones that no one scale holds, beyond what each stretch has outside its own."""
    first, second = (_SCALES @ _shares(sketch, span) for span in (one, other))
    return float(first.max() + second.max() - (first + second).max())


def _shares(sketch: Sketch, span: Span) -> Floats:
    tones = sketch.harmony_between(*span).sum(axis=0)
    shares: Floats = tones / max(tones.sum(), 1)
    return shares


_SCALES = np.array([np.roll([1, 0, 1, 0, 1, 1, 0, 1, 0, 1, 0, 1], tonic) for tonic in range(12)], np.float32)
