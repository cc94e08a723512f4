import random
import re
from dataclasses import replace
from itertools import groupby

import chordsketch
import pytest
from lxml import html

from chordd.symbolic.chart.options import Place
from chordd.symbolic.chart.timeline import bar_beside
from chordd.symbolic.theory.names import Naming
from tests.symbolic.charting import names, song_of
from tests.symbolic.songbook.singing import PARTS, WORDS, chorded, sung, written


def test_the_sheet_as_text():
    assert written("text", sung()).splitlines() == [
        *("Boats", "The Example Band", "Key: C major, 4/4, 120 bpm"),
        *("", "[Intro]", "| C / / / | G / / / |"),
        *("", "[Verse]", "C        G", "Fold a paper boat for me", "Am        F", "Set it on the river"),
        *("", "[Chorus]", "F     G", "Sail away, sail on", "C", "Never coming home"),
        *("", "[Bridge]", "Dm       Em", "Wind and rain all night"),
        *("", "[Chorus]", "(as Chorus above: Sail away, sail on…)"),
    ]


def test_a_real_parser_finds_every_line_in_order():
    source = written("chordpro", sung())
    assert (source.count("{start_of_chorus: Chorus}"), source.count("{chorus: Chorus}")) == (1, 1)
    assert chordsketch.validate(source) == []
    shown = chordsketch.parse_and_render_text(source, None, None).splitlines()
    lines = sung().words.text.splitlines()
    assert [row for row in shown if row in lines] == lines


def test_a_chorus_is_written_again_if_it_differs_or_if_that_is_asked_for():
    other_chord = sung(WORDS, *PARTS[:-1], "Chorus: F | G | Am | C")
    for chart in (other_chord, sung(WORDS.replace("28]Never", "28]Ever")), sung(repeats=False)):
        assert "".join(chorded(chart)).count("sail on") == 2


@pytest.mark.parametrize(
    ("second", "last_line", "rows"),
    [
        ("F | G | C | Am | Em", "Five", ["(as A above: One…)"]),
        ("F | G | C | Am | Em", "Other", ["(the first 4 lines of A: One…)", "Em", "Other"]),
        (
            "F | G7 | C | . | Em",
            "Other",
            [
                "(the first 4 lines of A: One…)",
                "(this time with these chords:)",
                "| F / / / | G7 / / / | C / / / |",
                "Em",
                "Other",
            ],
        ),
        ("A | B | E | . | .", "Five", ["A", "One", "B", "Two", "E", "Three", "Four", "Five"]),
    ],
)
def test_words_that_return_are_written_once_and_no_chord_is_lost(second, last_line, rows):
    lines = ["One", "Two", "Three", "Four", "Five", "One", "Two", "Three", "Four", last_line]
    words = "\n".join(f"[00:{2 * at:02}]{line}" for at, line in enumerate(lines))
    assert (
        written("text", sung(words, "A: F | G | C | Am | Em", f"B: {second}")).partition("[B]\n")[2].splitlines()
        == rows
    )


def test_timed_syllables_get_the_chord_that_comes_with_them():
    words = "[00:00]Pa<00:00.5>per <00:01.9>boats <00:03>sail <00:06.1>on<00:07>"
    assert chorded(sung(words, "A: C | G | Am Em | F")) == ["[C]Paper [G]boats [Am]sail[Em] [F]on"]


def test_a_line_that_leads_in_belongs_to_the_section_that_it_leads_to():
    words = "[00:03.5]And <00:04>now <00:05>we <00:06>sail<00:07>"
    assert written("text", sung(words, "Intro: C | G", "Chorus: F | C")).endswith(
        "[Intro]\n| C / / / | G / / / |\n\n[Chorus]\n    F      C\nAnd now we sail\n"
    )


def test_chords_before_and_after_the_words_and_bars_without_any():
    words = "[00:00.9]One <00:01.2>two<00:02>\n[00:04.2]Three<00:05>\n[00:12]Four<00:13>"
    assert chorded(sung(words, "A: C | G | Am | F | Dm | E | .")) == [
        "[C] One two [G]",
        "[Am]Three",
        "| F . . . | Dm . . . | E . . . |",
        "[E]Four",
    ]


def test_the_sheet_is_in_the_players_own_names():
    assert chorded(sung(capo=2))[1] == "[Bb]Fold a pa[F]per boat for me"
    assert chorded(sung(naming=Naming(notation="nashville")))[1] == "[1]Fold a pa[5]per boat for me"


def test_words_with_no_time_come_after_the_chart_and_never_in_it():
    chart = sung("Fold a boat\nSail away")
    plain = written("text", replace(chart, options=replace(chart.options, words=False)))
    assert written("text", chart) == plain + "\n[Words not yet timed]\nFold a boat\nSail away\n"
    assert "Sail" not in plain


def test_words_past_the_end_are_kept_unless_bars_were_chosen():
    words = WORDS + "[09:00]Too late"
    assert written("text", sung(words)).endswith("[Words past the end]\nToo late\n")
    chosen = replace(song_of(*PARTS, words=True, start=Place(5), stop=Place(8)), words=sung(words).words)
    assert [re.sub(r"\[.*?\]", "", row) for row in chorded(chosen)] == ["Set it on the river", "Sail away, sail on"]


def test_words_stay_text():
    source = written("chordpro", sung("[00:00]#1 [Am] {soc} <b>x</b> \\u0041", "A: C"))
    page = html.fromstring(chordsketch.parse_and_render_html_body(source, None, None))
    assert [each.text_content() for each in page.find_class("chord")] == ["C"]
    assert "#1 (Am) (soc) ‹b›x‹/b› /u0041" in page.text_content()
    assert "\n＃1 fan" in written("chordpro", sung("[09:00]#1 fan", "A: C"))


def test_wide_letters_take_two_columns():
    assert written("text", sung("[00:00]紙の舟が\n[00:04]", "A: C | G")).endswith("C   G\n紙の舟が\n")


def test_chords_run_from_the_right_over_words_that_do():
    chords, words = written("text", sung("[00:00]סירת נייר\n[00:04]", "A: C | G")).splitlines()[-2:]
    assert (chords, words) == ("\u200f\u2066C\u2069    \u2066G\u2069   \u200f", "\u200fסירת נייר\u200f")


@pytest.mark.parametrize("name", ["text", "chordpro", "musicxml"])
def test_the_bands_chart_has_each_sections_opening_words(name):
    quoted = re.findall("“(.*?)”", written(name, sung(words=False)))
    assert quoted == ["Fold a paper boat for me", "Sail away, sail on", "Wind and rain all night", "Sail away, sail on"]


def test_no_line_and_no_chord_is_lost_or_out_of_order():
    chance = random.Random(25)
    for _ in range(60):
        bars = [" ".join(chance.choices(["C", "G", "Am", "F", "."], k=chance.choice([1, 1, 2, 4]))) for _ in range(15)]
        cuts = [0, *sorted(chance.sample(range(1, 16), 3)), 16]
        parts = [f"{name}: {' | '.join(['Dm', *bars][cuts[at] : cuts[at + 1]])}" for at, name in enumerate("ABCD")]
        times_s = sorted(chance.uniform(0, 36) for _ in range(chance.randint(1, 12)))
        lines = [" ".join(chance.choices(["la", "lo-lu", "紙", "river"], k=chance.randint(1, 8))) for _ in times_s]
        chart = sung("\n".join(f"[00:{s:05.2f}]{line}" for s, line in zip(times_s, lines, strict=True)), *parts)
        rows = chorded(chart)
        assert [re.sub(r"\[.*?\]| ", "", row) for row in rows if row[0] != "|"] == [x.replace(" ", "") for x in lines]
        shown = [name for name, _ in groupby(re.findall(r"[A-G]m?", " ".join(rows)))]
        assert shown == [name for name, _ in groupby(names(chart))], rows


def test_under_a_daws_bars_the_words_go_with_the_pass_that_won():
    chart = sung("[00:01]Played over\n[00:10]Second\n[00:20]First", "A: C | G")
    played = tuple(bar_beside(chart.played[0], step) for step in (10, 5))
    chart = replace(chart, grid=replace(chart.grid, source="clock"), played=played)
    assert chorded(chart) == ["[C]First", "[G]Second", "Played over"]
