"""All that the search for beats knows of a take, whether it came as notes or as sound. Times in seconds."""

from bisect import bisect_right
from copy import copy
from functools import cache, partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from chordd.symbolic.neural.layers import Floats
from chordd.symbolic.rhythm.evidence.cues import (
    END,
    FRAME_RATE_HZ,
    ONSET,
    NoteTable,
    Times,
    chord_changes_s,
    new_roots_s,
    note_table,
)
from chordd.symbolic.rhythm.evidence.network import Salience
from chordd.symbolic.rhythm.evidence.salience import notes_between, salience_of, times_between
from chordd.symbolic.take import Accents, Take

ON_THE_BEAT_S = 0.07  # the usual tolerance in judging beats
_ROLL_S = 0.05  # notes that follow each other this closely are one strike
_LONGEST_ROLL_S = 0.15
_PAUSE_S = 4.0  # after this long with nothing new, the player need not come back in time
_LEAST_ACCENT = 0.25  # of the strongest within three seconds
_ABOVE_USUAL = 7.0  # times the median of its second, so that a wavering held chord has no accents
_FAINTLY_ABOVE_USUAL = 2.0  # is enough where the network hears a beat
_SPARSE_SHARE = 0.9
_HEARD_BEAT = 0.5  # chance
_CHANGE_REACH_S = 0.4  # how far a chord change heard in sound may lie from the accent that made it


class BeatEvidence:
    """`strikes_s` are the clear onsets. With mel levels, `accents_s` has the faint ones too, of the whole take."""

    def __init__(self, take: Take) -> None:
        self.reading = take.reading
        self._notes = note_table(take.notes)
        self.end_s = max(take.reading.end_s, self._notes[:, ONSET].max(initial=0.0))
        self.hears_mel = take.accents is not None and take.accents.mel is not None
        changes_s, roots_s = chord_changes_s(take.reading), new_roots_s(take.reading)
        self.is_sparse = True  # nearly every accent stands out, as with one or two players
        if take.accents is None:
            self.accents_s = self.strikes_s = _note_strikes(self._notes[:, ONSET]) if take.notes else changes_s
        else:
            plain_s = _accent_peaks(take.accents, _ABOVE_USUAL)
            peaks_s = np.array([s for s in plain_s.tolist() if take.reading.chord_at(s + 0.1)])
            self.strikes_s = _with_swells(peaks_s, roots_s)
            self.accents_s = _accent_peaks(take.accents, _FAINTLY_ABOVE_USUAL) if self.hears_mel else self.strikes_s
            self.is_sparse = len(plain_s) >= _SPARSE_SHARE * len(self.accents_s)
        heard_s = np.union1d(self.strikes_s, self.accents_s)
        self._salience = cache(partial(salience_of, take, self._notes, heard_s, self.end_s, sparse=self.is_sparse))
        if self.hears_mel:  # in a dense mix few accents stand out, and drums alone make no chord
            beats_s = self.accents_s[chance_at(self.salience.beat, self.accents_s) > _HEARD_BEAT]
            self.strikes_s = _with_swells(np.union1d(peaks_s, beats_s), roots_s)
        self.changes_s, self.new_roots_s = self._struck(changes_s), self._struck(roots_s)

    @property
    def salience(self) -> Salience:
        return self._salience()

    def between(self, start_s: float, end_s: float) -> "BeatEvidence":
        """The part that is struck in this time. The network has heard the rest too."""
        part = copy(self)
        part.end_s = min(end_s, self.end_s)
        part.strikes_s, part.changes_s, part.new_roots_s = (
            times_between(times_s, start_s, end_s) for times_s in (self.strikes_s, self.changes_s, self.new_roots_s)
        )
        return part

    @property
    def notes(self) -> NoteTable:
        """None, if the take is sound."""
        first_s = self.strikes_s[0] if len(self.strikes_s) else 0.0
        return notes_between(self._notes, first_s, self.end_s)

    def silence_after(self, time_s: float) -> float:
        """When the chord that sounds just after this time has stopped."""
        chords = self.reading.chords
        index = bisect_right(chords, time_s + _CHANGE_REACH_S, key=lambda span: span.start_s) - 1
        return max(chords[index].end_s if chords and chords[index].chord else 0.0, time_s + _CHANGE_REACH_S)

    def stretches(self) -> list[tuple[Times, float]]:
        """The strikes and the end of the playing between pauses."""
        if len(notes := self.notes):
            starts = notes[:, ONSET]
            ends = np.maximum.accumulate(np.clip(notes[:, END], starts, starts + _PAUSE_S))
        else:
            chords = self.reading.chords
            first = bisect_right(chords, self.strikes_s[0], key=lambda span: span.end_s)
            last = bisect_right(chords, self.end_s + _CHANGE_REACH_S, key=lambda span: span.start_s)
            starts, ends = np.array([(s.start_s, s.end_s) for s in chords[first:last] if s.chord]).reshape(-1, 2).T
            if self.hears_mel:
                starts, ends = np.append(starts, self.strikes_s), np.append(ends, self.strikes_s + _CHANGE_REACH_S)
                starts, ends = np.sort(starts), np.maximum.accumulate(ends[np.argsort(starts)])
        if not len(starts):
            return [(self.strikes_s, self.end_s)]
        pauses = np.flatnonzero(starts[1:] - ends[:-1] > _PAUSE_S)
        firsts, lasts = starts[np.append(0, pauses + 1)], np.minimum(ends[np.append(pauses, -1)], self.end_s)
        spans = zip(firsts.tolist(), lasts.tolist(), strict=True)
        stretches = [(times_between(self.strikes_s, first - _CHANGE_REACH_S, last), last) for first, last in spans]
        return [(strikes_s, last) for strikes_s, last in stretches if len(strikes_s)] or [(self.strikes_s, self.end_s)]

    def _struck(self, changes_s: Times) -> Times:
        """The strikes that made these chord changes. A change with none near is a chord dying away."""
        return np.unique(nearest(changes_s[near(changes_s, self.strikes_s, _CHANGE_REACH_S)], self.strikes_s))


def chance_at(chances: Floats, times_s: Times) -> NDArray[np.float64]:
    """The highest chance within a frame of each time."""
    frames = np.round(times_s * FRAME_RATE_HZ).astype(int)[:, None] + (-1, 0, 1)
    highest: Floats = chances[frames.clip(0, len(chances) - 1)].max(axis=1)
    return highest.astype(np.float64)


def nearest(times_s: Times, marks_s: Times) -> Times:
    """For each time the nearest of the marks, or infinity if there are none."""
    padded = np.concatenate(([-np.inf], marks_s, [np.inf]))
    after = np.searchsorted(padded, times_s)
    return np.where(times_s - padded[after - 1] < padded[after] - times_s, padded[after - 1], padded[after])


def near(times_s: Times, marks_s: Times, reach_s: float = ON_THE_BEAT_S) -> NDArray[np.bool_]:
    """Which of the times have a mark within reach."""
    return abs(nearest(times_s, marks_s) - times_s) <= reach_s


def drawn_to(times_s: Times, marks_s: Times, reach_s: float) -> Times:
    """The times, each moved onto a mark if there is one within reach."""
    marks_s = nearest(times_s, marks_s)
    return np.where(abs(marks_s - times_s) <= reach_s, marks_s, times_s)


def _with_swells(peaks_s: Times, roots_s: Times) -> Times:
    """A chord may come with no accent."""
    return np.union1d(peaks_s, roots_s[~near(roots_s, peaks_s, _CHANGE_REACH_S)])


def _note_strikes(onsets_s: Times) -> Times:
    strikes_s: list[float] = []
    last_s = -np.inf
    for onset_s in onsets_s.tolist():
        if onset_s - last_s > _ROLL_S or onset_s - strikes_s[-1] > _LONGEST_ROLL_S:
            strikes_s.append(onset_s)
        last_s = onset_s
    return np.array(strikes_s)


def _accent_peaks(accents: Accents, above_usual: float) -> Times:
    second, apart = round(accents.rate_hz), round(ON_THE_BEAT_S * accents.rate_hz)
    strength = np.square(accents.strength, dtype=np.float32).sum(axis=1)
    strength = np.pad(strength, (0, second - len(strength) % second))
    strongest = sliding_window_view(np.pad(strength.reshape(-1, second).max(axis=1), 3), 7).max(axis=1)
    around = sliding_window_view(np.pad(strength, apart), 2 * apart + 1)
    usual = np.median(strength.reshape(-1, second), axis=1)
    least = np.maximum(_LEAST_ACCENT * strongest, above_usual * usual).repeat(second)
    peaks = np.flatnonzero((around.argmax(axis=1) == apart) & (strength > least))
    before, at, after = around[peaks, apart - 1 : apart + 2].T
    times_s: Times = (peaks + (after - before) / (before + at + after)) / accents.rate_hz
    return times_s
