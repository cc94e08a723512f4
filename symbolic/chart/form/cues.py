"""What hints at form, bar by bar: the input of the form network for notes.

Chords count by their triads alone, so that a pass with other voicings is the same passage.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chordd.symbolic.chart.chart import ChartBar
from chordd.symbolic.chart.melody import lead_line, top_line
from chordd.symbolic.midi.drums import CRASHES, KICKS, SNARES, TOMS
from chordd.symbolic.midi.events import Note
from chordd.symbolic.neural.layers import Floats
from chordd.symbolic.rhythm.grid import Bar
from chordd.symbolic.take import Accents
from chordd.symbolic.theory.chord import Chord
from chordd.symbolic.theory.key import Key

VIEWS = 8  # roots, chord tones, root motion; the tune held, struck, as rhythm and as intervals; the texture
ROOTS_VIEW, TUNE_VIEW = 0, 3
TRAITS = 56

_SLOTS = 16  # in a bar
PLACES = 4  # in a bar, at which the chord is looked at
_REGISTERS = (52, 68)  # MIDI pitches that part low, middle and high
_ACCENT_REGISTERS = (0, 2, 4)  # the first band of each: from 30, 220 and 880 Hz
_DEGREES = (0, 5, 7, 9)  # I, IV, V and vi of the key signature

_Array = NDArray[np.float64]
_Whole = NDArray[np.int64]


class Cues(NamedTuple):
    likeness: Floats  # (VIEWS, bars, bars): the cosine of each two bars, in each view
    traits: Floats  # (bars, traits)

    @classmethod
    def of(cls, views: Sequence[NDArray[np.floating]], traits: Sequence[NDArray[np.floating]]) -> "Cues":
        """Each view and each trait has one row for each bar."""
        return cls(np.stack([_cosines(view) for view in views]), np.stack(traits, axis=1).astype(np.float32))


def form_cues(bars: Sequence[ChartBar], timed: Sequence[Bar], notes: Sequence[Note], accents: Accents | None) -> Cues:
    """For bars that follow one another, and the notes in order that are struck in them."""
    slots = _Slots(timed)
    pitched = [note for note in notes if not note.drum]
    lead = lead_line(pitched)
    places = [Fraction(2 * place + 1, 2 * PLACES) for place in range(PLACES)]
    chords = [bar.chord_at(place * bar.meter.beats) for bar in bars for place in places]
    chord_views, chord_traits = harmony_cues(chords, [bar.key for bar in bars])
    tune_views, tune_traits = _tune(lead or top_line(pitched), slots)
    table = np.array(notes, np.float64).reshape(-1, len(Note._fields))
    strikes = _heard_strikes(accents, slots) if accents else _played_strikes(table, slots)
    traits = (
        *chord_traits,
        *tune_traits,
        *_standard(strikes.reshape(len(bars), 2, -1, 3).mean(axis=2).reshape(len(bars), -1)).T,
        _standard(strikes[:, 0].sum(axis=1)),
        *_note_traits(table, slots),
        *place_traits(timed),
        *(np.full(len(bars), each) for each in (bool(lead), accents is not None)),
    )
    return Cues.of((*chord_views, *tune_views, strikes - strikes.mean(axis=0)), traits)


def place_traits(timed: Sequence[Bar]) -> list[_Array]:
    """Where each bar lies in the piece, and how long it is."""
    index = np.arange(len(timed))
    seconds = np.array([bar.end_s - bar.start_s for bar in timed])
    beats = np.array([bar.meter.beats for bar in timed])
    return [
        *(np.exp(-distance / reach) for distance in (index, index[::-1]) for reach in (1, 8)),
        index % 4 == 0,
        index % 8 == 0,
        beats != np.median(beats),
        np.log(seconds / np.median(seconds)).clip(-1, 1),
        np.full(len(timed), np.log(np.median(seconds) / 3)),
    ]


class _Slots:
    """Sixteen to a bar, counted from the first bar line."""

    def __init__(self, timed: Sequence[Bar]) -> None:
        self.bars, self.count = len(timed), _SLOTS * len(timed)
        self.times_s = np.array([*(time_s for bar in timed for time_s in bar.beats_s), timed[-1].end_s])
        places = (at + beat / len(bar.beats_s) for at, bar in enumerate(timed) for beat in range(len(bar.beats_s)))
        self._places = _SLOTS * np.array([*places, len(timed)])

    def at(self, times_s: _Array) -> _Whole:
        places: _Array = np.minimum(np.interp(times_s, self.times_s, self._places) + 0.45, self.count - 1)
        return places.astype(np.int64)

    def summed(self, times_s: _Array, values: _Array) -> _Array:
        """(bars, slots)"""
        return np.bincount(self.at(times_s), values, self.count).astype(np.float64).reshape(-1, _SLOTS)


def _cosines(view: NDArray[np.floating]) -> Floats:
    rows = view.reshape(len(view), -1).astype(np.float32)
    rows /= np.linalg.norm(rows, axis=1, keepdims=True) + 1e-3
    return rows @ rows.T


def _standard(values: _Array) -> _Array:
    """As deviations from the mean of the piece. What hardly varies stays near 0."""
    scaled: _Array = (values - values.mean(axis=0)) / (values.std(axis=0) + 0.1 * abs(values.mean(axis=0)) + 1e-3)
    return scaled.clip(-3, 3)


def harmony_cues(chords: Sequence[Chord | None], keys: Sequence[Key | None]) -> tuple[list[_Array], list[_Array]]:
    """Three views and eleven traits, from the key of each bar and its chord at each of its `PLACES`."""
    roots, tones, motion = (np.zeros((len(keys), PLACES, 13)) for _ in range(3))
    degrees = np.zeros((len(keys), PLACES, len(_DEGREES)))
    root = step = 0
    for index, key in enumerate(keys):
        for place, chord in enumerate(chords[PLACES * index : PLACES * (index + 1)]):
            if chord is None:
                roots[index, place, 12] = tones[index, place, 12] = 1
                continue
            if chord.root != root:
                root, step = chord.root, (chord.root - root) % 12
            roots[index, place, root] = motion[index, place, step] = 1
            motion[index, place, 12] = 0.5 if "b3" in chord.type.degrees else -0.5
            tones[index, place, chord.tones[:3]] = 1
            if key and (degree := (root - 7 * key.signature) % 12) in _DEGREES:
                degrees[index, place, _DEGREES.index(degree)] = 1
    flat = roots.reshape(-1, 13)
    changes = 1 - (flat * np.roll(flat, 1, axis=0)).sum(axis=1).reshape(-1, PLACES)
    traits = [*degrees[:, 0].T, *degrees[:, -1].T, changes[:, 0], changes[:, 1:].mean(axis=1), roots[..., 12].mean(1)]
    return [roots, tones, motion], traits


def _tune(notes: Sequence[Note], slots: _Slots) -> tuple[list[_Array], list[_Array]]:
    held, struck, leaps = (np.zeros((slots.count, 12)) for _ in range(3))
    pitches, lengths = np.zeros(slots.count), np.zeros(slots.count)
    starts = slots.at(np.array([note.onset_s for note in notes])).tolist()
    ends = slots.at(np.array([note.release_s for note in notes])).tolist()
    for at, (note, start, end) in enumerate(zip(notes, starts, ends, strict=True)):
        end = max(min(end + 1, starts[at + 1] if at + 1 < len(starts) else slots.count), start + 1)
        held[start:end, note.pitch % 12] = struck[start, note.pitch % 12] = 1
        leaps[start:end, (note.pitch - notes[at - 1].pitch) % 12] = 1
        pitches[start:end], lengths[start] = note.pitch, end - start
    sounding, onsets = (each.sum(axis=1).reshape(slots.bars, 4, -1).clip(0, 1) for each in (held, struck))
    heights = np.where(pitches > 0, pitches - (np.median(pitches[pitches > 0]) if notes else 0), 0) / 6
    traits = [
        *sounding.mean(axis=2).T,
        *onsets.sum(axis=2).T / 2,
        *heights.reshape(slots.bars, 2, -1).mean(axis=2).clip(-2, 2).T,
        *np.log1p(lengths.reshape(slots.bars, 2, -1).max(axis=2)).T / 2,
    ]
    return [view.reshape(slots.bars, -1) for view in (held, struck, onsets, leaps)], traits


def _played_strikes(notes: _Array, slots: _Slots) -> _Array:
    """(bars, slots, registers)"""
    onsets_s, _, _, pitches, velocities, _, drums = notes.T
    kit = np.where(np.isin(pitches, KICKS), 0, np.where(np.isin(pitches, SNARES + TOMS), 1, 2))
    registers = np.where(drums > 0, kit, np.searchsorted(_REGISTERS, pitches))
    return np.sqrt(np.stack([slots.summed(onsets_s, (registers == n) * velocities / 100) for n in range(3)], axis=2))


def _heard_strikes(accents: Accents, slots: _Slots) -> _Array:
    first, end = (max(round(time_s * accents.rate_hz), 0) for time_s in slots.times_s[[0, -1]])
    rises = (accents.strength[first:end] / 100) ** 4
    times_s = (first + np.arange(len(rises))) / accents.rate_hz
    bands = np.split(rises, _ACCENT_REGISTERS[1:], axis=1)
    return np.stack([slots.summed(times_s, band.sum(axis=1)) for band in bands], axis=2) ** 0.5


def _note_traits(notes: _Array, slots: _Slots) -> list[_Array]:
    onsets_s, _, _, pitches, velocities, channels, drums = notes.T

    def count(chosen: NDArray[np.bool_], values: _Array | float = 1.0) -> _Array:
        return slots.summed(onsets_s, (chosen * values).astype(np.float64))

    def mean(values: _Array) -> _Array:
        centred = values - (values[drums == 0].mean() if (drums == 0).any() else 0)
        each: _Array = count(drums == 0, centred).sum(axis=1) / np.maximum(count(drums == 0).sum(axis=1), 1)
        return each

    def drum(kinds: tuple[int, ...]) -> _Array:
        return count((drums > 0) & np.isin(pitches, kinds))

    playing = np.zeros((slots.bars, 17))
    playing[slots.at(onsets_s) // _SLOTS, channels.astype(int)] = 1
    entries = np.diff(playing, axis=0, prepend=playing[:1])
    return [
        _standard(mean(velocities) + 20),
        mean(pitches) / 6,
        _standard(count(drums == 0).sum(axis=1)),
        _standard(count(drums == 0)[:, 0]),
        _standard(playing.sum(axis=1)),
        entries.max(axis=1),
        -entries.min(axis=1),
        count(drums > 0).sum(axis=1).clip(0, 1),
        _standard(count(drums > 0).sum(axis=1)),
        drum(CRASHES)[:, 0].clip(0, 1),
        _standard(drum(SNARES + TOMS)[:, _SLOTS // 2 :].sum(axis=1)),
        drum(TOMS).sum(axis=1).clip(0, 4) / 4,
        drum(KICKS).sum(axis=1).clip(0, 1),
        drum(SNARES).sum(axis=1).clip(0, 1),
        count(drums == 0).sum(axis=1).clip(0, 1),
    ]
