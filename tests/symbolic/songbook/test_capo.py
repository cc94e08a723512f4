import pytest

from chordd.symbolic.songbook.capo import best_capo
from tests.symbolic.charting import chart_of


@pytest.mark.parametrize(
    ("chords", "instrument", "fret"),
    [
        ("G | D/F# | Em7 | Cadd9", "guitar", 0),
        ("Ab | Eb | Fm | Db", "guitar", 1),
        ("Bb | F | Gm | Eb", "guitar", 3),
        ("B | F# | G#m | E", "guitar", 4),
        ("F#m | D | A | E", "guitar", 2),
        ("E | A | B7 | E", "guitar", 0),
        ("Db | Ab | Bbm | Gb", "ukulele", 1),
    ],
)
def test_the_capo_that_a_guitarist_would_choose(chords, instrument, fret):
    assert best_capo(chart_of(chords, diagrams=instrument)) == fret
