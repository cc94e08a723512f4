"""Print chordd's accuracy on the sets of a data folder, final and live, as the tables of docs/developers/figures.md.

With --check, fail if a figure is worse than that page says.
"""

import argparse
import os
import runpy
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # before numpy loads: each core gets a process of its own
sys.path.insert(0, str(Path(__file__).parents[2]))

from benchmarks.recordings import MEASURES, score_recordings
from chordd.daemon.cli.main import main as chordd

FIGURES = Path(__file__).parents[2] / "docs/developers/figures.md"
# Heading, reading, measure of score.py, decimals, and how far it may move for the worse: processors round differently.
COLUMNS = (
    ("final majmin", "final", "majmin", 1, -0.3),
    ("final sevenths", "final", "sevenths", 1, -0.3),
    ("final sevenths_inv", "final", "sevenths_inv", 1, -0.3),
    ("final notes", "final", "notes", 1, -0.3),
    ("final changes", "final", "changes", 2, 0.04),
    ("live majmin", "live", "majmin", 1, -0.3),
    ("live notes", "live", "notes", 1, -0.3),
    ("live changes", "live", "changes", 2, 0.04),
    ("live lag_ms", "live", "lag_ms", 0, 10),
)


class Figure(NamedTuple):
    heading: str
    value: float | None  # None where the set has no labels for it
    decimals: int
    slack: float


def score_set(folder: Path, reading: str, engine: str, scorer: Path) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as out:
        flags = ["--engine", engine, "--jobs", "1", "--out-dir", out, *(["--live"] if reading == "live" else [])]
        if chordd(["label", str(folder), *flags]):
            sys.exit(f"some files of {folder} could not be labelled")
        scores: dict[str, float] = runpy.run_path(str(scorer))["score"](folder, Path(out))
        return scores


def published(name: str) -> list[str]:
    for line in FIGURES.read_text(encoding="utf-8").splitlines():
        cells = [cell.strip() for cell in line.strip("|").split("|")]
        if cells[0] == name:
            return cells[1:]
    sys.exit(f"{FIGURES} has no row for {name}: add the one printed above")


def dev_rows(folders: list[Path], engine: str, scorers: Path, pool: Executor) -> Iterator[tuple[Path, list[Figure]]]:
    readings = ("final", "live")
    jobs = {(f, r): pool.submit(score_set, f, r, engine, scorers / "score.py") for f in folders for r in readings}
    for folder in folders:
        yield folder, [Figure(name, jobs[folder, r].result()[measure], *rest) for name, r, measure, *rest in COLUMNS]


def recording_rows(
    folders: list[Path], engine: str, scorers: Path, pool: Executor
) -> Iterator[tuple[Path, list[Figure]]]:
    for folder in folders:
        scores = score_recordings(folder, engine, scorers, pool)
        yield folder, [Figure(name, scores.get(name), 1, -slack) for name, slack in MEASURES.items()]


def print_table(rows: Iterator[tuple[Path, list[Figure]]], *, check: bool) -> Iterator[str]:
    """Gives what is worse than the page says."""
    for index, (folder, figures) in enumerate(rows):
        if not index:
            print("\n| set |", " | ".join(each.heading for each in figures), f"|\n|---|{'--:|' * len(figures)}")
        name = f"{folder.parent.name}/{folder.name}"
        cells = ["" if each.value is None else f"{each.value:.{each.decimals}f}" for each in figures]
        print(f"| {name} | {' | '.join(cells)} |", flush=True)
        for (heading, value, _, slack), before in zip(figures, published(name) if check else [], strict=False):
            if before and ((value or 0) - float(before)) / slack > 1:
                yield f"{name}: {heading} is {value or 0:.2f}, and docs/developers/figures.md says {before}"


def main() -> int:
    parser = argparse.ArgumentParser(prog="python benchmarks/accuracy", description=__doc__)
    parser.add_argument("data", type=Path, help="the data folder; the scorers must lie beside it")
    parser.add_argument("--sets", default="*/*", help="which sets, as in 'midi/*' or 'recordings/sung' (default: all)")
    parser.add_argument("--engine", default="default")
    parser.add_argument("--check", action="store_true")
    args = parser.parse_args()
    scorers = args.data.resolve().parent
    dev = sorted((args.data / "dev").glob(args.sets))
    recordings = sorted(path for path in args.data.glob("recordings/*/") if path.match(args.sets))
    if not dev + recordings or not (scorers / "score.py").is_file():
        parser.error(f"found no such sets in {args.data}, or no {scorers / 'score.py'}")
    with ProcessPoolExecutor() as pool:
        tables = dev_rows(dev, args.engine, scorers, pool), recording_rows(recordings, args.engine, scorers, pool)
        drops = [drop for rows in tables for drop in print_table(rows, check=args.check)]
    for drop in drops:
        print(drop, file=sys.stderr)
    return 1 if drops else 0


if __name__ == "__main__":
    sys.exit(main())
