"""What hints at the key, second by second and for each pitch class: the input of the key network."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from chordd.symbolic.neural.layers import Floats
from chordd.symbolic.outline import means_between
from chordd.symbolic.reading import Reading
from chordd.symbolic.theory.chord import Chord

Cues = NDArray[np.floating]

STEP_S = 1.0
CHORD_CUES = 7
CUES = CHORD_CUES + 5

_ROOTS = slice(0, 3)
_EDGE_STEPS = 100  # over which the first and the last chord lose most of their say
_STEPS_AT_ONCE, _SUMMED_AT_ONCE = 2048, 1 << 19  # these bound the memory that a long take needs
_FAINT = 0.05  # chroma; a register's usual mean is 0.3 to 0.7


def step_cues(reading: Reading, starts_s: NDArray[np.float64], chroma: Floats | None, rate_hz: float) -> Cues:
    """(steps, 12, CUES - 2), for steps that start at these times. `with_edges` adds the other two."""
    spans = reading.chords
    edges_s = np.array([*(span.start_s for span in spans), reading.end_s])
    bounds_s = np.stack((starts_s, starts_s + STEP_S), axis=1).ravel()
    cues = np.zeros((len(starts_s), 12, CUES - 2), np.float16)  # as in training
    for at in range(0, len(starts_s), _STEPS_AT_ONCE):
        some_s = bounds_s[2 * at : 2 * (at + _STEPS_AT_ONCE)]
        first, last = (np.searchsorted(edges_s, (some_s.min(), some_s.max()), "right") - 1).clip(0, len(spans) - 1)
        rows = np.array([_chord_cues(span.chord) * span.confidence for span in spans[first : last + 1]])
        sums = summed_until(edges_s[first : last + 2], rows, some_s)
        cues[at : at + _STEPS_AT_ONCE, :, :CHORD_CUES] = (sums[1::2] - sums[::2]) / STEP_S
    if chroma is not None:
        registers = means_between(chroma, rate_hz, bounds_s)[::2].reshape(-1, 2, 12)
        shares = registers / (registers.mean(axis=2, keepdims=True) + _FAINT)
        cues[..., CHORD_CUES:-1] = (shares - shares.mean(axis=2, keepdims=True)).transpose(0, 2, 1) / 2
        cues[..., -1] = 0.5
    return cues


def with_edges(cues: Cues) -> Cues:
    """With the roots on which the steps open and close, which are heard from far away."""
    roots = cues[..., _ROOTS].sum(axis=2, dtype=np.float32)
    sounding = roots[roots.any(axis=1)]
    fading = np.exp(-np.arange(len(cues), dtype=np.float32) / _EDGE_STEPS)[:, None]
    first, last = sounding[[0, -1]] / sounding[[0, -1]].sum(axis=1, keepdims=True) if len(sounding) else roots[[0, 0]]
    edges = (each.astype(cues.dtype) for each in (fading * first, fading[::-1] * last))
    return np.dstack((cues, *edges))


def summed_until(edges_s: NDArray[np.float64], rows: Floats, times_s: NDArray[np.float64]) -> NDArray[np.float64]:
    """The integral up to each of the times, of rows that each hold from one edge to the next."""
    at = (np.searchsorted(edges_s, times_s, side="right") - 1).clip(0, len(rows) - 1)
    lengths_s, left_s = np.diff(edges_s), edges_s[at + 1] - times_s.clip(edges_s[0], edges_s[-1])
    columns = rows.reshape(len(rows), -1).T
    parts = np.array_split(columns, 1 + columns.size // _SUMMED_AT_ONCE)
    sums = np.concatenate([np.cumsum(part * lengths_s, axis=1)[:, at] - part[:, at] * left_s for part in parts])
    return sums.T.reshape(len(at), *rows.shape[1:])


@cache
def _chord_cues(chord: Chord | None) -> Floats:
    """The root, by its third: major, minor or none. The triad, added tones, the root of a dominant, and the bass."""
    cues = np.zeros((12, CHORD_CUES), np.float32)
    if chord:
        degrees = chord.type.degrees
        cues[chord.root, 0 if "3" in degrees else 1 if "b3" in degrees else 2] = 1
        cues[chord.tones[:3], 3] = cues[chord.tones[3:], 4] = cues[chord.bass, 6] = 1
        cues[chord.root, 5] = "3" in degrees and "b7" in degrees
    return cues
