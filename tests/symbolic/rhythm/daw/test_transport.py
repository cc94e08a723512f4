"""The transport message by message, and the bars made from a recorded clock."""

import random

import pytest

from chordd.symbolic.errors import ChorddError
from chordd.symbolic.midi.events import MidiEvent
from chordd.symbolic.reading import ChordChange, Reading
from chordd.symbolic.rhythm.daw.transport import Transport
from chordd.symbolic.rhythm.grid import Meter
from chordd.symbolic.rhythm.sources import find_grid
from chordd.symbolic.take import Take
from chordd.symbolic.theory.names import parse_chord
from tests.symbolic.rhythm.music import downbeats


class Daw:
    def __init__(self, tempo_bpm=120, jitter_s=0.0):
        self.tempo_bpm, self.jitter_s, self.time_s = tempo_bpm, jitter_s, 0.0
        self.events, self.rng = [], random.Random(1)

    def send(self, *data, late_s=0.0):
        self.events.append(MidiEvent(self.time_s + late_s, bytes(data)))
        return self

    def start(self):
        return self.send(0xFA)

    def resume(self):
        return self.send(0xFB)

    def stop(self, seconds=0.0):
        self.send(0xFC).time_s += seconds
        return self

    def locate(self, quarters):
        return self.send(0xF2, int(quarters * 4) & 127, int(quarters * 4) >> 7)

    def clock(self, quarters):
        for _ in range(round(quarters * 24)):
            self.send(0xF8, late_s=self.rng.random() * self.jitter_s).time_s += 2.5 / self.tempo_bpm
        return self

    def transport(self, meter="4/4"):
        transport = Transport(Meter.parse(meter))
        for event in self.events:
            transport.feed(*event)
        return transport

    def grid(self, start_s=0.0, silent_from_s=1e9, **options):
        """With a chord held from `start_s` on."""
        changes = [ChordChange(start_s, parse_chord("C")), ChordChange(silent_from_s, None)]
        return find_grid(Take(Reading.from_changes(changes, self.time_s), clock=tuple(self.events)), **options)


def numbered(grid):
    return {bar.number: round(bar.start_s, 3) for bar in grid.bars}


def test_play_begins_at_the_first_clock_after_start():
    before, after = (Daw().start().clock(4 + extra).transport() for extra in (0, 1 / 24))
    assert (before.bar, before.beat, after.bar, after.beat) == (1, 4, 2, 1)


def test_clock_while_stopped_gives_the_tempo_and_does_not_move_the_position():
    transport = Daw(93, jitter_s=0.005).locate(8).clock(6).transport()
    assert (transport.running, transport.bar, transport.beat) == (False, 3, 1)
    assert transport.tempo_bpm == pytest.approx(93, abs=0.3)


def test_six_eight_has_two_beats_of_three_eighths():
    transport = Daw().locate(301.5).resume().clock(0.5).transport("6/8")
    assert (transport.bar, transport.beat) == (101, 2)


def test_only_a_jump_back_begins_a_pass():
    daw = Daw().start().clock(4.1).stop(1).locate(4).resume().clock(4).stop().locate(32).resume().clock(4)
    assert daw.transport().pass_number == 1
    assert daw.stop().start().clock(1).transport().pass_number == 2


@pytest.mark.parametrize("data", [b"", b"\xf2", b"\xf2\x01", b"\x90\x3c\x40", b"\xfe"])
def test_other_and_broken_messages_change_nothing(data):
    transport = Daw().start().clock(5).transport()
    assert not transport.feed(9.0, data)
    assert (transport.running, transport.bar, transport.beat) == (True, 2, 1)


def test_a_daw_that_vanishes_is_no_longer_ticking():
    transport = Daw().start().clock(4).transport()
    assert transport.ticking(2.1)
    assert not transport.ticking(3.0)


def test_bars_carry_the_daws_numbers():
    grid = Daw().locate(64).resume().clock(8).grid()
    assert (grid.source, numbered(grid)) == ("clock", {17: 0, 18: 2})


def test_a_stop_and_a_continue_lose_no_bar():
    grid = Daw().start().clock(6).stop().clock(10).resume().clock(6).grid()
    assert numbered(grid) == {1: 0, 2: 2, 3: 9}
    assert grid.bars[1].beats_s == pytest.approx((2, 2.5, 8, 8.5))


def test_a_stop_just_after_a_bar_line_leaves_the_bar_to_the_continue():
    assert numbered(Daw().start().clock(4.125).stop(2.9375).locate(4).resume().clock(4).grid()) == {1: 0, 2: 5}


def test_the_latest_pass_over_each_bar_wins_unless_one_is_chosen():
    daw = Daw().start().clock(12).stop().locate(4).resume().clock(4)
    assert numbered(daw.grid()) == {1: 0, 2: 6, 3: 4}
    assert numbered(daw.grid(pass_number=1)) == {1: 0, 2: 2, 3: 4}
    assert numbered(daw.grid(pass_number=2)) == {2: 6}
    with pytest.raises(ChorddError, match="no pass 3: choose from 1 to 2"):
        daw.grid(pass_number=3)


def test_a_loop_that_sends_no_stop_is_a_new_pass():
    assert numbered(Daw().start().clock(8).locate(0).clock(8).grid()) == {1: 4, 2: 6}


def test_a_last_pass_that_is_cut_short_or_silent_does_not_wipe_the_music():
    assert numbered(Daw().start().clock(8).locate(0).clock(1).stop(5).grid()) == {1: 0, 2: 2}
    assert numbered(Daw().start().clock(8).locate(0).clock(8).grid(silent_from_s=4.1)) == {1: 0, 2: 2}


def test_jitter_is_smoothed_and_a_tempo_change_is_followed():
    daw = Daw(120, jitter_s=0.012).start().clock(8)
    daw.tempo_bpm = 80
    grid = daw.clock(12).grid()
    assert downbeats(grid) == pytest.approx([0.006, 2.006, 4.006, 7.006, 10.006], abs=0.011)
    assert [bar.tempo_bpm for bar in grid.bars] == pytest.approx([120, 120, 80, 80, 80], abs=0.7)


def test_metre_and_shift_move_the_bar_lines():
    daw = Daw().start().clock(7)
    assert downbeats(daw.grid(meter=Meter(3, 4), shift_beats=1)) == pytest.approx([-1, 0.5, 2])


def test_music_played_while_the_daw_stood_still_has_bars_of_its_own():
    assert Daw().start().clock(4).stop(20).grid(start_s=5).source != "clock"


def test_a_clock_without_a_start_gives_its_tempo():
    grid = Daw(90).clock(16).grid(start_s=1)
    assert (grid.source, grid.tempo_bpm, grid.bars[0].start_s) == ("tempo", pytest.approx(90), pytest.approx(1))


def test_a_pause_shows_a_song_position_that_counts_clocks_and_mends_what_came_before():
    daw = Daw().locate(6 * 32).resume().clock(6.5).stop(3).locate(6 * 39).resume().clock(5)
    assert (daw.transport().unit, daw.transport().bar) == ("clocks", 11)
    assert list(numbered(daw.grid())) == [9, 10, 11]


def test_a_pause_shows_a_standard_song_position_too():
    daw = Daw().locate(24).resume().clock(6).stop(3).locate(30).resume().clock(6)
    assert (daw.transport().unit, list(numbered(daw.grid())), daw.grid().notices) == ("sixteenths", [7, 8, 9], ())


def test_a_jump_without_a_pause_shows_nothing():
    assert Daw().start().clock(8).stop().locate(48).resume().clock(4).transport().unit == "auto"


def test_a_given_unit_is_never_doubted():
    transport = Transport(song_position="sixteenths")
    for event in Daw().start().clock(4).stop(3).locate(24).resume().clock(1).events:
        transport.feed(*event)
    assert (transport.unit, transport.bar) == ("sixteenths", 7)
