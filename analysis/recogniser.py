"""Chords from a stream of sound, through any engine. Time is the count of samples fed, over their rate."""

from importlib import import_module
from math import isfinite, log10
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chordd.analysis.engine import AudioEngine, Frames, Samples
from chordd.analysis.onsets import ACCENT_BYTES, AccentTracker, accents_in
from chordd.analysis.sound.cleaner import Block, Cleaner
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.reading import ChordChange
from chordd.symbolic.take import Take
from chordd.symbolic.theory.key import Key

# Each engine's module within chordd.analysis, and its class. Only the one in use is imported.
AUDIO_ENGINES = {
    "default": ("learned.engine", "LearnedAudioEngine"),
    "fujishima": ("papers.fujishima", "WeightedSumEngine"),
    "fujishima-nearest": ("papers.fujishima", "NearestNeighbourEngine"),
    "lee": ("papers.lee", "EnhancedProfileEngine"),
    "lee-plain": ("papers.lee", "PlainProfileEngine"),
    "stark": ("papers.stark", "StarkEngine"),
    "belhouchat": ("papers.belhouchat", "BelhouchatEngine"),
}

_LEVEL_WINDOW_S = 0.3  # as a VU meter
_LOWEST_LEVEL_DB = -120.0
_MOST_UNACCENTED = 25  # blocks


class Heard(NamedTuple):
    """All that the final reading and the search for beats need of a stretch of sound."""

    frames: Frames
    accents: NDArray[np.uint8]  # shape (accent frames, ACCENT_BYTES)

    @classmethod
    def of(cls, frames: bytearray, frame_bytes: int, accents: bytearray) -> "Heard":
        rows = np.frombuffer(frames, np.uint8).reshape(-1, frame_bytes)
        return cls(rows, np.frombuffer(accents, np.uint8).reshape(-1, ACCENT_BYTES))


def audio_engine(name: str, key: Key | None = None) -> AudioEngine:
    """A fresh engine of this name."""
    if name not in AUDIO_ENGINES:
        raise ChorddError(f"there is no audio engine {name!r}: choose from {', '.join(AUDIO_ENGINES)}")
    module, engine_class = AUDIO_ENGINES[name]
    engine: AudioEngine = getattr(import_module(f"chordd.analysis.{module}"), engine_class)(key)
    return engine


class AudioRecogniser:
    """Names chords as the sound comes in. How the sound is cut into blocks never changes a result.

    `channel` counts from 1; without it all channels are mixed. `source` names the sound in messages.
    """

    def __init__(
        self,
        rate_hz: float,
        engine: str = "default",
        key: Key | None = None,
        channel: int | None = None,
        *,
        source: str = "the input",
    ) -> None:
        self._engine = audio_engine(engine, key)
        self._cleaner = Cleaner(rate_hz, self._engine.rate_hz, channel, source)
        self._tracker = AccentTracker(self._engine.rate_hz)
        self._frames = bytearray()
        self._accents = bytearray()
        self._unaccented: list[Samples] = []
        self._last_frame: NDArray[np.uint8] | None = None
        self._latest: Samples = np.zeros(round(_LEVEL_WINDOW_S * self._engine.rate_hz), np.float32)
        self._fed = 0
        self._waiting: list[Block] = []
        self._layout: tuple[object, ...] = ()  # the channels and sample type of what waits
        self._cleaned = 0
        self._due_s = 0.0  # most of the cost is per call, so sound waits until the engine could name something from it

    def feed(self, samples: Block) -> list[ChordChange]:
        """The changes that these further samples bring, of shape (samples,) or (samples, channels).

        Each is stamped with the arrival of the last sample that it had to wait for.
        """
        block = np.array(samples)  # a copy, since callers fill their buffers again
        layout = (block.shape[1:], block.dtype)
        if layout == self._layout and block.ndim:
            self._waiting.append(block)
            self._fed += len(block)
            return self._hear_waiting() if self.time_s >= self._due_s else []
        self._hear_waiting()
        clean = self._cleaner.feed(block)  # at once, so that a mistake in it is reported now
        self._layout = layout
        self._fed += len(block)
        return self._hear(clean)

    def skip(self, seconds: float) -> list[ChordChange]:
        """Keep time true across sound that was lost, which counts as silence."""
        if not isfinite(seconds) or seconds < 0:
            raise ChorddError(f"cannot skip {seconds} s: give a length of 0 or more")
        self._hear_waiting()
        second = self._cleaner.from_hz
        count = round(seconds * second)
        self._fed += count
        parts = (self._cleaner.silence(min(second, left)) for left in range(count, 0, -second))
        return [change for part in parts for change in self._hear(part)]

    def take_frames(self) -> Heard:
        """What has been heard since the last call. It piles up, at up to 50 MB an hour, until it is taken."""
        self._hear_waiting()
        self._find_accents()
        heard = Heard.of(self._frames, self._engine.frame_bytes, self._accents)
        self._frames, self._accents = bytearray(), bytearray()
        return heard

    @property
    def time_s(self) -> float:
        return self._fed / self._cleaner.from_hz

    @property
    def is_waiting(self) -> bool:
        """Whether sound has been put by for later, so that `take_frames` would now have work of its own."""
        return bool(self._waiting)

    @property
    def tuning_hz(self) -> float | None:
        """The A that the sound is tuned to, where the engine follows it and has heard enough."""
        return self._engine.tuning_hz

    @property
    def level_db(self) -> float:
        """The RMS level of the latest sound, against full scale."""
        power = float(self._latest @ self._latest) / len(self._latest)
        return max(10 * log10(power), _LOWEST_LEVEL_DB) if power else _LOWEST_LEVEL_DB

    @property
    def pitch_classes(self) -> list[float]:
        """How strong each pitch class is now, 0 to 1, from C."""
        return [0.0] * 12 if self._last_frame is None else self._engine.pitch_classes(self._last_frame)

    def _hear_waiting(self) -> list[ChordChange]:
        """Only a call from `feed` can bring the frame that is due, so elsewhere there are no changes to pass on."""
        blocks, self._waiting = self._waiting, []
        if not blocks:
            return []
        return self._hear(self._cleaner.feed(np.concatenate(blocks) if len(blocks) > 1 else blocks[0]))

    def _hear(self, clean: Samples) -> list[ChordChange]:
        if not len(clean):
            return []
        self._cleaned += len(clean)
        self._latest = np.concatenate((self._latest, clean))[len(clean) :]
        self._unaccented.append(clean)
        if len(self._unaccented) >= _MOST_UNACCENTED or len(clean) > self._engine.rate_hz:
            self._find_accents()
        frames = self._engine.frames(clean)
        changes = []
        if len(frames):
            self._frames += frames.tobytes()
            self._last_frame = frames[-1]
            changes = [self._as_sent(change) for change in self._engine.follow(frames)]
        hop = self._engine.hop_samples
        self._due_s = self._cleaner.arrival_s((self._cleaned // hop + self._engine.frames_wanted) * hop)
        return changes

    def _find_accents(self) -> None:
        """No name waits for these, so they are found many at a time."""
        if self._unaccented:
            self._accents += self._tracker.feed(np.concatenate(self._unaccented)).tobytes()
            self._unaccented.clear()

    def _as_sent(self, change: ChordChange) -> ChordChange:
        time_s = self._cleaner.arrival_s(round(change.time_s * self._engine.rate_hz))
        return ChordChange(time_s, change.chord, change.key, change.confidence)


def audio_take(frames: Frames, accents: NDArray[np.uint8], *, engine: str = "default", key: Key | None = None) -> Take:
    """The final reading of all that a recogniser with the same engine heard."""
    return Take(audio_engine(engine, key).read(frames), accents=accents_in(accents))
