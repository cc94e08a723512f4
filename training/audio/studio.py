"""From notes to a recording: playing the parts, then the room, the microphone and the noise."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy import fft

from chordd.analysis.engine import Samples
from chordd.analysis.learned.spectrum import RATE_HZ
from training.audio import effects
from training.audio.instruments import Instrument
from training.music.performance import Played

_SHORTEST_NOTE_SAMPLES = RATE_HZ // 3
_LONGEST_ROOM_S = 1.2


@dataclass(frozen=True)
class Part:
    notes: list[Played]
    instrument: Instrument
    level_db: float | None = 0.0  # of the part while it plays; None leaves it to the notes
    release_s: float = 0.03  # for a released note to fall to a third
    spread_cents: float = 4.0  # of each pitch from true
    channel_cents: float = 0.0  # of each string from true
    drive: float = 0.0
    echo: bool = False
    takes: int = 1  # how many different soundings each pitch has


def play(part: Part, length: int, tuning_cents: float, rng: Generator) -> Samples:
    sound = np.zeros(length, np.float32)
    fade = np.exp(-np.arange(int(6 * part.release_s * RATE_HZ), dtype=np.float32) / (part.release_s * RATE_HZ))
    pitch_cents, channel_cents = rng.normal(0, part.spread_cents, 128), rng.normal(0, part.channel_cents, 16)
    soundings: dict[tuple[int, int, int], list[tuple[int, int, int]]] = {}
    for note in part.notes:
        if 0 <= (start := int(note.onset_s * RATE_HZ)) < length:
            held = min(max(int((note.release_s - note.onset_s) * RATE_HZ), 1), length - start)
            key = (note.pitch, note.channel if part.channel_cents else 0, int(rng.integers(part.takes)))
            soundings.setdefault(key, []).append((start, held, note.velocity))
    for (pitch, channel, _), strokes in soundings.items():
        cents = tuning_cents + pitch_cents[pitch] + channel_cents[channel] + rng.normal(0, part.spread_cents / 2)
        longest = max(max(held for _, held, _ in strokes) + len(fade), _SHORTEST_NOTE_SAMPLES)
        tone = part.instrument(pitch + cents / 100, longest)
        for start, held, velocity in strokes:
            stroke = tone[: held + len(fade)] * np.float32((velocity / 80) ** 2)
            stroke[held:] *= fade
            sound[start : start + len(stroke)] += stroke[: length - start]
    if part.drive:
        sound = effects.amplified(sound / loudness(sound), part.drive, rng)
    if part.echo:
        sound = effects.echoed(sound, rng)
    return sound if part.level_db is None else sound * np.float32(10 ** (part.level_db / 20) / loudness(sound))


def record(sound: Samples, rng: Generator, *, produced: bool) -> Samples:
    """`produced` is for a mix or a line input, which is spared the worst rooms and microphones."""
    size = fft.next_fast_len(len(sound) + int(_LONGEST_ROOM_S * RATE_HZ), real=True)
    hz = fft.rfftfreq(size, 1 / RATE_HZ).astype(np.float32) + 1
    spectrum = fft.rfft(sound / loudness(sound), size) * _microphone(hz, rng, produced=produced)
    if rng.random() < (0.7 if produced else 0.85):
        spectrum *= fft.rfft(_room(rng, produced=produced), size)
    heard = fft.irfft(spectrum)[: len(sound)]
    heard /= loudness(heard)
    if rng.random() < (0.4 if produced else 0.2):
        heard = effects.compressed(heard, rng, quick=produced)
    if rng.random() < (0.2 if produced else 0.1):
        heard = np.clip(heard, -(ceiling := rng.uniform(1.5, 4)), ceiling)
    if rng.random() < (0.3 if produced else 0.9):
        heard += noise(len(sound), rng) * 10 ** (rng.triangular(-60, -40, -8) / 20)
    if rng.random() < 0.15:
        heard += hum(len(sound), rng) * 10 ** (rng.uniform(-50, -15) / 20)
    if rng.random() < 0.04:
        heard += talk(len(sound), rng) * 10 ** (rng.uniform(-30, -8) / 20)
    if rng.random() < (0.2 if produced else 0.04):
        heard = effects.through_mp3(heard, rng)
    return np.asarray(0.05 * heard, np.float32)


def noise(length: int, rng: Generator) -> Samples:
    """From white to brown, sometimes with the whine of a fan."""
    spectrum = rng.standard_normal(2 * (length // 2 + 1), np.float32).view(np.complex64)
    hz = fft.rfftfreq(length, 1 / RATE_HZ).astype(np.float32) + np.float32(rng.uniform(5, 80))
    spectrum *= hz ** np.float32(-rng.uniform(-0.1, 1.1)) * _ripple(hz, rng, 12, rng.uniform(0, 5))
    for _ in range(rng.choice((0, 0, 0, 1, 3))):
        spectrum[int(len(hz) * 10 ** rng.uniform(-2, -0.3))] *= rng.uniform(20, 150)
    sound = fft.irfft(spectrum, length)
    return np.asarray(sound / sound.std(), np.float32)


def hum(length: int, rng: Generator) -> Samples:
    """Mains at 50 or 60 Hz, from a pure hum to a buzz."""
    numbers, cycle = np.arange(1, rng.choice((2, 4, 6, 9, 16, 40, 70))), np.linspace(0, 2 * np.pi, 2048, endpoint=False)
    sizes = numbers ** -rng.uniform(0, 2) * 10 ** (rng.normal(0, rng.choice((0, 3, 8)), len(numbers)) / 20)
    sizes[rng.choice((1, 1, 0)) :: 2] *= rng.choice((1.0, 1.0, 0.3, 0.01))
    wave = sizes @ np.sin(np.outer(numbers, cycle) + rng.uniform(0, 2 * np.pi, (len(numbers), 1)))
    step = rng.choice((50, 60)) * rng.normal(1, 0.001) * len(cycle) / RATE_HZ
    return np.asarray((wave / wave.std())[(np.arange(length) * step).astype(np.intp) % len(cycle)], np.float32)


def talk(length: int, rng: Generator) -> Samples:
    """Something like speech: syllables of a buzz whose pitch never settles."""
    knots, samples = np.arange(0, length + RATE_HZ, RATE_HZ // 8), np.arange(length)
    hz = np.interp(samples, knots, rng.uniform(90, 240) * 2 ** rng.normal(0, rng.uniform(0.05, 0.2), len(knots)))
    syllables = np.interp(samples, knots, np.maximum(rng.normal(0.4, 1, len(knots)), 0))
    spectrum = fft.rfft(((np.cumsum(hz) / RATE_HZ % 1 - 0.5) * syllables).astype(np.float32))
    sound = fft.irfft(spectrum * _ripple(fft.rfftfreq(length, 1 / RATE_HZ), rng, 14, 6), length)
    return np.asarray(sound / sound.std(), np.float32)


def loudness(sound: Samples) -> np.float32:
    """The level of the louder moments."""
    blocks = sound[: len(sound) // 2048 * 2048].reshape(-1, 2048)
    power = np.einsum("ij,ij->i", blocks, blocks) / 2048
    return np.float32(np.sqrt(power[power >= 0.02 * power.max()].mean()) + 1e-9)


def _ripple(hz: Samples, rng: Generator, knots: int, depth_db: float) -> Samples:
    gains = 10 ** (rng.normal(0, depth_db, knots) / 20)
    return np.asarray(np.interp(hz, np.geomspace(40, RATE_HZ / 2, knots), gains), np.float32)


def _microphone(hz: Samples, rng: Generator, *, produced: bool) -> Samples:
    gains = _ripple(hz, rng, int(rng.integers(5, 25)), rng.uniform(0, 3 if produced else 6))
    if rng.random() < (0.15 if produced else 0.6):
        gains /= np.sqrt(1 + (np.float32(10 ** rng.uniform(1.7, 2.55)) / hz) ** int(rng.choice((2, 4, 8))))
    if rng.random() < 0.3:
        gains /= np.sqrt(1 + (hz / np.float32(10 ** rng.uniform(2.7, 3.6))) ** int(rng.choice((2, 4))))
    return gains


def _room(rng: Generator, *, produced: bool) -> Samples:
    """The direct sound, a few early reflections and a tail."""
    length = int(rng.triangular(0.05, 0.25, _LONGEST_ROOM_S) * RATE_HZ)
    response = rng.standard_normal(length) * 10 ** (-3 * np.arange(length) / length)
    response *= 10 ** (rng.uniform(-20, -5 if produced else 4) / 20) / np.linalg.norm(response)
    response[rng.integers(10, 300, 4)] += rng.normal(0, 0.1 if produced else 0.25, 4)
    response[0] = 1
    return response.astype(np.float32)
