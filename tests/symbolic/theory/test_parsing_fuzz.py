"""Whatever is typed, a parser gives a result that reads back the same, or our own error."""

import contextlib
import random

import pytest

from chordd.symbolic import ChorddError, Key, chord_name, parse_chord
from chordd.symbolic.theory.chord_types import CHORD_TYPES
from chordd.symbolic.theory.pitch import parse_pitches
from tests.rig.bounds import bounded

ROOTS = ["C", "F#", "Bb", "E♭", "Cbb", "H", "bVII", "iv", "#4", "5", "N.C.", ""]
ODD = [*"/()#b♯♮ ,-:\n\0²٣İıſ", "add", "(add9", "(addb9,add11)", "(no3)", "moll", "flat", "is", "9" * 30, "\ud800"]
KEY = Key.parse("Eb")


def typed(chance):
    pieces = [chance.choice(ROOTS), chance.choice(["", chance.choice(CHORD_TYPES).suffix])]
    for _ in range(chance.randrange(3)):
        pieces.insert(chance.randint(0, len(pieces)), chance.choice(ODD) * chance.choice([1, 1, 1, 2, 5000]))
    return "".join(pieces) + chance.choice(["", "", f"/{chance.choice(ROOTS)}"])


@pytest.mark.parametrize("seed", range(3))
def test_names_keys_and_notes(seed):
    chance, chords = random.Random(seed), 0
    for _ in range(250):
        text = typed(chance)
        with bounded(text[:80], memory_bytes=500_000 + 100 * len(text)):
            with contextlib.suppress(ChorddError):
                chord = parse_chord(text, KEY)
                chords += 1
                for notation in ("letters", "roman", "nashville"):
                    assert reads_back(chord_name(chord, KEY, notation)) == chord, text
            with contextlib.suppress(ChorddError):
                key = Key.parse(text)
                assert Key.parse(str(key)) == key
            with contextlib.suppress(ChorddError):
                assert all(0 <= pitch < 128 for pitch in parse_pitches(text.split()))
    assert chords > 30


def reads_back(name):
    try:
        return parse_chord(name, KEY)
    except ChorddError as error:
        return error
