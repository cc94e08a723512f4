"""The Windows build of the VST3, in DawDreamer, through its named pipe: `tests/wine/run tests/wine/plugin.py`."""

import os

import numpy as np

from chordd.daemon.store.takes import session_take
from chordd.symbolic.chart.making import make_chart
from tests.rig.hosts import render
from tests.rig.projects import CHORDS, placed, song_bars
from tests.rig.waiting import wait_for
from tests.wine.checks import folders_of_its_own, running  # noqa: F401 (a fixture)


def test_notes_reach_the_daemon_and_sound_passes_with_or_without_it():
    notes = [(pitch, 4 * bar, 3.9) for bar, pitches in enumerate(CHORDS[:4]) for pitch in pitches]
    noise = np.random.default_rng(1).random((2, 8 * 48000), "f4")
    job = [(os.environ["CHORDD_TEST_VST3"], notes, noise)], 8, [120] * 16
    assert render(*job)[0].tobytes() == noise.tobytes()
    with running() as daemon:
        wait_for(lambda: daemon.plugins() == 0)
        assert render(*job)[0].tobytes() == noise.tobytes()
        wait_for(lambda: daemon.names[-1:] == ["G"] and daemon.plugins() == 0, lambda: (daemon.names, daemon.log))
    chart = make_chart(session_take())
    assert (placed(chart), chart.grid.source) == (song_bars(1, 4), "plugin")
