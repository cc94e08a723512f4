"""Print chordd's accuracy on the sets of a data folder, final and live, as the tables of docs/developers/figures.md.

With --check, fail if a figure is worse than that page says.
"""

import argparse
import os
import runpy
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # before numpy loads: each core gets a process of its own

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


def score_set(folder: Path, reading: str, engine: str, scorer: Path) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as out:
        flags = ["--engine", engine, "--jobs", "1", "--out-dir", out, *(["--live"] if reading == "live" else [])]
        if chordd(["label", str(folder), *flags]):
            sys.exit(f"some files of {folder} could not be labelled")
        scores: dict[str, float] = runpy.run_path(str(scorer))["score"](folder, Path(out))
        return scores


def published(name: str) -> list[float]:
    for line in FIGURES.read_text(encoding="utf-8").splitlines():
        cells = [cell.strip() for cell in line.strip("|").split("|")]
        if cells[0] == name:
            return [float(cell) for cell in cells[1 : 1 + len(COLUMNS)]]
    sys.exit(f"{FIGURES} has no row for {name}: add the one printed above")


def main() -> int:
    parser = argparse.ArgumentParser(prog="python benchmarks/accuracy", description=__doc__)
    parser.add_argument("data", type=Path, help="the data folder; score.py must lie beside it")
    parser.add_argument("--sets", default="*/*", help="which sets under dev/, as in 'midi/*' (default: all)")
    parser.add_argument("--engine", default="default")
    parser.add_argument("--check", action="store_true")
    args = parser.parse_args()
    scorer = args.data.resolve().parent / "score.py"
    folders = sorted((args.data / "dev").glob(args.sets))
    if not folders or not scorer.is_file():
        parser.error(f"found no sets in {args.data / 'dev'}, or no {scorer}")
    print("| set |", " | ".join(column[0] for column in COLUMNS), f"|\n|---|{'--:|' * len(COLUMNS)}")
    drops = []
    with ProcessPoolExecutor() as pool:
        jobs = {(f, r): pool.submit(score_set, f, r, args.engine, scorer) for f in folders for r in ("final", "live")}
        for folder in folders:
            name = f"{folder.parent.name}/{folder.name}"
            figures = [jobs[folder, reading].result()[measure] for _, reading, measure, _, _ in COLUMNS]
            cells = [f"{figure:.{column[3]}f}" for figure, column in zip(figures, COLUMNS, strict=True)]
            print(f"| {name} | {' | '.join(cells)} |", flush=True)
            for now, before, (heading, *_, slack) in zip(
                figures, published(name) if args.check else [], COLUMNS, strict=False
            ):
                if (now - before) / slack > 1:
                    drops.append(f"{name}: {heading} is {now:.2f}, and docs/developers/figures.md says {before}")
    for drop in drops:
        print(drop, file=sys.stderr)
    return 1 if drops else 0


if __name__ == "__main__":
    sys.exit(main())
