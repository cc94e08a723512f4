from random import Random

import numpy as np
import pytest

from chordd.daemon.devices.audio_host import Sound
from chordd.daemon.devices.child import Ended
from chordd.daemon.inputs.plugin.tracks import Tracks
from chordd.daemon.inputs.plugin.wire import Flag
from chordd.daemon.settings.schema import Settings
from chordd.symbolic.midi.events import MidiEvent
from chordd.symbolic.rhythm.daw.messages import Gap
from chordd.symbolic.rhythm.daw.runs import transport_runs
from tests.rig.plugin_blocks import FRAMES, played

LEVEL = np.full(2 * FRAMES, 0.25, np.float32).tobytes()


def heard(*told, plugins="ab", **settings):
    """Of (plug-in, blocks, time of arrival), up to when all have gone."""
    tracks, items = Tracks(Settings(**settings)), []
    end_s = told[-1][2]
    for plugin, blocks, real_s in (*((p, [], 0.0) for p in plugins), *told, *((p, None, end_s) for p in plugins)):
        tracks.hear(plugin, blocks, real_s)
        items += tracks.due(real_s)
    assert tracks.deadline_s is None
    return items


def events(items):
    return [each for each in items if isinstance(each, MidiEvent)]


def strikes(items):
    own = [each for each in events(items) if each.data[0] & 0xF0 == 0x90]
    return [(round(time_s - own[0].time_s, 4), data[1]) for time_s, data in own]


def messages(items):
    return [data.hex() for _, data in events(items) if data[0] < 0xF0]


@pytest.mark.parametrize("seed", range(12))
def test_tracks_line_up_through_a_bounced_loop_in_whatever_order_their_blocks_come(seed):
    def track(own_s, notes):
        passes = (played(own_s + 1.0 * turn, 8.0, 1.0, notes) for turn in range(3))
        return [each for blocks in passes for each in blocks]

    waiting = {"a": track(5.0, [(8.0, "902440"), (8.5, "902540")]), "b": track(71.3, [(8.253, "903c40")])}
    told, random = [], Random(seed)
    while left := [plugin for plugin in waiting if waiting[plugin]]:
        plugin, count = random.choice(left), random.randint(1, 150)
        told.append((plugin, waiting[plugin][:count], 1 + len(told) * 1e-6))
        del waiting[plugin][:count]
    items = heard(*told)
    assert strikes(items) == [
        (round(turn + at, 4), key) for turn in range(3) for at, key in ((0, 36), (0.253, 60), (0.5, 37))
    ]
    assert [(run.pass_number, run.first, round(run.end, 2)) for run in transport_runs(events(items))] == [
        (turn, 16, 18) for turn in (1, 2, 3)
    ]


def test_a_track_that_its_host_never_plays_holds_a_bounce_up_for_two_seconds():
    tracks = Tracks(Settings())
    tracks.hear("asleep", [], 0.0)
    tracks.hear("a", played(0, 0, 30, [(0.0, "903c40"), (29.0, "903e40")]), 1.0)
    assert [key for _, key in strikes(tracks.due(1.1))] == [60]
    assert [key for _, key in strikes(tracks.due(3.1))] == [62]


def test_live_notes_are_due_as_they_come_and_keep_their_spacing_though_blocks_come_late():
    tracks, items = Tracks(Settings()), []
    for index, one in enumerate(played(0, 0, 1, [(0.105, "903c40"), (0.731, "903e40")], flags=0)):
        real_s = 10 + index / 100 + index % 7 * 0.001
        tracks.hear("a", [one], real_s)
        items += tracks.due(real_s)
        assert tracks.deadline_s is None
    assert strikes(items) == [(0, 60), (0.626, 62)]


def test_the_clock_waits_for_the_rest_of_a_chord_that_another_track_sends_later():
    tracks = Tracks(Settings())
    for plugin in "ab":
        tracks.hear(plugin, played(0, 0, 0.5, [(0.0, "903c40")]), 0.5)
    tracks.due(0.5)
    tracks.hear("a", played(0.5, 0.5, 0.01, [(0.505, "902d40")]), 0.51)
    assert not strikes(tracks.due(0.512))
    tracks.hear("b", played(0.5, 0.5, 0.02, [(0.505, "904040")]), 0.518)
    assert strikes(tracks.due(0.518)) == [(0, 45), (0, 64)]


def test_a_host_that_is_slower_than_real_time_keeps_the_projects_times():
    blocks = played(0, 0, 2, [(0.0, "903c40"), (1.5, "903e40")])
    assert strikes(heard(*(("a", [one], index * 0.03) for index, one in enumerate(blocks)), plugins="a")) == [
        (0, 60),
        (1.5, 62),
    ]


def test_one_tracks_pedal_and_note_offs_leave_another_alone():
    piano = played(0, 0, 1, [(0.0, "903c40"), (0.5, "803c00")])
    pad = played(0, 0, 1, [(0.1, "b0407f"), (0.2, "903c40"), (0.3, "992440")])
    assert messages(heard(("a", piano, 1), ("b", pad, 1))) == [
        *("903c40", "b1407f", "913c40", "992440", "803c00"),
        *("b07900", "b07b00", "b17900", "b17b00"),  # as each goes
    ]


def test_a_track_is_never_moved_to_a_channel_that_is_not_heard():
    one, other = (played(0, 0, 0.1, [(0.0, note)]) for note in ("923c40", "924040"))
    assert messages(heard(("a", one, 1), ("b", other, 1), channels=frozenset({3})))[:2] == ["923c40", "924040"]


def test_the_sound_of_two_tracks_is_added_up():
    items = heard(("a", played(3, 0, 1, pcm=LEVEL), 1), ("b", played(9, 0, 0.4, pcm=LEVEL), 1))
    sound = np.frombuffer(b"".join(each.pcm for each in items if isinstance(each, Sound)), np.float32)[::2]
    assert sound[:48000].tolist() == [0.5] * 19200 + [0.25] * 28800
    assert Ended() in items[-3:]


def test_sound_gives_way_to_notes():
    told = ("b", played(0, 0, 2, [(0.5, "903c40")]), 1), ("a", played(0, 0, 2, pcm=LEVEL), 1)
    items = heard(*told)
    assert strikes(items) == [(0, 60)]
    assert not any(isinstance(each, Sound) for each in items)


def test_what_was_dropped_is_marked_and_its_notes_are_let_go():
    before, after = played(0, 0, 1, [(0.0, "903c40")]), played(4, 4, 1, [(4.0, "903e40")])
    after[0] = after[0]._replace(flags=Flag.PLAYING | Flag.LOST)
    items = heard(("a", before + after, 1), plugins="a")
    start_s = events(items)[0].time_s
    gaps = [(time_s - start_s, gap.length_s) for time_s, data in events(items) if (gap := Gap.read(data))]
    assert gaps == [pytest.approx((1, 3))]
    assert messages(items)[:4] == ["903c40", "b07900", "b07b00", "903e40"]
    assert strikes(items) == [(0, 60), (4, 62)]
