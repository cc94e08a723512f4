"""A performance as the scorer sees it: feature rows, the right answers, and how much each step counts."""

from bisect import bisect_right
from collections.abc import Iterable
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chordd.symbolic.recognition.features import Features
from chordd.symbolic.recognition.segments import Cause, Segmenter
from chordd.symbolic.theory.key import Key
from training.midi.targets import span_targets
from training.music.performance import Label, Performance
from training.neural.names import Target

_LABEL_DELAY_S = 0.06  # a step is labelled this far in, since players come in a little before the bar line
_LONGEST_STEP_S = 1.0
_WEIGHT_POWER = 0.6  # between counting steps, as flicker does, and counting seconds, as accuracy does


class Examples(NamedTuple):
    rows: NDArray[np.float16]
    targets: NDArray[np.int16]  # the columns of `Target`, then the key; -1 is unknown
    weights: NDArray[np.float32]
    opens: NDArray[np.bool_]  # the first step of a piece


def examples_of(performances: Iterable[Performance], enough_steps: float = inf) -> Examples:
    parts, steps = [], 0
    for performance in performances:
        parts.append(_of_one(performance))
        if (steps := steps + len(parts[-1].rows)) >= enough_steps:
            break
    return Examples(*(np.concatenate(arrays) for arrays in zip(*parts, strict=True)))


def _of_one(performance: Performance) -> Examples:
    segmenter = Segmenter()
    segments = [segment for event in performance.events() for segment in segmenter.feed(*event)]
    struck = [segment for segment in segments + segmenter.advance(inf) if segment.cause is Cause.STRUCK]
    starts_s = np.array([segment.start_s for segment in struck])
    seconds = np.minimum(np.diff(starts_s, append=inf), _LONGEST_STEP_S)
    moments_s = (starts_s + np.maximum(np.minimum(seconds / 2, 0.15), _LABEL_DELAY_S)).tolist()
    chords = _places(performance.chords, moments_s)
    names = np.array([*span_targets(performance), Target()], np.int16)[chords]
    texts = np.array([*(label.text for label in performance.chords), "X"])[chords]
    names[:, Target._fields.index("onset")] = np.where(texts == "X", -1, texts != np.append("", texts[:-1]))
    keys = np.array([*(Key.parse(label.text).index for label in performance.keys), -1], np.int16)
    return Examples(
        Features().rows(struck).astype(np.float16),
        np.c_[names, keys[_places(performance.keys, moments_s)]],
        (seconds**_WEIGHT_POWER).astype(np.float32),
        np.arange(len(struck)) == 0,
    )


def _places(labels: list[Label], times_s: list[float]) -> NDArray[np.intp]:
    """The label at each time, or -1."""
    places = [bisect_right(labels, (time_s,)) - 1 for time_s in times_s]
    return np.array(
        [at if at >= 0 and t < labels[at].end_s else -1 for at, t in zip(places, times_s, strict=True)], np.intp
    )
