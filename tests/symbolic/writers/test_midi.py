import io

import mido
import pytest
from hypothesis import given
from hypothesis import strategies as st

from chordd.symbolic.chart.making import chart_on_grid
from chordd.symbolic.chart.options import ChartOptions, Place
from chordd.symbolic.rhythm.grid import Grid, Meter
from chordd.symbolic.writers.formats import FORMATS
from tests.symbolic.charting import BEAT_S, bars_between, chart_of, melody_of, played, take_of


def midi_file(chart):
    return mido.MidiFile(file=io.BytesIO(FORMATS["midi"].write(chart)))


def timed(messages, kind):
    """In ticks for a track, and in seconds for a file."""
    now, found = 0, []
    for message in messages:
        now += message.time
        if message.type == kind:
            found.append((now, message))
    return found


@pytest.mark.parametrize("midi_type", [0, 1])
def test_each_chord_has_marker_text_xf_and_notes_on_one_tick(midi_type):
    file = midi_file(chart_of("Am7 | . . C/E", meter="3/4", key="Am", midi_type=midi_type))
    track = mido.merge_tracks(file.tracks)
    assert (file.type, len(file.tracks)) == (midi_type, 1 + midi_type)
    for kind in ("marker", "text"):
        assert [(tick, message.text) for tick, message in timed(track, kind)] == [(0, "Am7"), (2400, "C/E")]
    assert [(tick, bytes(message.data).hex()) for tick, message in timed(track, "sequencer_specific")] == [
        *[(0, "437b00584630320002")] * (midi_type == 0),
        (0, "437b01360a7f7f"),
        (2400, "437b013100337f"),
    ]
    assert {message.note % 12 for tick, message in timed(track, "note_on") if tick == 0} == {9, 0, 4, 7}
    assert {tick for tick, _ in timed(track, "note_off")} == {2400, 2880}
    assert [message.key for _, message in timed(track, "key_signature")] == ["Am"]
    assert [message.numerator for _, message in timed(track, "time_signature")] == [3]
    assert [message.tempo for _, message in timed(track, "set_tempo")] == [500_000]


@given(downbeat=st.floats(-2.9, 30), meter=st.sampled_from(["3/4", "4/4", "12/8"]))
def test_chords_keep_their_times_and_bar_lines_wherever_the_music_began(downbeat, meter):
    beats = Meter.parse(meter).beats
    second = downbeat + 2 * beats
    file = midi_file(played([(max(downbeat, 0), "C"), (second, "F")], second + 4, downbeat=downbeat, meter=meter))
    assert timed(file, "marker")[1][0] == pytest.approx(second * BEAT_S, abs=0.003)
    tick, signature = timed(file.tracks[0], "time_signature")[-1]
    assert f"{signature.numerator}/{signature.denominator}" == meter
    assert (timed(file.tracks[0], "marker")[1][0] - tick) % (480 * Meter.parse(meter).bar_quarters) == 0


def test_a_drifting_tempo_is_followed():
    times = [0.5 * n + 0.001 * n * n for n in range(41)]
    take = take_of([(times[n] / BEAT_S, "CF"[n // 4 % 2]) for n in range(0, 40, 4)], times[-1] / BEAT_S)
    file = midi_file(chart_on_grid(take, Grid(bars_between(times, range(0, 41, 4)), "playing"), ChartOptions()))
    assert [time_s for time_s, _ in timed(file, "marker")] == pytest.approx(times[:40:4], abs=0.003)
    assert [tick for tick, _ in timed(file.tracks[0], "marker")] == list(range(0, 19200, 1920))


def test_an_excerpt_stays_at_its_bars():
    file = midi_file(chart_of("C | F | G", start=Place(3)))
    assert [(tick, message.text) for tick, message in timed(file.tracks[0], "marker")] == [(3840, "G")]


def test_the_performance_comes_transposed_on_a_track_of_its_own():
    notes = melody_of((0.1, 2, "E5"), (1.3, 1, "E5"))
    file = midi_file(chart_of("C", notes=notes, with_notes=True, transpose=2, capo=5, midi_type=1))
    _, chords, performance = file.tracks
    assert [(tick, message.note) for tick, message in timed(performance, "note_on")] == [(48, 78), (624, 78)]
    assert [tick for tick, _ in timed(performance, "note_off")] == [624, 1104]
    assert {(message.channel, message.note % 12) for _, message in timed(chords, "note_on")} == {(1, 2), (1, 6), (1, 9)}


@pytest.mark.parametrize("with_notes", [False, True])
def test_unless_a_type_is_given_the_markers_share_the_first_track_with_notes(with_notes):
    file = midi_file(chart_of("C | F", notes=melody_of((0, 2, "E5")), with_notes=with_notes, midi_type=None))
    assert (file.type, len(file.tracks)) == (with_notes, 1 + with_notes)
    assert [tick for tick, _ in timed(file.tracks[0], "marker")] == [0, 1920]
    assert {tick for tick, _ in timed(file.tracks[0], "note_on")} == {0, 1920}


def test_an_excerpt_keeps_its_bar_numbers_after_a_change_of_tempo():
    times = [*range(16), *(16 + n / 2 for n in range(17))]
    take = take_of([(times[n] / BEAT_S, "CF"[n // 4 % 2]) for n in range(0, 32, 4)], times[-1] / BEAT_S)
    grid = Grid(bars_between(times, range(0, 33, 4)), "file")
    file = midi_file(chart_on_grid(take, grid, ChartOptions(start=Place(6))))
    assert (timed(file.tracks[0], "marker")[0][0], timed(file, "marker")[0][0]) == (5 * 1920, pytest.approx(18))
