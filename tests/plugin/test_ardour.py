"""The LV2 and the VST3 in the real Ardour."""

import signal
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from tests.rig.ardour import Ardour
from tests.rig.projects import CHORDS, SONG, last_chart, meters, placed, song_bars, song_sound, tempos
from tests.rig.waiting import PATIENCE_S, wait_for

KINDS = pytest.mark.parametrize("kind", ["LV2", "VST3"])


@pytest.fixture
def ardour(installed, require_program, own_home, tmp_path):
    for folder in (".lv2", ".vst3"):
        (own_home / folder).symlink_to(installed / folder)
    return lambda *timing, **track: Ardour(require_program("ardour7-lua"), None, tmp_path, *timing, **track)


@KINDS
def test_a_bounce_of_notes_through_every_metre_and_a_change_of_tempo(ardour, start_daemon, kind):
    written = {1: "4/4", 4: "3/4", 7: "6/8", 10: "2/2", 13: "7/8", 15: "1/8", 16: "6/4"}
    project = ardour(written, {1: 140, 7: 100}, chords=(CHORDS * 2)[:20], plugin=kind)
    daemon = start_daemon()
    project.bounce(21)
    chart = last_chart(daemon)
    assert placed(chart) == song_bars(1, 20)
    assert [str(bar.meter) for bar in chart.bars] == [
        written[max(at for at in written if at <= n)] for n in range(1, 21)
    ]
    assert tempos(chart) == [140] * 6 + [100] * 14
    assert (chart.grid.source, chart.grid.notices) == ("plugin", ())


@KINDS
def test_a_bounce_of_sound_comes_out_bit_for_bit_and_gets_the_projects_bars(ardour, start_daemon, kind):
    sound = song_sound([1.8] * 4 + [1.5] * 4)[:, None] * np.array([1.0, 0.5], np.float32)
    project = ardour({1: "3/4", 5: "6/8"}, {1: 100, 5: 120}, sound=sound, plugin=kind)
    daemon = start_daemon()
    bounced = project.bounce(9)
    chart = last_chart(daemon)
    assert placed(chart) == song_bars(1, 8)
    assert [str(bar.meter) for bar in chart.bars] == ["3/4"] * 4 + ["6/8"] * 4
    assert tempos(chart) == [100] * 4 + [120] * 4
    assert np.array_equal(bounced, sound)


@pytest.mark.parametrize(("kind", "meter"), [("LV2", "2/2"), ("VST3", "6/8")])
def test_a_loop_in_the_middle_of_the_project(ardour, start_daemon, kind, meter):
    project = ardour({1: meter}, {1: 200}, chords=CHORDS, plugin=kind)
    daemon = start_daemon()
    project.play(5, 6.5, loop=(5, 9))
    chart = last_chart(daemon)
    assert (placed(chart), meters(chart), set(tempos(chart))) == (song_bars(5, 8), {meter}, {200})
    assert daemon.names[0] == SONG[4]


def test_a_tempo_ramp_keeps_each_chord_in_its_bar(ardour, start_daemon):
    project = ardour({1: "4/4"}, {1: 90, 3: (90, 180), 11: 180}, chords=CHORDS, plugin="LV2")
    daemon = start_daemon()
    project.bounce(13)
    chart = last_chart(daemon)
    assert placed(chart) == song_bars(1, 12)
    assert tempos(chart) == sorted(tempos(chart))
    assert tempos(chart)[::11] == pytest.approx([90, 180], rel=0.02)


def test_it_plays_on_when_the_daemon_is_killed(ardour, start_daemon):
    project = ardour({1: "4/4"}, {1: 200}, chords=CHORDS, plugin="VST3")
    daemon = start_daemon()
    with ThreadPoolExecutor() as pool:
        playing = pool.submit(project.play, 1, 7)
        wait_for(lambda: daemon.names or playing.done(), timeout_s=3 * PATIENCE_S)
        daemon.stop(signal.SIGKILL)
        playing.result()  # it fails unless Ardour reaches the last bar
    assert 0 < len(daemon.names) < 6
