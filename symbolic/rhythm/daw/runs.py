"""What a DAW reported of its play, cut into runs. A run is play without a break; a pass is the runs up to a jump back.

Positions are in quarter notes from the start of the project, and times in seconds.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from math import floor
from statistics import median
from typing import NamedTuple

import numpy as np

from chordd.symbolic.midi.events import MidiEvent, SongPosition
from chordd.symbolic.rhythm.daw.messages import DawPosition
from chordd.symbolic.rhythm.daw.miscounts import recounted
from chordd.symbolic.rhythm.daw.transport import CLOCK, CLOCKS_PER_QUARTER, LONGEST_CLOCK_GAP_S, STOP, Transport
from chordd.symbolic.rhythm.evidence.cues import Times
from chordd.symbolic.rhythm.grid import FASTEST_BPM, Meter

SIXTEENTH = 0.25
_SHORTEST_QUARTER_S = 60 / FASTEST_BPM / 4
_JITTER_REACH_CLOCKS = 4  # each side of a clock: enough to outvote a late one, too few to blur a tempo change
_LATEST_RESUMPTION = 1.05  # a clock may wait for the next beat, while the notes play at once


class Signature(NamedTuple):
    """From this bar line on, bars are in this metre."""

    quarters: float
    number: int
    meter: Meter


@dataclass(frozen=True)
class Run:
    pass_number: int
    quarters: Times  # of each report, rising; the last is where it stopped
    times_s: Times
    first: float  # where it set off, which may be ahead of the first report
    signatures: tuple[Signature, ...] = ()  # if the DAW told them

    @property
    def end(self) -> float:
        return float(self.quarters[-1])

    @property
    def span_s(self) -> tuple[float, float]:
        return float(self.time_s(np.array([self.first]))[0]), float(self.times_s[-1])

    def time_s(self, quarters: Times) -> Times:
        """When these positions were played. Beyond its ends the run carries on at the tempo it had there."""
        ends, ends_s = self.quarters[[0, -1]], self.times_s[[0, -1]]
        inner = np.clip(ends + np.array((1, -1)), *ends)
        before_s, after_s = np.maximum(
            (np.interp(inner, self.quarters, self.times_s) - ends_s) / (inner - ends), _SHORTEST_QUARTER_S
        )
        beyond_s = before_s * np.minimum(quarters - ends[0], 0) + after_s * np.maximum(quarters - ends[1], 0)
        times_s: Times = np.interp(quarters, self.quarters, self.times_s) + beyond_s
        return times_s

    def position(self, times_s: Times) -> Times:
        """The inverse of `time_s`, to a beat beyond the run's ends."""
        quarters = np.concatenate(([self.first - 1], self.quarters, [self.end + 1]))
        return np.interp(times_s, self.time_s(quarters), quarters)

    def recounted(self, ratio: float) -> "Run":
        """With so many quarter notes for each of the DAW's, whose metre then says nothing."""
        return Run(self.pass_number, self.quarters * ratio, self.times_s, self.first * ratio)


def song_position_unit(clock: Sequence[MidiEvent]) -> SongPosition:
    """What the song positions count, as far as the whole take shows."""
    transport = Transport()
    for event in clock:
        transport.feed(*event)
    return transport.unit


def clock_runs(clock: Sequence[MidiEvent], unit: SongPosition) -> list[Run]:
    transport = Transport(song_position="clocks" if unit == "clocks" else "sixteenths")
    found: list[tuple[int, int, list[float]]] = []  # the pass, the first position in clocks, and each clock's time
    expected = None
    for time_s, data in clock:
        if transport.feed(time_s, data):
            if transport.clocks != expected or time_s - found[-1][2][-1] > LONGEST_CLOCK_GAP_S:
                found.append((transport.pass_number, transport.clocks, []))
            found[-1][2].append(time_s)
            expected = transport.clocks + 1
        elif data[0] == STOP:
            expected = None
    runs = []
    for pass_number, first, times_s in found:
        if len(times_s) > SIXTEENTH * CLOCKS_PER_QUARTER:
            quarters = (first + np.arange(len(times_s) + 1)) / CLOCKS_PER_QUARTER
            runs.append(Run(pass_number, quarters, _steadied(np.array(times_s)), float(quarters[0])))
    return _resumed(runs)


def transport_runs(clock: Sequence[MidiEvent]) -> list[Run]:
    """From JACK transport or the plug-in. Bars that were never played are taken to be like their neighbours."""
    stated = [(time_s, position) for time_s, data in clock if (position := DawPosition.read(data))]
    reports = list(zip((time_s for time_s, _ in stated), recounted([position for _, position in stated]), strict=True))
    signatures = _signatures({position.bar: position.meter for _, position in reports if position.rolling})
    by_bar = {signature.number: signature.quarters for signature in signatures}
    found: list[list[tuple[float, float]]] = []  # positions and times
    broken = True
    for time_s, position in reports:
        if position.rolling:
            quarters = by_bar[position.bar] + position.quarters
            if broken or _jumps(*found[-1][-1], quarters, time_s):
                found.append([(quarters, time_s)])
            elif quarters > found[-1][-1][0] and time_s > found[-1][-1][1]:
                found[-1].append((quarters, time_s))
        broken = not position.rolling
    runs: list[Run] = []
    for quarters_played, times_s in (np.array(each).T for each in found):
        if quarters_played[-1] - quarters_played[0] > SIXTEENTH:
            first = float(quarters_played[0])
            number = runs[-1].pass_number + (first < runs[-1].end - SIXTEENTH) if runs else 1
            # The first report comes a moment after the start, which was most likely on a beat.
            start = floor(first) if first % 1 < 2 * SIXTEENTH else first
            runs.append(Run(number, quarters_played, times_s, start, signatures))
    return _resumed(runs)


def free_clock_quarter_s(clock: Sequence[MidiEvent]) -> float | None:
    """The quarter note of a clock that gave no position, as when the DAW was already playing."""
    times = [event.time_s for event in clock if event.data[0] == CLOCK][::CLOCKS_PER_QUARTER]
    return median(later - earlier for earlier, later in pairwise(times)) if len(times) > 2 else None


def _signatures(meters: dict[int, Meter]) -> tuple[Signature, ...]:
    signatures: list[Signature] = []
    for number, meter in sorted(meters.items()):
        last = signatures[-1] if signatures else Signature(0.0, 1, meter)
        signatures.append(Signature(last.quarters + (number - last.number) * last.meter.bar_quarters, number, meter))
    return tuple(signatures)


def _jumps(from_quarters: float, from_s: float, to_quarters: float, to_s: float) -> bool:
    furthest = (to_s - from_s) * FASTEST_BPM / 60 + SIXTEENTH
    return to_s - from_s > LONGEST_CLOCK_GAP_S or not -SIXTEENTH < to_quarters - from_quarters < furthest


def _steadied(times_s: Times) -> Times:
    """The clocks without their jitter, and then the time at which the next was due."""
    reach, count = _JITTER_REACH_CLOCKS, len(times_s)
    at = np.arange(count)[:, None]
    steps = np.minimum(np.arange(reach + 1), np.minimum(at, count - 1 - at))
    steadied = np.maximum.accumulate(np.median((times_s[at - steps] + times_s[at + steps]) / 2, axis=1))
    latest = steadied[-CLOCKS_PER_QUARTER:]
    return np.append(steadied, steadied[-1] + (latest[-1] - latest[0]) / (len(latest) - 1))


def _resumed(runs: list[Run]) -> list[Run]:
    """A run that reports in just beyond where the last one stopped has played what lies between."""
    return [
        replace(run, first=before.end) if before and 0 < run.first - before.end <= _LATEST_RESUMPTION else run
        for before, run in zip([None, *runs], runs, strict=False)
    ]
