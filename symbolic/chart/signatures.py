"""Choose the written key of each bar. A key signature changes for a modulation, not for a visit to another key."""

from collections import Counter
from collections.abc import Collection, Sequence

import numpy as np

from chordd.symbolic.decoding.path import best_path
from chordd.symbolic.theory.key import Key

_CHANGE_COST_BARS = 3.9  # a new key must hold for 8 bars if the old one returns, and for 4 at either end of the piece
_OFF_SECTION_COST_BARS = 1.1  # a change within a bar of a rehearsal letter moves to it


def written_keys(heard: Sequence[Key | None], section_starts: Collection[int] = ()) -> list[Key | None]:
    """A key for each bar, from the key heard in it. Relative keys share a signature: the longer one names it."""
    signatures = [None if key is None else key.signature % 12 for key in heard]
    path = _steadiest(signatures, section_starts)
    written: list[Key | None] = []
    for end in range(1, len(path) + 1):
        if end == len(path) or path[end] != path[end - 1]:
            start = len(written)
            votes = Counter(heard[bar] for bar in range(start, end) if signatures[bar] == path[start])
            written += [max(votes, key=votes.__getitem__)] * (end - start)
    return written


def _steadiest(signatures: list[int | None], section_starts: Collection[int]) -> list[int | None]:
    """The run of signatures with the fewest wrong bars, counting each change as several."""
    choices = sorted({each for each in signatures if each is not None})
    if len(choices) <= 1:
        return [next(iter(choices), None)] * len(signatures)
    wrong = np.array([[heard not in (None, each) for each in choices] for heard in signatures], float)
    off_section = np.array([bool(section_starts) and bar not in section_starts for bar in range(len(signatures))])
    change = _CHANGE_COST_BARS + _OFF_SECTION_COST_BARS * off_section
    return [choices[state] for state in best_path(-wrong, change[:, None, None] * (1 - np.eye(len(choices))))]
