"""The daemon through lost devices, kills, bad disks, stuck outputs and reloads: real processes, a real JACK server."""

import json
import os
import random
import signal
import socket
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

import pytest

from chordd.daemon.store.sessions import list_sessions
from chordd.daemon.system import places
from chordd.daemon.system.control import ask
from tests.rig import leaver
from tests.rig.daemon import COMMAND, chordd
from tests.rig.music import AM7, C_MAJOR, F_MAJOR, G_MAJOR, final_names, play_and_hear, stored_messages
from tests.rig.waiting import wait_for

KILLS = 15


def write_settings(text):
    places.create_private(places.settings_path())
    places.settings_path().write_text(text)


def test_a_keyboard_that_comes_late_leaves_and_returns(start_daemon, start_player):
    daemon = start_daemon("--midi", "keys")
    daemon.wait_for_log("no MIDI input matches 'keys'")
    assert not daemon.status()["connected"]

    keys = start_player(to=None, name="keys")
    daemon.wait_for_log("connected to keys:out")
    keys.press(*C_MAJOR)
    keys.send((0xB0, 64, 127))
    daemon.wait_for_chord("C")
    time.sleep(1)
    keys.close()
    daemon.wait_for_chord("N.C.")

    keys = start_player(to=None, name="keys")
    daemon.wait_for_log("connected to keys:out", times=2)
    play_and_hear(keys, {"G": G_MAJOR, "F": F_MAJOR}, seconds=1)
    daemon.stop()
    assert daemon.names == final_names() == ["C", "G", "F"]


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL])
def test_the_ports_return_under_their_names_when_jack_restarts(start_daemon, start_player, jack, how):
    daemon, player = start_daemon(), start_player()
    ports = {port for port in jack.ports() if port.startswith("chordd")}
    player.press(*C_MAJOR)
    daemon.wait_for_chord("C")
    jack.process.send_signal(how)
    jack.process.wait()
    daemon.wait_for_chord("N.C.")
    player.process.kill()

    jack.start()
    daemon.wait_for_log("the ports are open again")
    assert ports == {port for port in jack.ports() if port.startswith("chordd")}
    play_and_hear(start_player(), {"G": G_MAJOR})
    assert daemon.stop() == 0


def test_a_client_that_leaves_as_the_daemon_arrives_does_not_deafen_it(start_daemon, start_player, jack):
    jack.stop()
    jack.period = 128  # a client's leaving takes a cycle, which must be shorter than another's arriving
    jack.start()
    arrival = f"jack_sem.*{jack.name}_watch-*"
    with jack.spawn(sys.executable, "-P", leaver.__file__, arrival, stdout=subprocess.PIPE) as client:
        assert client.stdout.readline() == b"ready\n"
        start_daemon()
    play_and_hear(start_player(), {"C": C_MAJOR})


def test_kills_at_random_moments_leave_sessions_that_are_whole_up_to_some_point(
    start_daemon, start_player, jack, tmp_path
):
    """Five daemons share the store and one keyboard, and are each killed at a moment of their own, over and over.

    `benchmarks.backlog` measures how far that point lies before the kill.
    """
    chance = random.Random(6)
    keys = start_player(to=None, listen=None, name="keys")
    sent = []  # control changes, no two alike

    def has_begun(session):
        return session.length_s > 0.5 and sent[0] in stored_messages(session.id)

    for first in range(0, KILLS, 5):
        daemons = [start_daemon("--instance", f"k{number}", "--midi", "keys") for number in range(5)]
        keys.press(*C_MAJOR)
        for daemon in daemons:
            daemon.wait_for_chord("C")
        sent[:] = [bytes((0xB0, 20, 0))]
        keys.send(sent[0])
        wait_for(lambda first=first: sum(map(has_begun, list_sessions()[first:])) == 5)
        due = {time.monotonic() + chance.uniform(0.1, 1.0): daemon for daemon in daemons}
        while due:
            sent.append(bytes((0xB0, 20 + len(sent) // 128, len(sent) % 128)))
            keys.send(sent[-1])
            time.sleep(0.01)
            if time.monotonic() >= min(due):
                due.pop(min(due)).process.kill()
        keys.release(*C_MAJOR)
        for daemon in daemons:
            daemon.wait()

        sessions = list_sessions()[first:]
        assert len(sessions) == 5
        for session in sessions:
            kept = stored_messages(session.id)[len(C_MAJOR) :]
            assert kept
            assert kept == sent[: len(kept)]
            assert final_names(session.id) == ["C"]
            assert not session.running
    assert chordd("export", "last", "-o", tmp_path / "killed.lab").returncode == 0
    assert "C:maj" in (tmp_path / "killed.lab").read_text()
    wait_for(lambda: not any(port.startswith("chordd") for port in jack.ports()), "the ports to go with the daemons")


def test_a_kill_leaves_no_note_stuck_on_the_thru_port(start_daemon, start_player):
    daemon, player = start_daemon("--thru"), start_player()
    player.press(60)
    wait_for(lambda: player.messages)
    daemon.stop(signal.SIGKILL)
    wait_for(lambda: b"\x80\x3c\x00" in player.messages)


class SmallDisk:
    """A tmpfs over the data folder, in a mount namespace that only the daemon is in."""

    def __init__(self, require_program):
        self.folder = places.data_folder()
        self.folder.mkdir()
        script = 'mount -t tmpfs -o size=2m tmpfs "$0" && exec "$@"'
        self.prefix = [require_program("unshare"), "-Urm", "sh", "-c", script, self.folder]
        if subprocess.run([*self.prefix, "true"], capture_output=True).returncode:
            pytest.skip("needs user and mount namespaces")

    def run(self, daemon, *command):
        enter = ["nsenter", "-t", str(daemon.process.pid), "-U", "-m", "--preserve-credentials"]
        return subprocess.run([*enter, *map(str, command)], capture_output=True, text=True)


@pytest.mark.parametrize(
    ("harm", "cure"),
    [
        ('cat /dev/zero > "$0/ballast"; true', 'rm "$0/ballast"'),
        ('mount -o remount,bind,ro "$0"', 'mount -o remount,bind,rw "$0"'),
    ],
    ids=["full", "read-only"],
)
def test_on_a_bad_disk_chords_flow_and_saving_resumes(start_daemon, start_player, require_program, harm, cure):
    disk = SmallDisk(require_program)
    daemon, player = start_daemon(prefix=disk.prefix), start_player()

    def saved_chords():
        listing = disk.run(daemon, *COMMAND, "sessions", "--json")
        assert listing.returncode == 0, listing.stderr
        return [session["chords"] for session in json.loads(listing.stdout)]

    play_and_hear(player, {"Am7": AM7})
    player.wait_for_chord("N.C.")
    assert ask("default", "split") == {"session": 1}
    assert disk.run(daemon, "sh", "-c", harm, disk.folder).returncode == 0
    play_and_hear(player, {"C": C_MAJOR, "F": F_MAJOR, "G": G_MAJOR}, seconds=0.8)
    wait_for(lambda: not daemon.status()["saving"])
    assert saved_chords() == [["Am7"]]

    assert disk.run(daemon, "sh", "-c", cure, disk.folder).returncode == 0
    daemon.wait_for_log("saving has resumed")
    assert saved_chords() == [["Am7"], ["C", "F", "G"]]
    assert daemon.log.count("warning") == 1


def test_a_damaged_store_is_set_aside_and_a_newer_one_refused(start_daemon, start_player, jack):
    places.create_private(places.store_path())
    places.store_path().write_text("my diary, saved over the store" * 10)
    daemon = start_daemon().wait_for_log("is damaged")
    play_and_hear(start_player(), {"C": C_MAJOR})
    daemon.stop()
    assert final_names() == ["C"]
    assert [path.read_text()[:8] for path in places.data_folder().glob("*.damaged-*")] == ["my diary"]

    with closing(sqlite3.connect(places.store_path())) as store:
        store.execute("PRAGMA user_version = 99")
    refused = chordd("run", environment=jack.environment)
    assert (refused.returncode, refused.stderr.count("\n")) == (1, 1)
    assert "newer version" in refused.stderr


def test_a_daemon_that_was_frozen_in_a_flood_counts_its_drops_and_recovers(start_daemon, start_player):
    daemon, player = start_daemon(), start_player()
    player.press(*AM7)
    player.wait_for_chord("Am7")
    daemon.process.send_signal(signal.SIGSTOP)
    for burst in range(200):
        player.send(*[(0xB0, 1, 0)] * 100)
        if burst == 60:
            player.release(*AM7)
        time.sleep(0.012)
    daemon.process.send_signal(signal.SIGCONT)
    player.wait_for_chord("N.C.")
    wait_for(lambda: daemon.status()["drops"]["midi in"])
    play_and_hear(player, {"G": G_MAJOR})


def test_output_that_nobody_reads_holds_up_neither_the_port_nor_the_exit(start_player, jack):
    unread, full = os.pipe()
    os.set_blocking(full, False)
    with pytest.raises(BlockingIOError):  # noqa: PT012
        while True:
            os.write(full, b" ")
    os.set_blocking(full, True)
    daemon = jack.spawn(*COMMAND, "run", "--json", "--no-web", "--midi-api", "jack", stdout=full, stderr=full)
    try:
        wait_for(lambda: chordd("status").returncode == 0)
        play_and_hear(start_player(), {"C": C_MAJOR, "G": G_MAJOR})
        daemon.terminate()
        wait_for(lambda: daemon.poll() is not None)
        assert daemon.returncode == 0
    finally:
        daemon.kill()
        daemon.wait()
        os.close(unread)
        os.close(full)


def test_a_reload_takes_good_settings_and_keeps_the_old_ones_for_bad(start_daemon, start_player, tmp_path):
    daemon, player = start_daemon("--key", "C"), start_player()
    play_and_hear(player, {"G": G_MAJOR})

    write_settings(f'notation = "roman"\nkey = "D"\ntext_file = "{tmp_path}/now.txt"')  # the flag's key still wins
    daemon.process.send_signal(signal.SIGHUP)
    daemon.wait_for_log("reloaded")
    play_and_hear(player, {"IV": F_MAJOR})

    write_settings('notaton = "letters"')
    daemon.process.send_signal(signal.SIGHUP)
    daemon.wait_for_log("the old settings stay")
    assert "did you mean 'notation'" in daemon.log
    player.press(*G_MAJOR)
    player.wait_for_chord("V")
    wait_for(lambda: (tmp_path / "now.txt").read_text().strip() == "V")
    assert len(list_sessions()) == 1


def test_nothing_is_lost_while_ports_open_and_close(start_daemon, start_player):
    start_player(to=None, listen=None, name="keys")
    daemon, daw, sent = start_daemon("--thru"), start_player(), []

    def stream(messages):
        for _ in range(messages):
            sent.append(bytes((0xE3, *divmod(len(sent), 128))))
            daw.send(sent[-1])
            time.sleep(0.004)

    for settings in ('midi = "keys"\nnotes = true', "") * 2:
        write_settings(settings)
        daemon.process.send_signal(signal.SIGHUP)
        stream(300)
    daemon.wait_for_log("connected to keys:out")
    wait_for(lambda: sent[-1] in daw.messages)
    assert [data for data in daw.messages if data[0] == 0xE3] == sent


def test_a_reload_can_change_the_engine_and_the_ports(start_daemon, start_player, jack):
    keys = start_player(to=None, listen=None, name="keys")
    daemon, daw = start_daemon(), start_player()
    write_settings('midi = "keys"\nengine = "rocher"\nnotes = true')
    daemon.process.send_signal(signal.SIGHUP)
    daemon.wait_for_log("connected to keys:out")
    keys.press(*C_MAJOR)
    daw.wait_for_chord("C")  # through the connection that it made before
    assert any(port.endswith(":notes") for port in jack.ports())

    write_settings('engine = "rocher"')
    daemon.process.send_signal(signal.SIGHUP)
    daw.wait_for_chord("N.C.")
    wait_for(lambda: not any(port.endswith((":notes", ":from-device")) for port in jack.ports()))
    play_and_hear(daw, {"G": G_MAJOR})
    daemon.stop()
    assert [(session.engine, session.device) for session in list_sessions()] == [("rocher", "keys:out")]
    assert "warning" not in daemon.log


def test_systemd_hears_ready_the_watchdog_and_stopping(start_daemon):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        address = f"chordd-test-{os.getpid()}"
        systemd.bind(f"\0{address}")
        systemd.settimeout(30)
        daemon = start_daemon(environment={"NOTIFY_SOCKET": f"@{address}", "WATCHDOG_USEC": "300000"})
        heard = [systemd.recv(64) for _ in range(5)]
        assert sorted(heard) == [b"READY=1", *[b"WATCHDOG=1"] * 4]
        daemon.process.terminate()
        wait_for(lambda: systemd.recv(64) == b"STOPPING=1")


def test_sessions_split_export_themselves_and_keep_to_the_limit(start_daemon, start_player, tmp_path):
    write_settings(f'split_cc = 80\nkeep_sessions = 2\nexport_folder = "{tmp_path}/charts"\nexport_formats = ["lab"]')
    daemon, player = start_daemon(), start_player()
    play_and_hear(player, {"C": C_MAJOR})
    player.send((0xB0, 80, 127), (0xB0, 80, 0))
    daemon.wait_for_log("session 1 is exported")
    play_and_hear(player, {"F": F_MAJOR})
    player.wait_for_chord("N.C.")
    assert chordd("split").stdout == "Session 2 has ended.\n"
    play_and_hear(player, {"G": G_MAJOR})
    assert daemon.stop() == 0

    assert [session.id for session in list_sessions()] == [2, 3]
    charts = sorted(Path(tmp_path, "charts").iterdir())
    assert [chart.read_text().split()[2] for chart in charts] == ["C:maj", "F:maj", "G:maj"]
    for path in (places.data_folder(), places.store_path(), places.settings_path(), places.runtime_folder()):
        assert path.stat().st_mode & 0o077 == 0
