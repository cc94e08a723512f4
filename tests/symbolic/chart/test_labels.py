from dataclasses import replace

import pytest

from chordd.symbolic.chart.chart import MelodyNote
from chordd.symbolic.chart.folding import fold, straight
from chordd.symbolic.writers.formats import FORMATS
from tests.symbolic.charting import song_of

ONE, OTHER, CHORUS = "C | Am | F | G", "E7 | A7 | D7 | G7", "F | G | Em | Am"


def labels(folded):
    return [written.bar.section for written in folded.bars if written.bar.section]


def changed(chart, index, **fields):
    return replace(
        chart, bars=tuple(replace(bar, **fields) if at == index else bar for at, bar in enumerate(chart.bars))
    )


def three_verses():
    return song_of(f"Verse: {ONE}", f"Chorus: {CHORUS}", f"Verse: {ONE}", f"Chorus: {CHORUS}", f"Verse: {OTHER}")


def test_the_third_verse_is_called_the_third_however_the_chart_is_folded():
    chart = three_verses()
    assert labels(straight(chart)) == ["Verse 1", "Chorus", "Verse 2", "Chorus", "Verse 3"]
    assert labels(fold(chart)) == labels(fold(chart, order=False)) == ["Verse 1+2", "Chorus", "Verse 3"]
    assert fold(chart).order == ("Verse 1", "Chorus", "Verse 2", "Chorus", "Verse 3")


@pytest.mark.parametrize("name", ["text", "chordpro", "musicxml", "json"])
def test_every_format_has_the_same_number(name):
    assert b"Verse 3" in FORMATS[name].write(three_verses())


def test_another_tune_writes_a_part_again_and_changes_no_number():
    tune = (MelodyNote(0, 4, 60),)
    assert labels(fold(changed(three_verses(), 8, melody=tune), melody=True)) == [
        "Verse 1",
        "Chorus",
        "Verse 2",
        "Verse 3",
    ]
    parts = (f"A: {ONE}", f"B: {CHORUS}", f"A: {ONE}", f"B: {CHORUS}", f"A: {OTHER}")
    chart = changed(song_of(*parts), 8, melody=tune)
    assert (labels(fold(chart)), labels(fold(chart, melody=True))) == (["A", "B", "A2"], ["A", "B", "A (b)", "A2"])


def test_a_role_is_printed_for_its_letter_and_a_typed_number_counts():
    chart = song_of(f"A: {ONE}", f"Verse 2: {ONE}", f"B: {CHORUS}", f"A: {OTHER}")
    chart = changed(changed(chart, 0, role="Verse"), 12, role="Verse")
    assert labels(straight(chart)) == ["Verse 1", "Verse 2", "B", "Verse 3"]


@pytest.mark.parametrize("name", ["text", "chordpro", "musicxml", "ireal", "json"])
def test_a_note_in_a_later_pass_is_not_folded_away(name):
    chart = changed(three_verses(), 15, note="stop")
    assert b"stop" in FORMATS[name].write(replace(chart, options=replace(chart.options, repeats=True)))
