"""JSON: chords, keys and beats, in seconds. `beat` is 1 on a downbeat."""

import json
from typing import Any

from chordd.symbolic.chart.chart import Chart
from chordd.symbolic.chart.labels import Labels
from chordd.symbolic.reading import Reading
from chordd.symbolic.rhythm.grid import Grid
from chordd.symbolic.theory.names import Naming
from chordd.symbolic.writers.lab import in_milliseconds


def write(chart: Chart) -> bytes:
    labels = Labels(chart.bars)
    bars = [
        {
            "number": bar.number,
            "start": round(max(timed.start_s, 0.0), 3),
            "meter": str(bar.meter),
            "section": bar.section,
            "role": bar.role,
            "label": labels.of([index]),
            "note": bar.note,
            "chords": [{"beat": round(float(symbol.beat + 1), 3), "name": symbol.name} for symbol in bar.symbols],
        }
        for index, (bar, timed) in enumerate(zip(chart.bars, chart.grid.bars, strict=True))
    ]
    document = {
        "title": chart.title,
        "tempo": round(chart.tempo_bpm, 2),
        "grid": chart.grid.source,
        **json_labels(chart.reading(), chart.grid, chart.options.naming),
        "bars": bars,
    }
    return (json.dumps(document, ensure_ascii=False) + "\n").encode()


def json_labels(reading: Reading, grid: Grid | None, naming: Naming | None = None) -> dict[str, Any]:
    naming = naming or Naming()
    return {
        "chords": [
            {"start": start_s, "end": end_s, "name": naming.name(span.chord, span.key), "harte": span.harte}
            for start_s, end_s, span in in_milliseconds(reading)
        ],
        "keys": [
            {"start": round(span.start_s, 3), "end": round(span.end_s, 3), "key": str(span.key)}
            for span in reading.keys
        ],
        "beats": [
            {"time": round(time_s, 3), "beat": beat} for time_s, beat in (grid.beats(reading.end_s) if grid else ())
        ],
    }
