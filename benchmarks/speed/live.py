"""What the running daemon and its children cost, and how soon it answers, through a real JACK server."""

import argparse
import contextlib
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks import daemon_bench as bench
from benchmarks.daemon_bench import Row
from chordd.daemon.devices.audio_host import BLOCK_S
from chordd.daemon.devices.midi_host import IN
from chordd.daemon.inputs.inbox import Command, Replay, Reports
from chordd.daemon.system import places
from chordd.symbolic.recognition.segments import Segmenter
from tests.rig.daemon import chordd
from tests.rig.jack import JackServer
from tests.rig.player import Player
from tests.rig.synthesiser import synthesiser

_CHORDS_TIMED = 40
_IDLE_S = 20.0


def start(_args: argparse.Namespace) -> Iterator[Row]:
    with JackServer(bench.PERIOD) as jack:
        jack.environment |= bench.with_bytecode()
        for source, flags in {"MIDI": (), "audio": ("--audio", "system")}.items():
            seconds = []
            for _ in range(5):
                start_s = time.perf_counter()
                with bench.start_daemon(jack, *flags):
                    seconds.append(time.perf_counter() - start_s)
            yield f"Start to `ready`, {source}", f"{np.median(seconds):.2f} s", "under 1 s"


def latency(_args: argparse.Namespace) -> Iterator[Row]:
    with JackServer(bench.PERIOD) as jack:
        mirror = Player(jack, to=None, listen=None, name="echo", echo=True)
        with mirror, Player(jack, to="^echo-01:in", listen="^echo:out") as player:
            echo_ms = bench.echo_ms(player)
        yield "A bare echo through the same ports", f"{echo_ms:.1f} ms", ""
        cases = (("a block chord", 0.0, 15), ("notes within 15 ms", 0.015, 40), ("notes within 30 ms", 0.03, 40))
        for what, spread_s, target_ms in cases:
            with bench.start_daemon(jack), Player(jack) as player:
                times = [bench.first_note_to_name_ms(player, turn, spread_s) - echo_ms for turn in range(_CHORDS_TIMED)]
            measured = "median {:.1f} ms, 95th percentile {:.1f} ms".format(*np.percentile(times, (50, 95)))
            yield f"First note to name, less the echo: {what}", measured, f"median under {target_ms} ms"


class _TimedReplay(Replay):
    """Times each whole turn of the loop in which a segment ends. A segmenter of its own says which those are."""

    def __init__(self, stop: Command) -> None:
        super().__init__(IN, bench.playing(600), 20.0, stop)
        self.turns_ms: list[tuple[float, float]] = []  # by the thread's CPU clock, and by the wall's
        self._segmenter = Segmenter(None)
        self._turn_start_s: tuple[float, float] | None = None

    def get(self, until_s: float) -> Reports | Command | None:
        if self._turn_start_s is not None:
            cpu_s, wall_s = self._turn_start_s
            self.turns_ms.append((1000 * (time.thread_time() - cpu_s), 1000 * (time.perf_counter() - wall_s)))
        item = super().get(until_s)
        event: Any = item.batch[0] if isinstance(item, Reports) else None
        segments = self._segmenter.feed(*event) if event else self._segmenter.advance(self.now_s())
        self._turn_start_s = (time.thread_time(), time.perf_counter()) if segments else None
        return item


def segment(_args: argparse.Namespace) -> Iterator[Row]:
    done = threading.Event()

    def export() -> None:
        while not done.is_set():
            chordd("export", "last", "-o", places.data_folder() / "chart.musicxml")

    def replay(stop: Callable[[], None]) -> Replay:
        replays.append(_TimedReplay(stop))
        return replays[-1]

    replays: list[_TimedReplay] = []
    bench.run_loop(replay)
    exporting = threading.Thread(target=export)
    exporting.start()
    bench.run_loop(replay)
    done.set()
    exporting.join()
    for what, timed in zip(("", ", while an export runs"), replays, strict=True):
        (median_ms, _), (cpu_ms, wall_ms) = np.percentile(timed.turns_ms, (50, 99), axis=0)
        measured = f"CPU time: median {median_ms:.2f} ms, 99th percentile {cpu_ms:.2f} ms ({wall_ms:.2f} ms elapsed)"
        yield f"Work per MIDI segment{what}", measured, "99th percentile under 1 ms"


def _share_of_core(pids: list[int], wait: Callable[[], object]) -> list[float]:
    start_s, before = time.perf_counter(), [bench.cpu_s(pid) for pid in pids]
    wait()
    seconds = time.perf_counter() - start_s
    return [100 * (bench.cpu_s(pid) - used_s) / seconds for pid, used_s in zip(pids, before, strict=True)]


def idle(_args: argparse.Namespace) -> Iterator[Row]:
    with JackServer(bench.PERIOD) as jack, bench.start_daemon(jack) as daemon, Player(jack) as player:
        bench.first_note_to_name_ms(player, 0, 0.0)
        time.sleep(5)
        ours, bare = _share_of_core([daemon.process.pid, player.process.pid], lambda: time.sleep(_IDLE_S))
        yield (
            "Idle on MIDI, less a bare JACK client",
            f"{ours - bare:.2f} % ({ours:.2f} less {bare:.2f})",
            "under 0.5 %",
        )
        yield _memory("MIDI", daemon.process.pid)


@contextlib.contextmanager
def _bare_listener(jack: Any, device: str, block_s: float) -> Iterator[int]:
    command = [sys.executable, str(Path(__file__).with_name("bare_listener.py")), device, str(block_s)]
    environment = os.environ | jack.environment
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=environment) as process:
        try:
            if not process.stdout or not process.stdout.readline():
                sys.exit(f"the bare listener could not open {device!r}")
            yield process.pid
        finally:
            process.kill()


def audio(args: argparse.Namespace) -> Iterator[Row]:
    def play() -> None:
        start_s = time.perf_counter()
        for time_s, data in bench.playing(60 * args.audio_minutes):
            time.sleep(max(start_s + time_s - time.perf_counter(), 0))
            player.send(data)

    with contextlib.ExitStack() as stack:
        jack = stack.enter_context(JackServer(args.audio_period))
        stack.enter_context(synthesiser(jack))
        daemon = stack.enter_context(bench.start_daemon(jack, "--audio", "fluid", "--engine", args.audio_engine))
        player = stack.enter_context(Player(jack, to="^fluidsynth"))
        bare = [stack.enter_context(_bare_listener(jack, "fluid", block_s)) for block_s in (BLOCK_S, 0)]
        if not args.already_busy:
            busy = stack.enter_context(subprocess.Popen([sys.executable, "-c", "while True: pass"]))
            stack.callback(busy.kill)
        time.sleep(2)
        before = daemon.status()["drops"]
        share, same, plain = _share_of_core([daemon.process.pid, *bare], play)
        after = daemon.status()["drops"]
        measured = f"{share:.2f} % of a core: {share / same:.1f} times a bare listener with its blocks ({same:.2f} %)"
        yield "Listening to audio, 48 kHz stereo", measured, "under 3 times"
        yield "The same, beside sounddevice's default stream", f"{share / plain:.1f} times ({plain:.2f} %)", ""
        overruns = after["overruns"] - before["overruns"]
        yield (
            f"Overruns in {args.audio_minutes:g} min, the other core busy",
            f"{overruns} ({after['audio blocks']} blocks dropped by the daemon)",
            "0",
        )
        yield _memory("audio", daemon.process.pid)
        daemon.stop()
        megabytes = sum(map(_size, places.data_folder().glob("sessions.db*"))) / 1e6
        yield "Store, for an hour of audio", f"{megabytes * 60 / args.audio_minutes:.1f} MB", "under 35 MB"


def _size(path: Path) -> int:
    return path.stat().st_size


def _memory(source: str, pid: int) -> Row:
    measured = f"{bench.resident_mb(bench.family(pid)):.0f} MB ({bench.resident_mb([pid]):.0f} without the children)"
    return f"Resident memory, {source}, less JACK's segment", measured, "under 100 MB"
