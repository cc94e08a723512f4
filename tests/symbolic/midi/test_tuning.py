"""Pitch is sounding pitch: after held bends and tuning, and without keyswitches and drums."""

import logging
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from chordd.symbolic import MidiRecogniser
from chordd.symbolic.midi.events import MidiEvent
from chordd.symbolic.midi.tuning import Tuning
from chordd.symbolic.recognition.recogniser import midi_take
from tests.symbolic.playing import both, control, final_names, in_turn, live_changes, live_names, ordered, play

SONG = ("C3 E4 G4 C5", "A2 E4 A4 C5", "F2 F4 A4 C5", "G2 D4 G4 B4")


def parameter(number, value, channel=1, at_s=0.0):
    return [MidiEvent(at_s, bytes((0xAF + channel, *pair))) for pair in ((101, 0), (100, number), (6, value))]


def wheel(share, at_s, channel=1):
    value = min(round(8192 * (1 + share)), 16383)
    return [MidiEvent(at_s, bytes((0xDF + channel, value & 0x7F, value >> 7)))]


def song(at_s=0.1):
    return in_turn(*SONG, at_s=at_s)


def test_coarse_tuning_moves_the_part():
    assert both(parameter(2, 66) + song()) == ["D", "Bm", "G", "A"]


def test_master_coarse_tuning_moves_every_part_until_a_reset():
    tuned, reset = bytes.fromhex("f0 7f 7f 04 04 00 3f f7"), bytes.fromhex("f0 7e 7f 09 01 f7")
    assert both([MidiEvent(0, tuned), MidiEvent(2.05, reset), *song()]) == ["B", "G#m", "F", "G"]


def test_an_unregistered_parameter_is_no_tuning():
    unregistered = control(99, 0, 0.01) + control(98, 2, 0.01) + control(6, 70, 0.01)
    assert both(parameter(2, 64) + unregistered + song()) == ["C", "Am", "F", "G"]


@pytest.mark.parametrize("first_chord_s", [0.001, 0.5])
def test_a_wheel_held_down_lowers_every_chord(first_chord_s):
    assert both(wheel(-1, 0) + song(first_chord_s)) == ["Bb", "Gm", "Eb", "F"]


def test_the_range_of_the_wheel_is_set_by_its_parameter():
    assert both(parameter(0, 12) + wheel(5 / 12, 0) + song(0.5)) == ["F", "Dm", "Bb", "C"]


def test_a_pedal_steel_changes_the_chord_by_bending_two_strings():
    strings = [
        event for n, note in enumerate(("G2", "D3", "G3", "B3", "D4")) for event in play(note, 0, 6, channel=n + 1)
    ]
    pedals = [(2, 1.0), (4, 0.5), (5, 1.0)]
    bends = [event for channel, share in pedals for event in wheel(share, 2, channel) + wheel(0, 4, channel)]
    assert both(strings + bends) == ["G", "C/G", "G"]
    events = ordered(strings + bends)
    assert [round(span.start_s, 2) for span in midi_take(events, 6).reading.chords] == [0, 2, 4]


@pytest.mark.parametrize(("rate_hz", "semitones"), [(6, 0.4), (5, 1), (3.5, 1), (6, 2)])
def test_vibrato_moves_nothing(rate_hz, semitones):
    shaking = [e for n in range(400) for e in wheel(semitones / 2 * math.sin(2 * math.pi * rate_hz * n / 100), n / 100)]
    assert both(shaking + song()) == ["C", "Am", "F", "G"]


def test_a_scoop_into_each_chord_moves_nothing():
    scoops = [e for chord in range(4) for n in range(11) for e in wheel(n / 10 - 1, chord + 0.09 + 0.015 * n)]
    assert both(scoops + song()) == ["C", "Am", "F", "G"]


def test_a_wheel_let_go_just_before_a_chord_does_not_delay_it():
    changes = live_changes(wheel(1, 0) + play("C E G", 0.5, 1) + wheel(0, 1.55) + play("F A C", 1.56, 1))
    assert [(change.name, round(change.time_s, 2)) for change in changes] == [("D", 0.51), ("F", 1.57)]


def in_a_zone(master, members):
    """Each note on the next member channel, let go at once and held by the master's pedal."""
    events, notes = parameter(6, 15, master), 0
    for bar, chord in enumerate(SONG):
        events += control(64, 127, bar + 0.15, master) + control(64, 0, bar + 1.08, master)
        for note in chord.split():
            events += play(note, bar + 0.1, 0.2, channel=members[notes % len(members)])
            notes += 1
    return events


@pytest.mark.parametrize(("master", "members"), [(1, range(2, 17)), (16, range(14, 0, -1))])
def test_an_mpe_zone_has_no_drum_channel_and_one_pedal(master, members):
    events = in_a_zone(master, members)
    assert both(events) == both(events, channels=[master]) == ["C", "Am", "F", "G"]
    recogniser = MidiRecogniser()
    for event in ordered(events):
        if event.time_s < 3:
            recogniser.feed(*event)
    assert recogniser.sounding == (41, 65, 69, 72)


def test_a_zones_member_bends_over_four_octaves_and_its_master_bends_them_all():
    chord = [event for n, note in enumerate(("C3", "G3", "E4")) for event in play(note, 0, 6, channel=n + 2)]
    assert both(parameter(6, 15) + chord + wheel(-1 / 48, 2, channel=4) + wheel(1, 4)) == ["C", "Cm", "Dm"]


@pytest.mark.parametrize(
    ("keys", "length_s"), [((0, 2, 1, 3), 1.0), ((14, 13, 14, 20), 0.05), ((25, 27, 25, 25), 0.05)]
)
def test_keyswitches_are_no_bass(keys, length_s):
    high = in_turn("C4 E4 G4", "A3 C4 E4", "F4 A4 C5", "G3 B3 D4", at_s=0.1)
    switches = [event for bar, key in enumerate(keys) for event in play([key], bar + 0.08, length_s)]
    assert final_names(high + switches) == ["N.C.", "C", "Am", "F", "G"]
    assert live_names(high + switches) == ["C", "Am", "F", "G"]


def beat(channel, bars=4, length_s=0.1):
    hits = [[42, 36], [42], [42, 38], [42]] * 2 * bars
    return [event for n, keys in enumerate(hits) for event in play(keys, n / 4, length_s, channel=channel)]


def test_drums_on_another_channel_are_found_and_told_of_once(caplog):
    events = in_turn(*SONG, each_s=2) + beat(12)
    with caplog.at_level(logging.WARNING):
        assert final_names(events) == ["C", "Am", "F", "G"]
        assert live_names(events)[-4:] == ["C", "Am", "F", "G"]
    assert (
        caplog.messages
        == ["channel 12 plays like drums, so it is left out; to choose what is heard, give --channels"] * 2
    )


def test_a_choice_of_channels_overrules_that():
    take = midi_take(ordered(beat(12)), 8, channels=[12])
    assert not any(note.drum for note in take.notes)


@pytest.mark.parametrize(
    "figure",
    [["D2", "F#2", "C2", "F#2"], ["B1 F#2", "B1 F#2", "D2 A2", "C#2 G#2"], ["D2 F#2 A2 D3", "C2 F#2 A2 D3"]],
    ids=["a bass in D", "low power chords", "low chords"],
)
def test_low_music_on_the_keys_of_a_kit_is_no_drums(figure):
    assert not any(note.drum for note in midi_take(ordered(in_turn(*figure * 16, each_s=0.25)), 16).notes)


SETTINGS = st.one_of(
    st.builds(parameter, st.sampled_from([0, 1, 2, 6]), st.integers(0, 127), st.sampled_from([1, 2, 10, 16])),
    st.builds(wheel, st.floats(-1, 1), st.just(0), st.sampled_from([1, 2, 10, 16])),
)


@given(st.lists(SETTINGS, max_size=8))
def test_a_tuning_can_be_told_to_a_fresh_instrument(settings):
    first, second = Tuning(), Tuning()
    for event in (event for setting in settings for event in setting):
        first.feed(event.data)
    for data in first.messages():
        second.feed(data)
    assert (second.parts, second.transpositions) == (first.parts, first.transpositions)
    assert [second.bend(channel) for channel in range(16)] == [first.bend(channel) for channel in range(16)]


def tuned(*events):
    tuning = Tuning()
    for event in events:
        tuning.feed(event.data)
    return tuning


def test_switching_off_a_zone_that_was_never_on_takes_no_channel_from_the_other():
    tuning = tuned(*parameter(6, 15), *parameter(6, 0, channel=16), *wheel(-1 / 48, 0, channel=16))
    assert (tuning.parts, tuning.bend(15)) == ([0] * 16, pytest.approx(-1, abs=0.01))
    assert tuned(*parameter(6, 15, channel=16), *parameter(6, 0)).parts == [15] * 16


@pytest.mark.parametrize("members_left", [0, 2])
def test_a_channel_that_leaves_its_zone_bends_by_a_tone_again(members_left):
    tuning = tuned(*parameter(6, 15), *parameter(6, members_left), *wheel(-1, 0, channel=5))
    assert (tuning.parts[4], tuning.bend(4)) == (4, -2)
