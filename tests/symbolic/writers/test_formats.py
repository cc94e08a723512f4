import io
import json
import re
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote

import chordsketch
import jams
import mir_eval
import pytest
from lxml import etree, html

from chordd.symbolic.errors import ChorddError
from chordd.symbolic.midi.smf import parse_midi
from chordd.symbolic.rhythm.grid import Meter
from chordd.symbolic.theory.chord_types import CHORD_TYPES
from chordd.symbolic.theory.names import Naming
from chordd.symbolic.writers.formats import FORMATS, choose_format
from tests.symbolic.charting import chart_of, names, played, song_of

SONG = "Fm7 | Bb7 . . Eb/G . . Ab . | . | N.C. | Eb6/9"
EVERY_TYPE = " | ".join(f"Bb{chord_type.suffix} | F#{chord_type.suffix}/C" for chord_type in CHORD_TYPES)
AWKWARD = '=1+1 <b>{soc}</b> & "Привет"\n夜 %{key} \\'


def text(name, chart):
    return FORMATS[name].write(chart).decode()


def ireal_links(chart):
    return html.fromstring(text("ireal", chart)).xpath("//a/@href")


@pytest.mark.parametrize(
    ("path", "name", "chosen"),
    [
        ("a.txt", None, "text"),
        ("a.MID", None, "midi"),
        ("a.xml", None, "musicxml"),
        ("a.txt", "audacity", "audacity"),
        ("a", "cho", "chordpro"),
    ],
)
def test_the_name_or_else_the_extension_picks_the_format(path, name, chosen):
    assert choose_format(Path(path), name).name == chosen


def test_an_unknown_extension_lists_the_known_ones():
    with pytest.raises(ChorddError, match=r"\.musicxml \.pdf"):
        choose_format(Path("song.doc"))


def test_text():
    assert text("text", chart_of(SONG, key="Eb", title="Tune")).splitlines() == [
        "Tune",
        "Key: Eb major, 4/4, 120 bpm",
        "Bars from the file's tempo map",
        "",
        "1 | Fm7 / / /    | Bb7 / & Eb/G / Ab | / / / /      | N.C. . . .   |",
        "5 | Eb6/9 / / /  ||",
    ]


def test_lab_and_audacity_have_the_times():
    chart = chart_of("N.C. | Bb7 Eb/G", key="Eb")
    assert text("lab", chart) == "0.000 2.000 N\n2.000 3.000 Bb:7\n3.000 4.000 Eb:maj/3\n"
    assert text("audacity", chart) == "2.000000\t3.000000\tBb7\n3.000000\t4.000000\tEb/G\n"


def test_json():
    document = json.loads(text("json", chart_of("C | G7", meter="2/4", naming=Naming(notation="roman"))))
    assert document["chords"][1] == {"start": 1, "end": 2, "name": "V7", "harte": "G:7"}
    assert document["keys"] == [{"start": 0, "end": 2, "key": "C major"}]
    assert [(beat["time"], beat["beat"]) for beat in document["beats"]] == [(0, 1), (0.5, 2), (1, 1), (1.5, 2)]
    assert document["bars"][1]["chords"] == [{"beat": 1, "name": "V7"}]
    assert document["grid"] == "file"


def test_reaper_regions():
    assert text("reaper", chart_of(SONG, key="Eb")).splitlines()[:5] == [
        "#,Name,Start,End,Length",
        "R1,Fm7,1.1.00,2.1.00,1.0.00",
        "R2,Bb7,2.1.00,2.2.50,0.1.50",
        "R3,Eb/G,2.2.50,2.4.00,0.1.50",
        "R4,Ab,2.4.00,4.1.00,1.1.00",
    ]


def test_reaper_counts_eighths_in_six_eight():
    assert text("reaper", chart_of("C F", meter="6/8")).splitlines()[2] == "R2,F,1.4.00,2.1.00,0.3.00"


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_the_jams_library_reads_it_back():
    chart = chart_of(EVERY_TYPE, key="Bb", title=AWKWARD)
    read = jams.load(io.StringIO(text("jams", chart)), validate=True, strict=True)
    chords = read.annotations["chord", 0].data
    assert [(each.time, each.value) for each in chords] == [
        (span.start_s, span.harte) for span in chart.reading().chords
    ]
    assert mir_eval.chord.encode_many([each.value for each in chords])[0].tolist() == [10, 6] * len(CHORD_TYPES)
    assert read.annotations["key_mode", 0].data[0].value == "Bb:major"
    assert len(read.annotations["beat", 0].data) == 4 * len(chart.bars)
    assert read.file_metadata.title == chart.title


def test_chordpro_grid():
    assert text("chordpro", chart_of(SONG, key="Eb")).splitlines()[-4:] == [
        "{start_of_grid: 4x4}",
        "| Fm7 . . . | Bb7 .~Eb/G . Ab | . . . . | N.C. . . . |",
        "| Eb69 . . . |.",
        "{end_of_grid}",
    ]


def test_an_outside_parser_reads_the_chordpro_back():
    source = text("chordpro", chart_of(SONG, key="Eb", title=AWKWARD))
    assert chordsketch.validate(source) == []
    page = html.fromstring(chordsketch.parse_and_render_html_body(source, None, None))
    assert page.findtext(".//h1") == '=1+1 ‹b›(soc)‹/b› & "Привет" 夜 %(key) /'
    bars = [[chord.text_content() for chord in bar.find_class("grid-chord")] for bar in page.find_class("grid-bar")]
    assert bars == [["Fm7"], ["B♭7", "", "E♭/G", "A♭"], [], ["N.C."], ["E♭69"]]


def test_an_ireal_link_says_that_its_chords_are_not_those_that_sound():
    (shapes,) = ireal_links(chart_of("D | A7", key="D", title="Tram", capo=2))
    assert unquote(shapes).startswith("irealbook://Tram (Capo 2)=Unknown=Even 8ths=C=n=[T44C ")
    (horn,) = ireal_links(chart_of("D | A7", key="D", title="Tram", instrument="Bb"))
    assert unquote(horn).startswith("irealbook://Tram (For instruments in Bb)=")


def test_ireal_link():
    (link,) = ireal_links(chart_of("Fm7 | . | Bb7 Ebmaj7 | N.C. | Cb/Eb . . Fm7b5", key="Gb", title="A = B"))
    assert unquote(link) == "irealbook://A ＝ B=Unknown=Even 8ths=Gb=n=[T44F-7   | x  |Bb7 Eb^7 |n   |B/Eb  Fh7Z"
    assert re.fullmatch(r"irealbook://[\w%=.~-]+", link)


def test_an_outside_parser_reads_the_ireal_link_back():
    (link,) = ireal_links(chart_of("Fm7 | Bb7 Ebmaj7 | Ab/C", key="Eb", title=AWKWARD))
    (song,) = (json.loads(chordsketch.parse_irealb(link)),)
    bars = [bar for section in song["sections"] for bar in section["bars"]]
    assert [[each["chord"]["root"]["note"] for each in bar["chords"]] for bar in bars] == [["F"], ["B", "E"], ["A"]]


def test_a_long_chart_becomes_several_ireal_songs():
    songs = [unquote(link).split("=") for link in ireal_links(chart_of(EVERY_TYPE, title="Long"))]
    bars = [len(re.split(r"\||\]\[", song[5])) for song in songs]
    assert [song[0] for song in songs] == [f"irealbook://Long ({n} of 3)" for n in (1, 2, 3)]
    assert (max(bars), sum(bars)) == (48, 2 * len(CHORD_TYPES))


def test_a_title_stays_text():
    chart = chart_of("C", title=AWKWARD)
    title = AWKWARD.replace("\n", " ")
    assert etree.fromstring(FORMATS["musicxml"].write(chart)).findtext("work/work-title") == title
    assert parse_midi(FORMATS["midi"].write(chart)).title == title
    assert html.fromstring(text("ireal", chart)).findtext(".//h1") == title
    assert json.loads(text("json", chart))["title"] == title
    assert text("text", chart).splitlines()[0] == title
    assert "=" not in text("reaper", chart) + text("audacity", chart) + text("lab", chart)


@pytest.mark.parametrize("name", ["text", "chordpro"])
def test_a_change_of_key_is_shown(name):
    chart = played([(4 * bar, "CGD"[bar % 3], "C" if bar < 10 else "D") for bar in range(20)], 80)
    assert "Key: D major" in text(name, chart)
    assert len(names(chart)) == 20


OPEN, CLOSED, BRIDGE = "A: C | Am | F | Em | G", "A: C | Am | F | Em | C", "B: E7 | A7 | D7 | G7"
FORM = (OPEN, CLOSED, BRIDGE, BRIDGE, BRIDGE, CLOSED)


def test_text_with_repeats():
    assert text("text", song_of(*FORM, repeats=True)).splitlines()[3:] == [
        "Order: A, B, A (last ending)",
        "",
        "[A]",
        " 1 |: C / / /       |  Am / / /      |  F / / /       |  Em / / /      |",
        " 5 |  [1. G / / /] :|  [2. C / / /]  |",
        "",
        "[B]",
        "11 |: E7 / / /      |  A7 / / /      |  D7 / / /      |  G7 / / /     :|| x3",
    ]


def test_chordpro_with_repeats():
    source = text("chordpro", song_of(*FORM, repeats=True))
    assert chordsketch.validate(source) == []
    assert [row for row in source.splitlines() if row.startswith(("|", "{comment:"))] == [
        "{comment: Order: A, B, A (last ending)}",
        "|: C . . . | Am . . . | F . . . | Em . . . |",
        "|1 G . . . :|2 C . . . |",
        "|: E7 . . . | A7 . . . | D7 . . . | G7 . . . :|",
        "{comment: Play 3 times}",
    ]


def test_the_final_bar_line_stands_only_where_the_piece_ends():
    assert "|." in text("chordpro", song_of(OPEN, BRIDGE, OPEN, BRIDGE, repeats=True))
    assert "|." not in text("chordpro", song_of(OPEN, BRIDGE, OPEN, repeats=True))


def test_ireal_folds_by_its_own_signs_and_writes_a_return_again():
    (link,) = ireal_links(song_of(*FORM))
    assert unquote(link).split("=")[-1] == (
        "{*AT44C   |A-   |F   |E-   |N1G   }|N2C   ]{*BE7   |A7   |D7   |<3x>G7   }[*AC   |A-   |F   |E-   |C   Z"
    )
    bars = [bar for section in json.loads(chordsketch.parse_irealb(link))["sections"] for bar in section["bars"]]
    assert [bar["ending"] for bar in bars if bar["ending"]] == [1, 2]
    assert "{" not in unquote(*ireal_links(song_of(*FORM, repeats=False)))


def test_ireal_is_never_split_within_a_repeat():
    parts = [f"{name}: " + " | ".join([name, "Dm", "Em", f"{name}7", "Gb"] * 2) for name in "ABCDEFG" for _ in "12"]
    songs = [unquote(link).split("=")[-1] for link in ireal_links(song_of(*parts))]
    assert [(song.count("{"), song.count("}")) for song in songs] == [(4, 4), (3, 3)]


@pytest.mark.parametrize("name", [name for name, each in FORMATS.items() if not each.folds])
def test_formats_that_carry_times_never_fold(name):
    assert FORMATS[name].write(song_of(*FORM, repeats=True)) == FORMATS[name].write(song_of(*FORM))


def test_the_name_of_a_section_stays_text():
    chart = song_of("<a>={b}|[c]: C | F", "B: G")
    assert "{comment_box: ‹a›=(b)|[c]}" in text("chordpro", chart)
    assert unquote(*ireal_links(chart)).split("=")[-1].startswith("[<‹a›＝(b)/(c)>T44C")
    assert etree.fromstring(FORMATS["musicxml"].write(chart)).findtext(".//rehearsal") == "<a>={b}|[c]"


@pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::FutureWarning")
def test_jams_can_score_our_own_file():
    chart = played([(4 * bar + 0.246, "CFG"[bar % 3]) for bar in range(90)], 360, downbeat=0.246)
    chords = jams.load(io.StringIO(text("jams", chart))).annotations["chord", 0]
    intervals, _ = chords.to_interval_values()
    assert (intervals[:-1, 1] <= intervals[1:, 0]).all()
    assert jams.eval.chord(chords, chords)["majmin"] == 1


def test_chordpro_gets_only_notes_and_types_that_it_can_transpose():
    source = text("chordpro", chart_of("Cb | Abm/Cb | Ebm(add11) | Fm9b5 | Db7(no3) | Gbmaj13#11", key="Gb"))
    cells = [cell for row in source.splitlines() if row.startswith("|") for cell in row.split() if cell[0].isalpha()]
    assert cells == ["B", "Abm/B", "Ebm", "Fh9", "Db7", "Gbmaj7#11"]
    assert "# Bar 3: Ebm stands for Ebm(add11)" in source
    assert "(" not in "".join(row for row in text("chordpro", chart_of(EVERY_TYPE)).splitlines() if row[:1] == "|")


def test_chordpro_states_key_and_tempo_again_at_a_change():
    chart = played([(4 * bar, "CGD"[bar % 3], "C" if bar < 10 else "D") for bar in range(20)], 80)
    bars = (*chart.bars[:16], replace(chart.bars[16], tempo_bpm=90.0, meter=Meter(4, 8)), *chart.bars[17:])
    directives = re.findall(r"{(?:key|time|tempo): (.*)}", text("chordpro", replace(chart, bars=bars)))
    assert directives == ["C", "4/4", "120", "D", "4/8", "90", "4/4"]


@pytest.mark.parametrize(
    ("meter", "cells"),
    [("3/8", "T38C G|F  Z"), ("9/8", "T98C     G  |F        Z"), ("3/16", "T34<3/16>C G |F   Z")],
)
def test_ireal_plays_three_beats_in_any_note_value(meter, cells):
    assert unquote(*ireal_links(chart_of("C . G | F", meter=meter))).split("=[")[-1] == cells


@pytest.mark.parametrize(("times", "counts"), [(8, [8]), (9, [5, 4]), (17, [6, 6, 5])])
def test_ireal_counts_no_repeat_above_eight(times, counts):
    link = unquote(*ireal_links(song_of(*["A: C | Am | F | G"] * times)))
    assert [int(count) for count in re.findall(r"<(\d+)x>", link)] == counts
    assert (link.count("{"), link.count("A-"), link.count("*A")) == (len(counts), len(counts), 1)
