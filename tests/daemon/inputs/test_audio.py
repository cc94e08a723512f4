"""Blocks of sound, as a device would stamp them, through the loop and the store."""

import numpy as np
import pytest

from chordd.daemon.devices.audio_host import BLOCK_S, Sound
from chordd.daemon.store.sessions import list_sessions
from chordd.daemon.store.takes import session_take
from chordd.symbolic.chart.making import make_chart
from tests.rig.music import plucked
from tests.rig.replay import clocks, message, replay

C, G, A_MINOR = (48, 55, 60, 64), (43, 50, 55, 59), (45, 52, 57, 60)


def device(sound, start_s, rate_hz=16000):
    blocks = np.float32(sound).reshape(-1, round(BLOCK_S * rate_hz))
    return [Sound(start_s + BLOCK_S * n, block.tobytes(), rate_hz, 1) for n, block in enumerate(blocks, 1)]


def starts():
    return {span.name: span.start_s for span in reversed(session_take().reading.chords) if span.chord}


@pytest.mark.parametrize("flagged", [True, False])
def test_chords_after_an_overrun_keep_their_times(flagged):
    blocks = device(plucked([C, G, A_MINOR], 2, 16000), 7)
    del blocks[10:20]
    blocks[10] = blocks[10]._replace(overrun=flagged)
    replay(blocks, audio="card")
    assert starts() == pytest.approx({"C": 0, "G": 2, "Am": 4}, abs=0.12)


@pytest.mark.parametrize("rate_hz", [8000, 44100, 48000, 96000])
def test_a_chord_is_decided_by_the_very_end_of_a_block_and_so_waits_for_no_other(rate_hz):
    blocks = device(plucked([C, G], 1, rate_hz), 0, rate_hz)
    del blocks[10:13]
    waits_s = [-change.time_s % BLOCK_S for change in replay(blocks, audio="card") if change.chord]
    assert waits_s
    assert max(waits_s) < 0.004


def test_a_stall_gives_no_chord_and_the_take_goes_on_in_time():
    changes = replay(device(plucked([C], 2, 16000), 0), device(plucked([G], 2, 16000), 6), audio="card")
    said = [change.name for change in changes]
    assert said.index("C") < said.index("N.C.") < said.index("G")
    assert starts() == pytest.approx({"C": 0, "G": 6}, abs=0.12)


@pytest.mark.parametrize(("returning", "names"), [((), []), (G, ["G"]), (C, ["C"])], ids=["silence", "other", "same"])
def test_after_a_short_loss_only_what_sounds_is_named(returning, names):
    after = plucked([returning], 1, 16000) if returning else np.zeros(16000)
    changes = replay(device(plucked([C], 2, 16000), 0), device(after, 3.56), audio="card")
    assert [change.name for change in changes if change.chord] == ["C", *names]


def test_a_device_that_returns_at_another_rate_starts_a_new_session():
    replay(device(plucked([C], 2, 16000), 0), device(plucked([G], 2, 22050), 3, 22050), audio="card")
    assert len(list_sessions()) == 2
    assert list(starts()) == ["G"]


def test_sound_lands_on_the_bars_of_the_daws_clock():
    bar_s = 4 * 60 / 125
    sound = np.concatenate([np.zeros(round(4 * bar_s * 16000)), plucked([C, G, A_MINOR], bar_s, 16000)])
    replay(device(sound, 3), message(3, "fa"), clocks(3, 3 + 7 * bar_s), audio="card")
    placed = [(bar.number, s.beat, s.name) for bar in make_chart(session_take()).bars for s in bar.symbols if s.chord]
    assert placed == [(5, 0, "C"), (6, 0, "G"), (7, 0, "Am")]
