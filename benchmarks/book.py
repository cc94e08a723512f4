"""How long `chordd export --set` takes for each player's book, from the start of the command to its end.

    python -m benchmarks.book

The set has 30 songs: the recordings of `recordings/sung` with their words, in turn, each time round a tone higher.
"""

import argparse
import os
import subprocess
import sys
import time
from contextlib import redirect_stdout
from pathlib import Path

from benchmarks.daemon_bench import own_home
from chordd.daemon.cli.main import main as chordd
from chordd.daemon.store import sets

_SONGS = 30
_SUNG = Path(__file__).resolve().parents[2] / "shared/data/recordings/sung"
_BOOKS = {
    "singer": ["--words"],
    "guitarist": ["--capo", "auto", "--diagrams", "guitar"],
    "saxophone": ["--instrument", "Eb"],
}


def make_set(recordings: list[Path]) -> None:
    with redirect_stdout(sys.stderr):
        for path in recordings:
            if chordd(["import", str(path)]) or chordd(["fix", "--words", str(path.with_suffix(".lrc"))]):
                sys.exit(f"{path} could not be brought in")
    gig = sets.put_songs("Gig", [1 + at % len(recordings) for at in range(_SONGS)])
    for at, entry in enumerate(gig.entries):
        sets.arrange_entry(gig.id, entry.id, "transpose", 2 * (at // len(recordings)) % 12)


def measure(flags: list[str], out: Path) -> str:
    command = [str(Path(sys.executable).with_name("chordd")), "export", "--set", "Gig", "-o", str(out), *flags]
    before, started = os.times(), time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    wall_s, after = time.perf_counter() - started, os.times()
    cpu_s = after.children_user + after.children_system - before.children_user - before.children_system
    return f"{wall_s:.1f} s | {cpu_s:.1f} s"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--recordings", type=int, metavar="N", help="take only the first N")
    recordings = sorted(_SUNG.glob("*.ogg"))[: parser.parse_args().recordings]
    with own_home():
        make_set(recordings)
        print("| Book | Time | CPU time |\n|---|--:|--:|")
        for player, flags in _BOOKS.items():
            print(f"| {player} | {measure(flags, Path(os.environ['XDG_DATA_HOME'], 'book.pdf'))} |", flush=True)


if __name__ == "__main__":
    main()
