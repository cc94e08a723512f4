"""The units that the release installed still start the daemon. This test plays systemd's part, as sd_notify(3) has it.

The release's launchd agents run the same two commands.
"""

import os
import shlex
import socket
import subprocess
import sys
from configparser import ConfigParser
from pathlib import Path

import pytest

from tests.promises.outside import RELEASED, RELEASES, json_of, write_settings
from tests.rig.waiting import PATIENCE_S, wait_for


@pytest.mark.parametrize("release", RELEASES)
@pytest.mark.parametrize(("unit", "instance"), [("chordd.service", "default"), ("chordd@.service", "guitar")])
def test_a_released_unit_starts_reloads_and_stops(release, unit, instance, jack, tmp_path):
    file = ConfigParser(interpolation=None)
    file.read(RELEASED / release / unit)
    service, program = file["Service"], shlex.quote(str(Path(sys.executable).with_name("chordd")))
    assert service["Type"] == "notify"
    start, reload = (
        service[f"Exec{name}"].replace("@PROGRAM@", program).replace("%i", instance) for name in ("Start", "Reload")
    )
    command = shlex.split(start)
    write_settings('web = false\nmidi_api = "jack"')
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind(str(tmp_path / "notify"))
        systemd.settimeout(PATIENCE_S)
        given = {"NOTIFY_SOCKET": str(tmp_path / "notify"), "WATCHDOG_USEC": "1000000"}
        with subprocess.Popen(command, env=os.environ | jack.environment | given, stdin=subprocess.DEVNULL) as daemon:
            try:
                for awaited in (b"READY=1", b"WATCHDOG=1", b"WATCHDOG=1"):
                    wait_for(lambda awaited=awaited: awaited in systemd.recv(4096).split(), awaited)
                write_settings('web = false\nmidi_api = "jack"\nkey = "Eb"')
                subprocess.run(reload, shell=True, env=os.environ | {"MAINPID": str(daemon.pid)}, check=True)
                wait_for(lambda: json_of("status", "--json", "--instance", instance)["key"] == "Eb major")
                daemon.terminate()
                assert daemon.wait(PATIENCE_S) == 0
            finally:
                daemon.kill()
