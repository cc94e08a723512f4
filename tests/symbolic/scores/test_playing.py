"""MusicXML in, chords out."""

import contextlib
import random
import re
import zipfile
from importlib.resources import files

import pytest

from chordd.daemon.jobs.charts import song_of_take
from chordd.daemon.jobs.files import take_of_file
from chordd.symbolic import ChorddError, Key, limits
from chordd.symbolic.chart.making import finish_chart, make_chart
from chordd.symbolic.chart.options import ChartOptions
from chordd.symbolic.song.packing import pack, unpack
from chordd.symbolic.theory.chord_types import CHORD_TYPES
from chordd.symbolic.writers.formats import FORMATS
from tests.symbolic.charting import chart_of, sections, symbols
from tests.symbolic.scores.writing import (
    FORWARD,
    backward,
    chord,
    direction,
    key,
    lead_sheet,
    rest,
    score,
    signed,
    symbol,
    timed,
)

C, F, G = chord("C3 E4 G4"), chord("F3 A4 C5"), chord("G2 B3 D4")


@pytest.mark.parametrize("name", ["song.musicxml", "song.xml", "song"])
def test_notes_are_named_at_the_scores_tempo(read, name):
    take = read(score(C, F, G), name)
    assert (take.title, timed(take)) == ("Sketch", [(0, "C"), (4, "F"), (8, "G")])


def packed(path, text):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(
            "META-INF/container.xml", '<container><rootfiles><rootfile full-path="a.xml"/></rootfiles></container>'
        )
        archive.writestr("a.xml", text)
    return path


def test_a_compressed_score_and_one_that_unpacks_past_the_limit(tmp_path):
    assert timed(take_of_file(packed(tmp_path / "song.mxl", score(C, F)))) == [(0, "C"), (4, "F")]
    with pytest.raises(ChorddError, match="over the limit"):
        take_of_file(packed(tmp_path / "bomb.mxl", score(C) + " " * limits.SCORE_BYTES))


def test_repeats_are_played_but_not_without_end(read):
    assert [name for _, name in timed(read(score(FORWARD + C, F + backward(), G)))] == ["C", "F", "C", "F", "G"]
    assert read(score(FORWARD + C + backward(10**9))).reading.end_s == 16 * 4


def test_a_pickup_ends_a_bar_and_a_tie_is_one_note(read):
    take = read(
        score(
            chord("G2 B3 D4", 1),
            chord("C3 E4 G4", 4, '<tie type="start"/>'),
            chord("C3 E4 G4", 4, '<tie type="stop"/>'),
            F,
        )
    )
    assert timed(take) == [(0, "N.C."), (3, "G"), (4, "C"), (12, "F")]
    assert len(take.notes) == 9


def test_a_transposing_part_is_read_as_it_sounds(read):
    in_b_flat = "<transpose><diatonic>-1</diatonic><chromatic>-2</chromatic></transpose>"
    assert timed(read(score(chord("D3 F#4 A4"), attributes=in_b_flat))) == [(0, "C")]


def test_symbols_are_believed_unless_channels_are_chosen(read):
    text = score("<harmony><root><root-step>A</root-step></root><kind>minor-seventh</kind></harmony>" + C)
    assert (timed(read(text)), timed(read(text, channels=[1]))) == ([(0, "Am7")], [(0, "C")])


def test_our_own_lead_sheet_comes_back_with_every_type_of_chord(read):
    written = chart_of(" | ".join([*(f"D{each.suffix}" for each in CHORD_TYPES), "F G7/B", "N.C.", "C"]))
    assert symbols(make_chart(read(FORMATS["musicxml"].write(written)))) == symbols(written)


@pytest.mark.parametrize(
    ("text", "name", "cause"),
    [
        (score(C)[:-20], "song.musicxml", "not a whole MusicXML file"),
        (b"PK\3\4 and no more", "song.mxl", "not a whole MusicXML file"),
        ("<plist/>", "song.xml", "not a MusicXML score"),
        (score(), "song.musicxml", "no bars"),
        (score(chord("C4", 10**12)), "song.musicxml", "beats long"),
        (score(C, chord("Z4")), "song.musicxml", "bar '2' cannot be read: <step> cannot be 'Z'"),
        (b"PK\3\4", "song.mscz", "export it as MusicXML or MIDI"),
    ],
    ids=range(7),
)
def test_refusals_name_the_file_and_the_cause(read, text, name, cause):
    with pytest.raises(ChorddError, match=f"{name}.*{cause}"):
        read(text, name)


def test_forward_fills_a_bar(read):
    text = score(symbol("C") + chord("C5", 2) + "<forward><duration>2</duration></forward>", symbol("F") + rest())
    assert timed(read(text)) == [(0, "C"), (4, "F")]


def metronome(per_minute, dot="", sound=""):
    return direction(
        f"<metronome><beat-unit>quarter</beat-unit>{dot}<per-minute>{per_minute}</per-minute></metronome>", sound
    )


@pytest.mark.parametrize(
    "tempo",
    [metronome("c. 60"), metronome(90, sound='tempo="60"'), metronome(40, "<beat-unit-dot/>"), metronome("60-66")],
)
def test_the_tempo_to_play_comes_before_the_printed_one(read, tempo):
    assert timed(read(score(C, G, tempo=tempo))) == [(0, "C"), (4, "G")]


def test_going_back_restores_the_tempo_and_the_held_chord(read):
    bars = symbol("C") + rest(), FORWARD + rest(), '<sound tempo="120"/>' + symbol("G") + rest() + backward()
    assert timed(read(score(*bars))) == [(0, "C"), (8, "G"), (10, "C"), (14, "G")]


def simile(bars):
    sign = f'<measure-repeat type="start">{bars}</measure-repeat>' if bars else '<measure-repeat type="stop"/>'
    return f"<attributes><measure-style>{sign}</measure-style></attributes>"


@pytest.mark.parametrize("written", [{"C": C, "F": F, "G": G}, {root: symbol(root) + rest() for root in "CFG"}])
def test_bar_repeat_signs(read, written):
    bars = written["C"], written["G"], simile(2) + rest(), rest(), simile(0) + written["F"], simile(1) + rest()
    take = read(score(*bars, simile(0) + written["C"]))
    assert timed(take) == [(0, "C"), (4, "G"), (8, "C"), (12, "G"), (16, "F"), (24, "C")]


def test_an_alternate_chord_is_left_out_and_an_offset_counts(read):
    alternate, later = symbol("Db", attributes='type="alternate"'), symbol("F", more="<offset>2</offset>")
    assert timed(read(score(alternate + symbol("G") + later + rest()))) == [(0, "G"), (2, "F")]


def test_a_symbol_that_says_no_known_chord_gets_a_warning(read, caplog):
    assert timed(read(score(symbol("C") + rest(), symbol("D", "other", "cluster") + rest()))) == [(0, "C")]
    assert "1 of its chord symbols cannot be read and were left out, the first in bar 2" in caplog.text


@pytest.mark.parametrize(
    ("text", "marks"),
    [
        ("*Intro c | d | *A e | f | g | *B a", {1: "Intro", 3: "A", 6: "B"}),
        ("{ *A c | d } | *B e", {1: "A", 3: "A", 5: "B"}),
        ('*A c | S d "To Coda" | *B e "D.S. al Coda" | Q f', {1: "A", 3: "B", 4: "A", 5: "Coda"}),
    ],
)
def test_rehearsal_marks_are_the_sections(read, text, marks):
    assert sections(make_chart(read(lead_sheet(text)))) == marks


@pytest.mark.parametrize(
    ("chords", "signature", "wanted"),
    [
        ("C F G C", key(1, "major"), "G"),
        ("C F G C", key(0, "minor"), "Am"),
        ("Gb Cb Db Gb", key(-6), "Gb"),
        ("F# B C# F#", key(6), "F#"),
        ("Em Am B Em", key(1), "Em"),
        ("Dm G Dm G", key(0, "dorian"), "Dm"),
        ("Eb Ab Bb Eb", key(0), "Eb"),
        ("D G A D", key(2, "major") + "<transpose><diatonic>-1</diatonic><chromatic>-2</chromatic></transpose>", "C"),
    ],
)
def test_the_key_is_the_scores_unless_one_is_given(read, chords, signature, wanted):
    bars = [symbol(name.rstrip("m"), "minor" if "m" in name else "major") + rest() for name in chords.split()]
    assert make_chart(read(score(*bars * 2, attributes=signature))).key == Key.parse(wanted)
    assert make_chart(read(score(*bars, attributes=signature), key=Key.parse("A"))).key == Key.parse("A")


def test_odd_bars_stay_and_the_halves_of_a_bar_join(read):
    bars = [symbol(root) + rest(beats) for root, beats in zip("CDEFGA", (4, 3, 1, 4, 2, 4), strict=True)]
    assert [str(bar.meter) for bar in make_chart(read(score(*bars))).bars] == ["4/4", "4/4", "4/4", "2/4", "4/4"]


def test_a_symbol_is_never_outvoted_by_other_passes(read):
    def part(last):
        return [
            signed("*A", symbol("C") + chord("E5")),
            symbol("F") + chord("F5"),
            symbol("G", last) + chord("G4 B4 D5"),
        ]

    chart = make_chart(read(score(*part("major"), *part("major"), *part("dominant"))))
    assert symbols(chart)[-1] == (9, 1, "G7")


def test_each_pass_sings_its_verse(read):
    def sung(*verses, syllabic="single"):
        lyric = '<lyric number="{}"><syllabic>{}</syllabic><text>{}</text></lyric>'
        return chord("C5", more="".join(lyric.format(at, syllabic, text) for at, text in enumerate(verses, 1)))

    bars = symbol("C") + sung("Mor", "Eve", syllabic="begin"), sung("ning", "ning"), sung("comes") + backward()
    assert read(score(*bars)).words.text.split() == ["Morning", "comes", "Evening", "comes"]


def timewise(text):
    text = re.sub(r"(<measure [^>]*>)(.*?)</measure>", r'\1<part id="P1">\2</part></measure>', text)
    return (
        text.replace('<part id="P1"><measure', "<measure", 1)
        .replace("</part></score-partwise", "</score-partwise")
        .replace("partwise", "timewise")
    )


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.encode("utf-16"),
        lambda text: f'\n<?xml version="1.0" encoding="UTF-8"?>{text}'.encode("cp1252"),
        lambda text: f'<?xml version="1.0" encoding="ISO-8859-1"?>{text}'.encode("utf-8-sig"),
        lambda text: text.replace("<score-partwise>", '<score-partwise xmlns="urn:x">'),
        timewise,
    ],
)
def test_other_ways_to_save_the_same_score(read, saved):
    take = read(saved(score(C, F, title="Étude")))
    assert (take.title, timed(take)) == ("Étude", [(0, "C"), (4, "F")])


def test_a_damaged_score_gives_a_chart_or_our_own_error(read):
    degrees = symbol("G", "dominant", "7", "alter 5 1", "<offset>1</offset><inversion>1</inversion>")
    numeral = "<harmony><numeral><numeral-root>4</numeral-root></numeral><kind>major</kind></harmony>"
    bars = signed("{ *A S", C), signed('[1 ] } "Fine"', degrees + G), simile(1) + rest(), signed('"D.S."', numeral + F)
    transposed = "<transpose><diatonic>-1</diatonic><chromatic>-2</chromatic></transpose>"
    pieces = re.split(r'((?<=>)[^<]+|(?<==")[^"]+)', score(*bars, attributes=key(2) + transposed))
    values = ["", "0", "-1", "3", "7", "99", "1e9", "1e-9", "0.3", "nan", "x", "²", "9" * 400, "stop", "none"]
    charted = 0
    for seed in range(300):
        chance, damaged = random.Random(seed), list(pieces)
        for _ in range(chance.randint(1, 5)):
            damaged[chance.randrange(1, len(pieces), 2)] = chance.choice(values)
        with contextlib.suppress(ChorddError):
            charted += bool(make_chart(read("".join(damaged))).bars)
    assert charted > 50


@pytest.mark.parametrize(
    ("name", "bars", "wanted"),
    [
        ("bach/bwv66.6.mxl", 10, "F#m"),
        ("leadSheet/fosterBrownHair.mxl", 65, "C"),
        ("joplin/maple_leaf_rag.mxl", 145, "Ab"),
    ],
)
def test_scores_from_music21s_corpus(name, bars, wanted):
    chart = make_chart(take_of_file(files("music21") / "corpus" / name))
    assert (len(chart.bars), chart.key) == (bars, Key.parse(wanted))


def test_even_a_short_change_of_key_is_kept_with_the_song(read):
    bars = [symbol(root) + rest() for root in "CFGCDADGCFGC"]
    for at, fifths in ((4, 2), (7, 0)):
        bars[at] = f"<attributes>{key(fifths, 'major')}</attributes>{bars[at]}"
    findings = unpack(pack(song_of_take(read(score(*bars, attributes=key(0)))).findings))
    keys = [str(bar.key)[0] for bar in finish_chart(findings.draft, ChartOptions()).bars]
    assert "".join(keys) == "CCCCDDDCCCCC"
