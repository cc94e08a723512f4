"""The daemon's side of the plug-in's line: whom it lets in, and that nothing that is sent can stop it."""

import random
import stat
import sys
from contextlib import closing, suppress
from math import inf, nan
from multiprocessing.connection import Client
from pathlib import Path

import pytest

from chordd.daemon.inputs.inbox import Inbox
from chordd.daemon.inputs.plugin import wire
from chordd.daemon.inputs.plugin.door import Door, Told
from chordd.daemon.live.loop import Loop
from chordd.daemon.settings.schema import Settings
from chordd.daemon.store.writer import Writer
from chordd.daemon.system.control import plugin_address
from chordd.symbolic.reading import ChordChange
from chordd.symbolic.theory.key import Key
from chordd.symbolic.theory.names import parse_chord
from tests.rig.plugin_blocks import FRAMES, packed, played
from tests.rig.waiting import PATIENCE_S

TRIAD = [(0.0, "903c40"), (0.0, "904040"), (0.0, "904340"), (0.02, "f07e7f0901f7"), (0.03, "e00040")]
WILD = {float: (0.0, -1.0, 0.5, 1e-300, 1e30, 8000.0, inf, -inf, nan), int: (0, 1, 2, 7, 31, 8192, 2**31 - 1)}


@pytest.fixture
def door():
    opened = Door(Inbox(), lambda _told: None)
    with opened.opened("default"):
        yield opened


def answers(*messages):
    """Up to the end of the line."""
    found = []
    with Client(plugin_address("default")) as line, suppress(EOFError, OSError):
        for message in messages:
            line.send_bytes(message)
        while line.poll(PATIENCE_S):
            found.append(line.recv_bytes())
    return found


@pytest.mark.skipif(sys.platform == "win32", reason="a pipe has no mode")
@pytest.mark.usefixtures("door")
def test_only_the_user_can_open_it():
    path = Path(plugin_address("default"))
    assert (stat.S_IMODE(path.stat().st_mode), stat.S_IMODE(path.parent.stat().st_mode)) == (0o600, 0o700)


@pytest.mark.usefixtures("door")
def test_another_version_is_refused_and_logged_once(caplog):
    assert answers(b"chordd plug-in 2") == answers(b"chordd plug-in 2") == [wire.REFUSED]
    assert caplog.messages == ["a plug-in of another version is refused: close the DAW and run 'chordd plugin install'"]


@pytest.mark.usefixtures("door")
def test_a_malformed_message_is_refused_and_logged(caplog):
    assert wire.REFUSED in answers(wire.GREETING, packed(played(0, 0, 0.01))[:-1])
    assert "a plug-in is refused, for it sent a block that is cut off" in caplog.text


def test_a_plug_in_is_told_the_chord_in_labels_that_it_has(door):
    door.chord(ChordChange(0.0, parse_chord("F#m7b5/C"), Key.parse("G")))
    with Client(plugin_address("default")) as line:
        line.send_bytes(wire.GREETING)
        assert line.poll(PATIENCE_S)
        kind, root, suffix, bass = line.recv_bytes().decode().split()
    assert (kind, root, suffix, bass) == ("chord", "F#", "m7b5", "/C")
    assert (root in wire.ROOTS, suffix in wire.TYPES, bass in wire.BASSES) == (True, True, True)


def damaged(chance, turn):
    sound = chance.randbytes(8 * FRAMES) if turn % 100 < 30 else b""
    blocks = played(turn * 0.05, chance.choice((0, turn * 0.05)), 0.05, () if sound else TRIAD, sound)
    for _ in range(chance.randrange(3)):
        index, name = chance.randrange(len(blocks)), chance.choice(wire.Block._fields[:12])
        wild = WILD[float if isinstance(getattr(blocks[index], name), float) else int]
        blocks[index] = blocks[index]._replace(**{name: chance.choice(wild[:-1] if name == "flags" else wild)})
    data = bytearray(packed(blocks))
    for _ in range(chance.choice((0, 0, 1, 4))):
        data[chance.randrange(min(len(data), 400))] = chance.randrange(256)
    return bytes(data[: chance.randrange(len(data))] if chance.random() < 0.05 else data)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(3))
def test_any_message_is_heard_or_refused_and_the_next_plug_in_is_named(seed):
    chance, inbox, refused = random.Random(seed), Inbox(), 0
    with closing(Writer("default", lambda _session_id: None)) as writer:
        loop = Loop(inbox, Settings(split_after=1.0), writer)

        def tell(plugin, blocks, time_s):
            loop.intake.hear_plugin(Told(plugin, inbox.started_s + time_s, blocks))

        for turn in range(300):
            plugin = chance.choice("ab")
            try:
                blocks = list(wire.read_blocks(damaged(chance, turn)))
            except wire.MalformedError:
                blocks, refused = None, refused + 1
            tell(plugin, blocks, turn * 0.05)
            loop.status()
        for plugin in "ab":
            tell(plugin, None, 15.0)
        tell("c", played(0, 0, 1, [(0.0, f"90{pitch:x}40") for pitch in (45, 57, 60, 64)]), 20.0)
        assert loop.status().change.name == "Am"
        loop.finish()
    assert 20 < refused < 200
