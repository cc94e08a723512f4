"""Chord symbols as different programs write them."""

from xml.etree import ElementTree

import pytest

from chordd.symbolic import Key, chord_name
from chordd.symbolic.scores.symbols import symbol_chord
from tests.symbolic.scores.writing import symbol


def name(harmony, key="C"):
    return chord_name(symbol_chord(ElementTree.fromstring(harmony), Key.parse(key), 0), Key.parse(key))


@pytest.mark.parametrize(
    ("kind", "text", "degrees", "suffix"),
    [
        ("suspended-fourth", "7sus4", "add 7 -1", "7sus4"),
        ("suspended-fourth", None, "add 7 -1", "7sus4"),
        ("suspended-fourth", None, "add 7 0", "7sus4"),
        ("suspended-fourth", "sus4", "add 7 -1, add 9 0, add 13 0", "13sus4"),
        ("suspended-fourth", None, "add 7 0, add 13 0", "13sus4"),
        ("dominant", "7", "subtract 3 0, add 4 0", "7sus4"),
        ("dominant", "7sus", "", "7sus4"),
        ("dominant-11th", "9sus", "", "9sus4"),
        ("dominant-13th", "13", "add 4 0, subtract 3 0", "13sus4"),
        ("dominant-13th", "13sus", "", "13sus4"),
        ("suspended-fourth-seventh", None, "", "7sus4"),
        ("minor-seventh", "7", "", "m7"),
        ("minor-seventh", None, "add 5 -1", "m7b5"),
        ("half-diminished", "m7b5", "alter 5 -1", "m7b5"),
        ("minor", None, "add 7 1", "m(maj7)"),
        ("dominant", None, "add 9 -1, add 9 1, add 13 -1", "7b9#9b13"),
        ("dominant-13th", None, "alter 9 -1", "13b9"),
        ("other", "-7", "", "m7"),
        ("other", None, "add 3 -1, add 5 0, add 7 -1", "m7"),
        ("none", "5", "", "5"),
        ("major", "b5", "alter 5 -1", "(b5)"),
    ],
)
def test_kinds_degrees_and_printed_text(kind, text, degrees, suffix):
    assert name(symbol("G", kind, text, degrees)) == f"G{suffix}"


def test_no_chord_a_bass_and_the_writers_own_spelling():
    assert name(symbol("C", "none", "N.C.")) == "N.C."
    assert name(symbol("C", more="<bass><bass-step>B</bass-step><bass-alter>-1</bass-alter></bass>")) == "C/Bb"
    assert name(symbol("C", more="<inversion>1</inversion>")) == "C/E"
    assert [name(symbol(root, "dominant")) for root in ("C#", "Db")] == ["C#7", "Db7"]


IN_E_HARMONIC = (
    "<numeral-key><numeral-fifths>1</numeral-fifths><numeral-mode>harmonic minor</numeral-mode></numeral-key>"
)


@pytest.mark.parametrize(
    ("step", "more", "kind", "key", "wanted"),
    [
        (4, "", "major", "Eb", "Ab"),
        (7, "<numeral-alter>-1</numeral-alter>", "major", "C", "Bb"),
        (6, "", "major", "Am", "F"),
        (7, "", "diminished-seventh", "Am", "G#dim7"),
        (7, IN_E_HARMONIC, "diminished", "C", "D#dim"),
    ],
)
def test_numerals_count_in_their_key(step, more, kind, key, wanted):
    numeral = f"<numeral><numeral-root>{step}</numeral-root>{more}</numeral>"
    assert name(f"<harmony>{numeral}<kind>{kind}</kind></harmony>", key) == wanted


@pytest.mark.parametrize(
    ("function", "kind", "key", "wanted"),
    [
        ("V", "dominant", "F", "C7"),
        ("II", "minor-seventh", "C", "Dm7"),
        ("ii", "none", "C", "Dm"),
        ("bVII", "major", "C", "Bb"),
        ("V65", "none", "C", "G7/B"),
        ("I6/4", "none", "C", "C/G"),
        ("V7/ii", "none", "C", "A7"),
        ("viio7", "none", "Am", "G#dim7"),
        ("iiø7", "none", "Am", "Bm7b5"),
        ("VI", "none", "Am", "F"),
        ("bVI", "none", "Am", "F"),
        ("6", "minor", "G", "Em"),
        ("5/7", "major", "C", "G/B"),
        ("S", "major", "D", "G"),
        ("V</function><kind>dominant</kind><function>V", "major", "C", "D7"),
    ],
)
def test_functions(function, kind, key, wanted):
    assert name(f"<harmony><function>{function}</function><kind>{kind}</kind></harmony>", key) == wanted
