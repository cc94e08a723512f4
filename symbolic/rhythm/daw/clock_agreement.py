"""Whether the chords of a run keep to the DAW's beats, and where they part from them. Scores are log odds.

A clock can be wrong, as when it keeps the first tempo of a project, and a player can ignore it. But chords that are
pushed, late or loose still belong to the DAW's bars, so every doubt goes to the DAW.
"""

from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from chordd.symbolic.rhythm.daw.runs import Run
from chordd.symbolic.rhythm.evidence.beat_evidence import ON_THE_BEAT_S, BeatEvidence
from chordd.symbolic.rhythm.evidence.cues import Times

# Where in a beat chords change, and how often. The rest fall anywhere.
_PLACES = {0.0: 0.62, 1 / 2: 0.14, 2 / 3: 0.05, 3 / 4: 0.04, 1 / 4: 0.01, 1 / 3: 0.01}
_SPREAD_S = 0.035
_OWN_PULSE_GAIN = 2.5  # of a chord that is as long as its neighbour, in a length that the DAW's beats do not give
_PARTING_COST = 5.5  # two such chords off the beat outweigh it
_SAME_LENGTH_S, _SAME_LENGTH_SHARE = 0.015, 0.005
_WHOLE_BEATS = 0.06
_SHORTEST_PARTING_BEATS = 7.0  # anything shorter is a figure, such as a triplet of half notes
_LEAST_OFF_THE_BEAT = 0.4  # share of the chords
# Mean resultants that show a tie to the DAW after all: of a constant delay, of loose hands, and of the other notes.
_DELAYED, _LOOSE, _STRIKES_LOCKED = 0.9, 0.6, 0.5
_ENOUGH_STRIKES = 16


def parting_s(run: Run, evidence: BeatEvidence) -> float | None:
    """The last chord change that the DAW's beats explain, or the run's first. None if they hold to the end.

    The run counts beats, and `evidence` is of it alone. A free passage after which the player rejoins is no parting.
    """
    changes_s = evidence.new_roots_s
    if len(changes_s) < 3:
        return None
    beats = run.position(changes_s)
    beat_s = (changes_s[-1] - changes_s[0]) / max(beats[-1] - beats[0], 1e-3)
    lengths = np.diff(beats)
    steady = np.append(False, _like_a_neighbour(np.diff(changes_s)))
    usual = np.append(True, (abs(lengths - lengths.round()) < _WHOLE_BEATS) | (abs(lengths - 1.5) < _WHOLE_BEATS))
    parted = _parted(_OWN_PULSE_GAIN * (steady & ~usual) - _place_scores(beats, _SPREAD_S / beat_s))
    for is_parted, group in groupby(range(len(parted)), parted.__getitem__):
        own = list(group)
        before = max(own[0] - 1, 0)
        if not is_parted or beats[own[-1]] - beats[before] < _SHORTEST_PARTING_BEATS:
            continue
        strikes = run.position(evidence.between(changes_s[own[0]], changes_s[own[-1]]).strikes_s)
        off = abs(beats[own] - beats[own].round()) * beat_s > ON_THE_BEAT_S
        locked = max(_resultant(strikes, 0.5), _resultant(strikes, 0.25)) > _STRIKES_LOCKED
        tied = _resultant(beats[own], 1) > _DELAYED or (locked and len(strikes) >= max(_ENOUGH_STRIKES, 2 * len(own)))
        if steady[own].mean() < 0.5:
            tied |= own[-1] < len(parted) - 1 or max(_resultant(beats[own], bar) for bar in (2, 3, 4)) > _LOOSE
        if off.mean() >= _LEAST_OFF_THE_BEAT and not tied:
            return float(changes_s[before])
    return None


def _place_scores(beats: Times, spread: float) -> NDArray[np.float64]:
    """How much likelier each place is under the DAW's beats than by chance."""
    errors = (beats[:, None] - np.array(list(_PLACES)) + 0.5) % 1 - 0.5
    densities = np.exp(-0.5 * (errors / spread) ** 2) / (spread * np.sqrt(2 * np.pi))
    scores: NDArray[np.float64] = np.log(densities @ np.array(list(_PLACES.values())) + 1 - sum(_PLACES.values()))
    return scores


def _like_a_neighbour(lengths_s: Times) -> NDArray[np.bool_]:
    """Which lengths equal the one before or after, or its half or double."""
    errors_s = abs(lengths_s[1:, None] - lengths_s[:-1, None] * (0.5, 1, 2)).min(axis=1)
    alike = errors_s < _SAME_LENGTH_S + _SAME_LENGTH_SHARE * lengths_s[1:]
    either: NDArray[np.bool_] = np.append(alike, False) | np.append(False, alike)
    return either


def _parted(gains: NDArray[np.float64]) -> list[bool]:
    """The best path through two states, where each step gains so much by being parted."""
    leads = []  # of the best path that is parted at each step, over the best that is not
    lead = -_PARTING_COST
    for gain in gains.tolist():
        lead = min(max(lead, -_PARTING_COST), _PARTING_COST) + gain
        leads.append(lead)
    path = [lead > 0]
    for lead in leads[-2::-1]:
        path.append(lead > 0 if abs(lead) > _PARTING_COST else path[-1])
    return path[::-1]


def _resultant(beats: Times, period: float) -> float:
    return float(abs(np.exp(2j * np.pi * beats / period).mean()))
