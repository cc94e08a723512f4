"""How a pulse is counted: at which of its related tempos, and with how many beats to the bar.

The beat network hears a few bars at a time, and often finds half, double or a third as good. So each way of counting is
described by how it fits the whole stretch, and a very small second network scores the descriptions.
"""

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chordd.symbolic.midi.drums import SNARES
from chordd.symbolic.neural.layers import Floats, dense, load_weights
from chordd.symbolic.rhythm.evidence.beat_evidence import BeatEvidence, chance_at, near
from chordd.symbolic.rhythm.evidence.cues import DRUM, ONSET, PITCH, Times
from chordd.symbolic.rhythm.evidence.network import TEMPOS_BPM
from chordd.symbolic.rhythm.playing.downbeats import best_barring, downbeat_gains
from chordd.symbolic.rhythm.playing.tracking import chain_of_beats

BAR_BEATS = (2, 3, 4, 5)
_RATIOS = (1, 2, 1 / 2, 3, 1 / 3, 3 / 2, 2 / 3)
_RANGE_BPM = (34.0, 225.0)
_DIVISIONS = (0, 1 / 4, 1 / 3, 1 / 2, 2 / 3, 3 / 4)
_PUSH_BEATS = 0.6  # a chord this much ahead of a beat belongs to it

_LEANING_GAIN = 6.0  # log odds: where the notes keep in step with a file's tempo, it is nearly always the one counted
_SAME_TEMPO_OCTAVES = 0.1


class Count(NamedTuple):
    ratio: float  # to the course of the tempo
    beats_s: Times
    bar_beats: int
    downbeats: list[int]  # indexes of beats
    description: Floats


def best_count(
    evidence: BeatEvidence, course_bpm: NDArray[np.float64], bar_beats: int | None, leaning_bpm: float | None
) -> Count:
    """`evidence` is that of the stretch alone. `bar_beats`, if known, is one of BAR_BEATS."""
    options = list(counts(evidence, course_bpm, bar_beats))
    weights = _shipped_weights()
    hidden = np.tanh(dense(np.array([each.description for each in options]), weights["first"], weights["bias"]))
    scores = hidden @ weights["last"]
    if leaning_bpm:
        tempos_bpm = np.median(course_bpm) * np.array([each.ratio for each in options])
        scores += _LEANING_GAIN * (abs(np.log2(tempos_bpm / leaning_bpm)) < _SAME_TEMPO_OCTAVES)
    return options[int(scores.argmax())]


def counts(evidence: BeatEvidence, course_bpm: NDArray[np.float64], bar_beats: int | None = None) -> Iterator[Count]:
    start_s, end_s = float(evidence.strikes_s[0]), evidence.end_s
    tempos = evidence.salience.tempo[int(start_s) : int(end_s) + 1].mean(axis=0)
    for ratio in _RATIOS:
        tempo_bpm = ratio * float(np.median(course_bpm))
        if ratio != 1 and not _RANGE_BPM[0] <= tempo_bpm <= _RANGE_BPM[1]:
            continue
        beats_s = chain_of_beats(evidence.salience, start_s, end_s, ratio * course_bpm)
        likely = np.interp(np.log2(tempo_bpm), np.log2(TEMPOS_BPM), tempos)
        of_beats = [np.log2(tempo_bpm / 100), np.log(likely + 0.001) / 3, 3 * likely, *_of_beats(evidence, beats_s)]
        gains, chances = downbeat_gains(evidence, beats_s), chance_at(evidence.salience.downbeat, beats_s)
        for length in (bar_beats,) if bar_beats else BAR_BEATS:
            score, downbeats = best_barring(gains.tolist(), length)
            places = np.arange(len(beats_s)) - np.repeat(downbeats, np.diff([0, *downbeats[1:], len(beats_s)]))
            of_bars = [score / len(downbeats) / 2, *_of_bars(evidence, beats_s, chances, places, length)]
            description = np.array([*of_beats, *of_bars, *(length == each for each in BAR_BEATS)], np.float32)
            yield Count(ratio, beats_s, length, downbeats, description)


def _of_beats(evidence: BeatEvidence, beats_s: Times) -> list[float]:
    """How sure the beats are, how they divide, and where the snare drum falls."""
    chances = chance_at(evidence.salience.beat, beats_s)
    between = chance_at(evidence.salience.beat, (beats_s[1:] + beats_s[:-1]) / 2)
    errors = (_in_beats(evidence.strikes_s, beats_s)[:, None] - _DIVISIONS + 0.5) % 1 - 0.5
    notes = evidence.notes
    snares_s = notes[(notes[:, DRUM] > 0) & np.isin(notes[:, PITCH], SNARES), ONSET]
    snared = near(beats_s, snares_s)
    return [
        chances.mean(),
        np.quantile(chances, 0.25),
        between.mean(),
        near(beats_s, evidence.strikes_s).mean(),
        np.log2(len(evidence.strikes_s) / len(beats_s) + 0.1),
        *np.sum(abs(errors) < 0.042, axis=0)[1:] / len(beats_s),
        snared.mean(),
        np.mean(snared[1:] != snared[:-1]),
        min(len(snares_s) / len(beats_s), 1),
        float(not len(notes)),
    ]


def _of_bars(
    evidence: BeatEvidence, beats_s: Times, chances: NDArray[np.float64], places: NDArray[np.int64], length: int
) -> list[float]:
    """How sure the downbeats are, and how the chords fill the bars."""
    changed = np.zeros(len(beats_s), bool)
    changed[(_in_beats(evidence.new_roots_s, beats_s) + _PUSH_BEATS).astype(int).clip(0, len(beats_s) - 1)] = True
    firsts, bars = places == 0, len(beats_s) / length
    middles = places == (length + 1) // 2
    lines = np.append(changed[firsts], (False, False))
    return [
        chances[firsts].sum() / bars,
        chances[middles].sum() / bars,
        chances[~firsts & ~middles].sum() / bars,
        np.quantile(np.append(chances[firsts], chances.mean()), 0.25),
        changed[firsts].sum() / bars,
        changed[middles].sum() / bars,
        changed[~firsts & ~middles].sum() / bars,
        np.log2(changed.sum() / bars + 0.1),
        abs(lines[::2].sum() - lines[1::2].sum()) / (lines.sum() + 1),  # only every second bar has a new chord
    ]


def _in_beats(times_s: Times, beats_s: Times) -> Times:
    return np.interp(times_s, beats_s, np.arange(len(beats_s)))


@cache
def _shipped_weights() -> dict[str, Floats]:
    return load_weights(Path(__file__).with_name("counting.npz"))
