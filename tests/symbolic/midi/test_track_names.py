"""The names of a file's tracks, and the melody that they point to."""

import mido
import pytest

from chordd.symbolic.chart.options import ChartOptions
from chordd.symbolic.midi.smf import read_midi_file
from chordd.symbolic.recognition.files import midi_file_take
from chordd.symbolic.song.findings import Findings, Hints
from chordd.symbolic.song.packing import pack, unpack
from tests.rig.songs import with_lines

LEAPS, STEPS = (60, 67), (79, 81, 83, 81)


def test_a_channel_has_the_names_of_all_its_tracks(tmp_path):
    path = with_lines(
        tmp_path / "song.mid", {"Lead  Vocal\0": LEAPS, "": STEPS, "Flöte".encode().decode("latin1"): STEPS}
    )
    assert read_midi_file(path).parts == ((2, "Lead Vocal"), (4, "Flöte"))
    file = mido.MidiFile(path)
    file.tracks[0].name = "Piano"
    file.tracks[3][1:] = (each.copy(channel=0) for each in file.tracks[3][1:-1])
    file.save(path)
    assert read_midi_file(path).parts == ((1, "Piano, Flöte"), (2, "Lead Vocal"))


@pytest.mark.parametrize(
    ("name", "tune"),
    [("MELODY", LEAPS), ("lead_vocal 1", LEAPS), ("Backing Vocals", STEPS), ("Countermelody", STEPS), ("Horn", STEPS)],
)
def test_a_track_that_is_named_for_the_tune_is_the_melody_of_a_kept_reading(tmp_path, name, tune):
    take = midi_file_take(with_lines(tmp_path / "song.mid", {name: LEAPS, "Flute": STEPS}))
    kept = unpack(pack(Findings.of(take, Hints())))
    chart = kept.draft_on(kept.grid, ChartOptions(melody="top"))
    assert {note.pitch for bar in chart.bars for note in bar.melody} == set(tune)
