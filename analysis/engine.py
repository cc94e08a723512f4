"""What every audio engine offers.

An engine turns mono sound at its own rate into frames, and frames into chords. Frames are all that a session keeps of
the sound, so they are compact. Frame `n` is complete once `(n + 1) * hop_samples` samples have arrived, and depends on
no later sample; that moment is its time.
"""

from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from chordd.symbolic.reading import ChordChange, Reading
from chordd.symbolic.theory.key import Key

Samples = NDArray[np.float32]  # shape (n,), full scale is 1
Frames = NDArray[np.uint8]  # shape (frames, frame_bytes)


class AudioEngine(Protocol):
    """One instance follows one stream. How the stream is cut into blocks never changes a result."""

    rate_hz: int
    hop_samples: int
    frame_bytes: int
    frames_wanted: int  # so many further frames must come before `follow` can bring a change

    def __init__(self, key: Key | None = None) -> None: ...

    @property
    def tuning_hz(self) -> float | None:
        """The A that the sound is tuned to, where the engine follows it and has heard enough."""

    def frames(self, samples: Samples) -> Frames:
        """The frames that these further samples complete."""

    def follow(self, frames: Frames) -> list[ChordChange]:
        """The live changes that these further frames bring, stamped with the time of the frame that decided each."""

    def read(self, frames: Frames) -> Reading:
        """The final reading of a whole take's frames, with the engine's own delay taken out."""

    def pitch_classes(self, frame: NDArray[np.uint8]) -> list[float]:
        """How strong each of the twelve pitch classes is in one frame, 0 to 1, for display."""
