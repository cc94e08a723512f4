"""The form networks, in numpy. `training/form/model.py` has their twins in PyTorch.

The first says where phrases begin. It compares every two bars by what follows and precedes them, looks along the
piece, and then lets each bar ask the bars like it what they found. The second says whether two passages are one part.
Notes and sound have weights of their own, and for sound a third network says what each part is called.
"""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from chordd.symbolic.chart.form.cues import VIEWS, Cues
from chordd.symbolic.neural.layers import Floats, Weights, dense, load_weights, relu, sigmoid, softmax

DILATIONS = ((1, 2, 4), (1, 4, 8))  # in bars, before and after the bars ask one another
_RUNS = ((0, 1), (0, 4), (0, 8), (-1, 0), (-4, 0))  # bars from a pair, over which likeness is averaged
_LAGS = (4, 8, 12, 16)  # bars
PAIR_CUES = VIEWS * len(_RUNS) + len(_LAGS) + 4
KINSHIP_CUES = 7 * VIEWS + 7  # and three for each role
ROLES = 3  # the intro, the ending, and a part with no tune; the weights for sound add `roles.NAMES`


class Marks(NamedTuple):
    """For each bar."""

    phrase: Floats  # log odds that a phrase begins
    change: Floats  # log odds that another part begins
    roles: Floats  # (bars, roles): the chance of lying in each


def pair_cues(likeness: Floats) -> Floats:
    """(bars, bars, PAIR_CUES)"""
    bars, (before, after) = likeness.shape[1], (-min(start for start, _ in _RUNS), max(end for _, end in _RUNS))
    sums = np.pad(likeness, ((0, 0), (before + 1, after), (before + 1, after)))
    for row in range(1, sums.shape[1]):
        sums[:, row, 1:] += sums[:, row - 1, :-1]
    ends = {at: sums[:, before + at :, before + at :][:, :bars, :bars] for run in _RUNS for at in run}
    lag = np.subtract.outer(np.arange(bars), np.arange(bars))
    apart = abs(lag)
    distances = [*(apart == each for each in _LAGS), apart % 4 == 0, apart < 4, lag > 0, np.log1p(apart) / 4]
    runs = [(ends[end] - ends[start]) / (end - start) for start, end in _RUNS]
    return np.concatenate((*runs, np.array(distances, np.float32))).transpose(1, 2, 0)


def kinship_cues(likeness: Floats, roles: Floats, passages: Sequence[range]) -> Floats:
    """One row for each of the pairs of `np.triu_indices`."""
    starts, lengths = np.array([(each.start, len(each)) for each in passages]).T
    first, second = np.triu_indices(len(passages), 1)
    shorter, longer = np.minimum(lengths[first], lengths[second]), np.maximum(lengths[first], lengths[second])
    steps = np.arange(shorter.max())
    within = steps < shorter[:, None]

    def along(one: np.ndarray, other: np.ndarray) -> Floats:
        rows, columns = (np.where(within, each[:, None] + steps, 0) for each in (one, other))
        mean: Floats = (likeness[:, rows, columns] * within).sum(axis=2) / shorter
        return mean

    nearest = np.add.reduceat(np.maximum.reduceat(likeness, starts, axis=2), starts, axis=1) / lengths[:, None]
    ends = starts + lengths
    from_starts = along(starts[first], starts[second])
    table = np.zeros((VIEWS, len(passages), len(passages)), np.float32)
    table[:, first, second] = table[:, second, first] = from_starts
    best = table.max(axis=2)  # a tune that returns elsewhere, but not here, tells more than one that never does
    mean_roles = (np.add.reduceat(roles, starts) / lengths[:, None]).T
    cues = (
        *from_starts,
        *(from_starts - likeness.mean(axis=(1, 2))[:, None]).clip(0) ** 2,
        *np.minimum(best[:, first], best[:, second]) - from_starts,
        *np.maximum(best[:, first], best[:, second]) - from_starts,
        *along(ends[first] - shorter, ends[second] - shorter),
        *np.maximum(nearest[:, first, second], nearest[:, second, first]),
        *np.minimum(nearest[:, first, second], nearest[:, second, first]),
        *mean_roles[:, first],
        *mean_roles[:, second],
        *abs(mean_roles[:, first] - mean_roles[:, second]),
        shorter / longer,
        shorter == longer,
        np.log(shorter / 8),
        second == first + 1,
        likeness[0, starts[first], starts[second]],
        *(np.full(len(first), likeness[view].mean()) for view in (0, 3)),
    )
    return np.stack(cues, axis=1).astype(np.float32)


class FormNetwork:
    def __init__(self, weights: Weights) -> None:
        self._weights = weights

    def _dense(self, name: str, inputs: Floats) -> Floats:
        return dense(inputs, self._weights[f"{name}.weight"], self._weights[f"{name}.bias"])

    def marks(self, cues: Cues) -> Marks:
        bars = len(cues.traits)
        pairs = relu(self._dense("pairs", pair_cues(cues.likeness)))
        earlier = np.tri(bars, k=-1, dtype=np.float32)[..., None]
        best = [(pairs * side).max(axis=1) for side in (earlier, earlier.transpose(1, 0, 2))]
        hidden = self._along("early", DILATIONS[0], self._dense("first", np.concatenate((cues.traits, *best), axis=1)))
        attention = softmax(self._dense("asking", pairs).transpose(2, 0, 1))
        answers = attention @ self._dense("telling", hidden).reshape(bars, len(attention), -1).transpose(1, 0, 2)
        hidden += self._dense("hearing", answers.transpose(1, 0, 2).reshape(bars, -1))
        outputs = self._dense("last", self._along("late", DILATIONS[1], hidden))
        return Marks(outputs[:, 0], outputs[:, 1], sigmoid(outputs[:, 2:]))

    def _along(self, name: str, dilations: Sequence[int], hidden: Floats) -> Floats:
        for layer, reach in enumerate(dilations):
            padded = np.pad(hidden, ((reach, reach), (0, 0)))
            around = np.concatenate((padded[: -2 * reach], hidden, padded[2 * reach :]), axis=1)
            hidden = hidden + relu(self._dense(f"{name}.{layer}", around))
        return hidden

    def kinship(self, cues: Cues, marks: Marks, passages: Sequence[range]) -> Floats:
        """(passages, passages): the chance that two are passes of one part. They must cover the bars."""
        chances = np.zeros((len(passages), len(passages)), np.float32)
        if len(passages) > 1:
            hidden = relu(self._dense("kinship.0", kinship_cues(cues.likeness, marks.roles, passages)))
            chances[np.triu_indices(len(passages), 1)] = sigmoid(self._dense("kinship.2", hidden))[:, 0]
        return chances + chances.T

    def names(self, part_cues: Floats) -> Floats:
        """(parts, names + 1): the chance of each of `roles.NAMES`, and last of none. Only from weights for sound."""
        return softmax(self._dense("names.2", relu(self._dense("names.0", part_cues))))


@cache
def shipped_network(*, of_sound: bool = False) -> FormNetwork:
    return FormNetwork(load_weights(Path(__file__).with_name("sound.npz" if of_sound else "weights.npz")))
