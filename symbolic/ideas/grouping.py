"""Which tries are of one idea, and which of them is the best."""

import numpy as np

from chordd.symbolic.ideas import likeness
from chordd.symbolic.ideas.likeness import COMPARED_S
from chordd.symbolic.ideas.sketch import Sketch, unit
from chordd.symbolic.ideas.span import Span

_MOST_COMPARED = 16  # longer tries: those with the likest tones, and the neighbours
_NEIGHBOURS = 2
_FALSE_START_S = 8.0

# What speaks against one idea, chosen with `python -m benchmarks.ideas --fold choose`.
_CHORDS, _RHYTHM, _COLOUR = 18.0, 6.0, 7.0
_ADJACENT, _STARTS_OVER = -1.0, -3.5  # the latter if a false start comes just before the other
_SAME_IDEA = 6.5

_FULL = 0.5  # of the longest try's length; what is shorter was broken off, however clean
_CLEAN = 0.85  # of the cleanest full try's figure
_AS_LONG = 0.92  # the same bars at a slightly slower tempo are no longer


def grouped(sketch: Sketch, tries: list[Span]) -> list[list[Span]]:
    """The groups in the order of their first tries. From the longest down, each joins the likest longer one."""
    by_length = np.argsort([-one.length_s for one in tries], kind="stable")
    tones = np.array([unit(sketch.harmony_between(*one.opening(COMPARED_S)).sum(axis=0)) for one in tries])
    group_of = list(range(len(tries)))
    for rank, at in enumerate(by_length.tolist()[1:], 1):
        longer = by_length[:rank]
        promise = tones[longer] @ tones[at] + (abs(longer - at) <= _NEIGHBOURS)
        others = longer[np.argsort(-promise)[:_MOST_COMPARED]].tolist()
        distance, other = min(zip(_distances(sketch, tries, at, others), others, strict=True))
        if distance < _SAME_IDEA:
            group_of[at] = group_of[other]
    groups: dict[int, list[Span]] = {}
    for group, one in zip(group_of, tries, strict=True):
        groups.setdefault(group, []).append(one)
    return list(groups.values())


def best_try(sketch: Sketch, tries: list[Span]) -> Span:
    """The longest of the clean ones; of those that are about as long, the cleanest."""
    longest_s = max(one.length_s for one in tries)
    full = {one: _cleanness(sketch, one) for one in tries if one.length_s >= _FULL * longest_s}
    clean = [one for one in full if full[one] >= _CLEAN * max(full.values())]
    longest_s = max(one.length_s for one in clean)
    return max((one for one in reversed(clean) if one.length_s >= _AS_LONG * longest_s), key=full.__getitem__)


def _distances(sketch: Sketch, tries: list[Span], at: int, others: list[int]) -> list[float]:
    one = tries[at].opening(COMPARED_S)
    chords = likeness.chord_distances(sketch, one, [tries[other] for other in others])
    distances = []
    for other, in_chords in zip(others, chords.tolist(), strict=True):
        theirs = tries[other].opening(one.length_s)
        distances.append(
            _CHORDS * in_chords
            + _RHYTHM * likeness.rhythm_distance(sketch, one, theirs)
            + _COLOUR * likeness.colour_distance(sketch, one, theirs)
            + (_STARTS_OVER if other > at and one.length_s < _FALSE_START_S else _ADJACENT) / abs(other - at)
        )
    return distances


def _cleanness(sketch: Sketch, one: Span) -> float:
    """Wrong notes make the chords doubtful, and stumbles blur the pulse."""
    spans = sketch.chords_between(*one)
    sure = np.average([span.confidence for span in spans], weights=[span.end_s - span.start_s for span in spans])
    return float(sure * (1 + max(float(likeness.pulses(sketch, one).max()), 0.0)))
