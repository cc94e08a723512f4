import pytest

from chordd.symbolic.words.karaoke import LYRIC, TEXT, midi_words
from chordd.symbolic.words.words import Cue


def events(text, kind=LYRIC, encoding="utf-8", track=1):
    """An event every half second, between the bars of the text."""
    return [(track, at / 2, kind, piece.encode(encoding)) for at, piece in enumerate(text.split("|"))]


def test_a_kar_file():
    words = midi_words(events("@KMIDI KARAOKE|@TPaper Boats|@TThe Band|\\Pa|per| boat|/Sail |on|\\Home", TEXT))
    assert (words.title, words.artist, words.text) == ("Paper Boats", "The Band", "Paper boat\nSail on\nHome")
    assert words.lines[0].cues == (Cue(0, 1.5), Cue(2, 2), Cue(6, 2.5))
    assert [line.opens_stanza for line in words.lines] == [True, False, True]


@pytest.mark.parametrize(
    "text",
    [
        "Pa|per |boat\r|Sail |on |home\r",
        "Pa|per |boat |\r\n|Sail |on |home",
        "Pa-|per|boat\n|Sail|on|home",
        "Paper boat|Sail on home",
        "{@LATIN}|{#Title=Boats}|<Pa|per^|[Am]|boat/|[G7]Sail^|on^|home",
    ],
)
def test_lyric_events_as_programs_write_them(text):
    assert midi_words(events(text)).text == "Paper boat\nSail on home"


def test_words_with_no_line_breaks_are_broken_where_a_singer_would():
    lines = ["Fold a little paper boat tonight,", "Set it on the river by the mill", "Let it go and never ask it why"]
    assert midi_words(events("|".join(" ".join(lines).split()))).text.splitlines() == lines


def test_japanese_in_its_code_page():
    words = midi_words(events("@T紙の舟|\\紙|の|舟|が|/川|を|下|る|表", TEXT, "shift_jis"))
    assert (words.title, words.text) == ("紙の舟", "紙の舟が\n川を下る表")


def test_remarks_and_chords_are_not_words():
    assert not midi_words(events("Sequenced by|somebody", TEXT))
    assert not midi_words(events("C|Am7|F/A|G"))
    assert not midi_words([(0, 0.0, TEXT, b"@KMIDI KARAOKE"), (0, 0.0, TEXT, b"(c) somebody")])


def test_too_many_words_do_not_cost_the_music(caplog):
    words = midi_words(events("@TLong|" + "/la|" * 2100, TEXT))
    assert (words.title, bool(words)) == ("Long", False)
    assert "over the limit" in caplog.text
