"""Parts with one channel number on two ports are two parts."""

import io

import mido
import pytest

from chordd.symbolic.midi.smf import parse_midi
from chordd.symbolic.recognition.recogniser import midi_take

BAR = 1920
SONG = [(48, 64, 67), (43, 62, 71), (45, 60, 64), (41, 60, 69)]


def part(port, chords, *first, channel=0):
    track = mido.MidiTrack([mido.MetaMessage("midi_port", port=port), *first])
    for chord in chords:
        track += [mido.Message("note_on", channel=channel, note=note) for note in chord]
        track += [mido.Message("note_off", channel=channel, note=note, time=BAR * (note == chord[0])) for note in chord]
    return track


def take(*tracks):
    mido.MidiFile(tracks=tracks).save(file=(data := io.BytesIO()))
    file = parse_midi(data.getvalue())
    return midi_take(file.events, file.end_s)


def names(*tracks):
    return [span.name for span in take(*tracks).reading.chords]


def control(number, value):
    return mido.Message("control_change", control=number, value=value)


BASS = part(0, [(36,), (31,), (33,), (29,)], channel=1)
BEND = mido.Message("pitchwheel", pitch=8191)
A_TONE_UP = (control(101, 0), control(100, 2), control(6, 66))
TWO_LOWER = [(70,), (72,), (70,), (70,)]
OTHERS = {
    "a bend": part(1, TWO_LOWER, BEND),
    "a scoop": part(
        1, [], mido.Message("note_on", note=72, time=BAR), BEND.copy(time=24), control(123, 0).copy(time=BAR - 24)
    ),
    "tuning": part(1, TWO_LOWER, *A_TONE_UP),
    "a pedal": part(1, [(79,)], control(64, 127), control(64, 0).copy(time=BAR // 2)),
    "an effect": part(1, [(61,)] * 4, mido.Message("program_change", program=119)),
    "a drum bank": part(1, [(61,)] * 4, control(0, 127)),
    "a GS drum part": part(1, [(61,)] * 4, mido.Message("sysex", data=bytes.fromhex("41 10 42 12 40 11 15 01 19"))),
}


@pytest.mark.parametrize("other", OTHERS)
def test_the_other_port_leaves_the_piano_alone(other):
    assert names(part(0, SONG), BASS, OTHERS[other]) == ["C", "G", "Am", "F"]


def test_the_piano_may_be_the_one_on_the_second_port():
    assert names(part(0, TWO_LOWER, *A_TONE_UP), BASS, part(1, SONG)) == ["C", "G", "Am", "F"]


def test_the_moved_part_keeps_its_own_bend_and_pedal():
    notes = take(part(0, SONG), part(1, TWO_LOWER[:2], BEND, control(64, 127))).notes
    moved = [(note.pitch, note.release_s, note.end_s) for note in notes if note.channel == 2]
    assert moved == [(72, 2, 8), (74, 4, 8)]


def test_with_every_channel_taken_a_part_joins_one_that_is_not_bent():
    full = [part(0, TWO_LOWER, BEND.copy(channel=channel), channel=channel) for channel in range(16) if channel != 4]
    notes = take(*full, part(0, [(36,)], channel=4), part(1, SONG)).notes
    assert sorted(note.pitch for note in notes if note.channel == 5) == sorted([36, *sum(SONG, ())])


def test_ports_that_share_no_channel_keep_their_numbers():
    assert {note.channel for note in take(part(0, SONG), part(3, SONG, channel=6)).notes} == {1, 7}
