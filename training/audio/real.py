"""Examples cut from records. Games' music is seldom sung, so most get a voice that their teachers did not hear."""

import random
from itertools import groupby
from pathlib import Path

import numpy as np
import soundfile
import soxr
from numpy.random import Generator
from numpy.typing import NDArray
from scipy import ndimage

from chordd.analysis.engine import Samples
from chordd.analysis.learned.spectrum import HOP_S, HOP_SAMPLES, RATE_HZ, FrontEnd, unpack
from chordd.analysis.learned.tuning import mean_tuning
from chordd.symbolic.decoding.vocabulary import NO_TRIAD, TRIADS, triad_chord
from chordd.symbolic.neural.layers import Floats
from chordd.symbolic.theory.harte import harte_label
from training.audio import effects, studio
from training.audio.casting import Cast
from training.audio.examples import EXAMPLE, EXAMPLE_FRAMES, SURE
from training.audio.teachers import as_power_chords, taught_chances
from training.music.performance import Label
from training.records.music import RECORD_RATE_HZ, read_record
from training.run import Run

_LENGTH = EXAMPLE_FRAMES * HOP_SAMPLES
_HEARINGS = 1.7  # of each moment of a record, on average
_MOST_EXAMPLES = 22  # of one record
_RIFF_EXAMPLES = 12  # of one track; with many more, sparse bands lose their thirds too
_FURTHEST_SEMITONES = 3
_SUNG_SHARE, _SPOKEN_SHARE = 0.6, 0.1
_STEADY_FRAMES = 15  # the singer heeds no shorter chord


def lone_riffs(run: Run) -> list[Path]:
    """The guitar tracks of four metal songs, for `read_record`. Both teachers take their overtones for thirds."""
    paths = []
    for track in sorted(run.debian("fretsonfire-songs-muldjord").rglob("guitar.ogg")):
        sound, rate_hz = soundfile.read(track, dtype="int16", always_2d=True)
        paths.append(run.folder / f"riff-{track.parent.name}.npy")
        np.save(paths[-1], soxr.resample(sound[:, 0], rate_hz, RECORD_RATE_HZ))
    return paths


def record_examples(record: Path, crema: Path, seed: int, *, lone_riff: bool) -> NDArray[np.void]:
    sound = soxr.resample(read_record(record), RECORD_RATE_HZ, RATE_HZ)
    if len(sound) < _LENGTH * 2 ** ((_FURTHEST_SEMITONES + 1) / 12):
        return np.zeros(0, EXAMPLE)
    frames, rng = FrontEnd().frames(sound), np.random.default_rng(seed)
    chances, tuning = taught_chances(frames, crema), mean_tuning(unpack(frames[::5]))
    count = _RIFF_EXAMPLES if lone_riff else min(round(_HEARINGS * len(sound) / _LENGTH), _MOST_EXAMPLES)
    examples = np.zeros(count, EXAMPLE)
    for place, example in enumerate(examples):
        semitones = int(rng.integers(-_FURTHEST_SEMITONES, _FURTHEST_SEMITONES + 1))
        heard, taught = excerpt(sound, chances, (place + rng.random()) / len(examples), semitones, tuning)
        heard, taught = (heard, as_power_chords(taught)) if lone_riff else (_with_a_voice(heard, taught, rng), taught)
        example["frames"] = FrontEnd().frames(heard)
        example["taught"], example["kind"], example["labels"][0] = np.rint(SURE * taught), "record", "X"
    return examples


def excerpt(sound: Samples, chances: Floats, place: float, semitones: int, tuning: float) -> tuple[Samples, Floats]:
    """From this share of the way through, played faster or slower so as to be in tune and so much higher."""
    speed = 2 ** ((semitones - tuning) / 12)
    first = int(place * (len(chances) - (EXAMPLE_FRAMES + 1) * speed))
    heard = soxr.resample(sound[first * HOP_SAMPLES :][: int((_LENGTH + HOP_SAMPLES) * speed)], speed, 1)[:_LENGTH]
    taught = chances[first + np.rint(speed * np.arange(1, EXAMPLE_FRAMES + 1)).astype(np.intp) - 1]
    taught[:, :NO_TRIAD] = np.roll(taught[:, :NO_TRIAD], semitones * len(TRIADS), axis=1)
    return heard, taught


def _with_a_voice(sound: Samples, taught: Floats, rng: Generator) -> Samples:
    sound, manner = sound / studio.loudness(sound), rng.random()
    if manner < _SUNG_SHARE:
        cast = Cast({}, random.Random(rng.random()), rng)
        for part in cast.voices(_labels(taught), rng.uniform(0.36, 0.8), rng.uniform(-7, 4)):
            sound += studio.play(part, _LENGTH, 0, rng)
    elif manner < _SUNG_SHARE + _SPOKEN_SHARE:
        sound += studio.talk(_LENGTH, rng) * np.float32(10 ** (rng.uniform(-6, 4) / 20))
    if rng.random() < 0.3:
        sound = effects.compressed(sound, rng, quick=True)
    return np.asarray(0.05 * sound, np.float32)


def _labels(taught: Floats) -> list[Label]:
    labels, frame = [], 0
    for triad, run in groupby(ndimage.uniform_filter1d(taught, _STEADY_FRAMES, axis=0).argmax(axis=1).tolist()):
        first, frame = frame, frame + len(list(run))
        text = "N" if triad == NO_TRIAD else harte_label(triad_chord(triad))
        labels.append(Label(first * HOP_S, frame * HOP_S, text))
    return labels
