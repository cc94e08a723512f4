"""Beats and bar lines for real records, from a network's chances. They are model-labelled.

Nearly all of this music was made to a click, so only beats that lie on a straight line are believed, and the line is
used. It also carries the beats through the passages in which the network lost them, which teach the most.
"""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from chordd.symbolic.neural.layers import Floats
from chordd.symbolic.rhythm.evidence.beat_evidence import chance_at
from chordd.symbolic.rhythm.evidence.cues import FRAME_RATE_HZ, Times
from chordd.symbolic.rhythm.playing.downbeats import best_barring, log_odds
from chordd.symbolic.rhythm.playing.following import followed
from training.pulse.music import CHROMA_RATE_HZ, Marked, Record

_PERIODS = np.arange(15, 53)  # frames: 200 to 58 beats a minute
_RUN_BEATS = 32
_ON_THE_LINE_S = 0.035
_LEAST_CHANCE = 0.25  # the mean of a run's beats
_NEW_HARMONY_GAIN = 0.6  # log odds of a downbeat, for each standard deviation
_ODD_BAR_COST = 20.0
_LEAST_LEAD = 0.35  # log odds in a bar, of its first beat over the best other one


def labelled(record: Record, chances: Floats, beat_gain: float) -> Iterator[Marked]:
    """The parts of the record that can be labelled. `chances` are those of a beat and a downbeat in each frame.

    The more log odds each beat gains, the likelier a doubt is settled for the quicker count.
    """
    frames = followed(log_odds(chances[:, 0]) + beat_gain, _PERIODS)
    for beats_s in _lines(frames / FRAME_RATE_HZ, chances[:, 0]):
        yield Marked(record.mel, beats_s, _downbeats(beats_s, chances[:, 1], record.chroma))


def _lines(beats_s: Times, chances: Floats) -> list[Times]:
    """The longest run's line as far as other runs bear it out, and the runs beyond that have about its tempo."""
    runs = sorted(_runs(beats_s, chances), key=len, reverse=True)
    lines: list[Times] = []
    for run in runs:
        if any(line[0] < run[-1] and run[0] < line[-1] for line in lines):
            continue
        counts, on_line = np.arange(len(run)), run
        for other in sorted(runs, key=lambda other: abs(other[0] - run[0]))[1:]:
            period, origin = np.polyfit(counts, on_line, 1)
            places = np.round((other - origin) / period)
            if np.all(np.diff(places) == 1) and abs(other - origin - places * period).mean() < _ON_THE_LINE_S:
                counts, on_line = np.append(counts, places), np.append(on_line, other)
        line = np.polyval(np.polyfit(counts, on_line, 1), np.arange(counts.min(), counts.max() + 1))
        if not lines or abs(np.log((line[1] - line[0]) / (lines[0][1] - lines[0][0]))) < 0.15:
            lines.append(line.astype(float))
    return lines


def _runs(beats_s: Times, chances: Floats) -> Iterator[Times]:
    first = 0
    while first + _RUN_BEATS <= len(beats_s):
        end = first + _RUN_BEATS
        if _is_straight(beats_s[first:end]) and chance_at(chances, beats_s[first:end]).mean() > _LEAST_CHANCE:
            while end + 4 <= len(beats_s) and _is_straight(beats_s[first : end + 4]):
                end += 4
            yield beats_s[first:end]
            first = end
        else:
            first += 2


def _is_straight(beats_s: Times) -> bool:
    counts = np.arange(len(beats_s))
    errors_s = abs(beats_s - np.polyval(np.polyfit(counts, beats_s, 1), counts))
    return bool(np.quantile(errors_s, 0.95) < _ON_THE_LINE_S and errors_s.max() < 2 * _ON_THE_LINE_S)


def _downbeats(beats_s: Times, chances: Floats, chroma: Floats) -> Times | None:
    """The network and the changes of harmony speak together. None where no beat of the bar is clearly the first."""
    gains = log_odds(chance_at(chances, beats_s)) + _NEW_HARMONY_GAIN * _new_harmony(beats_s, chroma)
    gains -= gains.mean()
    barrings = {length: best_barring(gains.tolist(), length, _ODD_BAR_COST) for length in (4, 3)}
    length = max(barrings, key=lambda length: barrings[length].score * length**0.5)
    firsts = np.array([first for first in barrings[length].downbeats if first >= 0])
    own, *others = (gains[(firsts + place)[firsts + place < len(gains)]].mean() for place in range(length))
    return beats_s[firsts] if own - max(others) > _LEAST_LEAD else None


def _new_harmony(beats_s: Times, chroma: Floats) -> NDArray[np.float64]:
    """How unlike the pitch classes after each beat are those before it, in standard deviations."""
    frames = np.round(beats_s * CHROMA_RATE_HZ).astype(int).clip(0, len(chroma) - 1)
    beats = np.add.reduceat(chroma[: frames[-1] + frames[1] - frames[0]], frames)
    beats /= np.linalg.norm(beats, axis=1, keepdims=True) + 1e-6
    change = np.zeros(len(beats))
    for reach in (2, 4):
        means = sliding_window_view(np.pad(beats, ((reach, reach - 1), (0, 0)), "edge"), reach, axis=0).mean(axis=2)
        change += np.square(means[reach:] - means[:-reach]).sum(axis=1)
    return np.asarray((change - change.mean()) / (change.std() + 1e-9))
