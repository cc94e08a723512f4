"""A score laid out in time: its bars in the order of playing. Positions are in quarter notes from the start."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

from chordd.symbolic import limits
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.midi.tempo_map import Tempo, TempoMap, TimeSignature
from chordd.symbolic.rhythm.grid import Meter
from chordd.symbolic.scores.keys import Signature
from chordd.symbolic.scores.order import playing_order
from chordd.symbolic.scores.score import Score
from chordd.symbolic.take import Mark

_DEFAULT_BPM = 120.0
_ROUNDING_QUARTERS = 0.1  # tuplets that the divisions cannot hold make a bar a little too long or short
_CODA, _TOP = "Coda", "From the top"


class Turn(NamedTuple):
    """One playing of a written bar."""

    bar: int  # its index
    start: float
    end: float
    time: int  # from 1


@dataclass(frozen=True)
class Unfolded:
    turns: list[Turn]
    tempo_map: TempoMap

    @property
    def end(self) -> float:
        return self.turns[-1].end


def unfold(score: Score) -> Unfolded:
    bars = list(zip(*score.parts, strict=True))
    order = playing_order(score.signs) or [0]
    sizes = [
        sum(len(each.notes) + len(each.symbols) + len(each.tempos) + len(each.lyrics) + 1 for each in bar)
        for bar in bars
    ]
    if sum(sizes[index] for index in order) > limits.MIDI_NOTES:
        raise ChorddError(f"with its repeats it is over the limit of {limits.MIDI_NOTES:,} notes; export a part of it")
    meters = [next((each.meter for each in bar if each.meter), Meter()) for bar in bars]
    lengths = [_length(max(each.length for each in bar), meter) for bar, meter in zip(bars, meters, strict=True)]
    rest = max(meters[order[0]].bar_quarters - lengths[order[0]], 0.0)  # a pickup ends a bar
    lines = pairwise(accumulate((lengths[index] for index in order), initial=rest))
    times: Counter[int] = Counter()
    turns = []
    for index, (start, end) in zip(order, lines, strict=True):
        times[index] += 1
        turns.append(Turn(index, start, end, times[index]))
    tempo_map = TempoMap(tuple(_tempos(score, turns)), tuple(_time_signatures(turns, meters)))
    if tempo_map.time_s(turns[-1].end) > 3600 * limits.MIDI_HOURS:
        raise ChorddError(f"over the limit of {limits.MIDI_HOURS} hours; export a part of it")
    return Unfolded(turns, tempo_map)


def _length(written: float, meter: Meter) -> float:
    whole = written < _ROUNDING_QUARTERS or abs(written - meter.bar_quarters) < _ROUNDING_QUARTERS
    return meter.bar_quarters if whole else round(written, 6)


def _time_signatures(turns: list[Turn], meters: list[Meter]) -> Iterator[TimeSignature]:
    """One at each change, and one after a bar of an odd length. Halves around a repeat sign are one bar."""
    meter = meters[turns[0].bar]
    yield TimeSignature(0.0, meter.numerator, meter.denominator)
    line = 0.0
    for turn in turns[1:]:
        own, past = meters[turn.bar], round(turn.start - line, 6) % meter.bar_quarters
        if own != meter or (past and past + turn.end - turn.start > meter.bar_quarters + _ROUNDING_QUARTERS):
            meter, line = own, turn.start
            yield TimeSignature(line, meter.numerator, meter.denominator)


def _tempos(score: Score, turns: list[Turn]) -> Iterator[Tempo]:
    """After a jump the tempo is the one that is written there. The first one holds from the beginning."""
    marks = [
        sorted({at: bpm for each in bar[::-1] for at, bpm in each.tempos.items()}.items())
        for bar in zip(*score.parts, strict=True)
    ]
    first = next((own[0][1] for own in marks if own), _DEFAULT_BPM)
    opening = list(accumulate(marks, lambda bpm, own: own[-1][1] if own else bpm, initial=first))
    changes = {0.0: first}
    for turn in turns:
        changes[turn.start] = opening[turn.bar]
        changes |= {min(turn.start + at, turn.end): bpm for at, bpm in marks[turn.bar]}
    last = Tempo(0.0, 0.0, 60 / changes[0.0])
    yield last
    for at, bpm in sorted(changes.items()):
        if 60 / bpm != last.quarter_s:
            yield (last := Tempo(at, last.time_s + (at - last.quarters) * last.quarter_s, 60 / bpm))


def key_signatures(score: Score, unfolded: Unfolded) -> list[tuple[float, Signature | None]]:
    """Each change with its time. A part in concert pitch tells them best: horns are written with none."""
    part = min(
        score.parts, key=lambda part: (not part[0].signature, not any(each.notes for each in part), part[0].transposing)
    )
    changes = [(0.0, part[unfolded.turns[0].bar].signature)]
    for turn in unfolded.turns:
        if (signature := part[turn.bar].signature) != changes[-1][1]:
            changes.append((unfolded.tempo_map.time_s(turn.start), signature))
    return changes


def rehearsal_marks(score: Score, unfolded: Unfolded) -> Iterator[Mark]:
    """Each time that a mark is passed, and where a jump lands inside another section."""
    names = [next((each.mark for each in bar if each.mark), "") for bar in zip(*score.parts, strict=True)]
    if not any(names):
        return
    for before, turn in pairwise(unfolded.turns):
        if (turn.bar != before.bar + 1 and score.signs[turn.bar].coda is not None) or (
            turn.bar > before.bar + 1 and score.signs[before.bar].to_coda is not None
        ):
            names[turn.bar] = names[turn.bar] or _CODA
    starts = list(accumulate((index * bool(name) for index, name in enumerate(names)), max))
    for before, turn in zip([unfolded.turns[0], *unfolded.turns], unfolded.turns, strict=False):
        leads_in = not names[starts[turn.bar]] and turn.bar + 1 < len(names) and names[turn.bar + 1]
        if names[turn.bar] or (starts[turn.bar] != starts[before.bar] and not leads_in):
            yield Mark(unfolded.tempo_map.time_s(turn.start), names[starts[turn.bar]] or _TOP)
