"""Lay the words under the notes of a chart's tune."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from math import inf
from typing import Literal

from chordd.symbolic.chart.chart import Chart, Syllable
from chordd.symbolic.songbook.singing import Singing, SungLine
from chordd.symbolic.words.syllables import is_wide
from chordd.symbolic.words.words import Line

_EARLY_BEATS = 0.3  # a note may be written this much before its syllable is timed
_PLACES: dict[tuple[bool, bool], Literal["single", "begin", "middle", "end"]] = {
    (False, False): "single",
    (False, True): "begin",
    (True, True): "middle",
    (True, False): "end",
}


def underlaid(chart: Chart) -> tuple[Chart, dict[int, list[Line]]]:
    """Also gives the lines during which the tune rests, by the index of their bar."""
    singing = Singing(chart)
    notes = [
        (index, at) for index, bar in enumerate(chart.bars) for at, note in enumerate(bar.melody) if not note.tied_in
    ]
    onsets = [singing.timeline.bar_lines[index] + float(chart.bars[index].melody[at].beat) for index, at in notes]
    melodies = [list(bar.melody) for bar in chart.bars]
    unsung: dict[int, list[Line]] = defaultdict(list)
    limits = [*(sung.positions[0] for sung in singing.lines[1:]), inf]
    for sung, limit in zip(singing.lines, limits, strict=False):
        first = bisect_left(onsets, sung.positions[0] - _EARLY_BEATS)
        end = bisect_left(onsets, min(sung.end + 1, limit - _EARLY_BEATS))
        if first >= end:
            unsung[singing.timeline.bar_index(sung.positions[0])].append(sung.line)
            continue
        for note, syllable in _syllables(sung, _notes_of(sung, onsets[first:end])):
            index, at = notes[first + note]
            melodies[index][at] = melodies[index][at]._replace(syllable=syllable)
    bars = tuple(replace(bar, melody=tuple(melody)) for bar, melody in zip(chart.bars, melodies, strict=True))
    return replace(chart, bars=bars), unsung


def _notes_of(sung: SungLine, onsets: Sequence[float]) -> list[int]:
    """For each syllable the nearest note, and one of its own as long as there are enough."""
    count, spare = len(sung.starts), len(onsets) - len(sung.starts)
    if not sung.line.cues:
        return [number * len(onsets) // count for number in range(count)]
    chosen: list[int] = []
    for number, position in enumerate(sung.positions):
        free = range(chosen[-1] + 1 if chosen else 0, number + spare + 1) if spare >= 0 else range(len(onsets))
        chosen.append(min(free, key=lambda at: abs(onsets[at] - position)))
    return chosen


def _syllables(sung: SungLine, notes: list[int]) -> Iterator[tuple[int, Syllable]]:
    text, ends = sung.line.text, [*sung.starts[1:], len(sung.line.text)]

    def within_a_word(at: int) -> bool:
        return 0 < at < len(text) and text[at - 1] not in " -" and not is_wide(text[at - 1])

    for note, run in groupby(range(len(notes)), notes.__getitem__):
        numbers = list(run)
        start, end = sung.starts[numbers[0]], ends[numbers[-1]]
        yield note, Syllable(text[start:end].strip(), _PLACES[within_a_word(start), within_a_word(end)])
