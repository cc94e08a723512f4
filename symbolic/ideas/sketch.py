"""A take reduced to what tells one idea from another, whether it came as notes or as sound. Times in seconds."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from chordd.symbolic.ideas.span import Span
from chordd.symbolic.midi.events import Note
from chordd.symbolic.neural.layers import Floats
from chordd.symbolic.reading import ChordSpan, Reading
from chordd.symbolic.take import Accents, Take
from chordd.symbolic.theory.chord import Chord

FRAME_RATE_HZ = 50  # of strikes and silence
STEP_S = 0.25  # of harmony and colour
LONGEST_LAG_S = 5.0  # a bar at 48 bpm

_LONGEST_RING_S = 6.0  # under a pedal that was left down, the sound has died by then
_DRUM_RING_S = 0.15
_REGISTERS, _SEMITONES_PER_REGISTER = 32, 4
_SMEAR = np.array([0.25, 0.7, 1.0, 0.7, 0.25], np.float32)  # hands are this uneven
_FAINT = 1e-6
_MISSED_START_S = 0.6  # times are shown, and typed, in whole seconds
_RINGING_S = 0.3
_SHORTEST_SILENCE_S, _SHORTEST_QUIET_S = 0.7, 0.4  # of a pause; sound rings into it
_NEAR_S, _BELOW_NEAR_DB = 6.0, 28.0
_FAR_S, _BELOW_FAR_DB = 60.0, 42.0
_ABOVE_THE_ROOM_DB, _ROOM_BELOW_DB = 8.0, 22.0  # the latter, under the music, tells a room from a soft passage
_DB_PER_DOUBLING = 10.0  # of loudness


@dataclass(frozen=True)
class Sketch:
    strikes: Floats  # (frames,)
    silent: NDArray[np.bool_]  # (frames,)
    harmony: Floats  # (steps, 12): the chord's tones as a vector of length 1, and zeros for no chord
    colour: Floats  # (steps, any): where the sound lies, from low to high
    reading: Reading
    shortest_pause_s: float

    def chords_between(self, start_s: float, end_s: float) -> list[ChordSpan]:
        """Those that are more than touched. No chord is left out."""
        return [
            span
            for span in self.reading.between(start_s, end_s)
            if span.chord and min(span.end_s, end_s) - max(span.start_s, start_s) >= STEP_S
        ]

    def trimmed(self, part: Span) -> Span:
        """Without the silence at its ends. A start that just misses the first sound after a pause moves back to it."""
        first, end = (round(time_s * FRAME_RATE_HZ) for time_s in part)
        pause = round(self.shortest_pause_s * FRAME_RATE_HZ)
        for earlier in range(first, max(first - round(_MISSED_START_S * FRAME_RATE_HZ), -1), -1):
            if self.silent[max(earlier - pause, 0) : earlier].all():
                first = earlier
                break
        sounding = (first + np.flatnonzero(~self.silent[first:end])) / FRAME_RATE_HZ
        if not len(sounding):
            return part
        start_s = part.start_s if abs(sounding[0] - part.start_s) < 1 / FRAME_RATE_HZ else float(sounding[0])
        return Span(start_s, min(float(sounding[-1]) + _RINGING_S, part.end_s))

    def harmony_between(self, start_s: float, end_s: float) -> Floats:
        return self.harmony[_steps(start_s, end_s)]

    def colour_between(self, start_s: float, end_s: float) -> Floats:
        """The mean colour, as a vector of length 1."""
        return unit(self.colour[_steps(start_s, end_s)].sum(axis=0))

    def rhythm_between(self, start_s: float, end_s: float) -> Floats:
        """How well the strikes repeat, from -1 to 1, after each lag in frames."""
        lags = round(LONGEST_LAG_S * FRAME_RATE_HZ)
        strikes = self.strikes[max(round(start_s * FRAME_RATE_HZ), 0) : round(end_s * FRAME_RATE_HZ) + 1]
        size = 1 << (len(strikes) + lags).bit_length()
        sums = np.fft.irfft(np.abs(np.fft.rfft(strikes - strikes.sum() / max(len(strikes), 1), size)) ** 2)[:lags]
        pairs = np.maximum(len(strikes) - np.arange(lags), len(strikes) / 2 + 1)
        rhythm: Floats = (sums / pairs / (sums[0] / pairs[0] + _FAINT)).astype(np.float32)
        return rhythm


def sketch_of(take: Take) -> Sketch:
    frames = round(take.reading.end_s * FRAME_RATE_HZ) + 1
    steps = round(take.reading.end_s / STEP_S) + 1
    harmony = np.zeros((steps, 12), np.float32)
    for span in take.reading.chords:
        if span.chord:
            harmony[round(span.start_s / STEP_S) : round(span.end_s / STEP_S)] = _tones(span.chord)
    if take.accents:
        strikes, silent, colour = _of_sound(take.accents, harmony, frames)
    else:
        strikes, silent, colour = _of_notes(take.notes, frames, steps)
    shortest_pause_s = _SHORTEST_QUIET_S if take.accents else _SHORTEST_SILENCE_S
    return Sketch(np.convolve(strikes, _SMEAR)[2:-2], silent, harmony, colour, take.reading, shortest_pause_s)


def unit(vectors: Floats) -> Floats:
    scaled: Floats = vectors / (np.linalg.norm(vectors, axis=-1, keepdims=True) + _FAINT)
    return scaled


def _steps(start_s: float, end_s: float) -> slice:
    first = max(round(start_s / STEP_S), 0)
    return slice(first, max(round(end_s / STEP_S), first + 1))


@cache
def _tones(chord: Chord) -> Floats:
    """The root counts most and added tones least, since those come and go from one try to the next."""
    weights = np.zeros(12, np.float32)
    weights[list(chord.tones)] = 0.4
    weights[list(chord.simplified("triads").tones)] = 1.0
    weights[chord.root] = 1.6
    return unit(weights)


def _of_notes(notes: Sequence[Note], frames: int, steps: int) -> tuple[Floats, NDArray[np.bool_], Floats]:
    onsets_s, releases_s, ends_s, pitches, velocities, _, drums = np.array(notes, np.float64).reshape(-1, 7).T
    ends_s = np.where(drums, onsets_s + _DRUM_RING_S, np.minimum(ends_s, releases_s + _LONGEST_RING_S))
    firsts, lasts = (np.minimum(np.round(s * FRAME_RATE_HZ).astype(int), frames - 1) for s in (onsets_s, ends_s))
    strikes = np.sqrt(np.bincount(firsts, velocities / 127, frames)).astype(np.float32)
    sounding = np.cumsum(np.bincount(firsts, minlength=frames + 1) - np.bincount(lasts + 1, minlength=frames + 1))
    colour = np.zeros((steps, 2 * _REGISTERS), np.float32)
    columns = (pitches // _SEMITONES_PER_REGISTER).clip(0, _REGISTERS - 1) + _REGISTERS * drums
    np.add.at(colour, (np.minimum(np.round(onsets_s / STEP_S).astype(int), steps - 1), columns.astype(int)), 1)
    return strikes, sounding[:frames] == 0, np.sqrt(colour)


def _of_sound(accents: Accents, harmony: Floats, frames: int) -> tuple[Floats, NDArray[np.bool_], Floats]:
    """A session from before mel bands were kept has only its chords to tell of silence, and its accents of colour."""
    step_of_frame = np.minimum(np.arange(frames) / (FRAME_RATE_HZ * STEP_S), len(harmony) - 1).astype(int)
    rows = np.minimum(np.arange(frames) * accents.rate_hz / FRAME_RATE_HZ, len(accents.strength) - 1).astype(int)
    strikes = accents.strength.mean(axis=1, dtype=np.float32)[rows]
    firsts = rows[np.minimum(np.searchsorted(step_of_frame, np.arange(len(harmony))), frames - 1)]
    if accents.mel is None:
        return strikes, ~harmony[step_of_frame].any(axis=1), accents.strength[firsts].astype(np.float32)
    loudest = accents.mel.max(axis=1)
    colour = 2 ** ((accents.mel[firsts].astype(np.float32) - loudest[firsts, None]) / _DB_PER_DOUBLING)
    silent = _quiet(loudest[rows].astype(np.float32))
    return np.where(silent, 0, strikes), silent, colour


def _quiet(level_db: Floats) -> NDArray[np.bool_]:
    """Far below what sounds nearby, or no louder than the room."""
    from scipy.ndimage import maximum_filter1d, uniform_filter1d

    level_db = uniform_filter1d(level_db, 3)
    near, far = (maximum_filter1d(level_db, round(seconds * FRAME_RATE_HZ)) for seconds in (_NEAR_S, _FAR_S))
    room_db = np.percentile(level_db, 1)
    in_the_room = (level_db < room_db + _ABOVE_THE_ROOM_DB) & (room_db < np.percentile(level_db, 90) - _ROOM_BELOW_DB)
    quiet: NDArray[np.bool_] = (level_db < np.maximum(near - _BELOW_NEAR_DB, far - _BELOW_FAR_DB)) | in_the_room
    return quiet
