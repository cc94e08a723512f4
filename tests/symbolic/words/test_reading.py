import random

import pytest

from chordd.symbolic import limits
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.words.reading import decode_words, parse_words, read_words
from chordd.symbolic.words.syllables import timed_lines
from chordd.symbolic.words.words import Cue, Words

LRC = """[ti:Paper Boats]
[ar: The Example Band ]
[offset:+500]
[00:01.50]Fold a paper boat
[00:05.50][01:05.50]Sail away
[00:08.50]
[00:10.50]<00:10.50>Down <00:11.00>the <00:12.50>river<00:13.50>
"""
SRT = """1
00:00:01,000 --> 00:00:03,000
♪ <i>Fold a boat</i> ♪

2
00:00:04,000 --> 00:00:08,000 X1:10
Sail &amp; go
1 2 3 now
"""
ULTRASTAR = """#TITLE:Paper Boats
#ARTIST:The Example Band
#BPM:150,0
#GAP:1000
: 0 4 60 Pa
* 5 4 62 per
: 10 4 62  boat
: 15 5 64 ~
- 22
F 30 5 60 Sail\x20
: 35 5 60 on
E
"""
CHORDPRO = """# a remark
{t: Paper Boats}
{artist: The Example Band}
{start_of_grid}
| C . . . | G . . . |
{end_of_grid}
[C]Fold a [G/B]pa[Am7]per boat
{soc}
[F]Sail away [*stop]
[G] [C]
{eoc}
{c: slowly}
Down the river
{chorus}
And home
"""
PLAIN = """[Verse 1]
C      G/B   Am7
Fold a paper boat
Am
A boat

Chorus:

Sail away [x]

Down the river
[Chorus]
"""


def heard(words):
    return [(line.start_s, line.text) for line in words.lines]


def test_lrc_with_an_offset_repeats_ends_and_word_times():
    words = parse_words(LRC)
    assert (words.title, words.artist) == ("Paper Boats", "The Example Band")
    assert heard(words) == [(1, "Fold a paper boat"), (5, "Sail away"), (10, "Down the river"), (65, "Sail away")]
    assert [line.end_s for line in words.lines] == [None, 8, 13, None]
    assert words.lines[2].cues == (Cue(0, 10), Cue(5, 10.5), Cue(9, 12))


@pytest.mark.parametrize("stamp", ["01:02.50", "1:02.5", "01:02.500", "01:02:50", "01:02,50", "0:01:02.50"])
def test_lrc_times_as_programs_write_them(stamp):
    assert heard(parse_words(f"[{stamp}] Sail away")) == [(62.5, "Sail away")]


def test_a_line_of_lrc_with_no_time_is_kept_without_one():
    assert heard(parse_words("[00:01]One\nTwo\n[00:03]Three")) == [(1, "One"), (None, "Two"), (3, "Three")]


def test_subtitles():
    words = parse_words(SRT)
    assert heard(words) == [(1, "Fold a boat"), (4, "Sail & go"), (6, "1 2 3 now")]
    assert [line.end_s for line in words.lines] == [3, 6, 8]
    web = "WEBVTT\n\nfirst\n00:01.000 --> 00:02.000\nOne\n\nnext\n00:03.000 --> 00:04.000\n2"
    assert heard(parse_words(web)) == [(1, "One"), (3, "2")]


def test_ultrastar():
    words = parse_words(ULTRASTAR)
    assert (words.title, words.artist) == ("Paper Boats", "The Example Band")
    assert heard(words) == [(1, "Paper boat"), (4, "Sail on")]
    assert (words.lines[0].cues, words.lines[0].end_s) == ((Cue(0, 1), Cue(2, 1.5), Cue(6, 2)), 3)
    relative = "#BPM:150\n#RELATIVE:yes\n: 0 4 60 One\n- 10 20\n: 5 4 60 Two\nE"
    assert heard(parse_words(relative)) == [(0, "One"), (2.5, "Two")]
    with pytest.raises(ChorddError, match="#BPM"):
        parse_words(ULTRASTAR.replace("#BPM", "#NO"))


def test_chordpro_gives_its_words_with_the_chorus_written_out():
    words = parse_words(CHORDPRO)
    assert (words.title, words.artist) == ("Paper Boats", "The Example Band")
    assert [(line.heading, line.text) for line in words.lines] == [
        ("", "Fold a paper boat"),
        ("Chorus", "Sail away"),
        ("", "Down the river"),
        ("Chorus", "Sail away"),
        ("", "And home"),
    ]


def test_plain_text_as_it_is_pasted_from_a_chord_site():
    assert [(line.opens_stanza, line.heading, line.text, line.start_s) for line in parse_words(PLAIN).lines] == [
        (True, "Verse 1", "Fold a paper boat", None),
        (False, "", "A boat", None),
        (True, "Chorus", "Sail away [x]", None),
        (True, "", "Down the river", None),
        (True, "Chorus", "Sail away [x]", None),
    ]
    assert parse_words("Here I\nAm\n...\n#1 {again}").text == "Here I\nAm\n...\n#1 {again}"


@pytest.mark.parametrize(
    ("text", "encodings"),
    [
        ("Déjà vu, à côté de l’été", "utf-8 utf-8-sig utf-16 utf-16-le utf-16-be utf-32 cp1252"),
        ("Don’t go", "cp1252"),
        ("un café", "cp1252"),
        ("Łódka płynie po rzece, żółty księżyc świeci", "cp1250"),
        ("Лодка плывёт по реке и тихо поёт вода", "cp1251 koi8-r utf-16-le"),
        ("紙の舟が川を下る 夜の風に", "shift_jis euc_jp"),
        ("纸船顺着河水漂流 夜晚的风", "gbk"),
        ("紙船順著河水漂流 夜晚的風", "big5"),
        ("종이배가 강을 따라 밤바람에", "euc_kr"),
        ("סירת נייר שטה בנהר ברוח הלילה", "cp1255"),
        ("قارب من ورق في النهر مع ريح الليل", "cp1256"),
    ],
)
def test_encodings_that_people_save(text, encodings):
    for encoding in encodings.split():
        assert heard(decode_words(f"[00:01.00]{text}".encode(encoding))) == [(1, text)], encoding


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "no words in it"),
        (b"[ti:Only a title]\n[00:01.00]\n", "no words in it"),
        (b"%PDF-1.4 words", "not plain text"),
        (b"{\\rtf1 words}", "not plain text"),
        (random.Random(1).randbytes(3000), "not plain text"),
        (b"la\n" * (limits.WORDS_LINES + 1), "over the limit of 2,000"),
        (b"one\n" + b"la " * 200, "line 2 of the words"),
        (b"la " * limits.WORDS_BYTES, "over the limit of 1 MB"),
    ],
    ids=range(8),
)
def test_what_cannot_be_words_is_refused_by_name(tmp_path, data, message):
    (tmp_path / "song.txt").write_bytes(data)
    with pytest.raises(ChorddError, match=rf"song\.txt: .*{message}"):
        read_words(tmp_path / "song.txt")


@pytest.mark.parametrize("sample", [LRC, SRT, ULTRASTAR, CHORDPRO, PLAIN], ids=range(5))
def test_damaged_files_give_sound_words_or_a_message(sample):
    chance, read = random.Random(25), 0
    for _ in range(200):
        text = list(sample)
        for _ in range(chance.randint(1, 6)):
            at = chance.randrange(len(text))
            text[at : at + chance.randint(0, 3)] = chance.choice([*"[]<>{}:.-#09 \n\r\0\u0301夜ש", "99999999", ""])
        try:
            words = parse_words("".join(text))
        except ChorddError:
            continue
        read += 1
        assert Words.from_json(words.to_json()) == words
        assert all(line.text.isprintable() and line.text == line.text.strip() != "" for line in words.lines)
        for line, syllables, end_s in timed_lines(words):
            places, times_s = zip(*syllables, strict=True)
            assert list(places) == sorted(set(places))
            assert (places[0], places[-1] < len(line.text)) == (0, True)
            assert [*times_s, end_s] == sorted([*times_s, end_s])
    assert read > 100
