"""From the network's marks to passages, and from passages to parts."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from chordd.symbolic.chart.form.network import Marks
from chordd.symbolic.neural.layers import Floats

INTRO, ENDING = "Intro", "Ending"

_LONGEST_BARS = 48
_LONG_BARS = 16


class Section(NamedTuple):
    bars: range
    part: int | str  # a number that its other passes share, `INTRO` or `ENDING`
    role: str = ""


class Taste(NamedTuple):
    """How a piece is cut and lettered. Bonuses and costs are log odds."""

    change_weight: float  # the share of "another part begins" in the worth of a start; the rest is "a phrase begins"
    start_bonus: float
    length_bonus: Mapping[int, float]  # by bars
    long_cost: float  # for each bar beyond `_LONG_BARS`
    one_part: float  # the mean chance of kinship at which passages share a letter


# Chosen on folds of the training songs.
FOR_NOTES = Taste(0.5, 0.6, {1: -4.0, 2: -2.5, 3: -2.0, 4: -0.3, 5: -0.5, 6: -0.4, 7: -0.4, 8: 0.5, 12: 0.2}, 0.2, 0.45)
FOR_SOUND = Taste(0.6, 0.8, {1: -3.0, 2: -1.5, 3: -1.5}, 0.08, 0.48)


def passages_of(marks: Marks, taste: Taste) -> list[range]:
    """The cut into passages that is worth most. The first and the last may be as short as they like."""
    change_weight, start_bonus, length_bonus, long_cost, _ = taste
    worths = ((1 - change_weight) * marks.phrase + change_weight * marks.change + start_bonus).tolist()
    bonuses = [length_bonus.get(n, 0.0) - long_cost * max(n - _LONG_BARS, 0) for n in range(_LONGEST_BARS + 1)]
    at_edge = [max(bonus, bonuses[4]) if 1 < bars < 4 else bonus for bars, bonus in enumerate(bonuses)]
    best = [(0.0, 0)]  # for each end: the worth up to there, and the start of the last passage
    for end in range(1, len(worths) + 1):
        inner = at_edge if end == len(worths) else bonuses
        best.append(
            max(
                (best[start][0] + worths[start] + inner[end - start] if start else at_edge[end], start)
                for start in range(max(end - _LONGEST_BARS, 0), end)
            )
        )
    cuts = [len(worths)]
    while cuts[-1]:
        cuts.append(best[cuts[-1]][1])
    return [range(*pair) for pair in pairwise(reversed(cuts))]


def sections_from(passages: Sequence[range], marks: Marks, kinship: Floats, taste: Taste) -> list[Section]:
    """Each passage with its part. Those of the intro make one section, and so do those of the ending."""
    roles = [marks.roles[passage.start : passage.stop].mean(axis=0) for passage in passages]
    first, end = 0, len(passages)
    while first < end - 1 and roles[first][0] > 0.5:
        first += 1
    while first < end - 1 and roles[end - 1][1] > 0.5:
        end -= 1
    lengths = np.array([len(passage) for passage in passages[first:end]], np.float64)
    parts = np.arange(end - first)
    chances = kinship[first:end, first:end].astype(np.float64)
    while True:
        np.fill_diagonal(chances, 0)
        one, other = sorted(divmod(int(chances.argmax()), len(chances)))
        if chances[one, other] < taste.one_part:
            break
        chances[one] = chances[:, one] = np.average(chances[[one, other]], axis=0, weights=lengths[[one, other]])
        chances[other] = chances[:, other] = 0
        lengths[one] += lengths[other]
        parts[parts == other] = one
    start, stop = passages[first].start, passages[end - 1].stop
    body = map(Section, passages[first:end], parts.tolist())
    sections = (Section(range(start), INTRO), *body, Section(range(stop, passages[-1].stop), ENDING))
    return [section for section in sections if section.bars]
