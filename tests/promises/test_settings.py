"""A settings file with every key of the release is accepted, and still means what it meant."""

import tomllib

import numpy as np
import pytest
from pythonosc.osc_message import OscMessage

from tests.promises.outside import (
    FIRST,
    copy_store,
    data_folder,
    json_of,
    osc_listener,
    response,
    settings_path,
    write_settings,
)
from tests.rig.daemon import Daemon
from tests.rig.music import BB7, C_MAJOR, F_MAJOR, FM7, plucked
from tests.rig.player import Player
from tests.rig.waiting import wait_for

SETTINGS = (FIRST / "config.toml").read_text(encoding="utf-8")


@pytest.fixture
def osc():
    """The file is in place, but for the address of OSC, which is that of this socket."""
    with osc_listener() as (listener, address):
        write_settings(SETTINGS.replace("127.0.0.1:9000", address))
        yield listener


def test_the_file_has_every_key():
    table = tomllib.loads(SETTINGS)
    keys = {*table.pop("instance")["guitar"], *table}
    lines = (FIRST / "running.txt").read_text(encoding="utf-8").splitlines()
    assert keys == {line.split()[1] for line in lines if line.startswith("setting ")}


def test_the_settings_for_midi_take_effect(jack, osc, own_home):
    copy_store()
    written = settings_path().read_bytes()
    with (
        Player(jack, to=None, listen=None, name="keys") as keys,
        Daemon("--web", 0, environment=jack.environment).wait_until_ready() as daemon,
    ):
        keys.press(61, 66, 70, channel=2)
        for name, pitches in {"ii": FM7, "V": BB7}.items():
            keys.play(pitches, seconds=1)
            wait_for(lambda name=name: b"\xf0\x00\x21\x7fCH\x01%s\xf7" % name.encode() in keys.messages, name)
        assert {b"\xb4\x14\x0a", b"\x91\x3d\x5a"} <= set(keys.messages)  # Bb as the root, and a note passed on
        assert not any(data.startswith(b"\xf0\x43") for data in keys.messages)
        assert any(port.endswith(":notes") for port in jack.ports())
        assert OscMessage(osc.recv(4096)).address.startswith("/chordd/")
        assert settings_path().with_name("chord.txt").exists()
        for path, status in {"/api/chord": 401, "/api/chord?token=a-token-for-the-tests": 200}.items():
            with response(daemon, "GET", path) as answer:
                assert answer.status == status
        keys.send((0xB0, 80, 127))
        wait_for(lambda: {path.suffix for path in own_home.glob("charts/*")} == {".txt", ".lab"}, lambda: daemon.log)
    assert "3/4" in next(own_home.glob("charts/*.txt")).read_text(encoding="utf-8")
    assert [each["id"] for each in json_of("sessions", "--json")] == [3, 4, 5, 6]  # named, another's, and the last two
    assert settings_path().read_bytes() == written


def test_the_settings_for_sound_take_effect(jack, osc, tmp_path):
    wanted, other = plucked([C_MAJOR], 2, 22050), 4 * plucked([F_MAJOR], 2, 22050)
    np.stack([other, wanted, other], axis=1).astype("<f4").tofile(tmp_path / "pcm")
    with (tmp_path / "pcm").open("rb") as pcm:
        daemon = Daemon("--instance", "guitar", environment=jack.environment, stdin=pcm)
        assert daemon.wait() == 0, daemon.log
    assert daemon.names == ["C"]
    assert (data_folder() / "recordings/1.wav").exists()
