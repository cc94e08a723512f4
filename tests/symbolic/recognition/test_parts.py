"""The parts that people put on a DAW's tracks. Each plays the same sheet, and must be given that sheet back."""

from dataclasses import replace
from functools import partial

import pytest

from chordd.symbolic import Key, chord_name
from chordd.symbolic.recognition import learned
from chordd.symbolic.recognition.recogniser import MIDI_ENGINES
from tests.symbolic.playing import both, final_names, final_reading, in_turn, live_names, play

BAR_S = 2.0
SHEET = {
    "Cadd9": ("C2", "G3 C4 D4 E4"),
    "Asus2": ("A1", "A3 B3 E4"),
    "F/A": ("A1", "A3 C4 F4"),
    "Dm7": ("D2", "A3 C4 D4 F4"),
    "Gsus4": ("G1", "G3 C4 D4"),
    "G7": ("G1", "G3 B3 D4 F4"),
    "Fmaj7": ("F1", "A3 C4 E4 F4"),
    "C/E": ("E2", "G3 C4 E4"),
}


def bars(part):
    return [event for bar, (bass, notes) in enumerate(SHEET.values()) for event in part(bar * BAR_S, bass, notes)]


def up_an_octave(note):
    return note[:-1] + str(int(note[-1]) + 1)


def pad_over_a_pulse(at_s, bass, notes):
    return play(notes, at_s, BAR_S) + [e for n in range(8) for e in play(bass, at_s + n / 4, 0.2, channel=2)]


def offbeat_stabs(at_s, bass, notes):
    stabs = [e for n in range(4) for e in play(notes, at_s + n / 2 + 0.25, 0.1)]
    return stabs + [e for n in range(2) for e in play(bass, at_s + n, 0.45)]


def arpeggio(at_s, bass, notes):
    ladder = [up_an_octave(bass), *notes.split()]
    return [e for n in range(16) for e in play(ladder[n % len(ladder)], at_s + n / 8, 0.1)]


def strum(at_s, bass, notes):
    down = [up_an_octave(bass), *notes.split()]
    strokes = [
        (0, 0.5, down),
        (0.5, 0.25, down),
        (0.75, 0.5, down[:-4:-1]),
        (1.25, 0.25, down[:-4:-1]),
        (1.5, 0.5, down),
    ]
    return [e for on_s, for_s, strings in strokes for e in play(" ".join(strings), at_s + on_s, for_s, gap_s=0.008)]


@pytest.mark.parametrize("part", [pad_over_a_pulse, offbeat_stabs, arpeggio, strum])
def test_a_figure_is_one_chord_with_all_its_tones(part):
    assert final_names(bars(part)) == list(SHEET)


@pytest.mark.parametrize("part", [pad_over_a_pulse, strum])
def test_live_too_where_the_first_stroke_holds_the_whole_chord(part):
    assert live_names(bars(part)) == list(SHEET)


def test_live_a_name_grows_and_does_not_fall_back():
    events = [e for n in range(24) for e in play(("A2", "E3", "C4", "G4")[n % 4], n / 4, 0.2)]
    names = live_names(events)
    assert names[-1] == "Am7"
    assert set(names) <= {"A5", "Am", "Am7"}
    assert len(names) == len(set(names))


def test_a_chord_on_every_beat_over_an_alternating_bass_is_one_name():
    sheet = [("C2 G1", "G3 C4 E4"), ("F2 C2", "A3 C4 F4"), ("G2 D2", "G3 B3 F4"), ("C2 G1", "G3 C4 E4")]
    beats = [f"{bass} {notes}" for basses, notes in sheet for bass in basses.split() * 2]
    assert both(in_turn(*beats, each_s=0.5)) == ["C", "F", "G7", "C"]


def test_a_riff_of_power_chords_gets_no_thirds():
    riff = [notes for chord in ("E2 B2 E3", "G2 D3 G3", "A2 E3 A3", "C3 G3 C4") for notes in [chord] * 8]
    bass = [e for n, notes in enumerate(riff) for e in play(notes[0] + "1", n / 4, 0.2, channel=2)]
    assert both(in_turn(*riff, each_s=0.25) + bass) == ["E5", "G5", "A5", "C5"]


def test_a_tune_over_a_pad_adds_no_tones_however_long_its_notes():
    pad = in_turn("C3 G3 E4", "F2 A3 C4", each_s=4)
    tune = [
        ("E5", 0, 0.5),
        ("D5", 0.5, 1.5),
        ("C5", 2, 1),
        ("B4", 3, 1),
        ("A4", 4, 1),
        ("G4", 5, 1.5),
        ("F4", 6.5, 1.5),
    ]
    assert both(pad + [e for note in tune for e in play(*note, channel=2)]) == ["C", "F"]


@pytest.mark.parametrize(
    ("vamp", "key", "numerals"),
    [
        (("A2 A3 C4 E4", "D2 A3 D4 F#4"), "Am", ["i", "IV", "i", "IV"]),
        (("G2 G3 B3 D4", "F2 A3 C4 F4"), "G", ["I", "bVII", "I", "bVII"]),
        (("D2 A3 C4 F4", "G2 G3 B3 F4"), "Dm", ["i7", "IV7", "i7", "IV7"]),
    ],
    ids=["dorian", "mixolydian", "two-five"],
)
def test_a_modal_vamp_has_a_tonic(vamp, key, numerals):
    reading = final_reading(in_turn(*vamp * 6, each_s=2))
    assert reading.main_key == Key.parse(key)
    assert [chord_name(span.chord, span.key, "roman") for span in reading.chords[:4]] == numerals


def test_a_turnaround_in_a_vamp_stays_in_its_key():
    am, d, g = "A2 A3 C4 E4", "D2 A3 D4 F#4", "G2 G3 B3 D4"
    strokes = [chord for chord in [am, d, am, d, am, g, d, am] * 2 for _ in range(4)]
    assert {span.key for span in final_reading(in_turn(*strokes, each_s=0.6)).chords} == {Key.parse("Am")}


def test_each_span_offers_other_names():
    for span in final_reading(bars(arpeggio)).chords:
        assert len(set(span.alternatives) - {span.chord}) == len(span.alternatives) >= 3


def test_a_walking_bass_under_rootless_voicings_gives_no_slashes():
    walks = ["D2 F2 A2 Ab2", "G2 F2 D2 B1", "C2 D2 E2 G2", "A2 G2 E2 Eb2"] * 2
    voicings = ["F3 A3 C4 E4", "F3 A3 B3 D4", "E3 G3 B3 D4", "G3 Bb3 C#4 E4"] * 2
    bass = [e for n, note in enumerate(" ".join(walks).split()) for e in play(note, n / 2, 0.45, channel=2)]
    comping = [e for bar, notes in enumerate(voicings) for on_s in (0, 0.75) for e in play(notes, 2 * bar + on_s, 0.4)]
    assert both(bass + comping) == ["Dm9", "G9", "Cmaj9", "A7b9"] * 2


def test_a_long_take_has_no_seams(monkeypatch):
    events = [e._replace(time_s=e.time_s + n * BAR_S * len(SHEET)) for n in range(6) for e in bars(arpeggio)]
    whole = final_reading(events)
    monkeypatch.setattr(learned, "_PASSAGE", 250)
    monkeypatch.setattr(learned, "_CONTEXT", 100)
    in_passages = final_reading(events)
    assert [span.name for span in in_passages.chords] == [*SHEET] * 6
    assert [s.start_s for s in in_passages.chords] == pytest.approx([s.start_s for s in whole.chords], abs=0.13)
    assert in_passages.chances.starts_s.tolist() == whole.chances.starts_s.tolist()


def test_power_chords_under_a_sung_third_are_triads():
    sheet = [
        ("A2 E3 A3", "C5 B4 A4 C5"),
        ("F2 C3 F3", "A4 G4 F4 A4"),
        ("C3 G3 C4", "E5 D5 C5 E5"),
        ("G2 D3 G3", "B4 A4 G4 B4"),
    ] * 2
    guitar = in_turn(*(chord for chord, _ in sheet for _ in range(8)), each_s=0.25)
    bass = [e for n in range(32) for e in play(sheet[n // 4][0][0] + "1", n / 2, 0.45, channel=2)]
    sung = " ".join(tune for _, tune in sheet).split()
    singer = [e for n, note in enumerate(sung) for e in play(note, n / 2, 0.45, channel=3)]
    assert final_names(guitar + bass + singer) == ["Am", "F", "C", "G"] * 2


def test_a_shaker_on_a_pitched_channel_adds_no_tone_to_a_band():
    shaker = [e for n in range(8, 16 * len(SHEET)) for e in play("F#4", n / 8, 0.05, channel=5)]
    assert final_names(bars(pad_over_a_pulse) + shaker) == list(SHEET)


def test_a_silence_is_no_chord_whatever_the_costs(monkeypatch):
    costs = replace(learned.FINAL_COSTS, change_s=0.6, no_chord_weight=0.02)
    monkeypatch.setitem(MIDI_ENGINES, "default", partial(learned.LearnedMidiEngine, final=costs))
    assert final_names(play("C3 E3 G3", 0, 1) + play("C3 E3 G3", 5, 1)) == ["C", "N.C.", "C"]
