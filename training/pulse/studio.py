"""Notes become a record: FluidSynth plays them on instruments drawn by lot, and a made-up voice sings the tune."""

import ctypes
import ctypes.util
from pathlib import Path

import numpy as np
import soxr
from numpy.random import Generator
from scipy import signal

from chordd.analysis.engine import Samples
from chordd.analysis.learned.spectrum import RATE_HZ
from chordd.symbolic.rhythm.evidence.cues import CHANNEL, DRUM, END, ONSET, PITCH, VELOCITY, NoteTable
from training.audio.studio import record
from training.data import need_program
from training.pulse.band import BASS_CHANNEL, TUNE_CHANNEL
from training.run import Run

_FONTS = {"fluid-soundfont-gm": "FluidR3_GM", "timgm6mb-soundfont": "TimGM6mb", "csound-soundfont": "sf_GMbank"}
_DRUM_FONTS = {"avldrums.lv2-soundfont": "*"}
_SYNTH_RATE_HZ = 16000
_DRUM_CHANNEL, _DRUM_BANK = 0, 128
_KITS = (0, 0, 8, 16, 24, 25, 32, 40)
# General MIDI programs, from 0.
_BASSES = (32, 32, 33, 33, 34, 35, 36, 38, 39)
_STRUCK = (0, 0, 0, 1, 2, 4, 5, 24, 24, 25, 25, 25, 26, 27, 27, 28)
_ANY = (*_STRUCK, 7, 11, 16, 17, 18, 21, 29, 29, 30, 30, 46, 48, 48, 49, 50, 52, 61, 62, 81, 89, 90, 105)
_LEADS = (22, 26, 29, 40, 53, 54, 56, 65, 66, 71, 73, 80)


class Studio:
    def __init__(self, run: Run) -> None:
        need_program("fluidsynth", "fluidsynth")
        self._fluid = fluid = ctypes.CDLL(ctypes.util.find_library("fluidsynth"))
        fluid.new_fluid_settings.restype = fluid.new_fluid_synth.restype = ctypes.c_void_p
        settings = ctypes.c_void_p(fluid.new_fluid_settings())
        fluid.fluid_settings_setnum(settings, b"synth.sample-rate", ctypes.c_double(_SYNTH_RATE_HZ))
        for name, value in ((b"reverb.active", 0), (b"chorus.active", 0), (b"polyphony", 64), (b"midi-channels", 32)):
            fluid.fluid_settings_setint(settings, b"synth." + name, value)
        self._synth = ctypes.c_void_p(fluid.new_fluid_synth(settings))
        self._fonts, self._drum_fonts = (
            [self._load(path) for package, stem in fonts.items() for path in _font_files(run.debian(package), stem)]
            for fonts in (_FONTS, _DRUM_FONTS)
        )

    def recording(self, notes: NoteTable, length_s: float, rng: Generator) -> Samples:
        """Mono, at the default engine's rate."""
        sung = (notes[:, CHANNEL] == TUNE_CHANNEL) & (rng.random() < 0.75)
        sound = soxr.resample(self._played(notes[~sung], length_s, rng), _SYNTH_RATE_HZ, RATE_HZ, "LQ")
        sound = sound / (sound.std() + 1e-9) + rng.standard_normal(len(sound), np.float32) * np.float32(1e-4)
        if sung.any():
            sound += np.float32(10 ** rng.uniform(-0.75, 0.1)) * voice(notes[sung], len(sound), rng)
        return record(sound, rng, produced=bool(notes[:, DRUM].any()) or rng.random() < 0.5)

    def _load(self, path: Path) -> int:
        return int(self._fluid.fluid_synth_sfload(self._synth, bytes(path), 0))

    def _played(self, notes: NoteTable, length_s: float, rng: Generator) -> Samples:
        fluid, synth = self._fluid, self._synth
        channels = np.where(notes[:, DRUM] > 0, _DRUM_CHANNEL, notes[:, CHANNEL]).astype(int)
        fluid.fluid_synth_all_sounds_off(synth, -1)
        self._cast(notes, channels, rng)
        times_s = np.concatenate((np.maximum(notes[:, END] - 0.004, notes[:, ONSET] + 0.03), notes[:, ONSET]))
        events = np.tile(np.stack((channels, notes[:, PITCH], notes[:, VELOCITY]), axis=1).astype(int), (2, 1))
        events[: len(notes), 2] = 0
        order, sides = np.argsort(times_s), np.zeros((2, int(length_s * _SYNTH_RATE_HZ)), np.float32)
        left, right = (ctypes.c_void_p(side.ctypes.data) for side in sides)
        done, samples = 0, (times_s[order] * _SYNTH_RATE_HZ).astype(int).clip(0, sides.shape[1])
        for sample, event in zip(
            [*samples.tolist(), sides.shape[1]], [*events[order].tolist(), (0, 0, 0)], strict=True
        ):
            if sample > done:
                fluid.fluid_synth_write_float(synth, sample - done, left, done, 1, right, done, 1)
                done = sample
            fluid.fluid_synth_noteon(synth, *event)
        return np.asarray(sides.sum(axis=0))

    def _cast(self, notes: NoteTable, channels: np.ndarray, rng: Generator) -> None:
        """The strings of a guitar, or the voices of a score, share an instrument."""
        shared = rng.choice(self._fonts), 0, rng.choice(_STRUCK if rng.random() < 0.65 else _ANY)
        has_drums = bool(notes[:, DRUM].any())
        for channel in np.unique(channels).tolist():
            font, volume = rng.choice(self._fonts), int(rng.integers(60, 105))
            if channel == _DRUM_CHANNEL:
                choice, volume = (font, _DRUM_BANK, rng.choice(_KITS)), int(rng.integers(70, 128))
                choice = (rng.choice(self._drum_fonts), 0, 0) if rng.random() < 0.35 else choice
            elif channel == BASS_CHANNEL or (has_drums and notes[channels == channel, PITCH].mean() < 46):
                choice = font, 0, rng.choice(_BASSES)
            elif channel >= TUNE_CHANNEL or has_drums:
                choice = font, 0, rng.choice(_LEADS if channel == TUNE_CHANNEL else _ANY)
            else:
                choice, volume = shared, 90
            if self._fluid.fluid_synth_program_select(self._synth, channel, *map(int, choice)):
                self._fluid.fluid_synth_program_select(self._synth, channel, self._fonts[0], int(choice[1]), 0)
            self._fluid.fluid_synth_cc(self._synth, channel, 7, volume)


def _font_files(package: Path, stem: str) -> list[Path]:
    return sorted(path for path in package.rglob(f"{stem}.sf2") if not path.is_symlink())


def voice(notes: NoteTable, length: int, rng: Generator) -> Samples:
    """A singer who slides, wavers and is loose in time: a buzz through a vowel for each note, after a consonant."""
    sound = np.zeros(length + 6 * RATE_HZ, np.float32)
    shift = rng.choice((-12, -12, 0)) - 12 * (np.median(notes[:, PITCH]) > 76)
    looseness_s, vibrato, before = rng.uniform(0.01, 0.045), rng.uniform(0, 0.5), notes[0, PITCH]
    for onset_s, end_s, pitch in notes[:, (ONSET, END, PITCH)].tolist():
        t = np.arange(int(min(max(end_s - onset_s, 0.1), 4) * RATE_HZ), dtype=np.float32) / RATE_HZ
        course = (before - pitch) * np.exp(-t / 0.03) + vibrato * np.sin(35 * t) * np.minimum(3 * t, 1)
        tone = np.cumsum(440 * 2 ** ((pitch + shift + course - 69) / 12) / RATE_HZ) % 1 - 0.5
        for formant_hz in rng.uniform((280, 900, 2400), (850, 2300, 3300)):
            tone = tone + 4 * signal.lfilter(*signal.iirpeak(formant_hz, 6, RATE_HZ), tone)
        tone *= np.minimum(np.minimum(t / rng.uniform(0.01, 0.08), (t[-1] - t) / 0.04), 1) / tone.std()
        hiss = np.diff(rng.standard_normal(rng.integers(100, 900))) * rng.choice((0, 0.1, 0.4))
        syllable = np.concatenate((hiss, tone)) * 10 ** rng.normal(0, 0.12)
        start = max(int((onset_s + rng.normal(0.01, looseness_s)) * RATE_HZ) - len(hiss), 0)
        sound[start : start + len(syllable)] += syllable
        before = pitch
    return sound[:length]
