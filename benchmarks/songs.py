"""CPU time of the server's part in a correction, and of opening a long session whose reading is kept.

    python -m benchmarks.songs [FILE]

The song lasts five minutes, and the session two hours. `benchmarks.mending` adds what the browser takes.
"""

import argparse
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from benchmarks.long_export import store_session
from chordd.daemon.cli.main import main as chordd
from chordd.daemon.jobs import mending
from chordd.daemon.jobs.songs import open_song
from chordd.daemon.store.sessions import LAST, find_session
from chordd.daemon.web import sheet
from chordd.symbolic.chart.options import ChartOptions
from chordd.symbolic.song.corrections.edits import BarEdit
from chordd.symbolic.song.editing import SongEdit

_TIMES = 5
_OPENINGS = {
    "the page's chart": "from chordd.daemon.web import sheet as s; from chordd.daemon.store.sessions import *; "
    "s.sheet(find_session(LAST), s.ChartOptions())",
    "export as text": "from chordd.daemon.cli.main import main; main(['export', '-o', '-'])",
}


def corrections(tempo_bpm: float) -> dict[str, list[mending.Edit]]:
    """No two are alike, so that none is answered from memory."""
    bars = [(9 + 4 * turn,) for turn in range(_TIMES)]
    return {
        "a chord": [BarEdit(bars=each, chord="Bbm7") for each in bars],
        "a section": [BarEdit(bars=each, section="Hook") for each in bars],
        "a bar's metre": [BarEdit(bars=each, bar_meter="2/4") for each in bars],
        "a key": [SongEdit(key=key) for key in ("F", "Gm", "Eb")],
        "a shift": [SongEdit(shift_beats=beats) for beats in (1, -1, 2, 0.5)],
        "twice or half the tempo": [SongEdit(tempo=f"{tempo_bpm * ratio:.0f}") for ratio in (2, 0.5)],
        "a metre with the same beat": [SongEdit(meter=meter) for meter in ("3/4", "2/4", "5/4")],
        "a tempo or metre that needs other beats": [SongEdit(tempo=f"{1.4 * tempo_bpm:.0f}"), SongEdit(meter="6/8")],
    }


def print_corrections() -> None:
    session = find_session(LAST)
    for what, edits in corrections(open_song(session).grid.tempo_bpm).items():
        costs_ms = []
        for edit in edits:
            start_s = time.process_time()
            sheet.mended(session, edit, ChartOptions(), None)
            costs_ms.append(1000 * (time.process_time() - start_s))
            mending.undo(session)
        print(f"| {what} | {median(costs_ms):.0f} ms | {max(costs_ms):.0f} ms |", flush=True)


def cpu_s(program: str) -> float:
    """In a process of its own, from its very start."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([sys.executable, "-c", program], check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description="Time corrections, and opening a long session.")
    parser.add_argument("file", nargs="?", type=Path, help="a song to correct, in place of the made one")
    file = parser.parse_args().file
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(XDG_DATA_HOME=folder, XDG_CONFIG_HOME=folder, OPENBLAS_NUM_THREADS="1")
        if file:
            chordd(["import", str(file)])
        else:
            store_session(300.0)
        print("| What | Median | Longest |\n|---|--:|--:|")
        print_corrections()
        store_session(7200.0)
        print(f"| two hours: the first reading | {cpu_s(_OPENINGS['export as text']):.1f} s | |", flush=True)
        for what, program in _OPENINGS.items():
            costs_s = [cpu_s(program) for _ in range(3)]
            print(f"| two hours: {what} | {median(costs_s):.2f} s | {max(costs_s):.2f} s |", flush=True)


if __name__ == "__main__":
    main()
