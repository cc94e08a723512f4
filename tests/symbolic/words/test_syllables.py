from itertools import pairwise

import pytest

from chordd.symbolic.words.reading import parse_words
from chordd.symbolic.words.syllables import syllable_starts, timed_lines


@pytest.mark.parametrize(
    "divided",
    [
        "Fold |a |lit|tle |pa|per |boat",
        "“Close |your |eyes, |be|yond |the |pla|ces |we |wan|ted |and |loved",
        "Лод|ка |плы|вёт |до|мой",
        "紙|の|舟、|しょ|う|じょ",
        "종|이|배 |강",
        "קטנה |סירת",
        "न|म|स्ते",
        "- one |two",
    ],
)
def test_syllables(divided):
    text = divided.replace("|", "")
    assert [text[start:end] for start, end in pairwise([*syllable_starts(text), None])] == divided.split("|")


def sung(lrc):
    return [[(line.text[at], time_s) for at, time_s in cues] for line, cues, _ in timed_lines(parse_words(lrc))]


def test_a_last_e_is_sung_unless_the_words_are_english_or_french():
    assert [len(line) for line in sung("[00:00]mi noche grande")] == [5]
    assert [len(line) for line in sung("[00:00]the stone face")] == [3]


def test_syllables_are_spread_over_their_line_but_not_over_a_long_rest():
    first, second, *_ = sung("[00:00]Paper boat on\n[00:02]Down the river\n[00:32]Go on and on\n[00:34]Home")
    assert first == [("P", 0), ("p", 0.5), ("b", 1), ("o", 1.5)]
    assert second == [("D", 2), ("t", 2.75), ("r", 3.5), ("v", 4.25)]


def test_a_timed_word_has_its_syllables_after_it():
    assert sung("[00:00]Paper <00:01>boat<00:02>") == [[("P", 0), ("p", 0.5), ("b", 1)]]
