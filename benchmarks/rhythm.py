"""Measure bars and keys: `python -m benchmarks.rhythm DATA/dev/midi/pop-played [MORE FOLDERS]`.

Each piece with a `.beats` file is read with no hint. Beat F, downbeat F (70 ms, nothing trimmed) and the main key's
weighted score are mir_eval's, averaged over pieces. The cost of snapping is in points of majmin, pooled over time.
Lines is the share of all true bars that the grid has as one bar, to within 0.3 beats at both ends.
"""

import argparse
import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import mir_eval
import numpy as np

from benchmarks.majmin import Verdicts, judged, percent_right
from chordd.daemon.jobs.files import take_of_file
from chordd.symbolic.chart.making import chart_on_grid
from chordd.symbolic.chart.options import ChartOptions
from chordd.symbolic.reading import Reading
from chordd.symbolic.rhythm.evidence.cues import Times
from chordd.symbolic.rhythm.grid import Grid
from chordd.symbolic.rhythm.sources import find_grid
from chordd.symbolic.take import Take
from training.rhythm.pieces import held_out

_TONICS = ("C", "Db", "D", "Eb", "E", "F", "Gb", "G", "Ab", "A", "Bb", "B")  # mir_eval knows no Cb


class Result(NamedTuple):
    source: str
    beat_f: float
    downbeat_f: float
    lines: list[bool]
    key: float | None
    as_read: Verdicts
    as_charted: Verdicts
    length_s: float
    cpu_s: float  # in finding the grid


def measure(path: Path, take: Take) -> Result:
    began_s = time.process_time()
    grid = find_grid(take)
    cpu_s = time.process_time() - began_s
    true, found = np.loadtxt(path.with_suffix(".beats")), np.array(grid.beats(take.reading.end_s))
    return Result(
        grid.source,
        mir_eval.beat.f_measure(true[:, 0], found[:, 0]),
        mir_eval.beat.f_measure(true[true[:, 1] == 1, 0], found[found[:, 1] == 1, 0]),
        _bars_found(true, grid),
        _key_score(path, take.reading),
        judged(path, take.reading),
        judged(path, chart_on_grid(take, grid, ChartOptions()).reading()),
        take.reading.end_s,
        cpu_s,
    )


def _bars_found(true: Times, grid: Grid) -> list[bool]:
    ours_s, theirs_s = np.array([*(bar.start_s for bar in grid.bars), grid.bars[-1].end_s]), true[true[:, 1] == 1, 0]
    errors_s = abs(theirs_s[:, None] - ours_s)
    met = errors_s.min(axis=1) < 0.3 * np.median(np.diff(true[:, 0]))
    found: list[bool] = (met[:-1] & met[1:] & (np.diff(errors_s.argmin(axis=1)) == 1)).tolist()
    return found


def _key_score(path: Path, reading: Reading) -> float | None:
    if not path.with_suffix(".key").exists():
        return None
    seconds: dict[str, float] = {}
    for line in path.with_suffix(".key").read_text().splitlines():
        start, end, key = line.split(maxsplit=2)
        seconds[key] = seconds.get(key, 0.0) + float(end) - float(start)
    if not reading.main_key:
        return 0.0
    true_key = max(seconds, key=seconds.__getitem__)
    tonic = _TONICS[reading.main_key.tonic]
    return float(mir_eval.key.weighted_score(true_key, f"{tonic} {'minor' if reading.main_key.minor else 'major'}"))


def table_row(name: str, results: Sequence[Result]) -> str:
    keys = [result.key for result in results if result.key is not None]
    read = percent_right(np.vstack([result.as_read for result in results]))
    charted = percent_right(np.vstack([result.as_charted for result in results]))
    cells = (
        name,
        ", ".join(f"{count} {source}" for source, count in Counter(r.source for r in results).most_common()),
        f"{np.mean([r.beat_f for r in results]):.3f}",
        f"{np.mean([r.downbeat_f for r in results]):.3f}",
        f"{100 * np.mean([found for r in results for found in r.lines]):.1f}",
        f"{np.mean(keys):.3f}" if keys else "",
        f"{read - charted:.1f}",
        f"{3600 * sum(r.cpu_s for r in results) / sum(r.length_s for r in results):.1f}",
    )
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--no-tempo-map", action="store_true", help="as if each piece had been played into a port")
    parser.add_argument("--held-out", action="store_true", help="only the fold that training leaves out")
    args = parser.parse_args()
    print(
        "| Set | Bars from | Beat F | Downbeat F | Lines | Key | Snapping costs | CPU s per hour |\n" + "|---" * 8 + "|"
    )
    for folder in args.folders:
        paths = [
            p for p in sorted(folder.iterdir()) if p.suffix in (".mid", ".ogg") and p.with_suffix(".beats").exists()
        ]
        paths = [path.with_suffix(".mid") for path in held_out(folder)] if args.held_out else paths
        if not paths:
            parser.error(f"{folder} has no music with a .beats file")
        takes = (replace(take, tempo_map=None) if args.no_tempo_map else take for take in map(take_of_file, paths))
        print(table_row(folder.name, list(map(measure, paths, takes))), flush=True)


if __name__ == "__main__":
    main()
