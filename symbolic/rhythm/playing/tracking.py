"""Beats through a stretch of playing: first the course of the tempo, then the best chain of beats along it.

The chain is Ellis's dynamic programme, with a period that moves. The weights were chosen on development data.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from chordd.symbolic.decoding.path import best_path
from chordd.symbolic.neural.layers import Floats
from chordd.symbolic.rhythm.evidence.cues import FRAME_RATE_HZ, Times
from chordd.symbolic.rhythm.evidence.network import TEMPOS_BPM, Salience

_HOP_FRAMES = 50  # the tempo is judged once a second
_WINDOW_FRAMES = 400
_WINDOWS_AT_ONCE = 512  # bounds memory
_FAINT = 0.5  # a window with no more energy than this says little
_STEPS_PER_OCTAVE = 48
_FREE_RANGE_BPM = (42.0, 215.0)
_HINT_REACH_OCTAVES = 0.35  # short of 3 against 4

# Scores of a tempo, for each second.
_REPETITION_WEIGHT = 4.0
_HINT_COST = 8.0  # per square octave from the hint
_LEANING_GAIN = 4.0
_DRIFT_COST = 30.0  # per octave
_JUMP_COST = 25.0

_TIGHTNESS = 30.0  # the cost of a beat's squared log ratio to the period, where a certain beat gains 1
_EVEN_PULL = 0.4  # what a beat gains by keeping to an even pulse
_EVEN_REACH = 0.04  # how far the period of that pulse may lie from the usual one
_EVEN_CONTRAST = 1.7  # its best phase against the mean of all
LONGEST_SONG_S = 900.0  # a longer stretch is not one song
_OPENING_ODDS = 3.0
_SHORT_STRETCH_S = 50.0
_INTERVALS = (0.6, 1.6)  # the shortest and longest beat, in periods


def tempo_course(
    salience: Salience, start_s: float, end_s: float, hint_bpm: float | None = None, leaning_bpm: float | None = None
) -> NDArray[np.float64]:
    """The tempo in each second of the stretch. It stays near a hint, and only favours a leaning."""
    low, high = np.log2(hint_bpm) + np.array((-1, 1)) * _HINT_REACH_OCTAVES if hint_bpm else np.log2(_FREE_RANGE_BPM)
    octaves = np.arange(low, high, 1 / _STEPS_PER_OCTAVE)
    first, last = frames_of(start_s, end_s)
    scores = _repetition(salience.beat[first:last], 60 * FRAME_RATE_HZ / 2**octaves)
    scores *= _REPETITION_WEIGHT  # in place: for a day they take 40 MB
    if hint_bpm:
        scores -= _HINT_COST * (octaves - np.log2(hint_bpm)) ** 2
    else:
        steps = salience.tempo[first // _HOP_FRAMES :][: len(scores)]
        spread = np.array([np.interp(octaves, np.log2(TEMPOS_BPM), row) for row in np.eye(len(TEMPOS_BPM))])
        for start in range(0, len(steps), _WINDOWS_AT_ONCE):
            some = steps[start : start + _WINDOWS_AT_ONCE]
            scores[start : start + len(some)] += np.log(some @ spread + 0.01)
    if leaning_bpm:
        scores += _LEANING_GAIN * (abs(octaves - np.log2(leaning_bpm)) < 0.1)
    costs = np.minimum(_DRIFT_COST * abs(octaves[:, None] - octaves), _JUMP_COST)
    course: NDArray[np.float64] = 2 ** octaves[best_path(scores, costs)]
    return course


def in_one_octave(course_bpm: NDArray[np.float64]) -> NDArray[np.float64]:
    """A passage at half or double the usual tempo is counted like the rest."""
    octaves = np.log2(course_bpm / np.sort(course_bpm)[len(course_bpm) // 2])
    folded: NDArray[np.float64] = course_bpm / 2 ** np.where(abs(octaves - octaves.round()) < 0.1, octaves.round(), 0)
    return folded


def chain_of_beats(salience: Salience, start_s: float, end_s: float, course_bpm: NDArray[np.float64]) -> Times:
    """At least two beats, from about the start of the stretch to about its end."""
    first, last = frames_of(start_s, end_s)
    periods = (60 * FRAME_RATE_HZ / course_bpm).tolist()
    lead = int(_INTERVALS[1] * max(periods)) + 1
    chances = salience.beat[first:last]
    totals = np.pad(even_pulse(chances, float(np.median(periods)), start_s * FRAME_RATE_HZ - first), (lead, 0))
    totals *= _EVEN_PULL
    totals[lead:] += chances
    steps_back = np.zeros(len(totals), np.int16)
    choices = {period: _intervals(period) for period in set(periods)}
    frame = lead
    while frame < len(totals):
        # No beat can follow another within a block as short as the shortest interval, so a block goes at once.
        intervals, costs = choices[periods[(frame - lead) // _HOP_FRAMES]]
        block = slice(frame, min(frame + intervals[0], len(totals)))
        options = totals[np.arange(block.start, block.stop)[:, None] - intervals] - costs
        totals[block] += options.max(axis=1)
        steps_back[block] = intervals[options.argmax(axis=1)]
        frame = block.stop
    ending = min(round(periods[-1]), len(chances))
    chain = [len(totals) - ending + int(totals[-ending:].argmax())]
    while (before := chain[-1] - int(steps_back[chain[-1]])) >= lead or len(chain) < 2:
        chain.append(before)
    return np.array([(frame - lead + first) / FRAME_RATE_HZ for frame in reversed(chain)])


def opening_odds(length_s: float) -> float:
    """How much likelier a pulse is if it holds the first strike. The longer the playing, the less one strike says."""
    return 1 + (_OPENING_ODDS - 1) * _SHORT_STRETCH_S / max(length_s, _SHORT_STRETCH_S)


def frames_of(start_s: float, end_s: float) -> tuple[int, int]:
    return max(int(start_s * FRAME_RATE_HZ) - 2, 0), int(end_s * FRAME_RATE_HZ) + 2


def _intervals(period: float) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    intervals = np.arange(max(round(_INTERVALS[0] * period), 1), int(_INTERVALS[1] * period) + 1)
    return intervals, _TIGHTNESS * np.log(intervals / period) ** 2


def even_pulse(chances: Floats, period: float, opening: float) -> NDArray[np.float64]:
    """1 on the beats of the one tempo near this period that runs through the stretch; 0 throughout if none does.

    Syncopated playing fits two phases nearly alike. Then the one that holds the opening frame is meant.
    """
    if len(chances) > LONGEST_SONG_S * FRAME_RATE_HZ:
        return np.zeros(len(chances))
    size = 1 << (16 * len(chances)).bit_length()
    power = abs(np.fft.rfft(chances, size)) ** 2
    bins = np.arange(size / period / (1 + _EVEN_REACH), size / period * (1 + _EVEN_REACH), 0.25)
    period = size / bins[np.interp(bins * ((1,), (2,), (3,), (4,)), np.arange(len(power)), power).sum(axis=0).argmax()]
    turns = (np.arange(len(chances)) - opening) / period
    slots = round(period)
    slot = np.round(turns * slots).astype(int) % slots
    profile = np.bincount(slot, chances, slots) / np.maximum(np.bincount(slot, minlength=slots), 1)
    if profile.max() < _EVEN_CONTRAST * profile.mean():
        return np.zeros(len(chances))
    profile[[-1, 0, 1]] *= opening_odds(len(chances) / FRAME_RATE_HZ)
    frames_off = abs((turns - profile.argmax() / slots + 0.5) % 1 - 0.5) * period
    pulse: NDArray[np.float64] = np.clip(2 - frames_off / 1.5, 0, 1)
    return pulse


def _repetition(chances: Floats, periods: NDArray[np.float64]) -> Floats:
    """For each second and period, the autocorrelation at one and two periods. Shape (seconds, periods)."""
    windows = sliding_window_view(np.pad(chances, _WINDOW_FRAMES // 2), _WINDOW_FRAMES)[: len(chances) : _HOP_FRAMES]
    lags = np.arange(_WINDOW_FRAMES)[:, None]
    comb = sum(np.maximum(1 - abs(lags - multiple * periods), 0) for multiple in (1, 2)) / 2
    taper, scores = np.sqrt(np.hanning(_WINDOW_FRAMES)), np.empty((len(windows), len(periods)), np.float32)
    for start in range(0, len(windows), _WINDOWS_AT_ONCE):
        spectra = np.fft.rfft(windows[start : start + _WINDOWS_AT_ONCE] * taper, 2 * _WINDOW_FRAMES)
        correlation = np.fft.irfft(spectra.real**2 + spectra.imag**2)[:, :_WINDOW_FRAMES]
        scores[start : start + _WINDOWS_AT_ONCE] = correlation @ comb / (correlation[:, :1] + _FAINT)
    return scores
