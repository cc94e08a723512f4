import random

import pytest

from chordd.symbolic import Key, parse_chord
from chordd.symbolic.theory.harte import parse_harte
from training.music.band.arranger import arrangement
from training.music.band.feel import Feel
from training.music.band.records import record
from training.music.band.sheets import any_sheet
from training.music.band.songs import combo, sketch
from training.music.grooves import grooves
from training.music.harmony import Harmony
from training.music.truth import with_thirds


def unplayed_colours(piece):
    """The labels with a seventh or an added tone that sounds nowhere during them."""
    for start_s, end_s, label in piece.chords:
        chord = parse_harte(label)
        heard = {note.pitch % 12 for note in piece.notes if note.onset_s < end_s and note.release_s > start_s}
        optional = {(chord.root + step) % 12 for step in chord.type.optional}
        if set(chord.tones) - set(chord.simplified("triads").tones) - optional - heard:
            yield label


def test_the_band_plays_many_parts_and_is_labelled_with_what_it_plays():
    rng = random.Random(1)
    pieces = [arrangement(rng, 8) for _ in range(60)]
    assert {"pad", "stabs", "arpeggio", "strum", "picking", "bass", "tune"} <= {
        r for p in pieces for r in p.roles.values()
    }
    assert [label for piece in pieces for label in unplayed_colours(piece)] == []


def test_sketches_are_labelled_with_what_they_play_and_come_round_again():
    rng = random.Random(1)
    pieces = [sketch(rng) for _ in range(60)]
    assert {"oom_pah", "low_figure", "rolled", "pulsing", "tune"} <= {r for p in pieces for r in p.roles.values()}
    assert [label for piece in pieces for label in unplayed_colours(piece)] == []
    assert sum(len({label.text for label in piece.chords}) <= len(piece.chords) / 2 for piece in pieces) > 30


def test_mma_plays_each_sheet_in_step_with_its_labels(require_program, tmp_path):
    require_program("mma")
    (tmp_path / "styles.txt").write_text("polka\ncountrywaltz\n")
    pieces = list(grooves(tmp_path / "styles.txt", random.Random(1), 2))
    assert [max(place for _, place in piece.beats) for piece in pieces] == [4, 4, 3, 3]
    for piece in pieces:
        fits = [
            note.pitch % 12 in parse_harte(label).tones
            for start_s, end_s, label in piece.chords
            for note in piece.notes
            if start_s <= note.onset_s + 0.05 < end_s
        ]
        assert sum(fits) > 0.8 * len(fits)


def test_records_and_combos_are_labelled_with_what_they_play():
    rng, feel = random.Random(1), Feel(4, 4, 0.5)
    pieces = [record(any_sheet(feel, rng, 8), feel, [], rng) for _ in range(30)] + [combo(rng) for _ in range(20)]
    assert {"power_chords", "percussion", "double", "fills", "comping"} <= {r for p in pieces for r in p.roles.values()}
    assert [label for piece in pieces for label in unplayed_colours(piece)] == []


@pytest.mark.parametrize(
    ("written", "pitch", "beats", "played"),
    [("A5", 72, 1, "Am"), ("A5", 73, 1, "A"), ("A5", 72, 0.25, "A5"), ("Asus2", 73, 2, "Aadd9"), ("A5", 71, 4, "A5")],
)
def test_a_third_that_anyone_dwells_on_makes_a_triad(written, pitch, beats, played):
    sheet = [(0.0, 4.0, Harmony(parse_chord(written), Key.of(9), 1))]
    assert with_thirds(sheet, [(0.0, beats, pitch)])[0][2].chord == parse_chord(played)
