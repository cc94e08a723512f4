"""Excerpts to learn from, each changed in tempo, pitch and tone colour, and some with a voice that keeps no time."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from chordd.symbolic.mel import MEL_BANDS, Mel
from chordd.symbolic.neural.layers import Floats
from chordd.symbolic.rhythm.evidence.beat_evidence import nearest
from chordd.symbolic.rhythm.evidence.cues import FRAME_RATE_HZ, Times
from chordd.symbolic.rhythm.evidence.mel_cues import mel_cues
from training.pulse.music import Marked

_FRAMES = 18 * round(FRAME_RATE_HZ)
_TEMPOS_BPM = (40, 215)  # no excerpt is stretched beyond these
_BANDS = np.arange(MEL_BANDS)


class Example(NamedTuple):
    cues: Floats  # (steps, MEL_CUES)
    beats: Floats  # (frames, 2): near a beat, near a downbeat
    tempos_bpm: Floats  # (steps,)
    known: Floats  # (frames, 2): 1 where `beats` holds


def drawn(sources: Sequence[Marked], rng: Generator) -> Iterator[Marked]:
    """A long piece comes up more often than a short one, but not in proportion."""
    odds = np.array([each.beats_s[-1] - each.beats_s[0] for each in sources]).clip(0, 240) ** 0.7
    while True:
        yield from (sources[index] for index in rng.choice(len(sources), 1000, p=odds / odds.sum()))


def example(source: Marked, voices: Mel, stretch: tuple[float, float], rng: Generator) -> Example:
    """`stretch` is the mean and spread of the log ratio of the new tempo to the old."""
    places = _places(source, stretch, rng)
    levels = _coloured(_between_frames(source.mel, places), rng)
    only_talk = rng.random() < 0.025
    if only_talk:
        levels = np.float32(rng.uniform(40, 95)) + 3 * rng.standard_normal(levels.shape, np.float32)
    if only_talk or rng.random() < 0.35:
        spoken = _between_frames(voices, rng.uniform(0, len(voices)) + np.arange(_FRAMES) * rng.uniform(0.25, 1.1))
        spoken = _coloured(spoken, rng)
        over_db = rng.uniform(-10, 40) if only_talk else rng.uniform(-16, 2)
        spoken += np.float32(levels[::9].max(axis=1).mean() - spoken[::9].max(axis=1).mean() + over_db)
        levels = np.maximum(levels, spoken) + np.maximum(3 - abs(levels - spoken) / 3, 0)  # about their summed power
    times_s, frames = places / FRAME_RATE_HZ, np.arange(_FRAMES, dtype=float)
    beat_s = source.beats_s[1] - source.beats_s[0]
    within = (times_s > source.beats_s[0] - beat_s / 2) & (times_s < source.beats_s[-1] + beat_s / 2)
    marks = (source.beats_s, source.beats_s[:0] if source.downbeats_s is None else source.downbeats_s)
    away = np.stack(
        [abs(nearest(frames, np.interp(each, times_s, frames, -9, _FRAMES + 9)) - frames) for each in marks]
    )
    tempos_bpm = np.interp(times_s, source.beats_s[1:], 60 / np.diff(source.beats_s)) * np.gradient(places)
    known = np.stack((within, within & (source.downbeats_s is not None)), axis=1)
    arrays = mel_cues(levels), np.clip((2.5 - away.T) / 1.5, 0, 1 - only_talk), tempos_bpm[::2], known
    return Example(*(np.asarray(each, np.float32) for each in arrays))


def _places(source: Marked, stretch: tuple[float, float], rng: Generator) -> Times:
    """The frames of the source that the excerpt's frames stand at. The tempo drifts, as a drummer's does."""
    tempo_bpm = 60 / np.median(np.diff(source.beats_s))
    speed = np.clip(np.exp(rng.normal(*stretch)), *np.divide(_TEMPOS_BPM, tempo_bpm))
    drift = np.cumsum(rng.normal(0, rng.choice((0, 0.004, 0.01, 0.025)), 19))
    sway = rng.normal(0, rng.choice((0, 0.02, 0.05)), 91)
    speeds = sum(np.interp(np.linspace(0, 1, _FRAMES), np.linspace(0, 1, len(k)), k) for k in (drift, sway))
    places: Times = np.cumsum(speed * np.exp(speeds - np.mean(speeds)))
    first, last = max(source.beats_s[0] * FRAME_RATE_HZ, 0), min(source.beats_s[-1] * FRAME_RATE_HZ, len(source.mel))
    return places + max(first - 50 + rng.uniform(-0.05, 1) * max(last - first + 50 - places[-1], 0), 0)


def _between_frames(mel: Mel, places: Times) -> Floats:
    frames = places.astype(int)
    early, late = (mel[(frames + step) % len(mel)].astype(np.float32) for step in (0, 1))
    return np.asarray(early + (late - early) * (places - frames).astype(np.float32)[:, None])


def _coloured(levels: Floats, rng: Generator) -> Floats:
    """Another pitch, another equaliser, another dynamic range, and perhaps a poor microphone or a lost band."""
    places = np.clip((_BANDS + 2) * np.exp(rng.normal(0, 0.09)) - 2, 0, MEL_BANDS - 1)
    levels = levels @ np.maximum(1 - abs(_BANDS[:, None] - places), 0).astype(np.float32)
    gains_db = np.interp(_BANDS, np.linspace(0, MEL_BANDS, 7), rng.normal(0, 5, 7))
    gains_db -= rng.choice((0, 0, 0, 0, 5)) * np.maximum(rng.integers(2, 9) - _BANDS, 0)
    gains_db -= rng.choice((0, 0, 0, 2, 8)) * np.maximum(_BANDS - rng.integers(35, 62), 0)
    gains_db -= rng.choice((0, 0, 50)) * (abs(_BANDS - rng.integers(MEL_BANDS)) < rng.integers(1, 7))
    loudest = levels.max()
    levels = (levels - loudest) * np.float32(np.exp(rng.normal(0, 0.13))) + (gains_db + 110).astype(np.float32)
    if rng.random() < 0.3:  # a longer ring
        fall_db = np.arange(len(levels), dtype=np.float32)[:, None] * np.float32(rng.uniform(0.4, 2))
        levels = np.maximum(levels, np.maximum.accumulate(levels + fall_db) - fall_db - np.float32(rng.uniform(3, 12)))
    return np.asarray(levels)
