"""Which beats begin a bar, and in which metre. Scores are log odds; the weights were chosen on development data."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chordd.symbolic.rhythm.evidence.beat_evidence import BeatEvidence, chance_at, near
from chordd.symbolic.rhythm.evidence.cues import Times
from chordd.symbolic.rhythm.evidence.harmonic_rhythm import bar_line_odds
from chordd.symbolic.rhythm.grid import Meter

# What speaks against each metre before a note is heard. 2/4 sounds like 4/4, so it has to be asked for.
SIMPLE_METERS = {Meter(4, 4): 0.0, Meter(3, 4): 3.0, Meter(5, 4): 5.0}
COMPOUND_METERS = {Meter(12, 8): 0.0, Meter(6, 8): 0.0, Meter(9, 8): 6.0}

_CHANGE_GAIN = 1.0
_HARMONY_WEIGHT = 0.2
_OPENING_GAIN = 3.0  # more pieces begin on a downbeat than with a pickup
_OPENING_PER_BEAT, _SONG_BEATS = 0.02, 400  # a slight leaning of the network's adds up over a song, and must not win
_BLOCK_CHORD_GAIN = 3.0
ODD_BAR_COST = 12.0
HEARD_ODD_BAR_COST = 25.0  # where the network speaks, whose mistakes last for bars on end
_PLAIN_DOWNBEAT = 0.7  # chance; all above it count alike, so that the opening decides between them
_DOUBT = 0.03  # keeps the network from ever being certain


class Barring(NamedTuple):
    score: float
    downbeats: list[int]  # indexes of beats: the first is 0 or less, and the last begins the last bar


def downbeat_gains(evidence: BeatEvidence, beats_s: Times) -> NDArray[np.float64]:
    """For each beat, how much better it is to begin a bar there than not to."""
    chance, opening = chance_at(evidence.salience.downbeat, beats_s), near(beats_s, evidence.strikes_s[:1])
    if evidence.hears_mel:  # that network hears no chords
        gains = log_odds(chance) + _HARMONY_WEIGHT * bar_line_odds(evidence.reading, beats_s)
        gains -= gains.mean()
    else:
        gains = log_odds(np.minimum(chance, _PLAIN_DOWNBEAT)) + _CHANGE_GAIN * near(beats_s, evidence.new_roots_s)
        gains[opening] += _OPENING_PER_BEAT * min(len(beats_s), _SONG_BEATS)
    gains[opening] += _OPENING_GAIN
    return gains


def log_odds(chances: NDArray[np.floating]) -> NDArray[np.float64]:
    return np.log((chances + _DOUBT) / (1 - chances + _DOUBT), dtype=np.float64)


def block_chord_gains(beats_s: Times, strikes_s: Times, expected: float = 1.0) -> NDArray[np.float64]:
    """The same where only the chords speak: a bar begins with one, and most of all with the first.

    `expected` is the share of bars that should. At 1 a bar can only lose, so short bars gain nothing by their number.
    """
    gains = _BLOCK_CHORD_GAIN * (near(beats_s, strikes_s) - expected)
    gains[near(beats_s, strikes_s[:1])] += _OPENING_GAIN
    return gains


def best_barring(gains: Sequence[float], bar_beats: int, odd_bar_cost: float = ODD_BAR_COST) -> Barring:
    """Bars of this length, with an odd one only where the music insists."""
    odd_lengths = [length for length in range(2, bar_beats + 2) if length != bar_beats]
    options = [(bar_beats, 0.0), *((length, odd_bar_cost) for length in odd_lengths)]
    totals: list[float] = []
    before: list[int] = []
    for beat, gain in enumerate(gains):
        total, previous = (0.0 if beat < bar_beats else -np.inf), beat - bar_beats
        for length, cost in options:
            if length <= beat and totals[beat - length] - cost > total:
                total, previous = totals[beat - length] - cost, beat - length
        totals.append(total + gain)
        before.append(previous)
    downbeats = [max(range(max(len(gains) - bar_beats, 0), len(gains)), key=totals.__getitem__)]
    while downbeats[-1] > 0:
        downbeats.append(before[downbeats[-1]])
    return Barring(totals[downbeats[0]], downbeats[::-1])


def divides_in_three(beats_s: Times, strikes_s: Times) -> bool:
    """Whether strikes fall on both thirds of the beat. Swing has only the second, and is written in 4/4."""
    places = np.interp(strikes_s, beats_s, np.arange(len(beats_s))) % 1
    first, half, second = (np.sum(abs(places - place) < 0.055) for place in (1 / 3, 1 / 2, 2 / 3))
    return bool(min(first, second) > max(1.5 * half, 0.25 * len(beats_s)))
