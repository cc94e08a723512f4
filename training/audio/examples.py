"""Training examples: a stretch of a scene, recorded and turned into frames, with what sounds in each frame."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from chordd.analysis.engine import Samples
from chordd.analysis.learned.features import PITCHES
from chordd.analysis.learned.spectrum import FRAME_BYTES, HOP_S, HOP_SAMPLES, FrontEnd
from chordd.symbolic.decoding.vocabulary import NO_TRIAD
from training.audio import studio
from training.audio.scenes import Scene, Stage
from training.music.performance import Label
from training.music.strumming import HAND_CHANNEL

EXAMPLE_FRAMES = 512
_MOST_LABELS = 64  # different ones
SURE = 255
EXAMPLE = np.dtype(
    [
        ("frames", np.uint8, (EXAMPLE_FRAMES, FRAME_BYTES)),
        ("labels", "S28", _MOST_LABELS),  # Harte's, so that examples outlast a change of the table of chord types
        ("label_of_frame", np.uint8, EXAMPLE_FRAMES),
        ("notes", np.bool_, (EXAMPLE_FRAMES, len(PITCHES))),
        ("taught", np.uint8, (EXAMPLE_FRAMES, NO_TRIAD + 1)),  # a record has these chances, up to SURE, for labels
        ("triads_only", np.bool_),
        ("kind", "U16"),
    ]
)

_LENGTH = EXAMPLE_FRAMES * HOP_SAMPLES
_LENGTH_S = EXAMPLE_FRAMES * HOP_S
_LONGEST_REST_FRAMES = 30  # a chord lasts through a rest of up to 1.2 s
_BEDDED_SHARE = 0.45  # of the produced scenes with drums


def make_example(stage: Stage, rng: Generator) -> np.void:
    example: np.void = np.zeros(1, EXAMPLE)[0]
    example["kind"], scene = stage.scene()
    scene = _excerpt(scene, rng)
    pitched, sound = _sound(scene, stage.beds, rng)
    example["frames"] = FrontEnd().frames(sound)
    labels, example["label_of_frame"] = _labels(scene, pitched)
    example["labels"][: len(labels)] = labels
    example["notes"], example["triads_only"] = _notes(scene), scene.triads_only
    return example


def _excerpt(scene: Scene, rng: Generator) -> Scene:
    """From one change of chord on. Some excerpts have silence before them, and some stop early."""
    starts_s = [label.start_s for label in scene.chords if label.start_s < scene.chords[-1].end_s - _LENGTH_S]
    first_s = starts_s[rng.integers(len(starts_s))] if starts_s else 0.0
    shift_s = (rng.uniform(0.2, 1.5) if rng.random() < 0.4 else 0.06) - first_s
    limit_s = _LENGTH_S - (rng.uniform(0.5, 2.5) if rng.random() < 0.25 else -10) - shift_s
    kept = [label for label in scene.chords if first_s <= label.start_s and label.end_s <= limit_s] or scene.chords
    last_s = kept[-1].end_s

    def cut(part: studio.Part, early_s: float = 0.05) -> studio.Part:
        notes = [
            note._replace(onset_s=note.onset_s + shift_s, release_s=min(note.release_s, last_s) + shift_s)
            for note in part.notes
            if first_s - early_s <= note.onset_s < min(last_s - 0.05, _LENGTH_S - shift_s)
        ]
        return replace(part, notes=notes)

    return replace(
        scene,
        parts=[cut(part) for part in scene.parts],
        drums=[cut(part, early_s=2.0) for part in scene.drums],
        chords=[Label(start_s + shift_s, end_s + shift_s, text) for start_s, end_s, text in kept],
    )


def _sound(scene: Scene, beds: Sequence[Samples], rng: Generator) -> tuple[Samples, Samples]:
    """The pitched parts alone, and the whole recording. The engine takes out all but a little of any tuning."""
    cents = float(np.clip(rng.normal(0, rng.choice((4, 12, 20))), -38, 38))
    pitched = sum((studio.play(part, _LENGTH, cents, rng) for part in scene.parts), np.zeros(_LENGTH, np.float32))
    if not scene.parts and not scene.drums:
        hum = (studio.hum if rng.random() < 0.75 else studio.talk)(_LENGTH, rng) * (rng.random() < 0.75)
        return pitched, np.asarray(0.02 * (hum + studio.noise(_LENGTH, rng) * 10 ** rng.uniform(-4, 0)), np.float32)
    mix = sum((studio.play(part, _LENGTH, 0, rng) for part in scene.drums), pitched)
    if beds and scene.produced and scene.drums and rng.random() < _BEDDED_SHARE:
        bed = np.resize(beds[int(rng.integers(len(beds)))], _LENGTH)
        mix = mix + bed * np.float32(10 ** (rng.uniform(-12, 1) / 20) * studio.loudness(mix) / studio.loudness(bed))
    return pitched, studio.record(mix, rng, produced=scene.produced)


def _frames_of(start_s: float, end_s: float) -> slice:
    """The frames that end within this time."""
    return slice(max(int(start_s / HOP_S), 0), max(int(end_s / HOP_S), 0))


def _labels(scene: Scene, pitched: Samples) -> tuple[list[str], NDArray[np.uint8]]:
    """The labels that occur, and which of them each frame has."""
    numbers, of_frame = {"N": 0}, np.zeros(EXAMPLE_FRAMES, np.uint8)
    for start_s, end_s, text in scene.chords:
        if start_s < _LENGTH_S:
            of_frame[_frames_of(start_s, end_s)] = numbers.setdefault(text, len(numbers))
    power = (pitched.reshape(EXAMPLE_FRAMES, -1) ** 2).mean(axis=1)
    silent = np.convolve(power > 1e-5 * power.max(), np.ones(_LONGEST_REST_FRAMES))[:EXAMPLE_FRAMES] == 0
    of_frame[silent] = 0
    return list(numbers), of_frame


def _notes(scene: Scene) -> NDArray[np.bool_]:
    notes = np.zeros((EXAMPLE_FRAMES, len(PITCHES)), np.bool_)
    for part in scene.parts:
        for note in part.notes:
            if note.pitch in PITCHES and note.channel != HAND_CHANNEL:
                notes[_frames_of(note.onset_s + HOP_S, note.release_s + HOP_S), note.pitch - PITCHES.start] = True
    return notes
