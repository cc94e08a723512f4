"""Lets the passes of a section pool their evidence. It needs no bars: two moments are the same place in the music if
the chords before and after them run alike.
"""

import numpy as np
from numpy.typing import NDArray

from chordd.symbolic.neural.layers import Floats

_BLOCK_FRAMES = 8
_STRETCH_BLOCKS = 1000  # passes are looked for within five minutes, which bounds the time and the memory

# Chosen on the development sets and on half of the sung records.
_CONTEXT_BLOCKS = 15  # to each side
_NEAREST_BLOCKS = 6
_LEAST_LIKENESS = 0.65
_ABSTAINING = 0.5  # the weight of no opinion, against 1 for a pass that is just the same
_SAY = 8.0  # of the other passes against a step's own chances, times its doubt: what was clearly played stays


def pool_passes(triads: Floats, firsts: NDArray[np.intp], frames: int) -> None:
    """Change the chances (steps, triads) of a whole take. `firsts` are the steps' first frames."""
    blocks = triads[np.searchsorted(firsts, np.arange(0, frames, _BLOCK_FRAMES) + _BLOCK_FRAMES // 2, "right") - 1]
    stretches = np.array_split(blocks, len(blocks) // _STRETCH_BLOCKS + 1)
    others = np.concatenate([_in_other_passes(stretch) for stretch in stretches])
    middles = (firsts + np.append(firsts[1:], frames)) // 2
    triads += _SAY * (1 - triads.max(axis=1, keepdims=True)) * others[middles // _BLOCK_FRAMES]
    triads /= triads.sum(axis=1, keepdims=True)


def _in_other_passes(blocks: Floats) -> Floats:
    likeness = _mean_along_diagonals(np.sqrt(blocks) @ np.sqrt(blocks).T)
    in_step = (likeness > np.roll(likeness, 1, 1)) & (likeness >= np.roll(likeness, -1, 1))
    apart = np.tri(len(blocks), k=-_NEAREST_BLOCKS, dtype=np.bool_)
    weights = (np.maximum(likeness - _LEAST_LIKENESS, 0) / (1 - _LEAST_LIKENESS)) ** 2 * (in_step & (apart | apart.T))
    return np.asarray(weights @ blocks / (weights.sum(axis=1, keepdims=True) + _ABSTAINING), np.float32)


def _mean_along_diagonals(square: Floats) -> Floats:
    width, sums = 2 * _CONTEXT_BLOCKS + 1, np.pad(square, (_CONTEXT_BLOCKS + 1, _CONTEXT_BLOCKS))
    for row in range(1, len(sums)):
        sums[row, 1:] += sums[row - 1, :-1]
    return (sums[width:, width:] - sums[:-width, :-width]) / width
