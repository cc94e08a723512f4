"""Exact beats, where the playing allows them. Times in seconds."""

import numpy as np

from chordd.symbolic.rhythm.evidence.beat_evidence import BeatEvidence, chance_at, drawn_to, near
from chordd.symbolic.rhythm.evidence.cues import Times
from chordd.symbolic.rhythm.playing.tracking import opening_odds

_SUBDIVISIONS = (1, 2, 3, 4, 6)
_FINER_COST = 0.001  # of two subdivisions that fit alike, the coarser is meant
_IN_TIME_S = 0.03  # a good player with a metronome stays within this
_IN_TIME_SHARE = 0.9
_STRIKE_REACH_S = 0.05  # a tracked beat this near to a strike means that strike
_STEADY_REACH_S = 0.045


def beats_at_tempo(evidence: BeatEvidence, tempo_bpm: float) -> Times | None:
    """Even beats over the whole take, if its strikes keep to a subdivision of exactly this tempo."""
    beat_s, strikes_s = 60 / tempo_bpm, evidence.strikes_s
    parts = max(_SUBDIVISIONS, key=lambda parts: abs(_resultant(strikes_s, beat_s / parts)) - _FINER_COST * parts)
    part_s = beat_s / parts
    origin_s = np.angle(_resultant(strikes_s, part_s)) / (2 * np.pi) * part_s
    errors_s = (strikes_s - origin_s + part_s / 2) % part_s - part_s / 2
    if np.mean(abs(errors_s) <= min(_IN_TIME_S, part_s / 5)) < _IN_TIME_SHARE:
        return None
    origin_s += np.median(errors_s)
    origin_s += round((strikes_s[0] - origin_s) / part_s) * part_s
    even_s = origin_s + beat_s * np.arange(max((evidence.end_s - origin_s) // beat_s + 1, 2))
    phases: list[Times] = [even_s - part * part_s for part in range(parts)]
    return max(phases, key=lambda beats_s: _weight(evidence, beats_s)) if parts > 1 else phases[0]


def settled(beats_s: Times, strikes_s: Times, tempo_bpm: float | None = None) -> Times:
    """Tracked beats moved onto their strikes; or made even, if one tempo explains them all, the given one first."""
    reach_s = min(_STRIKE_REACH_S, np.diff(beats_s).min() / 4)
    struck = np.flatnonzero(near(beats_s, strikes_s, reach_s))
    beats_s = drawn_to(beats_s, strikes_s, reach_s)
    if len(struck) < 2:
        return beats_s
    counts = np.arange(len(beats_s))
    fitted_s = np.polyfit(struck, beats_s[struck], 1)[0]
    for beat_s in (60 / tempo_bpm, fitted_s) if tempo_bpm else (fitted_s,):
        even_s: Times = counts * beat_s + np.median(beats_s[struck] - struck * beat_s)
        errors_s = abs(even_s - beats_s)[struck]
        if np.mean(errors_s <= _STEADY_REACH_S) >= _IN_TIME_SHARE and errors_s.max() < beat_s / 4:
            return even_s
    inner = slice(struck[0], struck[-1])
    beats_s[inner] = drawn_to(beats_s[inner], np.interp(counts[inner], struck, beats_s[struck]), reach_s)
    return beats_s


def _resultant(times_s: Times, period_s: float) -> complex:
    """The mean of the times as points on a circle of this period: of length 1 if they all coincide."""
    return complex(np.exp(2j * np.pi * times_s / period_s).mean())


def _weight(evidence: BeatEvidence, beats_s: Times) -> float:
    """How much speaks for these beats: the network, the chord changes, and most of all the first strike."""
    weight = chance_at(evidence.salience.beat, beats_s).sum() + near(evidence.changes_s, beats_s).sum()
    return float(weight) * (
        opening_odds(beats_s[-1] - beats_s[0]) if near(evidence.strikes_s[:1], beats_s).all() else 1
    )
