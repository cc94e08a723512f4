import re

from chordd.symbolic.writers.printing.staves import engraved
from tests.symbolic.scores.writing import chord, score


def test_each_notehead_is_drawn_at_its_own_place():
    tune = score(*(chord(note, more="<type>whole</type>") for note in ("E4", "G4", "B4", "D5")), tempo="")
    (staff,) = engraved(tune, [], [], 180)
    glyphs = re.findall(r'transform="translate\(([0-9.]+), ?([0-9.]+)\) scale', staff.svg.decode())
    lefts, tops = zip(*((float(x), float(y)) for x, y in glyphs[-4:]), strict=True)
    assert list(lefts) == sorted(set(lefts))
    assert list(tops) == sorted(set(tops), reverse=True)


def test_a_single_line_stays_one_however_crowded():
    assert len(list(engraved(score(*[4 * chord("C5", 1, "<type>quarter</type>")] * 16, tempo=""), [], [], 180))) == 1
