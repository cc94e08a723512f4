"""Examples from real recordings, which have no labels. A teacher names the clean sound with hindsight, and the network
is to find those names under a singer, in another key and through another room.
"""

import random
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np
import soxr
from numpy.random import Generator

from chordd.analysis.engine import Frames, Samples
from chordd.analysis.learned.engine import FINAL_COSTS
from chordd.analysis.learned.features import FeatureTracker
from chordd.analysis.learned.network import Network
from chordd.analysis.learned.spectrum import HOP_S, RATE_HZ, FrontEnd, unpack
from chordd.analysis.learned.tuning import mean_tuning
from chordd.analysis.sound.cleaner import Cleaner
from chordd.analysis.sound.reader import open_sound
from chordd.symbolic.decoding.evidence import Evidence
from chordd.symbolic.decoding.final import decode
from chordd.symbolic.neural.bidirectional import with_hindsight
from chordd.symbolic.neural.layers import Floats
from chordd.symbolic.theory.harte import harte_label, parse_harte
from training.audio import lines, studio
from training.audio.casting import Cast
from training.audio.examples import EXAMPLE_FRAMES, EXAMPLE_SAMPLES, example_of
from training.audio.scenes import Scene
from training.music.performance import Label, Played

_SHORTEST_S = 45.0  # shorter files are sound effects
_SURE = 0.7  # the teacher's confidence in a triad, below which a chord goes unlabelled
_LEAST_LABELLED_SHARE = 0.45
_HEARINGS = 2  # of each stretch


def recorded_examples(paths: Iterable[Path], teachers: Sequence[Network], seed: int) -> Iterator[np.void]:
    rng, noise = random.Random(seed), np.random.default_rng(seed)
    cast = Cast({}, rng, noise)
    for path in paths:
        if len(sound := _read_in_tune(path)) < _SHORTEST_S * RATE_HZ:
            continue
        labels = transcribe(FrontEnd().frames(sound), teachers)
        for first in range(0, len(sound) - EXAMPLE_SAMPLES, EXAMPLE_SAMPLES // _HEARINGS):
            semitones = rng.randint(-3, 3)
            speed = 2 ** (semitones / 12 + rng.gauss(0, 0.005))
            played = soxr.resample(sound[first : first + int(speed * EXAMPLE_SAMPLES) + 2], speed, 1)
            chords = _moved(labels, first / RATE_HZ, speed, semitones)
            named = [label for label in chords if label.text != "X"]
            named_s = sum(label.end_s - label.start_s for label in named)
            if len(played) >= EXAMPLE_SAMPLES and named_s >= _LEAST_LABELLED_SHARE * EXAMPLE_FRAMES * HOP_S:
                yield _example(played[:EXAMPLE_SAMPLES], chords, cast, rng, noise)


def transcribe(frames: Frames, teachers: Sequence[Network]) -> list[Label]:
    """By the mean of the teachers' final scores. What they doubt, or take for no chord, is X."""
    outputs = sum(map(partial(_final_outputs, frames), teachers), np.float32(0)) / len(teachers)
    decisions = decode(Evidence.from_outputs(np.asarray(outputs), np.full(len(frames), HOP_S, "f")), FINAL_COSTS)
    times_s = [(step + 0.5) * HOP_S for step in (*(decision.step for decision in decisions), len(frames))]
    return [
        Label(start_s, end_s, harte_label(each.chord) if each.chord and each.confidence >= _SURE else "X")
        for each, start_s, end_s in zip(decisions, times_s, times_s[1:], strict=False)
    ]


def _final_outputs(frames: Frames, network: Network) -> Floats:
    tracker, state = FeatureTracker(), None

    def hear(batch: slice) -> tuple[Floats, Floats]:
        nonlocal state
        roots = network.roots(tracker.features(unpack(frames[batch])))
        past = network.onward.run(roots, state)
        state = past[-1]
        return roots, past

    heard = with_hindsight(len(frames), hear, network.backward)
    parts = {batch.start: network.final(past, future) for batch, past, future in heard}
    return np.concatenate([parts[start] for start in sorted(parts)])


def _read_in_tune(path: Path) -> Samples:
    with open_sound(path) as file:
        if (file.length_s or _SHORTEST_S) < _SHORTEST_S:
            return np.zeros(0, np.float32)
        cleaner = Cleaner(file.rate_hz, RATE_HZ)
        sound = np.concatenate([cleaner.feed(block) for block in file.blocks])
    semitones = mean_tuning(unpack(FrontEnd().frames(sound[: round(2 * _SHORTEST_S * RATE_HZ)])))
    return np.asarray(soxr.resample(sound, 1, 2 ** (semitones / 12)))


def _moved(labels: list[Label], first_s: float, speed: float, semitones: int) -> list[Label]:
    """Those of the example that begins at `first_s`, and is played at this speed."""
    length_s, moved = EXAMPLE_FRAMES * HOP_S, []
    for start_s, end_s, text in labels:
        times_s = max((start_s - first_s) / speed, 0.0), min((end_s - first_s) / speed, length_s)
        if times_s[0] < times_s[1]:
            chord = None if text == "X" else parse_harte(text)
            moved.append(Label(*times_s, harte_label(chord.transposed(semitones)) if chord else "X"))
    return moved


def _example(sound: Samples, chords: list[Label], cast: Cast, rng: random.Random, noise: Generator) -> np.void:
    """Half of the examples ask for the triad alone, since the teachers know least about the other tones."""
    whole = studio.Part([Played(0.0, EXAMPLE_FRAMES * HOP_S, 0, 80)], lambda _pitch, length: np.resize(sound, length))
    voices = lines.sung(chords, rng.uniform(0.36, 0.85), rng) if rng.random() < 0.6 else []
    level_db = rng.uniform(-4, 4)
    parts = [whole, *(cast.singer(notes, level_db - 5 * place) for place, notes in enumerate(voices))]
    scene = Scene(parts, chords, triads_only=rng.random() < 0.5, produced=rng.random() < 0.8, notes_known=False)
    return example_of("recording", scene, noise, cents=0.0)
