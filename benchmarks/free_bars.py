"""The bars of charts with no tempo from the file, as in a live session: `python -m benchmarks.free_bars DATA`.

The measures are those of `score_charts.py`, which must lie beside the data folder.
"""

import argparse
import importlib
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from chordd.daemon.jobs.files import take_of_file
from chordd.symbolic.chart.making import make_chart
from chordd.symbolic.writers.formats import FORMATS
from training.rhythm.pieces import held_out


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    data = parser.parse_args().data.resolve()
    sys.path.append(str(data.parent))
    scorer = importlib.import_module("score_charts")
    sets = {"fold": held_out(data / "train/midi/pop-played"), "dev": sorted(data.glob("dev/midi/pop-played/*.form"))}
    for name, songs in sets.items():
        with tempfile.TemporaryDirectory() as scratch:
            for song in songs:
                here = Path(scratch, song.name)
                for suffix in (".beats", ".lab"):
                    here.with_suffix(suffix).symlink_to(song.with_suffix(suffix))
                chart = make_chart(replace(take_of_file(song.with_suffix(".mid")), tempo_map=None))
                here.with_suffix(".json").write_bytes(FORMATS["json"].write(chart))
            scores = scorer.score_charts(Path(scratch), Path(scratch))
        print(f"{name}, {len(songs)} songs: lines {scores['lines']:.1f}, bars {scores['bars']:.1f}", flush=True)


if __name__ == "__main__":
    main()
