"""Labels that say what was played, where the players left part of the sheet's chord out or added to it."""

from bisect import bisect_left
from collections.abc import Collection
from functools import cache

from chordd.symbolic.theory.chord import Chord
from chordd.symbolic.theory.chord_types import CHORD_TYPES
from training.music.lines import Line, Placed

_OVERLAP = 0.2  # beats; a note that reaches no further into a chord belongs to its neighbour
_A_THIRD = 0.12  # of a chord's time
_WITH_A_THIRD = {"5": ("", "m"), "sus2": ("add9", "m(add9)"), "sus4": ("", "m"), "7sus4": ("7", "m7")}


def as_played(sheet: Placed, chord_notes: Line, *, has_bass: bool) -> Placed:
    """The sheet with each chord cut down to the tones that sound during it."""
    notes = sorted(chord_notes)
    longest = max(length for _, length, _ in notes)
    labels = []
    for start, end, harmony in sheet:
        near = notes[bisect_left(notes, (start - longest,)) : bisect_left(notes, (end - 1e-3,))]
        pitches = [pitch for onset, length, pitch in near if onset > start - 1e-3 or onset + length > start + _OVERLAP]
        chord = harmony.chord
        classes = frozenset(pitch % 12 for pitch in pitches) | ({chord.bass} if has_bass else set())
        labels.append((start, end, harmony._replace(chord=cut_down(chord, classes))))
    return labels


def with_thirds(sheet: Placed, notes: Line) -> Placed:
    """A band's chord is what all its parts make together, so anyone's third turns a sus or power chord into a triad."""
    labels = []
    for start, end, harmony in sheet:
        chord, held = harmony.chord, [0.0] * 12
        if suffixes := _WITH_A_THIRD.get(chord.type.suffix):
            for onset, length, pitch in notes:
                held[(pitch - chord.root) % 12] += max(min(onset + length, end) - max(onset, start), 0)
            if max(held[3], held[4]) > _A_THIRD * (end - start):
                chord = Chord.of(chord.root, suffixes[held[3] > held[4]], chord.bass)
        labels.append((start, end, harmony._replace(chord=chord)))
    return labels


@cache
def cut_down(chord: Chord, classes: Collection[int]) -> Chord:
    """The richest part of the chord that these pitch classes hold. Its triad stays, whether it sounds or not."""
    triad = chord.simplified("triads")
    there = {(pitch - chord.root) % 12 for pitch in (*classes, *triad.tones)}
    kin = [
        each
        for each in CHORD_TYPES
        if set(triad.type.intervals) <= set(each.intervals) <= set(chord.type.intervals)
        and set(each.intervals) - each.optional <= there
    ]
    whole = set(chord.type.intervals) - chord.type.optional <= there
    best = (
        chord.type if whole or not kin else max(kin, key=lambda each: (len(there & set(each.intervals)), -each.rarity))
    )
    return Chord(chord.root, best, chord.bass if chord.bass in classes else chord.root)
