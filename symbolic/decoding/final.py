"""The final reading: the best path through a whole take. Triads come first, then the names over each."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from chordd.symbolic.decoding import choices
from chordd.symbolic.decoding.alternatives import next_best
from chordd.symbolic.decoding.evidence import Costs, Decision, Evidence
from chordd.symbolic.decoding.path import BestPath, contenders, pair_gains
from chordd.symbolic.decoding.vocabulary import NO_TRIAD, TRIADS
from chordd.symbolic.neural.layers import ROTATIONS, Floats
from chordd.symbolic.theory.chord import Chord

_RUNS_AT_ONCE = 512  # bounds the memory that a long take needs


def decode(evidence: Evidence, costs: Costs) -> list[Decision]:
    """One decision for each change of chord, the first at step 0. They have no keys yet."""
    if not len(evidence.seconds):
        return []
    path, prices = BestPath(history=True), (1 - costs.onset_discount * evidence.onsets).tolist()
    all_gains = contenders(choices.triad_chances(evidence.triads, costs), evidence.seconds)
    for gains, price in zip(all_gains, prices, strict=True):
        path.step(gains, lambda _old, _new: costs.change_s, price)
    runs, decisions = path.runs(), []
    for at in range(0, len(runs), _RUNS_AT_ONCE):
        some = np.array(runs[at : at + _RUNS_AT_ONCE])
        named = list(_names(some, evidence, prices, costs))
        others = next_best(evidence, [step for step, *_ in named], int(some[-1, 2]), costs)
        decisions += [
            Decision(step, chord, None, confidence, tuple([other for other in rivals if other != chord]))
            for (step, chord, confidence), rivals in zip(named, others, strict=True)
        ]
    return decisions


def _names(
    runs: NDArray[np.intp], evidence: Evidence, prices: list[float], costs: Costs
) -> Iterator[tuple[int, Chord | None, float]]:
    """Over these runs of one triad each: every name's first step, the name, and the run's confidence."""
    triads, firsts, ends = runs.T
    steps, starts, lengths = np.arange(firsts[0], ends[-1]), firsts - firsts[0], ends - firsts
    roots, kinds = np.divmod(np.repeat(triads, lengths) % NO_TRIAD, len(TRIADS))
    seconds, unheard = evidence.seconds[steps], None
    if evidence.sounding is not None:
        heard = np.repeat(np.logical_or.reduceat(evidence.sounding[steps], starts), lengths, axis=0)
        unheard = (~np.take_along_axis(heard, ROTATIONS[roots], axis=1)).astype(np.float32)
    colours, basses = (scores[steps, roots].astype(np.float32) for scores in (evidence.colours, evidence.basses))
    types, basses = choices.name_chances(kinds, colours, basses, unheard, costs)
    favourites = (types.argmax(axis=1) * 12 + basses.argmax(axis=1)).tolist()
    right_s = np.add.reduceat(evidence.triads[steps, np.repeat(triads, lengths)] * seconds, starts)
    confidences = np.minimum(right_s / np.maximum(np.add.reduceat(seconds, starts), 1e-9), 1.0).tolist()
    for (triad, first, end), start, confidence in zip(runs.tolist(), starts.tolist(), confidences, strict=True):
        here = slice(start, start + end - first)
        if triad == NO_TRIAD:
            yield first, None, confidence
            continue
        in_doubt = len(set(favourites[here])) > 1
        names = _best_names(types[here], basses[here], seconds[here], prices[first:end], costs) if in_doubt else []
        for name, offset, _ in names or [(favourites[start], 0, 0)]:
            yield first + offset, choices.chord_of(triad // len(TRIADS), name), confidence


def _best_names(
    types: Floats, basses: Floats, seconds: Floats, prices: list[float], costs: Costs
) -> list[tuple[int, int, int]]:
    path = BestPath(history=True)
    for step, (step_s, price) in enumerate(zip(seconds.tolist(), prices, strict=True)):
        path.step(pair_gains(types[step], basses[step], step_s), lambda _old, _new: costs.name_s, price)
    return path.runs()
