"""The VST3 in DawDreamer, which bounces hundreds of times as fast as it would play."""

from importlib.util import find_spec

import numpy as np
import pytest

from chordd.daemon.store.takes import session_take
from chordd.symbolic.rhythm.daw.runs import transport_runs
from tests.rig.hosts import render
from tests.rig.projects import CHORDS, SONG, last_chart, placed, song_bars, song_sound, tempos

pytestmark = pytest.mark.skipif(not find_spec("dawdreamer"), reason="needs DawDreamer")

QUARTER_BPM = [120] * 16 + [96] * 16
BARS_S = [2.0] * 4 + [2.5] * 4


def notes(part=slice(None)):
    return [(pitch, 4 * bar, 3.9) for bar, pitches in enumerate(CHORDS[:8]) for pitch in pitches[part]]


@pytest.fixture
def effect(installed):
    return installed / ".vst3" / "chordd.vst3"


def test_a_bass_and_a_pad_on_one_channel_merge_into_the_projects_bars(installed, effect, start_daemon):
    daemon = start_daemon()
    instrument, noise = installed / ".vst3" / "chordd-notes.vst3", np.random.default_rng(1).random((2, 864000), "f4")
    silence, passed = render(
        [(instrument, notes(slice(1)), None), (effect, notes(slice(1, 4)), noise)], 18, QUARTER_BPM
    )
    chart = last_chart(daemon)
    assert daemon.names == SONG[:8]
    assert placed(chart) == song_bars(1, 8)
    assert tempos(chart) == [120] * 4 + [96] * 4
    assert (chart.grid.source, chart.grid.notices) == ("plugin", ())
    assert not silence.any()
    assert passed.tobytes() == noise.tobytes()


def test_sound_gets_the_projects_bars_and_comes_out_bit_for_bit(effect, start_daemon):
    daemon = start_daemon()
    sound = song_sound(BARS_S) * np.array([[1.0], [0.5]], np.float32)
    (passed,) = render([(effect, [], sound)], 18, QUARTER_BPM)
    chart = last_chart(daemon)
    assert placed(chart) == song_bars(1, 8)
    assert tempos(chart) == [120] * 4 + [96] * 4
    assert passed.tobytes() == sound.tobytes()


def test_two_bounces_of_notes_alone_are_two_passes_of_one_session(effect, start_daemon):
    daemon = start_daemon("--split-after", "600")
    for part in (slice(1, 4), slice(None)):
        render([(effect, notes(part), None)], 18, QUARTER_BPM)
    assert placed(last_chart(daemon)) == song_bars(1, 8)
    assert {run.pass_number for run in transport_runs(session_take().clock)} == {1, 2}
