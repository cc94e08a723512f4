"""Findings as bytes: a NumPy archive of one JSON document and three arrays, with nothing pickled.

A released layout is read for ever. A change to it takes the next number, and `unpack` goes on reading the earlier ones.
"""

import io
import json
from dataclasses import replace
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from chordd.symbolic.chart.chart import Chart, ChartBar, Stretch
from chordd.symbolic.chart.options import ChartOptions
from chordd.symbolic.decoding.chances import Chances
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.midi.events import Note
from chordd.symbolic.reading import ChordSpan, Reading
from chordd.symbolic.rhythm.grid import Bar, Grid, Meter
from chordd.symbolic.song.findings import Findings
from chordd.symbolic.theory.added_tones import type_of_suffix
from chordd.symbolic.theory.chord import Chord
from chordd.symbolic.theory.key import Key
from chordd.symbolic.words.words import Words

LAYOUT = 1

_Row = list[Any]

_fraction = cache(Fraction)


def pack(findings: Findings) -> bytes:
    draft, grid, chances = findings.draft, findings.grid, findings.reading.chances
    names = _Names()
    document = {
        "layout": LAYOUT,
        "title": draft.title,
        "words": draft.words.to_json(),
        "parts": draft.parts,
        "own_keys": draft.own_keys,
        "source": grid.source,
        "notices": grid.notices,
        "parted_at": grid.parted_at,
        "grid": [_bar_row(bar) for bar in grid.bars],
        "timed": [_bar_row(bar) for bar in draft.grid.bars],
        "played": [bar and _bar_row(bar) for bar in draft.played] if grid.from_daw else None,
        "spans": [names.span_row(span) for span in findings.reading.chords],
        "bars": [names.bar_row(bar) for bar in draft.bars],
        "chords": list(names.chords),
    }
    arrays: dict[str, Any] = {"starts_s": chances.starts_s, "chances": chances.table} if chances else {}
    arrays["notes"] = np.array(findings.notes, np.float64).reshape(-1, len(Note._fields)).T.copy()
    text = json.dumps(document, default=lambda number: number.item())  # a model may hand on NumPy's own numbers
    with io.BytesIO() as file:
        np.savez_compressed(file, document=np.frombuffer(text.encode(), np.uint8), **arrays)
        return file.getvalue()


def unpack(data: bytes) -> Findings:
    """Damage raises whatever zipfile, NumPy or json make of it."""
    with np.load(io.BytesIO(data), allow_pickle=False) as archive:
        document = json.loads(archive["document"].tobytes())
        if document["layout"] > LAYOUT:
            raise ChorddError("this session was read by a newer version of chordd: upgrade chordd")
        chances = Chances(archive["starts_s"], archive["chances"]) if "chances" in archive else None
        columns = archive["notes"]
    notes = map(Note, *columns[:3].tolist(), *columns[3:6].astype(int).tolist(), columns[6].astype(bool).tolist())
    chords: list[Any] = [row and _chord(*row) for row in document["chords"]]
    spans = (
        ChordSpan(start_s, end_s, chords[chord], key and Key(*key), confidence, tuple(chords[at] for at in others))
        for start_s, end_s, chord, key, confidence, others in document["spans"]
    )
    bars = tuple(_chart_bar(row, chords) for row in document["bars"])
    in_take, timed = (tuple(map(_bar, document[name])) for name in ("grid", "timed"))
    played = tuple(_bar(row) if row else None for row in document["played"]) if document["played"] else timed
    grid = Grid(in_take, document["source"], tuple(document["notices"]), document["parted_at"])
    words = Words.from_json(document["words"])
    draft = Chart(document["title"], bars, replace(grid, bars=timed), ChartOptions(), played=played, words=words)
    draft = replace(draft, parts=tuple(map(tuple, document["parts"])), own_keys=document["own_keys"])
    return Findings(Reading(tuple(spans), chances), tuple(notes), grid, draft)


class _Names:
    """Rows in which a chord is its place in one list."""

    def __init__(self) -> None:
        self.chords: dict[object, int] = {}

    def span_row(self, span: ChordSpan) -> _Row:
        others = [self._place(chord) for chord in span.alternatives]
        return [span.start_s, span.end_s, self._place(span.chord), _key_row(span.key), span.confidence, others]

    def bar_row(self, bar: ChartBar) -> _Row:
        stretches = [
            [str(each.beat), str(each.end_beat), self._place(each.chord), each.new, each.confidence]
            for each in bar.stretches
        ]
        return [bar.number, str(bar.meter), _key_row(bar.key), bar.section, bar.role, stretches]

    def _place(self, chord: Chord | None) -> int:
        row = chord and (chord.root, chord.type.suffix, chord.bass, chord.spelled)
        return self.chords.setdefault(row, len(self.chords))


@cache
def _meter(text: str) -> Meter:
    """Not `Meter.parse`, which refuses the 33/16 that a file's odd bar may have."""
    return Meter(*map(int, text.split("/")))


def _key_row(key: Key | None) -> _Row | None:
    return [key.tonic_fifths, key.minor] if key else None


def _bar_row(bar: Bar) -> _Row:
    return [bar.number, str(bar.meter), bar.beats_s, bar.end_s, bar.pause, bar.rolled_s]


def _bar(row: _Row) -> Bar:
    number, meter, beats_s, end_s, pause, rolled_s = row
    return Bar(number, _meter(meter), tuple(beats_s), end_s, pause, tuple(map(tuple, rolled_s)))


def _chord(root: int, suffix: str, bass: int, spelled: list[int] | None) -> Chord:
    if not (chord_type := type_of_suffix(suffix)):
        raise LookupError(f"no chord type {suffix!r}")
    return Chord(root, chord_type, bass, (spelled[0], spelled[1]) if spelled else None)


def _chart_bar(row: _Row, chords: list[Chord | None]) -> ChartBar:
    number, meter, key, section, role, rows = row
    stretches = tuple(
        Stretch(_fraction(beat), _fraction(end), chords[chord], "", new, confidence)
        for beat, end, chord, new, confidence in rows
    )
    return ChartBar(number, _meter(meter), key and Key(*key), stretches, section, role=role)
