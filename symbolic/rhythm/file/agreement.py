"""Whether a file's notes were written or played to its tempo map. Many files carry one that means nothing."""

from collections.abc import Sequence

import numpy as np

from chordd.symbolic.midi.tempo_map import TempoMap
from chordd.symbolic.rhythm.evidence.beat_evidence import ON_THE_BEAT_S, BeatEvidence, chance_at, near, nearest
from chordd.symbolic.rhythm.evidence.cues import DRUM, ONSET, RELEASE, Times
from chordd.symbolic.rhythm.grid import Bar

# How near to a sixteenth or a triplet, in quarter notes, what share of the strikes must lie.
# By chance a fifth would pass the first test, and half the second.
_QUANTISED = (0.012, 0.55)
_TIGHTLY_PLAYED = (0.05, 0.85)
_CHANGES_ON_BEATS = 0.4  # share
_CHANGES_ON_DOWNBEATS = 0.3  # against those on the most used beat of the bar
_EARLIEST_BEATS, _LATEST_BEATS = 0.6, 0.2  # around a bar line, for a chord that belongs to it
_AT_BAR_LINES = 0.6  # share of the chords; by chance a fifth
_STAB_BEATS = 0.6  # the usual note is shorter
_SAME_BEATS = 0.75  # share
_DOWNBEAT_SALIENCE = 0.5  # of the file's bar lines, against that of the bar lines found
_LOCKED = 0.3  # mean resultant of the strikes' phases
_ENOUGH_STRIKES = 100  # chance then gives a resultant of 0.1


def plainly_agree(evidence: BeatEvidence, tempo_map: TempoMap, bars: Sequence[Bar], *, meter_known: bool) -> bool:
    """Whether strikes lie on the file's subdivisions and chords change on its beats and bar lines."""
    if not len(evidence.strikes_s) or (_has_bar_lines(bars) and _chords_keep_to_bars(evidence.new_roots_s, bars)):
        return True
    quarters = _quarters(evidence, tempo_map)
    errors = np.minimum(*(abs(quarters * parts - np.round(quarters * parts)) / parts for parts in (4, 6)))
    if not _has_bar_lines(bars) or all(
        np.mean(errors < reach) < share for reach, share in (_QUANTISED, _TIGHTLY_PLAYED)
    ):
        return False
    if _stabs_follow_bar_lines(evidence, bars):
        return True
    places = np.array([place for bar in bars for place in range(len(bar.beats_s))])
    changes = np.bincount(places, near(_beats_s(bars), evidence.changes_s))
    # Without a time signature 4/4 is only a default, so most chords must bear it out.
    needed = _CHANGES_ON_DOWNBEATS * changes.max() if meter_known else max(0.6 * changes.sum(), changes.max())
    return bool(changes.sum() >= _CHANGES_ON_BEATS * len(evidence.changes_s) and changes[0] >= needed)


def same_bars(evidence: BeatEvidence, written: Sequence[Bar], found: Sequence[Bar]) -> bool:
    """Whether the file's beats are those found, or their half or double, and its bar lines about as likely."""
    first_s, last_s = evidence.strikes_s[0] - 0.1, evidence.strikes_s[-1] + 0.1
    written, found = (
        [bar for bar in bars if bar.end_s > first_s and bar.start_s < last_s] for bars in (written, found)
    )
    ours_s, theirs_s = _beats_s(found), _beats_s(written)
    if not _has_bar_lines(written) or max(near(ours_s, theirs_s).mean(), near(theirs_s, ours_s).mean()) < _SAME_BEATS:
        return False
    ours, theirs = (
        chance_at(evidence.salience.downbeat, np.array([b.start_s for b in bars])) for bars in (found, written)
    )
    return bool(theirs.mean() >= _DOWNBEAT_SALIENCE * ours.mean() and theirs.sum() >= _DOWNBEAT_SALIENCE * ours.sum())


def keeps_the_tempo(evidence: BeatEvidence, tempo_map: TempoMap) -> bool:
    """Whether the strikes keep in step with the file's tempo, if perhaps beside its beats."""
    quarters = _quarters(evidence, tempo_map)
    return len(quarters) >= _ENOUGH_STRIKES and any(
        abs(np.exp(2j * np.pi * parts * quarters).mean()) > _LOCKED for parts in (2, 3, 4)
    )


def _chords_keep_to_bars(changes_s: Times, bars: Sequence[Bar]) -> bool:
    """Whether the first chord is on a bar line, and most others on one or pushed just ahead of it."""
    lines_s = np.array([bar.start_s for bar in bars])
    if not len(changes_s) or not near(changes_s[:1], lines_s).all():
        return False
    beats_s = np.append(_beats_s(bars), bars[-1].end_s)
    counts = np.arange(len(beats_s))
    places = np.interp(changes_s, beats_s, counts)
    late = places - nearest(places, np.interp(lines_s, beats_s, counts))
    at_line = (late > -_EARLIEST_BEATS) & (late < _LATEST_BEATS)
    return bool(at_line.mean() >= _AT_BAR_LINES and (at_line | near(changes_s, beats_s)).mean() >= _SAME_BEATS)


def _stabs_follow_bar_lines(evidence: BeatEvidence, bars: Sequence[Bar]) -> bool:
    """Whether most chords are first struck within a beat of a bar line that fell in a rest, as offbeat stabs are."""
    notes, changes_s = evidence.notes, evidence.new_roots_s
    notes = notes[notes[:, DRUM] == 0]
    if not len(notes) or not len(changes_s):
        return False
    lines_s, beats_s = np.array([(bar.start_s, (bar.end_s - bar.start_s) / len(bar.beats_s)) for bar in bars]).T
    own = np.maximum(np.searchsorted(lines_s, changes_s) - 1, 0)
    earlier = np.searchsorted(notes[:, ONSET], changes_s - ON_THE_BEAT_S)
    silent_from_s = np.append(-np.inf, np.maximum.accumulate(notes[:, RELEASE]))[earlier]
    late_s = changes_s - lines_s[own]
    stabs = (late_s < beats_s[own] + ON_THE_BEAT_S) & (silent_from_s < lines_s[own] + ON_THE_BEAT_S)
    return bool(
        stabs.mean() >= _AT_BAR_LINES
        and np.median(notes[:, RELEASE] - notes[:, ONSET]) < _STAB_BEATS * np.median(beats_s)
    )


def _has_bar_lines(bars: Sequence[Bar]) -> bool:
    """Bars of one quarter note are how a file says that it has none."""
    return 2 * sum(len(bar.beats_s) > 1 for bar in bars) >= len(bars)


def _beats_s(bars: Sequence[Bar]) -> Times:
    return np.array([time_s for bar in bars for time_s in bar.beats_s])


def _quarters(evidence: BeatEvidence, tempo_map: TempoMap) -> Times:
    return np.array([tempo_map.quarters(time_s) for time_s in evidence.strikes_s.tolist()])
