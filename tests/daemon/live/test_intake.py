"""Plug-ins beside the ports, in one loop."""

from contextlib import closing

import numpy as np
import pytest
import soundfile

from chordd.daemon.devices.child import Ended, Failed, Opened
from chordd.daemon.devices.midi_host import IN
from chordd.daemon.inputs.inbox import Inbox, Reports
from chordd.daemon.inputs.plugin.door import Told
from chordd.daemon.live.loop import Loop
from chordd.daemon.settings.schema import Settings
from chordd.daemon.store.database import opened
from chordd.daemon.store.writer import Writer
from chordd.daemon.system import places
from tests.rig.music import AM7, F_MAJOR, G_MAJOR, final_names, plucked
from tests.rig.plugin_blocks import FRAMES, RATE_HZ, played
from tests.rig.replay import held


class SetClock(Inbox):
    real_s = 0.0

    def now_s(self):
        return self.real_s + self.lead_s


def test_a_port_takes_over_from_a_bounce_of_sound_and_keeps_its_own_times():
    inbox, sound = SetClock(), plucked([F_MAJOR, G_MAJOR], 2, RATE_HZ).astype(np.float32)
    parts = zip(played(0, 0, 4), sound.reshape(-1, FRAMES), strict=True)
    blocks = [block._replace(channels=2, pcm=2 * part.tobytes()) for block, part in parts]
    with closing(Writer("default", lambda _session_id: None)) as writer:
        loop = Loop(inbox, Settings(engine="rocher", record=True), writer)
        loop.intake.take(Reports(IN, [Opened("jack")]))
        loop.intake.hear_plugin(Told("guitar", inbox.started_s, blocks))
        assert (loop.status().source, loop.status().device, loop.status().position.bar) == ("audio", "the plug-in", 2)
        for event in held(AM7, 0.5, 2.0):
            inbox.real_s = event.time_s
            loop.intake.take(Reports(IN, [event._replace(time_s=event.time_s + inbox.started_s)]))
        loop.finish()
    with opened() as store:
        sessions = store.execute(
            "SELECT source, device, engine, round(length_s, 1) FROM sessions ORDER BY id"
        ).fetchall()
    assert sessions == [("audio", "the plug-in", "default", 4.0), ("midi", "chordd:in", "rocher", 1.5)]
    assert final_names(1) == ["F", "G"]
    assert abs(soundfile.read(places.recording_path(1))[0]).max() > 0.9 * abs(sound).max()


@pytest.mark.parametrize(
    ("settings", "reports", "awaited"),
    [
        (Settings(), [Failed("no MIDI system")], "the plug-in"),
        (Settings(midi="keys"), [Failed("no MIDI system")], "keys"),
        (Settings(), [Opened("jack"), Ended(), Failed("no MIDI system")], "chordd:in"),
    ],
)
def test_with_no_midi_system_the_status_names_what_can_come(settings, reports, awaited):
    with closing(Writer("default", lambda _session_id: None)) as writer:
        loop = Loop(SetClock(), settings, writer)
        loop.intake.take(Reports(IN, reports))
        assert (loop.status().connected, loop.status().device) == (False, awaited)
