"""Beside the real Ardour, and with what it has been recorded to send, each chord lands in the project's own bar."""

import io
import json

import mido
import pytest

from chordd.daemon.store.takes import session_take
from chordd.symbolic.chart.making import make_chart
from chordd.symbolic.rhythm.daw.runs import transport_runs
from chordd.symbolic.writers.formats import FORMATS
from tests.rig.ardour import Ardour
from tests.rig.projects import CHORDS, meters, placed, song_bars
from tests.rig.replay import message, replay


@pytest.fixture
def ardour(jack, require_program, tmp_path):
    return lambda meter, bpm: Ardour(require_program("ardour7-lua"), jack, tmp_path, {1: meter}, bpm, CHORDS)


def test_by_midi_clock_from_the_middle_and_through_a_tempo_change(ardour, start_daemon):
    project = ardour("4/4", {1: 200, 8: 140})
    daemon = start_daemon("--song-position", "clocks")
    project.play(5, 13, by="clock")
    daemon.stop()
    chart = make_chart(session_take())
    assert placed(chart) == song_bars(5, 12)
    assert chart.grid.source == "clock"


def test_by_jack_transport_with_its_metre(ardour, start_daemon):
    project = ardour("3/4", {1: 200, 8: 150})
    daemon = start_daemon()
    project.play(4.7, 11, by="transport")  # Ardour sets off late, and would skip a chord on its first beat
    daemon.stop()
    chart = make_chart(session_take())
    assert [each for each in placed(chart) if each[0] > 4] == song_bars(5, 10)
    assert (chart.grid.source, meters(chart)) == ("transport", {"3/4"})


@pytest.mark.parametrize("meter", ["2/2", "6/8"])
def test_by_jack_transport_in_a_metre_that_is_not_counted_in_quarters(ardour, start_daemon, meter):
    project = ardour(meter, {1: 140})
    daemon = start_daemon()
    project.play(4.7, 9, by="transport")
    daemon.stop()
    take = session_take()
    chart = make_chart(take)
    assert [each for each in placed(chart) if 4 < each[0] < 9] == song_bars(5, 8)
    runs = transport_runs(take.clock)
    assert (meters(chart), {run.pass_number for run in runs}) == ({meter}, {1})
    assert max(max(run.quarters % 0.5) for run in runs) > 0.4  # reports come from all through an eighth note


@pytest.mark.parametrize("name", ["from-start", "from-middle", "jump", "loop", "pause", "tempo-change", "waltz"])
def test_a_recording_gives_its_true_bars_and_tempos(shared, name, caplog):
    path = shared / "data" / "ardour" / f"{name}.log"
    truth = json.loads(path.with_suffix(".json").read_text())
    lines = (line.split("\t") for line in path.read_text().splitlines())
    unit = "clocks" if name in ("from-middle", "jump", "loop") else "auto"
    replay(*(message(float(time_s), data) for time_s, data in lines), song_position=unit)
    assert ("--song-position clocks" in caplog.text) == (name == "pause")

    chart = make_chart(session_take())
    assert placed(chart) == [(bar, 1, chord) for bar, chord in truth["bars"]]
    assert {str(bar.meter) for bar in chart.bars} == {truth["meter"]}
    assert bool(chart.grid.notices) == (name in ("pause", "tempo-change", "waltz"))

    file = mido.MidiFile(file=io.BytesIO(FORMATS["midi"].write(chart)))
    bar_ticks, tick, tempos, markers = file.ticks_per_beat * chart.bars[0].meter.numerator, 0, [], []
    for event in mido.merge_tracks(file.tracks):
        tick += event.time
        if event.type == "set_tempo":
            tempos.append([tick / bar_ticks + 1, round(mido.tempo2bpm(event.tempo), 2)])
        elif event.type == "marker" and event.text != "N.C.":
            markers.append([tick / bar_ticks + 1, event.text])
    assert (tempos, markers) == (truth["tempo"], truth["bars"])
