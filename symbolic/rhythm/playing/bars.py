"""Bars from the playing alone. Each stretch between long pauses gets its own beats, and whole bars fill the pauses."""

from dataclasses import dataclass
from itertools import accumulate
from statistics import mode

import numpy as np
from numpy.typing import NDArray

from chordd.symbolic.rhythm.evidence.beat_evidence import BeatEvidence, near
from chordd.symbolic.rhythm.evidence.cues import Times
from chordd.symbolic.rhythm.grid import SLOWEST_BPM, Bar, Grid, Meter, check_size, steady_bars
from chordd.symbolic.rhythm.pauses import FREE_PAUSE_S, playing_spans, with_pauses
from chordd.symbolic.rhythm.playing.block_chords import USUAL_BEAT_S, are_block_chords, block_chord_beats
from chordd.symbolic.rhythm.playing.counting import Count, best_count
from chordd.symbolic.rhythm.playing.downbeats import (
    COMPOUND_METERS,
    HEARD_ODD_BAR_COST,
    ODD_BAR_COST,
    SIMPLE_METERS,
    best_barring,
    block_chord_gains,
    divides_in_three,
    downbeat_gains,
)
from chordd.symbolic.rhythm.playing.joining import Passage, joined_bars
from chordd.symbolic.rhythm.playing.sound import (
    Course,
    beats_along,
    count_score,
    counted_course,
    heard_meter,
    is_compound,
    steadied,
)
from chordd.symbolic.rhythm.playing.steady import beats_at_tempo, settled
from chordd.symbolic.rhythm.playing.tracking import LONGEST_SONG_S, chain_of_beats, in_one_octave, tempo_course
from chordd.symbolic.rhythm.recounting import recounted, simple_ratio

_OWN_METER_COST = 12.0  # log odds against a stretch leaving the metre of the rest
_PART_S = 240
_ENOUGH_BEATS = 24  # for a stretch to have a metre of its own whatever the rest has
_HELD_CHORD_S = 1.2
_STRUCK_DOTTED_BEATS = 0.75  # against the beats that were heard
_QUICKEST_QUARTERS_BPM = 220.0


@dataclass(frozen=True)
class _Pulse:
    """The beats of one stretch, what speaks for each as a downbeat, and what speaks against each metre."""

    beats_s: Times
    gains: NDArray[np.float64]
    meters: dict[Meter, float]
    odd_bar_cost: float


def played_bars(
    evidence: BeatEvidence,
    tempo_bpm: float | None = None,
    meter: Meter | None = None,
    leaning_bpm: float | None = None,
    shift_beats: int = 0,
) -> tuple[Bar, ...]:
    """Bars from the first strike to the end. `tempo_bpm` is the player's hint; `leaning_bpm` only settles a doubt."""
    spans_s = playing_spans(evidence, FREE_PAUSE_S)
    beats = sum(end_s - start_s for start_s, end_s in spans_s) * (tempo_bpm or 0) / 60
    check_size(beats / (meter or Meter()).beats, beats)
    pieces = (_piece(evidence.between(*span_s), tempo_bpm, meter, leaning_bpm, shift_beats) for span_s in spans_s)
    bars = with_pauses((bar for piece in pieces for bar in piece), evidence.end_s)
    check_size(len(bars), 0)
    return bars


def _piece(
    evidence: BeatEvidence, tempo_bpm: float | None, meter: Meter | None, leaning_bpm: float | None, shift_beats: int
) -> tuple[Bar, ...]:
    """A hint at half the tempo that is found without it keeps every second bar line of that."""
    if not len(evidence.strikes_s):
        return steady_bars(0.0, 60 / tempo_bpm if tempo_bpm else USUAL_BEAT_S, meter or Meter(), 0.0, evidence.end_s)
    if tempo_bpm and not _only_chords(evidence, evidence.strikes_s):
        unhinted = Grid(_found_bars(evidence, None, None, leaning_bpm, 0), "playing")
        ratio = simple_ratio(tempo_bpm, unhinted.tempo_bpm)
        usual = mode(bar.meter for bar in unhinted.bars)
        if ratio == 0.5 and usual == (meter or usual):
            own = _found_bars(evidence, 2 * tempo_bpm, meter, None, 0) if meter else unhinted.bars
            return recounted(own, ratio, evidence, shift_beats, regular=meter is not None)
    return _found_bars(evidence, tempo_bpm, meter, leaning_bpm, shift_beats)


def _found_bars(
    evidence: BeatEvidence, tempo_bpm: float | None, meter: Meter | None, leaning_bpm: float | None, shift_beats: int
) -> tuple[Bar, ...]:
    if tempo_bpm and (beats_s := exact_beats(evidence, tempo_bpm, meter)) is not None:
        pulses = [_pulse(evidence, beats_s, evidence.strikes_s, meter, hinted=True)]
    elif _only_chords(evidence, evidence.strikes_s):
        pulses = [_found_pulse(evidence, evidence.strikes_s, evidence.end_s, tempo_bpm, meter, leaning_bpm)]
    else:
        pulses = [_found_pulse(evidence, *stretch, tempo_bpm, meter, leaning_bpm) for stretch in evidence.stretches()]
    return joined_bars(_barred(pulses), evidence.strikes_s[0], evidence.end_s, shift_beats, regular=meter is not None)


def _only_chords(evidence: BeatEvidence, strikes_s: Times) -> bool:
    """Quick changes in a full sound, as an orchestra's, have a pulse though nothing stands out between them."""
    if not are_block_chords(strikes_s, evidence.changes_s):
        return False
    full = evidence.hears_mel and not evidence.is_sparse and len(strikes_s) > _ENOUGH_BEATS // 2
    return not full or bool(np.median(np.diff(strikes_s)) > _HELD_CHORD_S)


def exact_beats(evidence: BeatEvidence, tempo_bpm: float, meter: Meter | None) -> Times | None:
    """Even beats if the take keeps exactly to the tempo. In 6/8 that may also count quarter notes, as DAWs do."""
    beats_s = beats_at_tempo(evidence, tempo_bpm)
    if meter and meter.beat_quarters != 1:
        in_quarters_s = beats_at_tempo(evidence, tempo_bpm / meter.beat_quarters)
        if beats_s is None or (
            in_quarters_s is not None and _fit(evidence, in_quarters_s, meter) > _fit(evidence, beats_s, meter)
        ):
            return in_quarters_s
    return beats_s


def _fit(evidence: BeatEvidence, beats_s: Times, meter: Meter) -> float:
    """How well the chord changes fall into bars of this metre."""
    return best_barring(block_chord_gains(beats_s, evidence.new_roots_s, expected=0.5).tolist(), meter.beats).score


def _found_pulse(
    evidence: BeatEvidence,
    strikes_s: Times,
    end_s: float,
    hint_bpm: float | None,
    meter: Meter | None,
    leaning_bpm: float | None,
) -> _Pulse:
    start_s = strikes_s[0]
    if _only_chords(evidence, strikes_s):
        beats_s = block_chord_beats(strikes_s, end_s, (meter or Meter()).beats, hint_bpm)
        return _pulse(evidence, settled(beats_s, strikes_s, hint_bpm), strikes_s, meter, hinted=bool(hint_bpm))
    course_bpm = tempo_course(evidence.salience, start_s, end_s, hint_bpm, leaning_bpm)
    stretch = evidence.between(start_s, end_s)
    if hint_bpm:
        beats_s = _beats(stretch, steadied(stretch, course_bpm) if stretch.hears_mel else course_bpm)
    elif end_s - start_s > LONGEST_SONG_S:
        beats_s = _beats(stretch, _counted_in_parts(stretch, course_bpm))
    else:
        course_bpm, beats_s, heard = _counted(stretch, course_bpm, meter, leaning_bpm)
        if meter and meter != heard:
            beats_s = _beats_for(meter, heard, stretch, beats_s, course_bpm)
        elif len(beats_s) >= _ENOUGH_BEATS:
            meter = heard
    return _pulse(evidence, settled(beats_s, strikes_s, hint_bpm), strikes_s, meter, hinted=bool(hint_bpm))


def _beats(stretch: BeatEvidence, course_bpm: Course) -> Times:
    if stretch.hears_mel:
        return beats_along(stretch, course_bpm)
    return chain_of_beats(stretch.salience, stretch.strikes_s[0], stretch.end_s, course_bpm)


def _counted(
    stretch: BeatEvidence, course_bpm: Course, meter: Meter | None, leaning_bpm: float | None
) -> tuple[Course, Times, Meter]:
    """The course at the tempo at which it is counted, with its beats and the metre that is heard."""
    course_bpm = in_one_octave(course_bpm)
    if stretch.hears_mel:
        course_bpm = counted_course(stretch, course_bpm)
        beats_s = _beats(stretch, course_bpm)
        return course_bpm, beats_s, heard_meter(stretch, beats_s)
    count = best_count(stretch, course_bpm, 4 if meter == Meter() else None, leaning_bpm)
    return course_bpm * count.ratio, count.beats_s, _meter_of(count, stretch.strikes_s)


def _counted_in_parts(stretch: BeatEvidence, course_bpm: Course) -> Course:
    """The course of a stretch that is longer than a song, with each part at the tempo at which it is counted."""
    parts = np.array_split(course_bpm, len(course_bpm) // _PART_S)
    counted, start_s = [], stretch.strikes_s[0]
    for first, part in zip(accumulate(map(len, parts), initial=0), parts, strict=False):
        own = stretch.between(start_s + first, start_s + first + len(part) - 2)
        counted.append(_counted(own, part, None, None)[0] if len(own.strikes_s) else in_one_octave(part))
    return np.concatenate(counted)


def _meter_of(count: Count, strikes_s: Times) -> Meter:
    in_three = count.bar_beats == 2 or divides_in_three(count.beats_s, strikes_s)
    family = (*COMPOUND_METERS, *SIMPLE_METERS) if in_three else SIMPLE_METERS
    return next(meter for meter in family if meter.beats == count.bar_beats)


def _in_three(evidence: BeatEvidence, beats_s: Times, strikes_s: Times) -> bool:
    return is_compound(evidence, beats_s) if evidence.hears_mel else divides_in_three(beats_s, strikes_s)


def _beats_for(meter: Meter, heard: Meter, stretch: BeatEvidence, heard_s: Times, course_bpm: Course) -> Times:
    """A player who gives another metre than is heard may count other beats too. The chord changes decide."""
    ratios: tuple[float, ...] = (2,) if meter.beats % 2 else ()
    if meter.beat_quarters < 1:  # in 7/8, the pulse that is heard has two or three beats
        ratios = (2, 3, 4)
    elif meter != Meter() and meter.compound != _in_three(stretch, heard_s, stretch.strikes_s):
        ratios = (1 / 3, 2 / 3) if meter.compound else (3, 3 / 2)
    courses = [course_bpm * ratio for ratio in ratios]
    if meter.beat_quarters < 1 and len(stretch.new_roots_s) > 2:  # that pulse is uneven, but a chord may fill a bar
        courses.append(np.full(len(course_bpm), 60 * meter.beats / np.median(np.diff(stretch.new_roots_s))))
    fitting = (
        each for each in courses if SLOWEST_BPM <= np.median(each) <= _QUICKEST_QUARTERS_BPM / meter.beat_quarters
    )
    others = (_beats(stretch, each) for each in fitting)
    least_struck = _STRUCK_DOTTED_BEATS * near(heard_s, stretch.strikes_s).mean() * meter.compound
    struck = (beats_s for beats_s in others if near(beats_s, stretch.strikes_s).mean() >= least_struck)
    if not stretch.hears_mel:
        return max((heard_s, *struck), key=lambda beats_s: _fit(stretch, beats_s, meter))
    options = list(struck)
    if not (options and 3 in ratios and heard.compound and heard.beats != meter.beats):  # 3/4 for 6/8 means its eighths
        options.append(heard_s)
    return max(options, key=lambda beats_s: count_score(stretch, beats_s, meter))


def _pulse(evidence: BeatEvidence, beats_s: Times, strikes_s: Times, meter: Meter | None, *, hinted: bool) -> _Pulse:
    if _only_chords(evidence, strikes_s):
        gains, meters = block_chord_gains(beats_s, strikes_s), SIMPLE_METERS if hinted else {Meter(): 0.0}
        return _Pulse(beats_s, gains, {meter: 0.0} if meter else meters, ODD_BAR_COST)
    meters = COMPOUND_METERS if _in_three(evidence, beats_s, strikes_s) else SIMPLE_METERS
    return _Pulse(beats_s, downbeat_gains(evidence, beats_s), {meter: 0.0} if meter else meters, HEARD_ODD_BAR_COST)


def _barred(pulses: list[_Pulse]) -> list[Passage]:
    """Each stretch in the metre that suits it, with a liking for that of the take as a whole."""
    barrings = [
        {meter: best_barring(p.gains.tolist(), meter.beats, p.odd_bar_cost) for meter in p.meters} for p in pulses
    ]
    scores = [
        {m: each[m].score - cost for m, cost in p.meters.items()} for p, each in zip(pulses, barrings, strict=True)
    ]
    beats_won: dict[Meter, int] = {}
    for pulse, own in zip(pulses, scores, strict=True):
        winner = max(own, key=own.__getitem__)
        beats_won[winner] = beats_won.get(winner, 0) + len(pulse.beats_s)
    main = max(beats_won, key=beats_won.__getitem__)
    barred = []
    for pulse, own, barring in zip(pulses, scores, barrings, strict=True):
        if main in own:
            own[main] += _OWN_METER_COST
        meter = max(own, key=own.__getitem__)
        barred.append(Passage(pulse.beats_s, barring[meter].downbeats, meter))
    return barred
