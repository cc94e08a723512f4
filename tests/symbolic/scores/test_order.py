"""Bars come in the order in which a musician plays them."""

import json
import random
import subprocess

import mido
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from chordd.symbolic import ChorddError
from chordd.symbolic.scores.order import playing_order
from chordd.symbolic.scores.score import read_score
from chordd.symbolic.scores.signs import Jump, Signs
from tests.symbolic.scores.writing import lead_sheet, score, signed

ORDERS = {
    "c | d } | e | f }": "cdcdefef",
    "{ c | [1 d ] } | e | f": "cdcef",
    "{ c | [1 d ] } | [2 e ] | f }": "cdceff",
    "{ c | [1,2 d ] } | [3 e ]": "cdcdce",
    "{ c | [1 d ] }3 | [2 e ]": "cdcdce",
    "{ c | [1 d ] } | [2 e ] } | [3 f ]": "cdcecf",
    "{ c | [1,3 d ] } | [2 e ] } | [4 f ]": "cdcecdcf",
    "{ c | [1 d ] | e } | [2 f ] | g": "cdecfg",
    "c | [1 d ] | [2 e ]": "cdce",
    "{ c | d } | [2 e ]": "cdcde",
    "{ c | [1 d ] | [2 e ] | f }": "cdfcef",
    "{ c | [1 d ] } | { [2 e ] | f }": "cdcefef",
    "{ c | { d } | e }": "cddecdde",
    '{ c | d "3x" } | e': "cdcdcde",
    "{ c | d": "cd",
    'c | d "Fine" | e "D.C. al Fine"': "cdecd",
    'c | d "D.C."': "cdcd",
    'c | S d | e "To Coda" | f "D.S. al Coda" | Q g': "cdefdeg",
    'c | S d | e "To Coda" | f "D.S. al Coda" | g': "cdefdeg",
    'c | Q d | e "D.C. al Coda" | Q f': "cdecf",
    '{ c | d } | S e | f "To Coda" | g "D.S. al Coda" | Q a': "cdcdefgefa",
    '{ c | d "Fine" } | { e | f "D.C. al Fine" }': "cdcdefefcd",
    '{ c | d "Fine" } | e "D.C. al Fine with repeats"': "cdcdecdcd",
    '{ c | [1 d ] } | [2 e ] "Fine" | f "D.C. al Fine"': "cdcefce",
    '{ c | [1 d ] "Fine" } | [2 e ] | f "D.C. al Fine"': "cdcefcd",
    '{ c | [1 d ] } | [2 e ] | { f | g "D.C. al 3rd End." } | [3 a ]': "cdcefgfgca",
    'S c | [1 d ] "D.S." | [2 e ]': "cdce",
    'c "To Coda" | d "D.C. al Coda" | { Q e | f } | g': "cdcefefg",
    '{ c "To Coda" | d } | Q e': "cdce",
    'c "Fine" | S d "To Coda" | e "D.S. al Coda" | Q f "D.C. al Fine"': "cdedfc",
}


def order_of(path):
    return playing_order(read_score(path).signs)


@pytest.mark.parametrize("sounds", [True, False], ids=["stated", "only printed"])
@pytest.mark.parametrize("text", ORDERS)
def test_repeats_endings_and_jumps(tmp_path, text, sounds):
    (path := tmp_path / "song.xml").write_text(lead_sheet(text, sounds=sounds))
    assert "".join("cdefga"[index] for index in order_of(path)) == ORDERS[text]


def test_each_movement_has_its_own_beginning_and_end(tmp_path):
    text = lead_sheet('c | d | e "Fine" | f "D.C. al Fine" | g | a }')
    for old, new in zip("3456", "1212", strict=True):
        text = text.replace(f'measure number="{old}"', f'measure number="{new}"')
    (path := tmp_path / "song.xml").write_text(text)
    assert "".join("cdefga"[index] for index in order_of(path)) == "cdefegaga"


def test_bars_that_are_never_reached_get_a_warning(read, caplog):
    read(lead_sheet('c "Fine" | d "D.C. al Fine" | e | f'))
    assert "never lead to 2 of its bars, the first of them bar 3" in caplog.text


def test_repeats_within_repeats_stop_at_the_limit(read):
    with pytest.raises(ChorddError, match="with its repeats it is over the limit"):
        read(lead_sheet(" | ".join(["{ c"] * 6 + ["d }16"] * 6)))


def random_form(seed):
    """The signs of each bar: plain and repeated passages, and at most one jump."""
    chance = random.Random(seed)

    def passage():
        body, way = [""] * chance.randint(1, 3), chance.choice(["plain", "repeat", "endings", "one ending"])
        if way == "plain":
            return body
        body[0], times = "{", chance.randint(2, 3)
        if way == "repeat":
            return [*body[:-1], f"{body[-1]} }}{times}"]
        early = ",".join(map(str, range(1, times)))
        first = chance.choice([[f"[{early} ]{early} }}{times}"], [f"[{early}", f"]{early} }}{times}"]])
        return [*body, *first, f"[{times} ]{times}" if way == "endings" else ""]

    def passages():
        return [bar for _ in range(chance.randint(1, 2)) for bar in passage()]

    jump, until = chance.choice(["", "D.C.", "D.C.", "D.S.", "D.S."]), chance.choice(["", " al Fine", " al Coda"])
    bars = [*passages(), "S" * (jump == "D.S."), *passages()]
    if jump:
        leaving = {"": "", " al Fine": '"Fine"', " al Coda": '"To Coda"'}[until]
        bars += [leaving, *passages(), f'"{jump}{until}"']
    return bars + ["Q", *passages()] * bool(jump and until == " al Coda")


def test_musescore_plays_random_scores_in_the_same_order(tmp_path, require_program):
    """Each bar holds one note, a semitone above the last."""
    jobs = [{"in": f"{seed}.musicxml", "out": f"{seed}.mid"} for seed in range(40)]
    for seed, job in enumerate(jobs):
        notes = (
            f"<note><pitch><step>{'CCDDEFFGGAAB'[at % 12]}</step><alter>{int(at % 12 in (1, 3, 6, 8, 10))}</alter>"
            f"<octave>{2 + at // 12}</octave></pitch><duration>4</duration><type>whole</type></note>"
            for at in range(80)
        )
        (tmp_path / job["in"]).write_text(score(*map(signed, random_form(seed), notes)))
    (tmp_path / "jobs.json").write_text(json.dumps(jobs))
    environment = {"QT_QPA_PLATFORM": "offscreen", "HOME": str(tmp_path), "LANG": "C.UTF-8"}
    command = [require_program("mscore3"), "-j", "jobs.json"]
    subprocess.run(command, cwd=tmp_path, env=environment, check=True, capture_output=True, timeout=900)
    for seed, job in enumerate(jobs):
        notes = (each for each in mido.MidiFile(tmp_path / job["out"]) if each.type == "note_on" and each.velocity)
        assert order_of(tmp_path / job["in"]) == [each.note - 36 for each in notes], random_form(seed)


SELDOM, NAME = st.sampled_from([False, False, True]), st.sampled_from([None, None, None, "", "x"])
JUMPS = st.builds(Jump, NAME, st.sampled_from(["", "al fine", "al coda", "al 2nd end", "with repeats"]))


@settings(max_examples=300)
@given(
    st.lists(
        st.builds(
            Signs,
            **dict.fromkeys(("opens", "closes", "after_jump", "ending_stops", "fine", "movement"), SELDOM),
            **dict.fromkeys(("segno", "coda", "to_coda"), NAME),
            times=st.integers(0, 3),
            ending=st.sets(st.integers(1, 3), max_size=2),
            jump=st.none() | JUMPS,
        ),
        max_size=7,
    )
)
def test_any_signs_at_all_come_to_an_end(bars):
    assert set(playing_order(bars)) <= set(range(len(bars)))
