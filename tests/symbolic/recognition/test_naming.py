import numpy as np
import pytest

from chordd.symbolic import chord_name, parse_chord
from chordd.symbolic.decoding.vocabulary import NO_TRIAD, triad_class
from chordd.symbolic.recognition.naming import plain_chord
from chordd.symbolic.recognition.segments import Segmenter
from tests.symbolic.playing import ordered, play


@pytest.mark.parametrize(
    ("notes", "expected_by_context", "name"),
    [
        ("G2 A3 C4 E4", "Am7", "Am7/G"),
        ("G2 A3 C4 E4", "C6", "C6/G"),
        ("G2 A3 C4 E4", "G7", "Am7/G"),
        ("C3 E3 G3 A3", "Am7", "C6"),
        ("C3 E3 A3", "C6", "Am/C"),
        ("G2 F3 A3 C4", "G7sus4", "F/G"),
    ],
)
def test_context_only_chooses_between_two_close_names_of_a_block(notes, expected_by_context, name):
    segmenter, chances = Segmenter(), np.full(NO_TRIAD + 1, 1e-4, np.float32)
    block, *_ = (segment for event in ordered(play(notes)) for segment in segmenter.feed(*event))
    chances[triad_class(parse_chord(expected_by_context))] = 0.98
    assert chord_name(plain_chord(block, chances, 1.0)) == name


def test_a_deep_note_under_its_own_octaves_is_no_chord():
    segmenter, chances = Segmenter(), np.full(NO_TRIAD + 1, 1e-4, np.float32)
    block, *_ = (segment for event in ordered(play("C1 C4 C5 C6")) for segment in segmenter.feed(*event))
    assert plain_chord(block._replace(plain=(24, 60, 72, 84)), chances, 1.0) is None
