"""The scorer's rows for a whole passage at once. They are those of `features`, with nothing recalled."""

from collections.abc import Callable, Sequence
from itertools import accumulate, chain
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chordd.symbolic.neural.layers import Floats
from chordd.symbolic.recognition import columns
from chordd.symbolic.recognition.columns import OVERALL, PER_CLASS, WIDTH, Habits
from chordd.symbolic.recognition.gesture import AT_ONCE_S
from chordd.symbolic.recognition.segments import Segment

Reals = NDArray[np.float64]
Ints = NDArray[np.intp]

_GONE = -30.0  # a trace fades no further than e to this: the processor is slow with numbers next to zero
_FIELDS = attrgetter("pitch", "part", "velocity", "onset_s", "release_s", "end_s")


class _Notes(NamedTuple):
    """A voice is listed once for each step in which it sounds."""

    step: Ints
    pitch: Ints
    part: Ints
    velocity: Reals
    onset_s: Reals
    release_s: Reals
    end_s: Reals

    def at(self, chosen: slice | Ints | NDArray[np.bool_]) -> "_Notes":
        return _Notes._make(column[chosen] for column in self)

    @property
    def cell(self) -> Ints:
        """Its place in a table of steps by pitch classes."""
        return self.step * 12 + self.pitch % 12


def take_rows(segments: Sequence[Segment]) -> Floats:
    """One row for each of these struck segments."""
    _, starts_s, knowns_s, gestures, held, pedals, blocks, *_ = zip(*segments, strict=True)
    steps, now_s = len(segments), np.array(starts_s)
    counts = np.fromiter(map(len, gestures + held), np.intp)
    voices = list(chain.from_iterable(gestures + held))
    places = {voice: place for place, voice in enumerate(dict.fromkeys(voices))}
    table = np.fromiter(chain.from_iterable(map(_FIELDS, places)), np.float64).reshape(len(places), -1)
    fields = table.T[:, np.fromiter(map(places.__getitem__, voices), np.intp)]
    sounding = _Notes(np.tile(np.arange(steps), 2).repeat(counts), *fields[:2].astype(np.intp), *fields[2:])
    ends = np.cumsum(counts[:steps])
    struck, firsts = sounding.at(slice(ends[-1])), ends - counts[:steps]
    low, top = np.minimum.reduceat(struck.pitch, firsts), np.maximum.reduceat(struck.pitch, firsts)
    velocities = np.add.reduceat(struck.velocity, firsts) / counts[:steps]
    habits = map(Habits().follow, starts_s, low.tolist(), top.tolist(), velocities.tolist())
    bass_pitch, top_pitch, usual, regularity = np.fromiter(chain.from_iterable(habits), np.float64).reshape(-1, 4).T
    gaps_s, depth_of_0 = np.diff(now_s, prepend=-10.0).clip(0.02, 10.0), 0.85 + bass_pitch / 48

    marks = np.zeros((PER_CLASS, steps * 12), np.float32)
    is_down = sounding.release_s > np.array(knowns_s)[sounding.step]
    is_down[: ends[-1]] = True
    lowest = _mark_sounding(marks, sounding, now_s, depth_of_0)
    _mark_down(marks, sounding.at(is_down), now_s, gaps_s)
    _mark_struck(marks, struck, depth_of_0, usual, np.cumsum(gaps_s))
    marks[columns.STRUCK_BASS, np.arange(steps) * 12 + low % 12] = 1
    parts, again = _mark_parts(marks, struck, now_s), _mark_repeats(marks, struck, now_s)

    lifted = ~is_down & (sounding.end_s <= np.append(knowns_s[1:], 0)[sounding.step])
    log_gaps = np.log(gaps_s / 0.25)
    overall = (
        log_gaps / 2,
        (np.diff(log_gaps, prepend=np.log(1 / 0.25)) / 2).clip(-1, 1),
        pedals,
        np.bincount(sounding.step[lifted] + 1, minlength=steps)[:steps] > 0,
        np.minimum(counts[:steps] / 4, 2),
        np.minimum(counts[steps:] / 6, 2),
        (low - lowest) / 24,
        (low - bass_pitch) / 24,
        list(map(bool, blocks)),
        regularity,
        (struck.pitch[ends - 1] - struck.pitch[firsts]) / 24 * (struck.onset_s[ends - 1] - now_s > AT_ONCE_S),
        np.minimum(parts - 1, 5) / 3,
        (top - low) / 24,
        (top - top_pitch) / 24,
        marks[columns.SOUNDING].reshape(-1, 12).sum(axis=1) / 4,
        again,
    )
    rows = np.zeros((steps, WIDTH), np.float32)
    rows[:, :-OVERALL] = marks.T.reshape(steps, -1)
    rows[:, -OVERALL:][:, : len(overall)] = np.array(overall).T
    return rows


def _mark_sounding(marks: Floats, notes: _Notes, now_s: Reals, depth_of_0: Reals) -> Ints:
    """Returns each step's lowest pitch."""
    cell, firsts = notes.cell, np.arange(len(now_s)) * 12
    marks[columns.SOUNDING, cell] = 1
    marks[columns.DOUBLED, cell] = 1.5 * (1 - 0.7 ** (np.bincount(cell)[cell] - 1))
    _raise_to(marks[columns.FRESHNESS], cell, 1 / (1 + 2 * (now_s[notes.step] - notes.onset_s).clip(0)))
    depths = depth_of_0[notes.step] - _least(notes.pitch, cell, marks.shape[1])[cell] / 48
    marks[columns.DEPTH, cell] = depths
    lowest, highest = _least(notes.pitch, notes.step, len(now_s)), -_least(-notes.pitch, notes.step, len(now_s))
    marks[columns.BASS, firsts + lowest % 12] = marks[columns.TOP, firsts + highest % 12] = 1
    return lowest


def _mark_down(marks: Floats, down: _Notes, now_s: Reals, gaps_s: Reals) -> None:
    cell, steps, player = down.cell, len(now_s), down.step * 16 + down.part
    marks[columns.DOWN, cell] = 1
    marks[columns.DOWN_BASS, np.arange(steps) * 12 + _least(down.pitch, down.step, steps) % 12] = 1
    marks[columns.IN_CHORD_PART, cell[np.bincount(player)[player] > 1]] = 1
    early = down.at(down.step < steps - 1)
    shares = (early.release_s - now_s[early.step]) / gaps_s[early.step + 1]
    _raise_to(marks[columns.WAS_DOWN], early.cell + 12, np.minimum(shares, 1))


def _mark_struck(marks: Floats, struck: _Notes, depth_of_0: Reals, usual: Reals, clock_s: Reals) -> None:
    """The lowest note of each pitch class speaks for it."""
    ordered = struck.at(np.lexsort((-struck.pitch, struck.step, struck.pitch % 12)))
    lasts = np.flatnonzero(np.diff(ordered.cell, append=-1))
    notes, counts = ordered.at(lasts), np.diff(lasts, prepend=-1)
    cell, depths = notes.cell, depth_of_0[notes.step] - notes.pitch / 48
    marks[columns.STRUCK, cell] = np.minimum(0.5 + 0.25 * counts, 1.5)
    marks[columns.STRUCK_DEPTH, cell] = depths
    marks[columns.ACCENT, cell] = ((notes.velocity - usual[notes.step]) / 40).clip(-1, 1)

    struck_s = clock_s[notes.step]
    since_s = np.where(np.diff(notes.pitch % 12, prepend=-1), np.inf, np.diff(struck_s, prepend=0))
    latest = np.zeros(marks.shape[1], np.intp)  # counted from 1
    latest[cell] = np.arange(1, len(cell) + 1)
    latest = np.maximum.accumulate(latest.reshape(-1, 12))
    earlier = np.pad(latest[:-1], ((1, 0), (0, 0)))

    def trace(last: Ints, fading_s: float, kept: Reals | float, new: Reals | Ints, join: Callable[..., float]) -> Reals:
        strikes = zip((np.exp(-since_s / fading_s) * kept).tolist(), new.tolist(), strict=True)
        left = np.fromiter(accumulate(strikes, join, initial=0.0), np.float64)[last]
        faded: Reals = left * np.exp(np.maximum((np.append(0, struck_s)[last] - clock_s[:, None]) / fading_s, _GONE))
        return faded

    marks[columns.RECENT] = trace(earlier, columns.RECENT_S, 0.5**counts, 1.5 * (1 - 0.5**counts), _added).ravel()
    marks[columns.RECENT_LOW] = trace(earlier, columns.RECENT_LOW_S, 1, depths, _greater).ravel()
    long_ago = trace(latest, columns.LONG_AGO_S, 1, counts, _added)
    marks[columns.LONG_AGO] = (long_ago * (4 / (long_ago.sum(axis=1, keepdims=True) + 8))).ravel()


def _mark_parts(marks: Floats, struck: _Notes, now_s: Reals) -> Ints:
    """Returns how many parts are playing at each step."""
    numbers, place = np.unique(struck.part, return_inverse=True)
    heights = np.full((len(numbers), len(now_s)), np.nan)
    for height, number in zip(heights, numbers, strict=True):
        notes = struck.at(struck.part == number)
        steps, turn, counts = np.unique(notes.step, return_inverse=True, return_counts=True)
        _raise_to(marks[columns.IN_STRUCK_CHORD], notes.cell, np.minimum((counts[turn] - 1) / 2, 1))
        before = np.zeros((len(steps) + 1, 128 + 4), np.bool_)
        before[turn + 1, notes.pitch + 2] = True
        around = before[turn, notes.pitch + np.arange(5)[:, None]]
        marks[columns.BY_STEP, notes.cell[around.any(axis=0) & ~around[2]]] = 1
        usual = accumulate((np.bincount(turn, notes.pitch) / counts).tolist(), lambda old, new: old + (new - old) * 0.2)
        last = np.searchsorted(steps, np.arange(len(now_s)), side="right") - 1
        playing = (last >= 0) & (now_s - now_s[steps[last]] < columns.PART_RESTS_S)
        height[playing] = np.fromiter(usual, np.float64)[last[playing]]
    own = heights[place, struck.step]
    highest, lowest = own >= np.fmax.reduce(heights)[struck.step], own <= np.fmin.reduce(heights)[struck.step]
    marks[columns.PART_HEIGHT, struck.cell[highest & ~lowest]] = 1
    marks[columns.PART_HEIGHT, struck.cell[lowest & ~highest]] = -1
    parts: Ints = np.isfinite(heights).sum(axis=0)
    return parts


def _mark_repeats(marks: Floats, struck: _Notes, now_s: Reals) -> Reals:
    """Returns the share of each step's pitches that the step before struck too."""
    pitch, step = np.divmod(np.unique(struck.pitch * len(now_s) + struck.step), len(now_s))
    again = np.flatnonzero(pitch[1:] == pitch[:-1])
    earlier, later = step[again], step[again + 1]
    lately = np.exp((now_s[earlier] - now_s[later]) / columns.REPEATED_S)
    _raise_to(marks[columns.REPEATED], later * 12 + pitch[again] % 12, lately)
    return np.bincount(later[later == earlier + 1], minlength=len(now_s)) / np.bincount(step)


def _added(old: float, strike: tuple[float, float]) -> float:
    return old * strike[0] + strike[1]


def _greater(old: float, strike: tuple[float, float]) -> float:
    return max(old * strike[0], strike[1])


def _raise_to(marks: Floats, cells: Ints, values: Reals) -> None:
    np.maximum.at(marks, cells, values.astype(np.float32))


def _least(pitches: Ints, groups: Ints, count: int) -> Ints:
    least = np.full(count, 128)
    np.minimum.at(least, groups, pitches)
    return least
