"""From the frames of a whole take to its outline.

The chroma follows Mauch and Dixon, "Approximate note transcription for the improved identification of difficult
chords" (2010), as does that of the records which the key and the form learned from.
"""

from functools import cache

import numpy as np

from chordd.analysis.engine import Frames
from chordd.analysis.learned.hindsight import take_tuning
from chordd.analysis.learned.spectrum import BINS_PER_SEMITONE, HOP_S, SILENT_DB, SLOW, unpack
from chordd.symbolic.neural.layers import Floats
from chordd.symbolic.outline import BANDS, Outline

_STEP_FRAMES = 4
_BATCH_FRAMES = 128 * _STEP_FRAMES
_SIZE_PER_DB = np.float32(np.log(10) / 20)
_WHITENING_BINS = 19
_PARTIALS, _PARTIAL_SHARE = 20, 0.7  # of a note, and the size of each against the one before
_FITTING_ROUNDS = 6
_LOWEST_PITCH, _BASS_SEMITONES, _TREBLE_SEMITONES = 21, 37.3, 84  # the two registers are humps from that pitch
_SUNG_BINS = slice(*((pitch - SLOW.pitches.start) * BINS_PER_SEMITONE for pitch in (60, 102)))
_PEAK_BINS = 9


def outline_of(frames: Frames) -> Outline:
    shift, slow = round(take_tuning(frames) * BINS_PER_SEMITONE), frames[:, : 1 + SLOW.bins]
    batches = [_steps(slow[at : at + _BATCH_FRAMES], shift) for at in range(0, len(slow), _BATCH_FRAMES)]
    return Outline(1 / (_STEP_FRAMES * HOP_S), *map(np.concatenate, zip(*batches, strict=True)))


def _steps(frames: Frames, shift: int) -> tuple[Floats, Floats, Floats]:
    levels_db, bins_db = unpack(np.pad(frames, ((0, -len(frames) % _STEP_FRAMES), (0, 0)), "edge"))
    sizes = np.exp((bins_db + levels_db[:, None]) * _SIZE_PER_DB).reshape(-1, _STEP_FRAMES, SLOW.bins).mean(axis=1)
    sounds = levels_db.reshape(-1, _STEP_FRAMES).max(axis=1, keepdims=True) > SILENT_DB
    bands_db = 10 * np.log10(np.square(sizes).reshape(len(sizes), BANDS, -1).sum(axis=2))
    return _chroma(np.roll(sizes, -shift, axis=1)) * sounds, bands_db, _glide(bins_db)


def _chroma(sizes: Floats) -> Floats:
    """Whiten the spectrum, find the notes that add up to it, and fold them into an octave."""
    around, notes, overlaps, registers = _tables()
    above = sizes - sizes @ around
    wanted = np.maximum(above, 0) / (np.sqrt(np.square(above) @ around) + 1e-9) @ notes
    found = np.maximum(wanted, 0)
    for _ in range(_FITTING_ROUNDS):
        found = np.maximum(found + (wanted - found @ overlaps), 0)
    chroma: Floats = found @ registers
    return chroma


def _glide(bins_db: Floats) -> Floats:
    """How far the peaks of one frame lie above or below those of the one before, all together."""
    peaks = (bins_db[:, _SUNG_BINS] @ _peaks()).reshape(len(bins_db) // _STEP_FRAMES, _STEP_FRAMES, -1)
    old, new = peaks[:, :-1], peaks[:, 1:]
    moved = np.einsum("sfb,sfb->sf", new[..., 1:-1], old[..., 2:] - old[..., :-2])
    stayed = np.maximum(np.einsum("sfb,sfb->sf", new, old), 0) + peaks.shape[-1]
    glide: Floats = (abs(moved) / stayed).mean(axis=1)
    return glide


def _running_mean(bins: int, window: np.ndarray) -> Floats:
    """As a matrix."""
    offsets = np.subtract.outer(np.arange(bins), np.arange(bins)) + len(window) // 2
    weights = np.pad(window, 1)[(offsets + 1).clip(0, len(window) + 1)]
    return np.asarray(weights / weights.sum(axis=0), np.float32)


@cache
def _peaks() -> Floats:
    bins = _SUNG_BINS.stop - _SUNG_BINS.start
    return np.eye(bins, dtype=np.float32) - _running_mean(bins, np.ones(_PEAK_BINS))


@cache
def _tables() -> tuple[Floats, ...]:
    """The running mean; each note's spectrum and their overlaps, scaled for a safe step of the fit; the registers."""
    pitches, partials = np.array(SLOW.pitches), np.arange(_PARTIALS)
    centres = 1 + BINS_PER_SEMITONE * (pitches[:, None] - pitches[0] + 12 * np.log2(partials + 1))
    notes = np.maximum(1 - abs(np.arange(SLOW.bins)[:, None, None] - centres), 0) @ _PARTIAL_SHARE**partials
    rate = 1.7 / np.linalg.norm(notes, 2) ** 2
    humps = np.sin(
        np.pi * np.minimum((pitches[:, None] - _LOWEST_PITCH + 0.5) / (_BASS_SEMITONES, _TREBLE_SEMITONES), 1)
    )
    registers = (humps[:, :, None] ** 2 * np.eye(12)[pitches % 12, None]).reshape(len(pitches), -1)
    tables = _running_mean(SLOW.bins, np.hamming(_WHITENING_BINS)), rate * notes, rate * notes.T @ notes, registers
    return tuple(each.astype(np.float32) for each in tables)
