"""The accents of notes played on sampled instruments, with scrapes, drums, a room and noise."""

from pathlib import Path

import numpy as np
import soundfile
import soxr
from numpy.random import Generator
from scipy.signal import fftconvolve

from chordd.analysis.engine import Samples
from chordd.analysis.onsets import AccentTracker, accents_in
from chordd.symbolic.midi.drums import KICKS, SNARES
from chordd.symbolic.rhythm.evidence.cues import NoteTable, Times
from chordd.symbolic.take import Accents

_RATE_HZ = 11025
_LONGEST_S = 3.0
_PITCHES = range(24, 100)

Instrument = dict[int, Samples]


def read_instruments(folder: Path) -> list[Instrument]:
    """Every guitar and piano, with each pitch made from the nearest sample."""
    instruments = []
    for path in sorted((*folder.glob("guitar*"), *folder.glob("piano*"))):
        files = {int(file.name[:3]): file for file in sorted(path.glob("*.ogg"))}
        sounds = {
            pitch: soundfile.read(file, 200_000, dtype="float32", always_2d=True) for pitch, file in files.items()
        }
        instrument = {}
        for pitch in _PITCHES:
            _, nearest = min((abs(own - pitch), own) for own in sounds)
            samples, rate_hz = sounds[nearest]
            note = soxr.resample(samples.mean(axis=1), rate_hz * 2 ** ((pitch - nearest) / 12), _RATE_HZ, "LQ")
            note /= abs(note).max()
            instrument[pitch] = note[np.argmax(abs(note) > 0.03) :][: int(_LONGEST_S * _RATE_HZ)]
        instruments.append(instrument)
    return instruments


def accents_of(notes: NoteTable, beats_s: Times, end_s: float, instrument: Instrument, rng: Generator) -> Accents:
    sound = np.zeros(int((end_s + _LONGEST_S + 1) * _RATE_HZ), np.float32)
    fade = np.linspace(1, 0, int(rng.uniform(0.02, 0.15) * _RATE_HZ), dtype=np.float32)
    attack = np.linspace(0, 1, int(rng.choice((0.001, 0.001, 0.01, 0.06)) * _RATE_HZ), dtype=np.float32)
    for onset_s, _, stop_s, pitch, velocity, _, drum in notes.tolist():
        if drum:
            note = _drum(int(pitch), rng)
        else:
            whole = instrument[min(max(int(pitch), _PITCHES[0]), _PITCHES[-1])]
            note = whole[: int(max(stop_s - onset_s, 0.05) * _RATE_HZ) + len(fade)].copy()
            note[-len(fade) :] *= fade[-len(note) :]
            note[: len(attack)] *= attack[: len(note)]
        _add(sound, onset_s, note * (velocity / 100) ** 2)
    if rng.random() < 0.4:  # a strumming hand also hits muted strings
        share, level = rng.uniform(0.1, 0.6), rng.uniform(0.1, 0.8)
        for time_s in np.interp(np.arange(0, len(beats_s) - 1, 0.5), np.arange(len(beats_s)), beats_s):
            if 0 <= time_s < end_s and rng.random() < share:
                _add(sound, time_s, level * _noise(0.012, rng))
    room = _noise(rng.uniform(0.03, 0.25), rng) * rng.uniform(0, 0.03)
    room[0] = 1
    heard = fftconvolve(sound[: int(end_s * _RATE_HZ)], room)
    heard = heard / (heard.std() + 1e-9) + rng.standard_normal(len(heard), np.float32) * 10 ** rng.uniform(-3, -1.3)
    return accents_in(AccentTracker(_RATE_HZ).feed((0.05 * heard).astype(np.float32)))


def _add(sound: Samples, time_s: float, note: Samples) -> None:
    start = int(time_s * _RATE_HZ)
    sound[start : start + len(note)] += note[: len(sound) - start]


def _noise(decay_s: float, rng: Generator) -> Samples:
    envelope = np.exp(-np.linspace(0, 5, int(5 * decay_s * _RATE_HZ), dtype=np.float32))
    return (envelope * rng.standard_normal(len(envelope), np.float32)).astype(np.float32)


def _drum(pitch: int, rng: Generator) -> Samples:
    if pitch in KICKS:
        time_s = np.arange(0, 0.2, 1 / _RATE_HZ)
        return (1.5 * np.sin(2 * np.pi * 65 * time_s) * np.exp(-time_s / 0.04)).astype(np.float32)
    return _noise(0.03, rng) * np.float32(0.6) if pitch in SNARES else np.diff(_noise(0.012, rng)) * np.float32(0.2)
