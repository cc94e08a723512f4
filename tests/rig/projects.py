"""A song of one chord to a bar, for a DAW to play, and what the daemon made of it."""

import numpy as np

from chordd.daemon.store.sessions import list_sessions
from chordd.daemon.store.takes import session_take
from chordd.symbolic.chart.making import make_chart
from tests.rig.music import plucked
from tests.rig.waiting import wait_for

VOICINGS = {"C": (48, 60, 64, 67), "Am": (45, 60, 64, 69), "F": (41, 60, 65, 69), "G": (43, 59, 62, 67)}
SONG = ["C", "Am", "F", "G"] * 3
CHORDS = [VOICINGS[name] for name in SONG]


def song_sound(bars_s, rate_hz=48000):
    """Mono, with bars of these lengths."""
    bars = (plucked([pitches], seconds, rate_hz) for pitches, seconds in zip(CHORDS, bars_s, strict=False))
    return np.concatenate(list(bars)).astype(np.float32)


def placed(chart):
    return [(bar.number, each.beat + 1, each.name) for bar in chart.bars for each in bar.symbols if each.chord]


def song_bars(first, last):
    return [(bar, 1, SONG[(bar - 1) % len(SONG)]) for bar in range(first, last + 1)]


def meters(chart):
    return {str(bar.meter) for bar in chart.bars}


def tempos(chart):
    """Of each bar, in quarter notes."""
    return [round(bar.tempo_bpm * bar.meter.beat_quarters, 1) for bar in chart.grid.bars]


def last_chart(daemon):
    """Once the daemon has heard all that a host told it before it ended."""
    wait_for(list_sessions, lambda: daemon.log)  # a bounce may come too fast to be named
    wait_for(lambda: daemon.plugins() == 0, lambda: daemon.log)
    assert daemon.stop() == 0, daemon.log
    return make_chart(session_take())
