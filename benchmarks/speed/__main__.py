"""Measure chordd and its peers in one run, on one thread, and print the speed table of the figures (Linux only).

python benchmarks/speed DATA --peers PYTHON [--only PART...]
"""

import argparse
import os
import sys
from functools import partial
from pathlib import Path

os.environ.update(
    dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"), "1")
)
sys.path.insert(0, str(Path(__file__).parents[2]))

from benchmarks.daemon_bench import PERIOD, print_table
from benchmarks.speed import files, live

PARTS = {
    part.__name__: part
    for part in (
        *(files.audio_files, files.song, files.midi_files, files.growth, files.naming),
        *(live.start, live.latency, live.segment, live.idle, live.audio),
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python benchmarks/speed", description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="the data folder, which holds dev/")
    parser.add_argument("--peers", type=Path, metavar="PYTHON", help="a Python that has the peers: see peers.py")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS), metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--audio-minutes", type=float, default=10.0, help="how long the daemon listens")
    parser.add_argument("--audio-engine", default="default")
    parser.add_argument("--audio-period", type=int, default=PERIOD, help="JACK's period, in frames")
    parser.add_argument("--already-busy", action="store_true", help="start no process to keep the other core busy")
    args = parser.parse_args()
    if not (args.data / "dev").is_dir():
        parser.error(f"there is no {args.data / 'dev'}: give the folder that holds train/ and dev/")
    print_table(partial(PARTS[name], args) for name in args.only)


if __name__ == "__main__":
    main()
