"""How well `chordd ideas` parts and groups seeded takes, and what it and `sessions --find` cost (Linux only).

python -m benchmarks.ideas DATA [--fold choose] [--only midi sound search]
"""

import argparse
import json
import os
import random
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from benchmarks.ideas import takes
from benchmarks.ideas.library import fill_store
from benchmarks.ideas.scoring import counts

_SETS = {
    "midi": [f"dev/midi/{name}" for name in ("everyday", "grooves", "pop-played", "band", "guitar-played")],
    "sound": ["dev/audio/everyday-synth", "dev/audio/comping", "recordings/sung"],
}
_TWO_HOURS_S = 7200
_SEARCHES = ("paper boats", "Am F C G", "vi IV I V")
# The peak of this process alone: `ru_maxrss` would count the benchmark's, from which it was forked.
_MEASURED = """import re, sys, time
from chordd.daemon.cli.main import main
status = main()
peak_kb = re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]
print(f"{time.process_time():.2f} s of CPU, {int(peak_kb) / 1024:.0f} MB", file=sys.stderr)
sys.exit(status)"""


@contextmanager
def empty_store() -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(XDG_DATA_HOME=folder, XDG_CONFIG_HOME=folder)
        yield Path(folder)


def chordd(*arguments: object) -> tuple[str, str]:
    """What it printed, and what it cost."""
    command = [sys.executable, "-P", "-c", _MEASURED, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return done.stdout, done.stderr.splitlines()[-1]


def measure_take(kind: str, pieces: list[Path], seed: int, least_s: float) -> Counter[str]:
    """When the pieces run out, the same ideas are played again."""
    chance = random.Random(seed)
    tries = takes.lengthened(takes.plan(chance.sample(pieces, len(pieces)), chance), least_s)
    with empty_store() as folder:
        if kind == "midi":
            takes.write_midi(tries, chance, file := folder / "take.mid")
        else:
            takes.write_sound(tries := takes.in_tune(tries), chance, file := folder / "take.wav")
        _, reading = chordd("import", file)
        printed, cost = chordd("ideas", "--json")
    print(f"{kind}, {tries[-1].end_s / 60:.0f} min: import {reading}; ideas {cost}", flush=True)
    return counts(tries, [[(one["start"], one["end"]) for one in idea["tries"]] for idea in json.loads(printed)])


def measure_search() -> None:
    with empty_store():
        fill_store(5000)
        for text in _SEARCHES:
            printed, cost = chordd("sessions", "--find", text, "--json")
            print(f"--find {text!r}: {len(json.loads(printed))} of 5,000 sessions; {cost}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--fold", choices=("choose", "measure"), default="measure", help="every other piece of a set")
    parser.add_argument("--only", nargs="+", choices=(*_SETS, "search"), default=(*_SETS, "search"))
    parser.add_argument("--takes", type=int, default=3, help="of each kind")
    parser.add_argument("--long", action="store_true", help="make the first take of each kind two hours long")
    args = parser.parse_args()
    for kind in (kind for kind in _SETS if kind in args.only):
        files = (sorted((args.data / name).glob("*.mid" if kind == "midi" else "*.ogg")) for name in _SETS[kind])
        pieces = [piece for each in files for piece in each[args.fold == "measure" :: 2]]
        pieces = [piece for piece in pieces if piece.with_suffix(".beats").exists()]
        total = Counter[str]()
        for seed in range(args.takes):
            total += measure_take(kind, pieces, 100 + seed, _TWO_HOURS_S if args.long and not seed else 0)
        print(
            f"{kind}: {total['true']} tries; {100 * total['true_starts_found'] / total['true']:.1f} % of their starts "
            f"found within a bar, {100 * total['found_starts_true'] / total['found']:.1f} % of the found starts true, "
            f"{100 * total['grouped'] / total['true']:.1f} % in the right group"
        )
    if "search" in args.only:
        measure_search()


if __name__ == "__main__":
    main()
