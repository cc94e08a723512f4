from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from chordd.symbolic.errors import ChorddError
from chordd.symbolic.theory.chord import Chord
from chordd.symbolic.theory.chord_types import CHORD_TYPES
from chordd.symbolic.theory.key import Key
from chordd.symbolic.theory.names import chord_name, parse_chord, pretty
from chordd.symbolic.theory.typed_names import read_typed

WAYS = {
    "Bbm7": "b♭-7|bbm7|BbMI7|B flat minor 7|A#min7|Bb−7|Bb:min7|BBm7",
    "B7": "b7|H7|Bdom7|B⁷",
    "Bb": "bb|B-flat|Bbmaj|BbM|B♭ major",
    "C/E": "c/e|C / E|C\\E",
    "C6/9/Eb": "C69/eb|c6add9/E♭|C6(9)/Es",
    "F#m7b5": "F#ø|f♯Ø7|F#-7(b5)|F#m7-5|Fish7|F# half-diminished",
    "Cmaj7": "CΔ|C∆7|C△|CM7|cma7|CMAJ7|C^7|Cj7",
    "Cm(maj7)": "CmM7|C-Δ|Cmin/maj7|Cm(M7)|Cmmaj7",
    "Cdim": "C°|Co|Cº|Cm(b5)",
    "Cdim7": "C°7|co7",
    "Caug": "C+|C+5|C(#5)",
    "C7#5": "C+7|C7+|C7+5|Caug7|C7aug",
    "Esus4": "Esus|E4|ESUS4",
    "Asus2": "asus2|A2",
    "Ebm": "es-moll|Esm|Eb-",
    "G7sus4": "G7sus|Gsus7|Gsus4(7)",
    "G9sus4": "G9sus|G7sus4(9)",
    "Cadd9": "Cadd2|C(add9)|C(9)",
    "Am(add9)": "Amadd9|A-add2|Am(9)|AMADD9",
    "G7b9#11": "G7(b9, #11)|G7-9+11|G7b9b5",
    "G7#9b13": "G7alt|Galt|G7#5#9",
    "G13": "G7(13)|G7/6",
    "Dm11": "Dm7(11)|D-11",
    "E5": "E(no3)|Eomit3",
    "N.C.": "nc|N.C|n.c.|No chord|N",
}


@pytest.mark.parametrize("name", WAYS)
def test_each_usual_way_to_write_a_chord_gives_it(name):
    ways = WAYS[name].split("|")
    assert {way: chord_name(read_typed(way)) for way in ways} == dict.fromkeys(ways, chord_name(parse_chord(name)))


@pytest.mark.parametrize("notation", ["letters", "roman", "nashville"])
def test_every_name_that_chordd_shows_reads_back(notation):
    key = Key.parse("Eb")
    for chord in (Chord(root, each, bass) for each in CHORD_TYPES for root, bass in ((1, 1), (4, 7), (11, 2))):
        name = chord_name(chord, key, notation)
        assert read_typed(name, key, notation) == read_typed(pretty(name), key, notation) == chord, name


@pytest.mark.parametrize("name", ["", "X7", "C/", "C/X", "Cmaj8", "Cat", "C7b", "V7", "C" + "7" * 100])
def test_what_is_no_chord_is_refused(name):
    with pytest.raises(ChorddError, match="not a chord name"):
        read_typed(name)


@pytest.mark.parametrize("name", ["A B", "a b", "A Bm", "E B7", "E H7", "C7 B9", "C G"])
def test_two_chords_are_never_taken_for_one(name):
    with pytest.raises(ChorddError, match="but two"):
        read_typed(name)


def test_spaces_within_one_name_mean_nothing():
    names = ["G7 b9", "C / E", "A ♭7", "B Flat", "C Add9", "F# h7"]
    assert [chord_name(read_typed(name)) for name in names] == ["G7b9", "C/E", "Ab7", "Bb", "Cadd9", "F#m7b5"]


def test_a_chord_that_the_table_lacks_is_not_passed_off_as_another():
    assert set(read_typed("Cmaj7sus4").tones) == {0, 5, 7, 11}
    assert set(read_typed("c-7(b9)").tones) == {0, 3, 7, 10, 1}


@settings(max_examples=150)
@given(st.lists(st.sampled_from([*"CbB#mM-+/()Δø°ß 0135679", "sus", "add", "no", "alt", "aug", ":"])).map("".join))
def test_any_text_gives_a_chord_that_reads_back_or_a_message(text):
    with suppress(ChorddError):
        chord = read_typed(f"C{text}")
        assert parse_chord(chord_name(chord)) == chord
