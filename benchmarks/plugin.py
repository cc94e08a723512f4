"""What the plug-in costs its host, and how soon a name comes through it (Linux only). It builds its own plug-in.

python -m benchmarks.plugin
"""

import os
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks import daemon_bench as bench
from benchmarks.daemon_bench import Row
from chordd.daemon.service.plugin import building, folders
from chordd.daemon.service.plugin.dpf import find_dpf
from tests.rig.ardour import Ardour
from tests.rig.daemon import Daemon
from tests.rig.hosts import ClapHost, build_clap_host
from tests.rig.jack import JackServer
from tests.rig.projects import CHORDS, song_sound

_CLAP, _LV2 = building.Bundle("chordd", "clap"), building.Bundle("chordd", "lv2")
_PLAYED_S = 24.0
_BARS_TIMED = 48


class _Arrivals(list[float]):
    """Stands for a daemon's list of changes, and keeps when each came."""

    def append(self, _change: object) -> None:
        super().append(time.perf_counter())


def cost() -> Iterator[Row]:
    program, sound = build_clap_host(Path.home()), Path.home() / "sound"
    song_sound([2.0] * len(CHORDS)).tofile(sound)
    for what in ("notes", "notes and the transport stopped", "sound"):
        with Daemon().wait_until_ready() as daemon, ClapHost(program, folders.place(_CLAP)) as host:
            host.do("block", bench.PERIOD)
            host.do("rolling", int("stopped" not in what))
            if what == "sound":
                host.do("sound", sound)
            else:
                host.hold(CHORDS, 4)
            before, daemon_s = host.do("play", 4), bench.cpu_s(daemon.process.pid)
            after = host.do("play", 2 * _PLAYED_S)
            daemon_s = bench.cpu_s(daemon.process.pid) - daemon_s
        scale = 100 / (_PLAYED_S - 2)
        audio, other = (scale * (after[name] - before[name]) for name in ("audio_thread_s", "other_threads_s"))
        measured = (
            f"{audio + other:.2f} %, of which {audio:.3f} on the audio thread; the daemon {scale * daemon_s:.1f} %"
        )
        yield f"The plug-in's share of a core, with {what}", measured, "under 0.2 %"


def latency() -> Iterator[Row]:
    """One track of Ardour's goes through the plug-in to one daemon, and through a port to another."""
    os.environ["CHORDD_INSTANCE"] = "plugin"
    with JackServer(bench.PERIOD) as jack, tempfile.TemporaryDirectory() as folder:
        project = Ardour("ardour7-lua", jack, Path(folder), {1: "4/4"}, {1: 293}, CHORDS * 4, plugin="LV2")
        with bench.start_daemon(jack) as by_port, bench.start_daemon(jack, "--instance", "plugin") as by_plugin:
            by_port.changes, by_plugin.changes = _Arrivals(), _Arrivals()
            project.play(1, _BARS_TIMED + 1, by="clock")
    later_ms = 1000 * (np.array(by_plugin.changes[:_BARS_TIMED]) - by_port.changes[:_BARS_TIMED])
    measured = "median {:+.1f} ms, 95th percentile {:+.1f} ms".format(*np.percentile(later_ms, (50, 95)))
    yield "A name through the plug-in, less the same through a port", measured, "median 0 or less"


def main() -> None:
    with tempfile.TemporaryDirectory() as home:
        os.environ["HOME"] = home
        for bundle in (_CLAP, _LV2):
            folders.place(bundle).parent.mkdir()
            building.build(building.find_compiler(), find_dpf(), folders.place(bundle).parent, [bundle])
        bench.print_table((cost, latency))


if __name__ == "__main__":
    main()
