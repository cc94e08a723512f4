"""The grid of a take, from the best source that it has."""

from dataclasses import replace
from functools import cache
from math import isclose

from chordd.symbolic.midi.tempo_map import TempoMap
from chordd.symbolic.rhythm.daw.bars import daw_grid
from chordd.symbolic.rhythm.daw.notices import about_gaps
from chordd.symbolic.rhythm.daw.runs import free_clock_quarter_s
from chordd.symbolic.rhythm.evidence.beat_evidence import ON_THE_BEAT_S, BeatEvidence
from chordd.symbolic.rhythm.file.agreement import keeps_the_tempo, plainly_agree, same_bars
from chordd.symbolic.rhythm.file.bars import written_bars
from chordd.symbolic.rhythm.grid import (
    FASTEST_BPM,
    SLOWEST_BPM,
    Bar,
    Grid,
    Meter,
    check_size,
    checked_tempo,
    steady_bars,
)
from chordd.symbolic.rhythm.pauses import COUNTED_PAUSE_S, playing_spans, with_pauses
from chordd.symbolic.rhythm.playing.bars import exact_beats, played_bars
from chordd.symbolic.rhythm.recounting import is_near, recounted, simple_ratio
from chordd.symbolic.take import Click, Take


def find_grid(
    take: Take,
    *,
    tempo_bpm: float | None = None,
    meter: Meter | None = None,
    shift_beats: int = 0,
    pass_number: int | None = None,
) -> Grid:
    """Bars from the DAW, the click, the file's tempo map, a tempo or the playing: the first that serves.

    `tempo_bpm` and `meter` are corrections, and come before all of these. `shift_beats` moves the bar lines later by
    so many beats. `pass_number` counts the DAW's passes from 1.
    """
    tempo_bpm = None if tempo_bpm is None else checked_tempo(tempo_bpm)
    grid = _best_grid(take, tempo_bpm, meter, shift_beats, pass_number)
    return replace(grid, notices=(*about_gaps(take, grid.bars), *grid.notices))


def _best_grid(
    take: Take, tempo_bpm: float | None, meter: Meter | None, shift_beats: int, pass_number: int | None
) -> Grid:
    evidence = BeatEvidence(take)
    if grid := daw_grid(take, evidence, tempo_bpm, meter, shift_beats, pass_number):
        return grid
    meter = meter or (Meter.parse(take.meter) if take.meter else None)
    if take.click and (grid := _click_grid(evidence, take.click, tempo_bpm, meter, shift_beats)):
        return grid
    tempo_bpm = tempo_bpm or take.tempo_bpm
    if take.tempo_map and (grid := _file_grid(evidence, take.tempo_map, tempo_bpm, meter, shift_beats, take.written)):
        return grid
    if not tempo_bpm and (quarter_s := free_clock_quarter_s(take.clock)):
        clock_bpm = 60 / (quarter_s * (meter or Meter()).beat_quarters)
        tempo_bpm = clock_bpm if SLOWEST_BPM <= clock_bpm <= FASTEST_BPM else None
    return Grid(played_bars(evidence, tempo_bpm, meter, shift_beats=shift_beats), "tempo" if tempo_bpm else "playing")


def _click_grid(
    evidence: BeatEvidence, click: Click, tempo_bpm: float | None, meter: Meter | None, shift_beats: int
) -> Grid | None:
    """None if the given tempo has nothing to do with the click's."""
    ratio = simple_ratio(tempo_bpm or click.tempo_bpm, click.tempo_bpm)
    if tempo_bpm and not ratio and not is_near(tempo_bpm, click.tempo_bpm):
        return None
    beat_s, meter = 60 / click.tempo_bpm / (ratio or 1), meter or Meter.parse(click.meter)
    spans = playing_spans(evidence, COUNTED_PAUSE_S)
    beats = sum(end_s - start_s for start_s, end_s in spans) / beat_s
    check_size(beats / meter.beats, beats)
    downbeat_s = click.downbeat_s
    if ratio and ratio < 1:  # of the click's downbeats, the one at the first note stays one
        bar_s = 60 / click.tempo_bpm * Meter.parse(click.meter).beats
        downbeat_s += round((spans[0][0] - downbeat_s) / bar_s) * bar_s
    downbeat_s += shift_beats * beat_s
    bars = (
        bar
        for start_s, end_s in spans
        for bar in steady_bars(downbeat_s, beat_s, meter, start_s + ON_THE_BEAT_S, end_s)
    )
    return Grid(with_pauses(bars, evidence.end_s), "click")


def _file_grid(
    evidence: BeatEvidence,
    tempo_map: TempoMap,
    tempo_bpm: float | None,
    meter: Meter | None,
    shift_beats: int,
    is_score: bool,
) -> Grid | None:
    """None if the file's beats are no music's."""
    written = Grid(written_bars(tempo_map, evidence, meter), "file")
    if not written.bars:
        return None
    leaning_bpm = written.tempo_bpm if not tempo_bpm and keeps_the_tempo(evidence, tempo_map) else None

    @cache
    def found(hint_bpm: float | None, shift: int) -> tuple[Bar, ...]:
        return played_bars(evidence, hint_bpm, meter, leaning_bpm, shift)

    ratio = simple_ratio(tempo_bpm, written.tempo_bpm) if tempo_bpm and not _is_own(tempo_bpm, written) else 1
    halved_or_doubled = ratio in (0.5, 2)
    if (halved_or_doubled or not (tempo_bpm and _overrules(evidence, tempo_bpm, meter, written))) and (
        is_score
        or plainly_agree(evidence, tempo_map, written.bars, meter_known=bool(meter or tempo_map.signatures))
        or same_bars(evidence, written.bars, found(tempo_bpm, 0))
    ):
        if ratio and halved_or_doubled:
            return Grid(recounted(written.bars, ratio, evidence, shift_beats, regular=meter is not None), "tempo")
        return Grid(written_bars(tempo_map, evidence, meter, shift_beats), "file") if shift_beats else written
    return Grid(found(tempo_bpm, shift_beats), "tempo" if tempo_bpm else "playing")


def _is_own(tempo_bpm: float, written: Grid) -> bool:
    """Whether it is the file's tempo, in its beats or in the quarter notes that a DAW shows."""
    own_bpm = (written.tempo_bpm, written.tempo_bpm * written.bars[-1].meter.beat_quarters)
    return any(isclose(tempo_bpm, bpm, rel_tol=0.01) for bpm in own_bpm)


def _overrules(evidence: BeatEvidence, tempo_bpm: float, meter: Meter | None, written: Grid) -> bool:
    """A tempo near the file's is only a guess at it, unless the notes keep exactly to it."""
    if _is_own(tempo_bpm, written):
        return False
    return (
        not is_near(tempo_bpm, written.tempo_bpm)
        or not len(evidence.strikes_s)
        or exact_beats(evidence.between(*playing_spans(evidence, COUNTED_PAUSE_S)[0]), tempo_bpm, meter) is not None
    )
