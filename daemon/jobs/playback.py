"""A few seconds of a take at a time, for a browser to play: its notes, or its sound where that was kept."""

import io
import wave
from math import gcd
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from chordd.symbolic.errors import ChorddError
from chordd.symbolic.midi.events import Note
from chordd.symbolic.take import Take

if TYPE_CHECKING:
    from chordd.daemon.jobs.decoded import Decoded

LONGEST_PIECE_S = 60.0

_RATE_HZ = 48000  # what most browsers play at, so that they need not resample each piece
_RUN_UP_S = 0.6  # for the filter, and for a mix of many channels to find its weights
_MARGIN_S = 0.25  # stretched with a piece and cut off again, so that its edges are like its middle


def notes_between(take: Take, start_s: float, end_s: float) -> list[Note]:
    """The notes that sound then, whenever they were struck."""
    return [note for note in take.notes if note.onset_s < end_s and note.end_s >= start_s]


def sound_between(path: Path, start_s: float, end_s: float, speed: float = 1.0, semitones: int = 0) -> bytes:
    """A 16-bit stereo WAV file, as long as that lasts at this speed. Before the sound and after it there is silence."""
    from chordd.daemon.jobs.decoded import decoded

    first, end = round(start_s * _RATE_HZ), round(end_s * _RATE_HZ)
    margin = round(_MARGIN_S * _RATE_HZ) if speed != 1 or semitones else 0
    try:
        with decoded(path) as sound:
            piece = _resampled(sound, first - margin, end + margin)
    except (ChorddError, OSError) as error:
        raise ChorddError(f"the sound cannot be played ({error}): play the chords alone") from error
    if margin:
        from chordd.daemon.jobs.stretching import stretched

        piece = stretched(piece, _RATE_HZ, speed, semitones)[round(margin / speed) :][: round((end - first) / speed)]
    with io.BytesIO() as file:
        with wave.open(file, "wb") as writer:
            writer.setparams((2, 2, _RATE_HZ, len(piece), "NONE", ""))
            writer.writeframes(piece.tobytes())
        return file.getvalue()


def _resampled(sound: "Decoded", first: int, end: int) -> NDArray[np.int16]:
    """It starts where samples of the two rates fall together, so that neighbouring pieces join exactly."""
    from chordd.analysis.sound.resampler import Resampler

    cycle = _RATE_HZ // gcd(_RATE_HZ, sound.rate_hz)
    start = (first - round(_RUN_UP_S * _RATE_HZ)) // cycle * cycle
    own_start = start * sound.rate_hz // _RATE_HZ
    samples = np.zeros((Resampler(sound.rate_hz, _RATE_HZ).needed(end - start), 2), np.float32)
    if len(wanted := samples[max(-own_start, 0) :]):
        found = sound.read(max(own_start, 0), len(wanted))
        wanted[: len(found)] = found
    sides = [Resampler(sound.rate_hz, _RATE_HZ).feed(side)[first - start : end - start] for side in samples.T]
    return np.asarray(np.stack(sides, axis=1).round().clip(-32768, 32767), np.int16)
