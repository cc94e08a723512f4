import mir_eval
import pytest
from hypothesis import given
from hypothesis import strategies as st

from chordd.symbolic import Chord, ChorddError, Key, chord_name, parse_chord
from chordd.symbolic.theory.chord_types import CHORD_TYPES
from chordd.symbolic.theory.harte import harte_label, parse_harte
from chordd.symbolic.theory.lerdahl import lerdahl_distance
from chordd.symbolic.theory.names import Naming, pretty
from chordd.symbolic.theory.pitch import parse_pitches
from chordd.symbolic.theory.yamaha import yamaha_bytes

ALL_KEYS = [Key(signature + 3 * minor, minor) for signature in range(-7, 8) for minor in (False, True)]
PITCH_CLASSES = st.integers(0, 11)


@given(PITCH_CLASSES, PITCH_CLASSES, st.sampled_from(ALL_KEYS), st.sampled_from(["letters", "roman", "nashville"]))
def test_every_name_parses_back(root, bass, key, notation):
    for chord_type in CHORD_TYPES:
        chord = Chord(root, chord_type, bass)
        name = chord_name(chord, key, notation)
        assert name.isascii()
        assert parse_chord(name, key) == chord == parse_chord(pretty(name), key)


@given(PITCH_CLASSES, PITCH_CLASSES, st.sampled_from([None, *ALL_KEYS]))
def test_mir_eval_reads_the_same_notes_from_a_harte_label(root, bass, key):
    for chord_type in CHORD_TYPES:
        chord = Chord(root, chord_type, bass)
        label = harte_label(chord, key)
        read_root, tones, read_bass = mir_eval.chord.encode(label, reduce_extended_chords=True)
        assert (read_root, (read_root + read_bass) % 12) == (root, bass)
        assert set(tones.nonzero()[0]) == {*chord_type.intervals, (bass - root) % 12}
        assert parse_harte(label) == chord


@pytest.mark.parametrize(
    ("name", "key", "spelled", "roman", "nashville"),
    [
        ("A#7", "Eb", "Bb7", "V7", "5(7)"),
        ("G#/C", "E", "G#/B#", "III/#5", "3/#5"),
        ("G#/C", "Eb", "Ab/C", "IV/6", "4/6"),
        ("Am7", "C", "Am7", "vi7", "6m7"),
        ("D/Gb", "G", "D/F#", "V/7", "5/7"),
        ("Abdim7", "Am", "G#dim7", "viidim7", "7dim7"),
        ("F", "Am", "F", "bVI", "b6"),
        ("B", "Gb", "Cb", "IV", "4"),
        ("B", "Eb", "B", "bVI", "b6"),
        ("Fdim", "F#", "E#dim", "viidim", "7dim"),
        ("Bb", "E", "Bb", "#IV", "#4"),
        ("Bbdim/E", "Eb", "Bbdim/E", "vdim/b2", "5dim/b2"),
        ("Db/F", "F#m", "C#/E#", "V/7", "5/7"),
        ("N.C.", "C", "N.C.", "N.C.", "N.C."),
    ],
)
def test_spelling_and_numerals(name, key, spelled, roman, nashville):
    names = [chord_name(parse_chord(name), Key.parse(key), way) for way in ("letters", "roman", "nashville")]
    assert names == [spelled, roman, nashville]


@pytest.mark.parametrize(
    ("name", "sevenths", "triads"),
    [("Cmaj9", "Cmaj7", "C"), ("G13/B", "G7/B", "G/B"), ("Bm7b5", "Bm7b5", "Bdim"), ("C7b5", "C7b5", "C")],
)
def test_less_detail(name, sevenths, triads):
    assert [Naming(detail).name(parse_chord(name), None) for detail in ("sevenths", "triads")] == [sevenths, triads]


@pytest.mark.parametrize(
    ("label", "name"), [("C", "C"), ("C:7(9)", "C9"), ("C:maj(*3)", "C5"), ("A:(b3,5)/b3", "Am/C")]
)
def test_other_peoples_harte_labels(label, name):
    assert chord_name(parse_harte(label)) == name


@pytest.mark.parametrize(
    ("text", "key"),
    [("Eb", "Eb major"), ("f#m", "F# minor"), ("B♭ Minor", "Bb minor"), ("bb:maj", "Bb major"), ("A#", "Bb major")],
)
def test_keys_as_people_write_them(text, key):
    assert str(Key.parse(text)) == key


def test_note_names():
    assert parse_pitches(["C4", "Cb4", "B#3", "c-1", "G9", "61"]) == [60, 59, 60, 0, 127, 61]
    assert parse_pitches(["E", "G", "C"]) == [52, 55, 60]


@pytest.mark.parametrize(
    ("parse", "wrong"),
    [
        (parse_chord, "H7"),
        (parse_chord, "V7"),
        (Key.parse, "C dorian"),
        (parse_harte, "C:foo"),
        (parse_pitches, ["128"]),
    ],
)
def test_what_cannot_be_read_is_refused_with_an_example(parse, wrong):
    with pytest.raises(ChorddError, match="like"):
        parse(wrong)


def test_yamahas_own_example_and_a_slash_chord():
    assert yamaha_bytes(parse_chord("Am7")).hex(" ") == "36 0a 7f 7f"
    assert yamaha_bytes(parse_chord("Eb/Bb")).hex(" ") == "23 00 27 7f"


@pytest.mark.parametrize(
    ("chord", "key", "distance"), [("G", "G", 7), ("G", "C", 5), ("F", "C", 5), ("C", "C", 0), ("Am", "C", 4)]
)
def test_lerdahls_distance_from_c_in_c(chord, key, distance):
    assert lerdahl_distance(parse_chord("C"), Key.parse("C"), parse_chord(chord), Key.parse(key)) == distance
