"""Dynamic programming for the best path through states that earn gains and pay for changes."""

from collections.abc import Callable, Iterator
from typing import NamedTuple, Optional

import numpy as np
from numpy.typing import NDArray

from chordd.symbolic.neural.layers import Floats

Gains = list[tuple[int, float]]  # the states that earn anything in one step, and how much
ChangeCost = Callable[[int, int], float]

_CONTENDER_SHARE = 0.08  # of the step's best chance; leaving the rest out keeps a step to a few microseconds


class _Run(NamedTuple):
    state: int
    first_step: int
    before: Optional["_Run"]


def contenders(chances: Floats, seconds: Floats) -> Iterator[Gains]:
    """The gains of each step, from chances of shape (steps, states)."""
    steps, states = np.nonzero(chances >= _CONTENDER_SHARE * chances.max(axis=1, keepdims=True))
    pairs = list(zip(states.tolist(), (chances[steps, states] * seconds[steps]).tolist(), strict=True))
    bounds = np.searchsorted(steps, np.arange(len(chances) + 1)).tolist()
    return (pairs[bounds[step] : bounds[step + 1]] for step in range(len(chances)))


def gains_of(chances: Floats, seconds: float) -> Gains:
    """`contenders` for a single step, in fewer calls."""
    (states,) = (chances >= _CONTENDER_SHARE * chances.item(chances.argmax())).nonzero()
    return [(state, chances.item(state) * seconds) for state in states.tolist()]


def pair_gains(rows: Floats, columns: Floats, seconds: float) -> Gains:
    """`gains_of` two choices at once, for the states `row * len(columns) + column`."""
    width, second = len(columns), gains_of(columns, seconds)
    return [(row * width + column, chance * gain) for row, chance in gains_of(rows, 1.0) for column, gain in second]


def best_path(scores: NDArray[np.floating], costs: NDArray[np.float64]) -> list[int]:
    """Viterbi's path through scores of shape (steps, states). The sums are left in `scores`.

    `costs[to, from]` is what a move pays; with a third axis in front, each step has its own.
    """
    costs = np.broadcast_to(costs, (len(scores), *costs.shape[-2:]))
    for step in range(1, len(scores)):
        scores[step] += (scores[step - 1] - costs[step]).max(axis=1)
    path = [int(scores[-1].argmax())]
    for step in range(len(scores) - 1, 0, -1):
        path.append(int((scores[step - 1] - costs[step, path[-1]]).argmax()))
    return path[::-1]


class BestPath:
    """`best_path` a step at a time, for many states of which few contend. Without `history` its memory is bounded."""

    def __init__(self, *, history: bool) -> None:
        self._history = history
        self._steps = 0
        self._alive: dict[int, tuple[float, _Run]] = {}  # by state: its score less the best one, and its path
        self.best = -1

    def step(self, gains: Gains, cost: ChangeCost, price: float = 1.0) -> int:
        """Take one step, and return the state in which the best path so far ends.

        A change at this step pays `price`, at most 1, times its cost.
        """
        if len(gains) == len(self._alive) == 1 and gains[0][0] == self.best:  # the usual case: nothing is in doubt
            self._steps += 1
            return self.best
        before, alive = self._alive, dict(self._alive)
        for state, gain in gains:
            score, run = before.get(state) or (-np.inf if before else 0.0, _Run(state, self._steps, None))
            if state != self.best:
                for other, (other_score, other_run) in before.items():
                    if other != state and (moved := other_score - price * cost(other, state)) > score:
                        score, run = moved, _Run(state, self._steps, other_run if self._history else None)
            alive[state] = (score + gain, run)
        self.best = best = max(alive, key=lambda state: alive[state][0])
        top = alive[best][0]
        # A state that trails by more than the price of changing to it can be entered afresh at no loss.
        self._alive = {
            state: (score - top, run)
            for state, (score, run) in alive.items()
            if state == best or top - score < cost(best, state)
        }
        self._steps += 1
        return best

    def runs(self) -> list[tuple[int, int, int]]:
        """The best path as (state, first step, step after the last)."""
        found = []
        run: _Run | None = self._alive[self.best][1]
        end = self._steps
        while run:
            found.append((run.state, run.first_step, end))
            end, run = run.first_step, run.before
        return found[::-1]
