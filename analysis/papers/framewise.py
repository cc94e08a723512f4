"""What the papers' engines share and no paper describes: windows, stored frames, time stamps, confidence and key.

A frame is a profile as little-endian 32-bit floats. A profile of zeros stands for silence or noise, and is no chord.
Windows are worked one at a time, so that the size of a block cannot change even a rounding.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from chordd.analysis.engine import Frames, Samples
from chordd.symbolic.decoding.vocabulary import NO_TRIAD, triad_class
from chordd.symbolic.keys.final import with_keys
from chordd.symbolic.keys.live import KeyTracker
from chordd.symbolic.reading import ChordChange, Reading
from chordd.symbolic.theory.chord import Chord
from chordd.symbolic.theory.key import Key

Vector = NDArray[np.float64]

# Takes the profiles of one stream in turn, and gives each a score for every chord (higher is better), or no chord.
Matcher = Callable[[Vector], Vector | None]

STORED = np.dtype("<f4")

MAJOR_AND_MINOR = tuple(Chord.of(root, suffix) for suffix in ("", "m") for root in range(12))


def bit_masks(chords: Sequence[Chord]) -> Vector:
    """(chords, 12): 1 for each pitch class that a chord holds, its bass included."""
    return np.array([[pitch in (*chord.tones, chord.bass) for pitch in range(12)] for chord in chords], np.float64)


def unit(vectors: Vector) -> Vector:
    """Scaled to length 1 along the last axis. Zeros stay zeros."""
    lengths: Vector = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return vectors / np.where(lengths > 0, lengths, 1)


class _Verdict(NamedTuple):
    chord: Chord | None
    confidence: float


class FramewiseEngine(ABC):
    """An `AudioEngine` that names each frame by its best score. A paper fills in the settings and three methods."""

    rate_hz: int
    hop_samples: int
    frame_bytes = 12 * STORED.itemsize
    window_samples: ClassVar[int]
    delay_s: ClassVar[float]  # from a change in the sound to the frame that shows it
    chords: ClassVar[Sequence[Chord | None]]  # what each of the matcher's scores stands for
    # Confidence is a softmax of the scores times this. Each value gave least squared error on the development sets.
    sharpness: ClassVar[float]

    def __init__(self, key: Key | None = None) -> None:
        self._key = key
        self._keys = KeyTracker()
        self._triads = np.array([triad_class(chord) for chord in self.chords])
        self._held: Samples = np.zeros(self.window_samples - self.hop_samples, np.float32)
        self._live = self.matcher(None)
        self._followed = 0
        self.frames_wanted = 1
        self._shown: Chord | None = None

    @abstractmethod
    def profile(self, window: Vector) -> Vector | None:
        """What is kept of one window of sound, or None where it holds no tones."""

    @abstractmethod
    def matcher(self, take: Vector | None) -> Matcher:
        """A matcher for a new stream. For a final reading, `take` holds all the profiles that it will be given."""

    def chroma(self, profile: Vector) -> Vector:
        """The twelve pitch classes of a profile, from C."""
        return profile[:12]

    @property
    def tuning_hz(self) -> float | None:
        return None

    def frames(self, samples: Samples) -> Frames:
        held = np.concatenate((self._held, samples))
        starts = range(0, len(held) - self.window_samples + 1, self.hop_samples)
        self._held = held[len(starts) * self.hop_samples :]
        frames = np.zeros((len(starts), self.frame_bytes), np.uint8)
        for stored, start in zip(frames.view(STORED), starts, strict=True):
            profile = self.profile(held[start : start + self.window_samples].astype(np.float64))
            if profile is not None:
                stored[:] = profile
        return frames

    def follow(self, frames: Frames) -> list[ChordChange]:
        changes = []
        for profile in _profiles(frames):
            self._followed += 1
            chord, confidence = self._verdict(self._live(profile))
            key = self._key or self._keys.step(_as_chances([chord])[0], self._hop_s, None)
            if chord != self._shown:
                self._shown = chord
                changes.append(ChordChange(self._followed * self._hop_s, chord, key, confidence))
        return changes

    def read(self, frames: Frames) -> Reading:
        if not len(frames):
            return Reading(())
        profiles = _profiles(frames)
        match = self.matcher(profiles)
        chords, confidences = zip(*(self._verdict(match(profile)) for profile in profiles), strict=True)
        starts = [n for n, chord in enumerate(chords) if n == 0 or chord != chords[n - 1]]
        changes = (
            ChordChange((n + 1) * self._hop_s - self.delay_s, chords[n], None, float(np.mean(confidences[n:end])))
            for n, end in zip(starts, [*starts[1:], len(chords)], strict=True)
        )
        return with_keys(Reading.from_changes(changes, len(frames) * self._hop_s), self._key)

    def pitch_classes(self, frame: NDArray[np.uint8]) -> list[float]:
        chroma = self.chroma(_profiles(frame))
        return [float(strength) for strength in chroma / (chroma.max() or 1)]

    @property
    def _hop_s(self) -> float:
        return self.hop_samples / self.rate_hz

    def _verdict(self, scores: Vector | None) -> _Verdict:
        if scores is None:
            return _Verdict(None, 1.0)
        best = int(scores.argmax())
        odds = np.exp(self.sharpness * (scores - scores[best]))
        return _Verdict(self.chords[best], min(float(odds[self._triads == self._triads[best]].sum() / odds.sum()), 1.0))


def _as_chances(chords: Sequence[Chord | None]) -> NDArray[np.float32]:
    """The chords of some frames as the key finder takes them. It never changes a chord, only its spelling."""
    triads = np.zeros((len(chords), NO_TRIAD + 1), np.float32)
    triads[np.arange(len(chords)), [triad_class(chord) for chord in chords]] = 1
    return triads


def _profiles(frames: NDArray[np.uint8]) -> Vector:
    return np.ascontiguousarray(frames).view(STORED).astype(np.float64)
