from lxml import etree

from chordd.symbolic.writers.formats import FORMATS
from tests.symbolic.charting import melody_of
from tests.symbolic.songbook.singing import sung

TUNE = melody_of((0, 1, "C5"), (1, 1, "D5"), (2, 1, "E5"), (3, 2, "G5"), (5, 1, "E5"), (6, 2, "D5"))


def score(words, notes=TUNE, *parts, **options):
    chart = sung(words, *(parts or ["A: C | G | F | C"]), melody="top", notes=notes, words=False, **options)
    return etree.fromstring(FORMATS["musicxml"].write(chart))


def under(tree):
    sung_notes = tree.xpath("//note[lyric]")
    return [
        tuple(note.findtext(path) for path in ("pitch/step", "lyric/text", "lyric/syllabic")) for note in sung_notes
    ]


def test_timed_syllables_stand_under_their_notes():
    assert under(score("[00:00]Pa<00:00.52>per <00:01.45>boat <00:03>-&-")) == [
        ("C", "Pa", "begin"),
        ("D", "per", "end"),
        ("G", "boat", "single"),
        ("D", "-&-", "single"),
    ]


def test_a_timed_line_is_shared_out_among_its_notes():
    assert [text for _, text, _ in under(score("[00:00]Fold a paper boat now\n[00:04]"))] == [
        *("Fold", "a", "pa", "per", "boat", "now")
    ]
    assert [text for _, text, _ in under(score("[00:00]One two three four\n[00:04]", TUNE[:2]))] == [
        *("One two", "three four")
    ]


def test_a_line_with_no_notes_is_not_lost():
    assert score("[00:00]Fold\n[00:06]Spoken").xpath("//measure[@number=4]//words/text()") == ["“Spoken”"]


def test_verses_with_one_tune_are_not_folded_over_their_words():
    notes = melody_of(*((beat, 4, "E5") for beat in range(0, 32, 4)))
    tree = score(
        "[00:00]One two three four\n[00:08]Five six eight nine", notes, *["A: C | G | F | G"] * 2, repeats=True
    )
    assert " ".join(text for _, text, _ in under(tree)) == "One two three four Five six eight nine"


def test_a_score_with_words_is_valid(shared):
    schema = etree.XMLSchema(file=shared / "data/musicxml-schema/musicxml.xsd")
    schema.assertValid(score("[ar:A & B]\n[00:00]Paper <boat>\n[00:06]Spoken"))
    schema.assertValid(etree.fromstring(FORMATS["musicxml"].write(sung(words=False, repeats=True))))
