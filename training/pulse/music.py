"""What the network hears in training: real records, made-up ones with true bars, and stray voices."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile
import soxr
from numpy.random import Generator
from scipy import fft

from chordd.analysis.engine import Samples
from chordd.analysis.learned.spectrum import RATE_HZ
from chordd.analysis.onsets import ACCENT_BANDS, AccentTracker
from chordd.analysis.sound.windows import windows_of
from chordd.symbolic.mel import Mel
from chordd.symbolic.neural.layers import Floats
from chordd.symbolic.rhythm.evidence.cues import Times
from training.pulse.band import covered
from training.pulse.studio import Studio
from training.pulse.teacher import Teacher
from training.records.music import RECORD_RATE_HZ, read_record, records
from training.rhythm.accompaniment import accompaniment
from training.rhythm.bands import at_a_fitting_tempo
from training.rhythm.examples import music_of, performed, varied
from training.rhythm.pieces import Piece
from training.run import Run

CHROMA_RATE_HZ = 25

_SHARES = {
    "covers": 0.42,
    "grooves": 0.22,
    "pop-played": 0.1,
    "guitar-played": 0.1,
    "generated": 0.08,
    "arranged": 0.04,
    "lieder": 0.03,
    "chorales": 0.01,
}
_MADE_UP_S = 26.0
_CHROMA_SAMPLES = 2048
_CHROMA_HZ = (55, 1700)


class Record(NamedTuple):
    name: str
    mel: Mel
    chroma: Floats  # shape (frames, 12)
    taught: Floats  # the teacher's chances of a beat and of a downbeat, for each frame of `mel`


class Marked(NamedTuple):
    """Sound whose beats are known from the first of them to the last."""

    mel: Mel
    beats_s: Times
    downbeats_s: Times | None


def real_records(run: Run) -> list[Record]:
    teacher = Teacher(run.work)
    return [_record(path, teacher) for path in records(run.work)[: run.examples]]


def made_up_records(run: Run) -> list[Marked]:
    music = run.kept("pieces", lambda: music_of(run))
    rng, studio = np.random.default_rng(run.seed), Studio(run)
    made: list[Marked] = []
    while len(made) < run.examples:
        excerpt = performed(_piece(music, rng), None, _MADE_UP_S, rng)
        if len(excerpt.notes):
            length_s = min(_MADE_UP_S, excerpt.beats_s[-1] + 1)
            mel = mel_of(studio.recording(excerpt.notes, length_s, rng), RATE_HZ)
            made.append(Marked(mel, excerpt.beats_s[1:], excerpt.downbeats_s))
    return made


def stray_voices(run: Run) -> Mel:
    """The shouts and remarks of a game's figures, one after another."""
    folder = run.debian("hedgewars-data") / "usr/share/games/hedgewars/Data/Sounds/voices"
    paths = np.random.default_rng(run.seed).permutation(np.array(sorted(folder.rglob("*.ogg"))))[: run.examples]
    sounds = (soundfile.read(path, dtype="float32", always_2d=True) for path in paths)
    return np.concatenate([mel_of(sound[:, 0] / sound.std() / 10, rate_hz) for sound, rate_hz in sounds])


def mel_of(sound: Samples, rate_hz: int) -> Mel:
    return AccentTracker(RATE_HZ).feed(soxr.resample(sound, rate_hz, RATE_HZ))[:, ACCENT_BANDS:].copy()


def _piece(music: dict[str, list[Piece]], rng: Generator) -> Piece:
    name = rng.choice(list(_SHARES), p=list(_SHARES.values()))
    if name == "generated":
        return accompaniment(rng)
    pieces = music["pop-played" if name == "covers" else name]
    piece = pieces[rng.integers(len(pieces))]
    if name == "covers" and np.mean(np.diff(piece.downbeats) == 4) > 0.9:
        return covered(piece, rng)
    return varied(at_a_fitting_tempo(piece, rng) if name == "grooves" else piece, rng)


def _record(path: Path, teacher: Teacher) -> Record:
    sound = read_record(path)
    mel = mel_of(sound, RECORD_RATE_HZ)
    return Record(path.stem, mel, _chroma(sound), teacher.chances(sound)[: len(mel)])


def _chroma(sound: Samples) -> Floats:
    slow = np.pad(soxr.resample(sound, RECORD_RATE_HZ, RATE_HZ), _CHROMA_SAMPLES // 2)
    windows = windows_of(slow, _CHROMA_SAMPLES, RATE_HZ // CHROMA_RATE_HZ)
    lines = np.arange(*(round(hz * _CHROMA_SAMPLES / RATE_HZ) for hz in _CHROMA_HZ))
    classes = np.round(12 * np.log2(lines * RATE_HZ / _CHROMA_SAMPLES / 440)).astype(int) % 12
    spectra = abs(fft.rfft(windows * np.hanning(_CHROMA_SAMPLES).astype(np.float32)))[:, lines]
    return np.asarray(spectra @ np.eye(12, dtype=np.float32)[classes])
