"""By a real JACK transport, and by its MIDI clock, chords land on the DAW's bars, through a stop and a loop."""

import re
import subprocess
import sys
from dataclasses import replace

import pytest

from chordd.daemon.store.takes import session_take
from chordd.symbolic.chart.making import make_chart
from chordd.symbolic.rhythm.daw.messages import DAW_POSITION
from chordd.symbolic.rhythm.daw.transport import Transport
from tests.rig import timebase
from tests.rig.daemon import chordd
from tests.rig.music import AM7, BB7, C_MAJOR, F_MAJOR, FM7, G_MAJOR
from tests.rig.waiting import wait_for

TEMPO_BPM = 100


class Daw:
    """JACK's transport with jack_midi_clock on it, and a player who follows that clock."""

    def __init__(self, master, player):
        self.master, self.player = master, player
        self._transport, self._read, self._held = Transport(), 0, ()

    def tell(self, command):
        print(command, file=self.master.stdin, flush=True)

    def at(self, bar, beat, pitches=()):
        """When the clock reaches this beat, change to these notes."""
        wait_for(lambda: self._place() == (True, bar, beat), lambda: f"{bar}.{beat}, at {self._place()}")
        self.player.release(*self._held)
        self.player.press(*pitches)
        self._held = pitches

    def _place(self):
        for time_s, data in self.player.heard[self._read :]:
            self._transport.feed(time_s, data)
            self._read += 1
        return self._transport.running, self._transport.bar, self._transport.beat


@pytest.fixture
def daw(jack, start_daemon, start_player, require_program):
    daemon = start_daemon()
    clock = jack.spawn(require_program("jack_midi_clock"), "--resync-delay", 0.2, "chordd:in")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with jack.spawn(sys.executable, "-P", timebase.__file__, TEMPO_BPM, **pipes) as master:
        try:
            assert master.stdout.readline() == "ready\n"
            yield Daw(master, start_player(listen="mclk_out")), daemon
        finally:
            clock.kill()
            clock.wait()


def test_chords_land_on_their_beats(daw, tmp_path):
    daw, daemon = daw
    daw.tell("play")
    daw.at(2, 1, C_MAJOR)  # the session begins a bar after the DAW did
    daw.at(2, 3, AM7)
    daw.at(3, 1)
    daw.at(4, 1, FM7)
    daw.at(5, 1)
    daw.tell("stop")
    wait_for(lambda: not daemon.status()["position"]["running"])
    daw.tell("play")
    daw.at(6, 1, G_MAJOR)
    daw.at(6, 3, BB7)
    daw.at(7, 1)
    daw.tell("locate 3")  # round again, with a better idea for the fourth bar
    daw.at(4, 1, F_MAJOR)
    daw.at(5, 1)
    daw.tell("stop")
    daemon.stop()

    chart = make_chart(session_take())
    placed = [(bar.number, s.beat + 1, s.name) for bar in chart.bars for s in bar.symbols if s.chord]
    assert placed == [(2, 1, "C"), (2, 3, "Am7"), (4, 1, "F"), (6, 1, "G"), (6, 3, "Bb7")]
    assert chart.grid.source == "transport"
    take = session_take()
    by_clock = make_chart(replace(take, clock=tuple(event for event in take.clock if event.data[0] != DAW_POSITION)))
    assert by_clock.grid.source == "clock"
    assert [(bar.number, s.beat + 1, s.name) for bar in by_clock.bars for s in bar.symbols if s.chord] == placed
    assert chordd("export", "last", "-o", tmp_path / "regions.csv").returncode == 0
    regions = re.findall(r"^R\d+,([^,]+),(\d+)\.(\d)\.00,", (tmp_path / "regions.csv").read_text(), re.MULTILINE)
    assert [(int(bar), int(beat), name) for name, bar, beat in regions if name != "N.C."] == placed
