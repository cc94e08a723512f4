"""What hints at a beat, frame by frame: the input of the beat network. Frame `n` stands at `n / FRAME_RATE_HZ`.

Notes and audio accents fill separate columns, and chord changes two that both share. Values lie about 0 to 1.
"""

from collections.abc import Sequence
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from chordd.symbolic.midi.drums import CLOSED_HATS, CRASHES, KICKS, OPEN_HATS, RIDES, SNARES
from chordd.symbolic.midi.events import Note
from chordd.symbolic.neural.layers import Floats
from chordd.symbolic.reading import Reading
from chordd.symbolic.take import Accents

Times = NDArray[np.float64]  # seconds, rising
NoteTable = NDArray[np.float64]  # one row a note, by onset, with the columns of `Note`
ONSET, RELEASE, END, PITCH, VELOCITY, CHANNEL, DRUM = range(7)

FRAME_RATE_HZ = 50.0
_CHORDS, _NOTES, _DRUMS, _ACCENTS = slice(0, 2), slice(2, 18), slice(18, 25), slice(25, 32)
_IS_AUDIO = 32
CUES = 33

_KIT = (KICKS, SNARES, CLOSED_HATS, OPEN_HATS, RIDES, CRASHES)  # all other drums share one more column
_HIGHEST_BASS = 52
_REGISTERS = (36, 48, 60, 72, 84)
_TOGETHER_S = 0.06  # onsets this close are heard as one


def note_table(notes: Sequence[Note]) -> NoteTable:
    table = np.array(notes, np.float64).reshape(-1, len(Note._fields))
    return table[np.argsort(table[:, ONSET], kind="stable")]


def chord_changes_s(reading: Reading) -> Times:
    """When each chord begins."""
    return np.array([span.start_s for span in reading.chords if span.chord])


def new_roots_s(reading: Reading) -> Times:
    """The chord changes that are more than a new bass note or colour."""
    runs = groupby((span for span in reading.chords if span.chord), lambda span: span.chord and span.chord.root)
    return np.array([next(spans).start_s for _, spans in runs])


def cue_frames(notes: NoteTable, accents: Accents | None, changes_s: Times, end_s: float) -> Floats:
    """Shape (frames, CUES), from time 0 to `end_s`."""
    cues = np.zeros((int(end_s * FRAME_RATE_HZ) + 2, CUES), np.float32)
    lengths_s = np.diff(changes_s, append=end_s).clip(0, 4)
    _mark(cues[:, _CHORDS], changes_s, [np.ones(len(changes_s)), np.log1p(lengths_s)])
    pitched, drums = notes[notes[:, DRUM] == 0], notes[notes[:, DRUM] != 0]
    if len(pitched):
        _mark(cues[:, _NOTES], pitched[:, ONSET], _note_cues(pitched))
    if len(drums):
        kinds = [np.isin(drums[:, PITCH], keys) for keys in _KIT]
        force = np.minimum(drums[:, VELOCITY] / max(float(np.quantile(drums[:, VELOCITY], 0.8)), 1), 1.3) ** 2
        _mark(cues[:, _DRUMS], drums[:, ONSET], [force * kind for kind in (*kinds, ~np.any(kinds, axis=0))])
    if accents is not None:
        frames = (np.arange(len(cues)) * accents.rate_hz / FRAME_RATE_HZ).round().astype(int)
        strength = accents.strength[frames[frames < len(accents.strength)]] / np.float32(100)
        cues[: len(strength), _ACCENTS] = strength * strength
        cues[:, _IS_AUDIO] = 1
    return np.log1p(cues, out=cues)


def _mark(columns: Floats, times_s: Times, values: Sequence[NDArray[np.float64]]) -> None:
    """Add each value to the two frames around its time, so that no timing is lost."""
    position = np.clip(times_s * FRAME_RATE_HZ, 0, len(columns) - 1.001)
    frame = position.astype(int)
    late = position - frame
    frames = np.concatenate((frame, frame + 1))
    for column, value in zip(columns.T, values, strict=True):
        column += np.bincount(frames, np.concatenate((value * (1 - late), value * late)), len(columns))


def _note_cues(notes: NoteTable) -> list[NDArray[np.float64]]:
    onsets, pitches, velocities = notes[:, ONSET], notes[:, PITCH], notes[:, VELOCITY]
    share = 1 / (np.searchsorted(onsets, onsets + _TOGETHER_S) - np.searchsorted(onsets, onsets - _TOGETHER_S))
    following = np.append(onsets, np.inf)[np.searchsorted(onsets, onsets + _TOGETHER_S)]
    loudness = np.minimum(velocities / max(float(np.median(velocities)), 1), 2) ** 2
    return [
        share,
        share * loudness,
        share * np.minimum(following - onsets, 2) * 2,
        np.clip(notes[:, RELEASE] - onsets, 0, 3),
        share * np.clip(notes[:, END] - onsets, 0, 3),
        _is_least(onsets, pitches, 0.7),
        _is_least(onsets, -pitches, 0.1) * np.clip(notes[:, RELEASE] - onsets, 0, 2) * 2,
        *(np.maximum(1 - abs(pitches.clip(_REGISTERS[0], _REGISTERS[-1]) - mid) / 12, 0) for mid in _REGISTERS),
        *(3 * share * novelty for novelty in _novelties(notes, (0.6, 1.8))),
        *_bass_cues(onsets, pitches),
    ]


def _bass_cues(onsets_s: Times, pitches: NDArray[np.float64]) -> list[NDArray[np.float64]]:
    """1 for each note of the bass line, and for each that is neither of the two before it."""
    bass = _is_least(onsets_s, pitches, 0.1) * (pitches <= _HIGHEST_BASS)
    line = np.append((-1, -1), pitches[bass > 0] % 12)
    new = np.zeros(len(bass))
    new[bass > 0] = (line[2:] != line[1:-1]) & (line[2:] != line[:-2])
    return [bass, new]


def _is_least(onsets_s: Times, values: NDArray[np.float64], reach_s: float) -> NDArray[np.float64]:
    """1 for each note that has the least value of all those struck within reach of it."""
    bounds = np.searchsorted(onsets_s, np.stack((onsets_s - reach_s, onsets_s + reach_s), axis=1).ravel())
    least: NDArray[np.float64] = np.minimum.reduceat(np.append(values, np.inf), bounds)[::2]
    return (values <= least).astype(np.float64)


def _novelties(notes: NoteTable, reaches_s: Sequence[float]) -> list[NDArray[np.float64]]:
    """At each onset and for each reach, how unlike the pitch classes after it are those before it, 0 to 1."""
    onsets = notes[:, ONSET]
    ends = np.clip(notes[:, END], onsets + 0.1, onsets + 2)
    offsets = np.array([0.0, *(sign * reach_s for reach_s in reaches_s for sign in (-1, 1))])
    heard = np.zeros((12, len(offsets) - 1, len(notes)), np.float32)
    for pitch_class, own in enumerate(notes[:, PITCH] % 12 == np.arange(12)[:, None]):
        if own.any():
            edges = np.concatenate((onsets[own], ends[own]))
            order = np.argsort(edges)
            voices = np.cumsum(np.where(order < len(edges) // 2, 1, -1))
            seconds = np.append(0, np.cumsum(voices[:-1] * np.diff(edges[order])))
            so_far = np.interp(onsets + offsets[:, None], edges[order], seconds)
            heard[pitch_class] = np.sqrt(abs(so_far[1:] - so_far[0]))
    heard /= np.linalg.norm(heard, axis=0) + 1e-6
    return list(np.maximum(1 - (heard[:, ::2] * heard[:, 1::2]).sum(axis=0), 0))
