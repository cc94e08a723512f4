"""Bars from a DAW, by the plug-in, JACK transport or MIDI clock, for as long as the notes agree. Times in seconds."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from math import floor
from statistics import median

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from chordd.symbolic.errors import ChorddError
from chordd.symbolic.rhythm.daw import notices as daw_notices
from chordd.symbolic.rhythm.daw.clock_agreement import parting_s
from chordd.symbolic.rhythm.daw.clock_meters import found_signatures, meter_in_eighths
from chordd.symbolic.rhythm.daw.messages import DawPosition
from chordd.symbolic.rhythm.daw.passes import EARLY_S, Pass, winning_bars
from chordd.symbolic.rhythm.daw.runs import Run, Signature, clock_runs, song_position_unit, transport_runs
from chordd.symbolic.rhythm.evidence.beat_evidence import BeatEvidence
from chordd.symbolic.rhythm.evidence.chord_time import ChordTime
from chordd.symbolic.rhythm.grid import FASTEST_BPM, SLOWEST_BPM, Bar, Grid, Meter, Source
from chordd.symbolic.rhythm.playing.bars import played_bars
from chordd.symbolic.rhythm.playing.block_chords import are_block_chords
from chordd.symbolic.rhythm.recounting import is_near, simple_ratio
from chordd.symbolic.take import Take

_LEAST_SOUND_UNDER_DAW = 0.2  # share of the music; with less, the DAW was not what the player followed
_SHORTEST_BEAT_S = 1e-3
_ALIKE_S = 0.045
_LEAST_CHANGE_OCTAVES = 0.05
_FURTHEST_TEMPO_CHANGE = 1.9  # a chord that seems to say more has changed its length


def daw_grid(
    take: Take,
    evidence: BeatEvidence,
    tempo_bpm: float | None,
    meter: Meter | None,
    shift_beats: int,
    pass_number: int | None,
) -> Grid | None:
    """The bars of one pass, or of the latest over each. None if the music was not played to a DAW.

    `tempo_bpm` and `meter` are corrections, which come before what the DAW says.
    """
    sounding = ChordTime(take.reading)
    unit = take.song_position or "auto"
    unit = song_position_unit(take.clock) if unit == "auto" else unit
    by_plugin = any(told.by_plugin and told.rolling for _, data in take.clock if (told := DawPosition.read(data)))
    source: Source = "plugin" if by_plugin else "transport"
    runs = transport_runs(take.clock)
    if not _carry_the_music(runs, sounding):
        by_clock = clock_runs(take.clock, unit)
        if by_clock or pass_number is None:
            source, runs = "clock", by_clock
    if pass_number is not None:
        runs = _one_pass(runs, pass_number)
    elif not _carry_the_music(runs, sounding):
        return None
    if not meter and source == "clock" and take.meter:
        meter = Meter.parse(take.meter)
    if tempo_bpm:
        own = meter or (runs[0].signatures[0].meter if runs[0].signatures else None)
        if not (runs := _at_tempo(runs, tempo_bpm, own or Meter())):
            return None
        meter = meter if runs[0].signatures else own
    passes = _passes(runs, evidence, meter, shift_beats)
    bars = winning_bars(passes, sounding)
    if not bars:
        return None
    parted = [each.parted_at for each in passes if each.parted_at is not None and _has_won(each, bars)]
    notices = [daw_notices.parting(min(parted), source)] if parted else []
    if source == "clock":
        notices += daw_notices.about_the_clock(take, unit, bars, meter_known=meter is not None)
    if not shift_beats:
        notices += daw_notices.about_the_bar_lines(bars, evidence.new_roots_s)
    return Grid(bars, source, tuple(notices), min(parted, default=None))


def _has_won(one: Pass, bars: Sequence[Bar]) -> bool:
    """Whether any of the bars that it took from the playing is among these."""
    ends_s = {bar.end_s for bar in one.bars if one.parted_at is not None and bar.number >= one.parted_at}
    return any(bar.end_s in ends_s for bar in bars)


def _carry_the_music(runs: Sequence[Run], sounding: ChordTime) -> bool:
    return bool(runs) and sum(sounding.seconds(*r.span_s) for r in runs) >= _LEAST_SOUND_UNDER_DAW * sounding.total_s


def _one_pass(runs: Sequence[Run], number: int) -> list[Run]:
    passes = sorted({run.pass_number for run in runs})
    if not 1 <= number <= len(passes):
        choice = f"choose from 1 to {len(passes)}" if passes else "passes come from a DAW's clock, and none ran"
        raise ChorddError(f"there is no pass {number}: {choice}")
    return [run for run in runs if run.pass_number == passes[number - 1]]


def _at_tempo(runs: list[Run], tempo_bpm: float, meter: Meter) -> list[Run]:
    """The runs counted at about this tempo. Empty if it has nothing to do with the DAW's."""
    quarters_s = np.concatenate([np.diff(run.time_s(np.arange(floor(run.first), run.end + 1))) for run in runs])
    quarter_bpm = 60 / max(float(np.median(quarters_s)), _SHORTEST_BEAT_S)
    ratio = simple_ratio(tempo_bpm, quarter_bpm / meter.beat_quarters)
    if simple_ratio(tempo_bpm, quarter_bpm) == 1 or (
        not ratio and is_near(tempo_bpm, quarter_bpm / meter.beat_quarters)
    ):
        ratio = 1
    return runs if ratio == 1 else [run.recounted(ratio) for run in runs] if ratio else []


def _passes(runs: Sequence[Run], evidence: BeatEvidence, meter: Meter | None, shift_beats: int) -> list[Pass]:
    heard = [evidence.between(run.span_s[0] - EARLY_S, run.span_s[1] - EARLY_S) for run in runs]
    told = runs[0].signatures
    if meter and all(signature.meter == meter for signature in told) and told:
        meter = None
    if not meter and not told:
        meter = meter_in_eighths(np.concatenate([r.position(e.new_roots_s) for r, e in zip(runs, heard, strict=True)]))
    stated = (Signature(0.0, 1, meter or Meter()),) if meter or not told else told
    partings_s = [parting_s(_in_beats(run, stated), own) for run, own in zip(runs, heard, strict=True)]
    kept = [
        own if at_s is None else own.between(0, at_s + EARLY_S) for own, at_s in zip(heard, partings_s, strict=True)
    ]
    signatures = stated if meter or told else found_signatures(list(zip(runs, kept, strict=True)))
    passes = []
    for run, own, before, at_s in zip(runs, heard, kept, partings_s, strict=True):
        whole = Pass(run.pass_number, tuple(_bars(run, signatures, shift_beats)), *run.span_s)
        if at_s is not None:
            whole = _parted(whole, at_s, own, before, meter_known=bool(meter or told), shift_beats=shift_beats)
        passes.append(whole)
    return passes


def _in_beats(run: Run, signatures: Sequence[Signature]) -> Run:
    """With its positions counted in the beats of each bar's own metre."""
    lines = np.array([signature.quarters for signature in signatures])
    lengths = np.array([signature.meter.beat_quarters for signature in signatures])
    counted = np.append(lines[0] / lengths[0], np.diff(lines) / lengths[:-1]).cumsum()
    quarters = np.append(run.first, run.quarters)
    own = np.maximum(np.searchsorted(lines, quarters, "right") - 1, 0)
    beats = counted[own] + (quarters - lines[own]) / lengths[own]
    return replace(run, quarters=beats[1:], first=float(beats[0]))


def _bars(run: Run, signatures: Sequence[Signature], shift_beats: int) -> Iterator[Bar]:
    """Each bar that the run touched. Shifted, the beats ahead of the first bar line make bar 1."""
    opening = signatures[0].meter
    shift = shift_beats % opening.beats * opening.beat_quarters
    position, lines = run.first - shift, []
    places: list[float] = []
    while position < run.end - shift:
        line, number, meter = signatures[
            max(bisect_right(signatures, position + 1e-6, key=lambda s: s.quarters) - 1, 0)
        ]
        later = floor((position - line) / meter.bar_quarters + 1e-6)
        line += later * meter.bar_quarters
        lines.append((number + later + bool(shift), meter, len(places)))
        places += [line + shift + beat * meter.beat_quarters for beat in range(meter.beats)]
        position = line + meter.bar_quarters
    rising_s = _SHORTEST_BEAT_S * np.arange(len(places) + 1)
    times_s = run.time_s(np.array([*places, position + shift]))
    edges_s = (np.maximum.accumulate(times_s - rising_s) + rising_s).tolist()
    for number, meter, first in lines:
        yield Bar(number, meter, tuple(edges_s[first : first + meter.beats]), edges_s[first + meter.beats])


def _parted(
    whole: Pass, at_s: float, heard: BeatEvidence, before: BeatEvidence, *, meter_known: bool, shift_beats: int
) -> Pass:
    """With bars from the playing, from the bar that holds this time on, numbered on from the last good one."""
    index = max(bisect_right(whole.bars, at_s + EARLY_S, key=lambda bar: bar.start_s) - 1, 0)
    good, first = whole.bars[:index], whole.bars[index]
    after = heard.between(first.start_s - EARLY_S, heard.end_s)
    meter = first.meter if good or meter_known else None
    found = good
    for section in _steady_sections(after):
        tempo_bpm = _changed_tempo(found[-1], before, section) if found else None
        own = played_bars(section, tempo_bpm, meter, shift_beats=shift_beats)
        if found:
            line_s = first.start_s if found is good else section.strikes_s[0]
            own = tuple(bar for bar in own if bar.start_s + bar.end_s > 2 * line_s) or own[-1:]
            found = tuple(bar for bar in found if bar.beats_s[-1] < own[0].start_s)
            found = (*found[:-1], *(replace(bar, end_s=own[0].start_s) for bar in found[-1:]))
        found, before = (*found, *own), section
    numbered = (replace(bar, number=number) for number, bar in enumerate(found, whole.bars[0].number))
    return whole._replace(bars=tuple(numbered), parted_at=first.number)


def _steady_sections(evidence: BeatEvidence) -> list[BeatEvidence]:
    """Block chords show a further change of tempo only in their lengths: three alike, and then three others alike."""
    strikes_s = evidence.strikes_s
    if len(strikes_s) < 7 or not are_block_chords(strikes_s, evidence.changes_s):
        return [evidence]
    threes = sliding_window_view(np.diff(strikes_s), 3)
    alike, ratios = np.ptp(threes, axis=1) < _ALIKE_S, threes[3:, 0] / threes[:-3, 0]
    changed = alike[3:] & alike[:-3] & (abs(np.log2(ratios) - np.log2(ratios).round()) > _LEAST_CHANGE_OCTAVES)
    cuts_s = [strikes_s[0], *strikes_s[3:-3][changed], evidence.end_s + _ALIKE_S]
    return [evidence.between(start_s, end_s - _ALIKE_S) for start_s, end_s in pairwise(cuts_s)]


def _changed_tempo(bar: Bar, before: BeatEvidence, after: BeatEvidence) -> float | None:
    """The tempo at which the usual chord has as many beats as it had under the clock."""
    if len(before.new_roots_s) < 2 or len(after.new_roots_s) < 2:
        return None
    ratio = median(np.diff(before.new_roots_s)) / median(np.diff(after.new_roots_s))
    if not 1 / _FURTHEST_TEMPO_CHANGE < ratio < _FURTHEST_TEMPO_CHANGE:
        return None
    if not are_block_chords(after.strikes_s, after.changes_s):  # the chords may have changed their pace as well
        ratio = simple_ratio(bar.tempo_bpm * ratio, found_bpm := median(b.tempo_bpm for b in played_bars(after)))
        return found_bpm * ratio if ratio in (0.5, 2) else None
    return min(max(bar.tempo_bpm * ratio, SLOWEST_BPM), FASTEST_BPM)
