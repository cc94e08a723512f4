"""What the user's corrections make of the bars that were found."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby
from math import log2

from chordd.symbolic.chart.barring import with_whole_pickup
from chordd.symbolic.rhythm.grid import Bar, Grid, Meter, check_size
from chordd.symbolic.rhythm.pauses import with_pauses
from chordd.symbolic.song.corrections.correction import Correction
from chordd.symbolic.song.corrections.lines import Lines
from chordd.symbolic.song.findings import Findings, Hints

_COUNTING = ("tempo", "meter")
_OF_ONE_BAR = ("bar line", "bar meter")
_PUT_BACK = {"tempo": ("tempo", "kept meter"), "meter": ("meter", "kept meter"), "shift": ("shift", *_OF_ONE_BAR)}
_EARLY_S = 0.07  # music that begins this little before a bar line begins on it

BAR_KINDS = (*_COUNTING, "kept meter", "shift", *_OF_ONE_BAR)


def bar_plan(corrections: Iterable[Correction]) -> tuple[Hints, tuple[Correction, ...]]:
    """What the readers are told, and what is then done to their bars, in order."""
    told: dict[str, str] = {}
    moves: list[Correction] = []
    for correction in (each for each in corrections if each.kind in BAR_KINDS):
        kind, value, start_s, _ = correction
        if kind in _PUT_BACK and not value:
            told = {name: text for name, text in told.items() if name not in _PUT_BACK[kind]}
            moves = [move for move in moves if move.kind not in _PUT_BACK[kind]]
        elif start_s is None and kind == "shift":
            told[kind] = str(int(told.get(kind, 0)) + int(value))
        elif start_s is None:  # other beats will be found, to which the earlier counting applies no more
            told |= {move.kind: move.value for move in moves if move.kind in _COUNTING} | {kind: value}
            moves = [move for move in moves if move.kind not in _COUNTING]
        elif kind == "shift" and moves and moves[-1].kind == kind:
            moves[-1] = correction._replace(value=f"{float(moves[-1].value) + float(value):g}")
        else:
            moves.append(correction)
    tempo, meter = told.get("tempo"), told.get("meter") or told.get("kept meter")
    hints = Hints(float(tempo) if tempo else None, Meter.parse(meter) if meter else None, int(told.get("shift", 0)))
    return hints, tuple(move for move in moves if move.kind != "shift" or float(move.value))


def moved_grid(findings: Findings, moves: Sequence[Correction]) -> Grid:
    grid = findings.grid
    pinned_s: list[float] = []  # bar lines that the user has set
    for move in moves:
        if move.kind not in _OF_ONE_BAR:
            pinned_s = []
        grid = _moved(grid, move, findings, pinned_s)
        check_size(len(grid.bars), sum(bar.meter.beats for bar in grid.bars))
    return grid


def octaves(tempo_bpm: float, grid: Grid) -> int:
    """How often the grid's tempo is doubled to come nearest to this one."""
    return round(log2(tempo_bpm / grid.tempo_bpm))


def _moved(grid: Grid, move: Correction, findings: Findings, pinned_s: list[float]) -> Grid:
    if move.kind == "tempo" and not octaves(float(move.value), grid):
        return grid
    if move.kind == "meter" and all(str(bar.meter) == move.value for bar in grid.bars):
        return grid
    old = grid.bars if move.kind in _OF_ONE_BAR or grid.from_daw else with_whole_pickup(grid.bars)[0]
    changes_s = _new_roots_s(findings)
    bars: list[Bar] = []
    for pause, group in groupby(old, key=lambda bar: bar.pause and not grid.from_daw):
        if not pause:
            bars += _moved_lines(Lines(list(group), from_bar_one=grid.from_daw), move, grid, changes_s, pinned_s)
    new = replace(grid, bars=_joined(bars or old, findings, trimmed=move.kind not in _OF_ONE_BAR))
    if grid.parted_at is not None:
        parted_s = next((bar.start_s for bar in old if bar.number >= grid.parted_at), old[-1].start_s)
        new = replace(new, parted_at=min(new.bars, key=lambda bar: abs(bar.start_s - parted_s)).number)
    if move.kind == "tempo" and grid.source in ("file", "playing"):
        new = replace(new, source="tempo")
    return new if move.kind in _OF_ONE_BAR else replace(new, notices=())


def _new_roots_s(findings: Findings) -> list[float]:
    spans = [(span.start_s, span.chord.root) for span in findings.reading.chords if span.chord]
    return [next(same)[0] for _, same in groupby(spans, key=lambda span: span[1])]


def _moved_lines(
    lines: Lines, move: Correction, grid: Grid, changes_s: list[float], pinned_s: list[float]
) -> list[Bar]:
    if move.kind == "shift":
        return lines.shifted(float(move.value))
    if move.kind == "tempo":
        return lines.recounted(2.0 ** octaves(float(move.value), grid), () if grid.from_daw else changes_s)
    if move.kind == "meter":
        return lines.regrouped(Meter.parse(move.value), () if grid.from_daw or grid.source == "click" else changes_s)
    return lines.from_here(move.start_s or 0.0, Meter.parse(move.value) if move.value else None, pinned_s)


def _joined(bars: Sequence[Bar], findings: Findings, *, trimmed: bool) -> tuple[Bar, ...]:
    """With the pauses back between them. `trimmed` leaves out those that lie wholly before the music."""
    found = findings.grid.bars
    if findings.grid.from_daw:
        return tuple(bars)
    if trimmed:
        start_s = _start_s(findings)
        bars = [bar for bar in bars if bar.end_s > start_s + _EARLY_S] or bars[-1:]
    return with_pauses(bars, found[-1].end_s, found[0].start_s if found[0].pause else None)


def _start_s(findings: Findings) -> float:
    """A file's bars count from its start, and others from the first sound."""
    draft = findings.draft
    start_s = max(draft.take_time_s(0, draft.bars[0].first_beat) or 0.0, 0.0)
    chord_s = next(span.start_s for span in findings.reading.chords if span.chord)
    heard_s = min([chord_s, *(note.onset_s for note in findings.notes)])
    return max(start_s, heard_s) if findings.grid.source != "file" and heard_s < draft.grid.bars[0].end_s else start_s
