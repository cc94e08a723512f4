"""Where the tries of a take begin and end: at its pauses, and where the key, the tempo or the progression changes."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby, pairwise
from math import isclose

import numpy as np

from chordd.symbolic.ideas import likeness
from chordd.symbolic.ideas.sketch import FRAME_RATE_HZ, Sketch
from chordd.symbolic.ideas.span import Span
from chordd.symbolic.reading import ChordSpan

_LONGEST_REST_S = 2.5  # a silence that may still be part of the music
_LONGEST_FIGURE_S = 6.0  # of stabs with a rest after them
_IN_TIME = 0.06  # share by which the returns of such a figure may differ
_RESTART_S, _SAME_CHORDS = 6.0, 0.25
_SHORTEST_IDEA_S = 8.0  # where no pause bounds it
_SIDE_S = 14.0  # compared on either side of a change
_REMEMBERED_S = 90.0  # a progression that comes back within this time is a part of the same song

# What speaks for a new idea, chosen with `python -m benchmarks.ideas --fold choose`. A clear change of tempo, of key
# or from one loop of chords to another is enough alone; a verse that goes into its chorus is not.
_PULSE, _KEY, _RHYTHM, _COLOUR, _NEW_CHORDS, _NEW_LOOP = 26.0, 30.0, 10.0, 4.5, 3.5, 10.0
_CHANGE, _CHANGE_AFTER_REST = 12.0, 5.0
_LOOPED = 3  # times round


def tries_of(sketch: Sketch) -> list[Span]:
    phrases: list[Span] = []
    for phrase in _with_figures_joined(_sounds(sketch)):
        if phrases and _goes_on(sketch, phrases[-1], phrase):
            phrases[-1] = Span(phrases[-1].start_s, phrase.end_s)
        else:
            phrases.append(phrase)
    return [part for phrase in phrases if sketch.chords_between(*phrase) for part in _parted(sketch, phrase)]


def _sounds(sketch: Sketch) -> list[Span]:
    """What lies between the silences."""
    edges_s = np.flatnonzero(np.diff(sketch.silent, prepend=True, append=True)) / FRAME_RATE_HZ
    starts_s, ends_s = edges_s[::2], edges_s[1::2]
    pauses = np.flatnonzero(starts_s[1:] - ends_s[:-1] >= sketch.shortest_pause_s)
    firsts_s, lasts_s = np.append(starts_s[:1], starts_s[pauses + 1]), np.append(ends_s[pauses], ends_s[-1:])
    return [Span(*times_s) for times_s in zip(firsts_s.tolist(), lasts_s.tolist(), strict=True)]


def _with_figures_joined(sounds: list[Span]) -> list[Span]:
    """Short sounds that keep coming in time, as stabs do, are one. Two false starts can be in time by chance."""
    steps_s = [after.start_s - before.start_s for before, after in pairwise(sounds)]
    joined: set[int] = set()
    for period in (1, 2):
        for at in range(len(steps_s) - 2 * period):
            run = steps_s[at : at + 2 * period + 1]
            in_time = all(isclose(a, b, rel_tol=_IN_TIME) for a, b in zip(run, run[period:], strict=False))
            if in_time and max(run) <= _LONGEST_FIGURE_S:
                joined.update(range(at + 1, at + len(run) + 1))
    firsts = [at for at in range(len(sounds)) if at not in joined]
    return [Span(sounds[first].start_s, sounds[end - 1].end_s) for first, end in pairwise([*firsts, len(sounds)])]


def _goes_on(sketch: Sketch, before: Span, after: Span) -> bool:
    """Whether the silence between them is only a rest: the music neither begins again nor changes."""
    if after.start_s - before.end_s > _LONGEST_REST_S:
        return False
    again = after.opening(min(_RESTART_S, before.length_s))
    if likeness.chord_distances(sketch, again, [before], from_start=True)[0] < _SAME_CHORDS:
        return False
    return _change(sketch, before, after) < _CHANGE_AFTER_REST


def _parted(sketch: Sketch, phrase: Span) -> Iterator[Span]:
    inner = (phrase.start_s + _SHORTEST_IDEA_S, phrase.end_s - _SHORTEST_IDEA_S)
    times_s = [span.start_s for span in sketch.chords_between(*phrase) if inner[0] <= span.start_s <= inner[1]]
    odds = [_change(sketch, Span(phrase.start_s, s), Span(s, phrase.end_s)) for s in times_s]
    cuts_s: list[float] = []
    for strength, time_s in sorted(zip(odds, times_s, strict=True), reverse=True):
        if strength >= _CHANGE and all(abs(time_s - cut_s) >= _SIDE_S for cut_s in cuts_s):
            cuts_s.append(time_s)
    return (Span(*times_s) for times_s in pairwise([phrase.start_s, *sorted(cuts_s), phrase.end_s]))


def _change(sketch: Sketch, before: Span, after: Span) -> float:
    near = Span(max(before.start_s, before.end_s - _SIDE_S), before.end_s), after.opening(_SIDE_S)
    far = Span(max(before.start_s, before.end_s - _REMEMBERED_S), before.end_s), after.opening(_REMEMBERED_S)
    earlier, later = (Counter(_moves(sketch.chords_between(*span))) for span in far)
    last, first = (_moves(sketch.chords_between(*span)) for span in near)
    new = min(_share([move not in later for move in last]), _share([move not in earlier for move in first]))
    looped = min(
        _share([earlier[move] >= _LOOPED for move in last]), _share([later[move] >= _LOOPED for move in first])
    )
    return (
        _PULSE * (likeness.pulse_distance(sketch, *near) + likeness.pulse_distance(sketch, *far)) / 2
        + _KEY * min(likeness.key_distance(sketch, *near), likeness.key_distance(sketch, *far))
        + _RHYTHM * likeness.rhythm_distance(sketch, *near)
        + _COLOUR * (likeness.colour_distance(sketch, *near) + likeness.colour_distance(sketch, *far)) / 2
        + new * (_NEW_CHORDS + _NEW_LOOP * looped)
    )


def _moves(chords: list[ChordSpan]) -> list[tuple[int, ...]]:
    """Each three roots in a row."""
    roots = [root for root, _ in groupby(span.chord.root for span in chords if span.chord)]
    return list(zip(roots, roots[1:], roots[2:], strict=False))


def _share(truths: list[bool]) -> float:
    return sum(truths) / max(len(truths), 1)
