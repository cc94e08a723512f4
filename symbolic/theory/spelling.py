"""Spell a chord's root and bass for a key, as places on the line of fifths."""

from functools import lru_cache

from chordd.symbolic.theory.chord import Chord
from chordd.symbolic.theory.key import Key
from chordd.symbolic.theory.pitch import parse_degree, spell_from

_NO_SIGNATURE = Key(0)
_EVERYDAY_MAJOR = range(-6, 8)  # Gb to C#
_EVERYDAY_MINOR = range(-4, 11)  # Abm to A#m
_EVERYDAY_BASS = range(-6, 11)  # Gb to A#
_THIRDS = (4, -3)
_ON_WHITE_KEYS_TOO = range(-8, 12)  # Fb to E#
_AS_CHORD_TONE = range(-8, 13)  # and B#, as the third of G#
_FLATTEST_DEGREE = -5  # a bass outside the chord counts from b2 to #4


def root_in_key(chord: Chord, key: Key) -> int:
    """The root by its function in the key, however many signs that takes.

    Chromatic major chords are borrowed from the flat side (Db and Ab in C); diminished ones lead upward (C#, G#).
    """
    degrees = chord.type.degrees
    if "b3" in degrees:
        flattest = -1 if "b5" in degrees else -3
    elif key.minor:
        flattest = -4
    else:
        flattest = -5
    return spell_from(key.signature + flattest, chord.root)


def bass_of(chord: Chord, root_fifths: int) -> int:
    """The bass by its degree above the root, so that it takes the chord's flats or sharps: Ab7/Db, Am/G#."""
    interval = (chord.bass - chord.root) % 12
    if interval in chord.type.intervals:
        return root_fifths + parse_degree(chord.type.degrees[chord.type.intervals.index(interval)])
    return root_fifths + spell_from(_FLATTEST_DEGREE, interval)


def spell(chord: Chord, key: Key | None) -> tuple[int, int]:
    """Root and bass as a chart prints them: no double signs, and a root like Cb only if its triad is in the key."""
    return chord.spelled or _spelled_for(chord, key)


@lru_cache(maxsize=4096)  # a long chart names the same few chords thousands of times
def _spelled_for(chord: Chord, key: Key | None) -> tuple[int, int]:
    key = key or _NO_SIGNATURE
    root = root_in_key(chord, key)
    if not {*chord.tones[:3]} <= key.scale and (chord.root not in key.scale or root not in _EVERYDAY_BASS):
        root = _within(root, _EVERYDAY_MINOR if "b3" in chord.type.degrees else _EVERYDAY_MAJOR)
    bass = bass_of(chord, root)
    if chord.bass not in chord.tones and chord.bass in key.scale and key is not _NO_SIGNATURE:
        bass = spell_from(key.signature - 1, chord.bass)
    # C#/E# and Abm/Cb show their third at a glance; Bbdim/Fb only puzzles.
    plain = bass - root in _THIRDS or bass - key.signature in range(-1, 6)
    places = _EVERYDAY_BASS if not plain else _AS_CHORD_TONE if chord.bass in chord.tones else _ON_WHITE_KEYS_TOO
    return root, root if chord.bass == chord.root else _within(bass, places)


def _within(fifths: int, places: range) -> int:
    return fifths if fifths in places else fifths + (12 if fifths < 0 else -12)
