from dataclasses import replace

from chordd.symbolic.chart.options import ChartOptions
from chordd.symbolic.song.arrangement import arranged
from chordd.symbolic.song.corrections import roles
from chordd.symbolic.song.corrections.correction import Correction
from chordd.symbolic.song.corrections.wording import in_words
from chordd.symbolic.song.corrections.words import line_text, new_words
from chordd.symbolic.song.song import Song
from chordd.symbolic.words.reading import parse_words
from chordd.symbolic.words.words import NO_WORDS
from tests.symbolic.song.songs import song_of

LINES = ("One", "Two", "Sail", "Away", "Three", "Four", "Sail", "Away")
WORDS = parse_words("\n".join(f"[00:{2 * at:02}]{line}" for at, line in enumerate(LINES)))


def lettered(letters="ABAB"):
    """Sections of two bars."""
    findings = song_of(" | ".join(["C | G | F | Am"] * 2)).findings
    bars = (replace(bar, section="" if at % 2 else letters[at // 2]) for at, bar in enumerate(findings.draft.bars))
    findings = replace(findings, draft=replace(findings.draft, bars=tuple(bars)))
    return Song("Song", (), lambda *_: findings)


def step(song, *corrections):
    return song.after(song.with_roles(corrections))


def named(song):
    return " ".join(bar.role or bar.section for bar in song.chart().bars if bar.section)


def test_lines_that_return_name_the_chorus_once_and_the_step_says_so(monkeypatch):
    song = step(lettered(), *new_words(WORDS))
    assert in_words(song.steps, song.chart()) == ["8 lines of words; section A is Verse, section B is Chorus"]
    assert named(step(song, *new_words(NO_WORDS))) == "A B A B"
    monkeypatch.setattr(roles, "with_sung_roles", lambda found, _: found)  # as a later release might judge
    assert named(step(song, line_text(song.words, 2, "Sail", "Other"))) == "Verse Chorus Verse Chorus"
    assert named(replace(song, readings=lettered("ABBA").readings)) == "A B B A"


def test_the_users_own_sections_keep_their_names():
    song = step(lettered(), Correction("section", "Opening", 0.0, 0.7))
    assert named(step(song, *new_words(WORDS))) == "Opening B A B"


def test_a_change_to_a_line_does_not_land_on_other_words():
    retyped = line_text(WORDS, 1, "Two", "Too")
    assert step(lettered(), *new_words(parse_words("Uno\nDos")), retyped).words.text == "Uno\nDos"


def test_a_kept_melody_does_not_take_the_place_of_the_singers_sheet():
    assert [arranged(ChartOptions(words=words), {"melody": "top"}).melody for words in (False, True)] == ["top", None]
