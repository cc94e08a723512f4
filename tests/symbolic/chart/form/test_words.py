from chordd.symbolic.chart.form.words import with_sung_roles
from chordd.symbolic.chart.options import SectionFix
from chordd.symbolic.words.words import Line, Words

SUNG = ("one", "two", "la la", "hey", "three", "four", "La la!", "hey")


def roles(first, second, texts=SUNG):
    """Two lines to a section, the first on an upbeat."""
    sections = [SectionFix(10.0 * at, "AB"[at % 2], (first, second)[at % 2]) for at in range(4)]
    lines = tuple(Line(text, max(5.0 * at - 0.5, 0)) for at, text in enumerate(texts))
    return [each.role for each in with_sung_roles(sections, Words(lines))]


def test_the_part_whose_lines_return_is_the_chorus():
    assert roles("", "") == roles("Verse", "") == ["Verse", "Chorus"] * 2


def test_the_words_overrule_what_was_heard():
    assert roles("Chorus", "Verse") == ["Verse", "Chorus"] * 2


def test_words_that_never_return_change_nothing():
    assert roles("", "Chorus", "abcdefgh") == roles("", "Chorus", ()) == ["", "Chorus"] * 2
