"""The figures on real records, from one hearing of each file. `python benchmarks/accuracy` prints and checks them."""

import importlib
import json
import sys
import tempfile
from concurrent.futures import Executor
from itertools import repeat
from pathlib import Path

from chordd.daemon.jobs.charts import song_of_take
from chordd.daemon.jobs.files import take_of_file
from chordd.symbolic.rhythm.sources import find_grid
from chordd.symbolic.writers.formats import FORMATS
from chordd.symbolic.writers.json_labels import json_labels
from chordd.symbolic.writers.lab import lab_text

# Each measure, and how far it may fall. Processors round differently, and one excerpt that tips over is two points.
MEASURES = {
    "beats": 1.0,
    "downbeats": 2.1,
    "tempo": 2.1,
    "related": 2.1,
    "key": 2.1,
    "majmin": 0.3,
    "lines": 2.0,
    "bars": 2.0,
}


def score_recordings(folder: Path, engine: str, scorers: Path, pool: Executor) -> dict[str, float]:
    """Those measures for which the set has labels. `scorers` is the folder of score.py and its two fellows."""
    sys.path.append(str(scorers))
    score, score_beats, score_charts = (
        getattr(importlib.import_module(name), name) for name in ("score", "score_beats", "score_charts")
    )
    has_chords = any(folder.glob("*.lab"))
    with tempfile.TemporaryDirectory() as labels, tempfile.TemporaryDirectory() as charts:
        arguments = repeat(engine), repeat(Path(labels)), repeat(Path(charts) if has_chords else None)
        list(pool.map(_hear, sorted(folder.glob("*.ogg")), *arguments))
        scores: dict[str, float] = score_beats(folder, Path(labels))
        if has_chords:
            scores |= score(folder, Path(labels)) | score_charts(folder, Path(charts))
    return scores


def _hear(path: Path, engine: str, labels: Path, charts: Path | None) -> None:
    """Write what `label` would, in both formats, and what `export` would."""
    take = take_of_file(path, engine=engine)
    (labels / f"{path.stem}.json").write_text(json.dumps(json_labels(take.reading, find_grid(take))))
    (labels / f"{path.stem}.lab").write_text(lab_text(take.reading))
    if charts and any(span.chord for span in take.reading.chords):
        (charts / f"{path.stem}.json").write_bytes(FORMATS["json"].write(song_of_take(take).chart()))
