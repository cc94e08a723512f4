"""The metres of a project whose MIDI clock cannot tell them, from where its chords change.

Positions are in quarter notes from the start of the project, where bar 1 begins. Scores are log odds.
"""

from collections.abc import Sequence
from math import ceil

import numpy as np
from numpy.typing import NDArray

from chordd.symbolic.rhythm.daw.runs import Run, Signature
from chordd.symbolic.rhythm.evidence.beat_evidence import BeatEvidence, chance_at, near
from chordd.symbolic.rhythm.evidence.cues import Times
from chordd.symbolic.rhythm.grid import Meter

# By quarter notes in a bar: what speaks against the metre, once for opening in it and again for each bar.
_OPENING_COSTS = {4: 0.0, 3: 3.0, 5: 5.0, 7: 7.0}
_BAR_COSTS = {4: 0.0, 3: 0.25, 5: 0.25, 6: 0.4, 7: 0.4}
_CHANGE_COST = 5.0
_HALF_BAR_COST = 9.9  # a single bar of 2/4; any other odd bar is two changes
_RESTLESS_CHORDS = 3.0  # times both costs, where many chords change within the bars as well
_CHORD_GAIN = 3.0  # of a bar line on a chord change, less the share of the beats around it that have one
_AROUND_QUARTERS = 25
_EARLIEST, _LATEST = 0.6, 0.3  # around a beat, for a chord that belongs to it
_IN_EIGHTHS = (Meter(9, 8), Meter(7, 8), Meter(5, 8))
_PLAINLY = 0.8  # share of the chord changes
_FEWEST_CHANGES = 4

_Path = tuple[float, int, int, int]  # the score, the position and metre at the bar line before, and that bar's length


def meter_in_eighths(changes: Times) -> Meter | None:
    """A metre of an odd number of eighths, if nearly every chord changes on its bar lines."""
    for meter in _IN_EIGHTHS if len(changes) >= _FEWEST_CHANGES else ():
        if _share_on_lines(changes, meter.bar_quarters) >= _PLAINLY > _share_on_lines(changes, 1):
            return meter
    return None


def found_signatures(passes: Sequence[tuple[Run, BeatEvidence]]) -> tuple[Signature, ...]:
    """From each run, with the evidence of the part of it that keeps to the clock."""
    size = ceil(max(run.end for run, _ in passes)) + 2
    gains, counts, struck = np.zeros(size), np.zeros(size), np.zeros(size, bool)
    for run, evidence in passes:
        beats = np.unique(np.floor(run.position(evidence.new_roots_s) + _EARLIEST).astype(int).clip(0, size - 1))
        if len(beats):
            hits = np.isin(np.arange(beats[0], beats[-1] + 1), beats)
            own = slice(beats[0], beats[-1] + 1)
            gains[own] += _CHORD_GAIN * (hits - _around(hits) / _around(np.ones(len(hits))))
            counts[own] += 1
            struck[beats] = True
    gains /= np.maximum(counts, 1)
    lengths = _best_lengths(gains.tolist(), struck.tolist(), 1.0)
    if len(set(lengths)) > 1 and np.isin(np.flatnonzero(struck), np.cumsum([0, *lengths])).mean() < _PLAINLY:
        lengths = _best_lengths(gains.tolist(), struck.tolist(), _RESTLESS_CHORDS)
    signatures: list[Signature] = []
    position = 0
    for number, length in enumerate(lengths, 1):
        if not signatures or signatures[-1].meter.numerator != length:
            signatures.append(Signature(position, number, Meter(length, 4)))
        position += length
    if len(signatures) == 1 and signatures[0].meter == Meter(3, 4):
        return (Signature(0.0, 1, _meter_of_three(passes)),)
    return tuple(signatures)


def _around(values: NDArray[np.bool_] | Times) -> Times:
    sums: Times = np.convolve(values, np.ones(_AROUND_QUARTERS))[_AROUND_QUARTERS // 2 :][: len(values)]
    return sums


def _best_lengths(gains: list[float], struck: list[bool], caution: float) -> list[int]:
    """The length of each bar. The metre changes only on a chord, and only after chords have borne out the old one."""
    best: list[dict[int, _Path]] = [{} for _ in range(len(gains) + max(_BAR_COSTS))]  # by position, then by metre
    best[0] = {meter: (-cost, -1, meter, 0) for meter, cost in _OPENING_COSTS.items()}
    for at, gain in enumerate(gains):
        for meter, (score, *_) in best[at].items():
            moves = [(meter, meter, _BAR_COSTS[meter])]
            if struck[at] and any(at >= bars * meter and struck[at - bars * meter] for bars in (1, 2)):
                moves += [(other, other, caution * _CHANGE_COST + cost) for other, cost in _BAR_COSTS.items()]
                moves.append((meter, 2, caution * _HALF_BAR_COST))
            for then, length, cost in moves:
                total = score + gain - cost * (gain != 0 or then != meter or length != meter)
                if then not in best[at + length] or total > best[at + length][then][0]:
                    best[at + length][then] = (total, at, meter, length)
    score, at, meter = max(
        (path[0], at, meter) for at in range(len(gains), len(best)) for meter, path in best[at].items()
    )
    if score <= 0:  # no bars explain the chords
        return [4]
    lengths = []
    while at > 0:
        _, at, meter, length = best[at][meter]
        lengths.append(length)
    return lengths[::-1]


def _meter_of_three(passes: Sequence[tuple[Run, BeatEvidence]]) -> Meter:
    """Bars of three quarter notes are 3/4, unless the beat falls in their middle."""
    middle = others = struck = bars = 0.0
    for run, evidence in passes:
        if len(evidence.strikes_s) > 2 * len(evidence.new_roots_s):
            first, last = run.position(evidence.strikes_s[[0, -1]]) // 3
            lines = 3 * np.arange(first, last + 1)
            second, half, third = (run.time_s(lines + place) for place in (1, 1.5, 2))
            middle += 2 * chance_at(evidence.salience.beat, half).sum()
            others += chance_at(evidence.salience.beat, np.append(second, third)).sum()
            struck, bars = struck + near(half, evidence.strikes_s).sum(), bars + len(lines)
    if middle <= others or struck < bars / 2:
        return Meter(3, 4)
    changes = np.concatenate([run.position(evidence.new_roots_s) for run, evidence in passes])
    return Meter(12, 8) if _share_on_lines(changes, 6) >= _PLAINLY else Meter(6, 8)


def _share_on_lines(changes: Times, bar_quarters: float) -> float:
    return float(np.mean(abs((changes + bar_quarters / 2) % bar_quarters - bar_quarters / 2) < _LATEST / 2))
