"""From what a user asks of the chart before them, in its bars and beats, to corrections in the take's time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from chordd.symbolic.chart.chart import Chart, ChartBar, Stretch
from chordd.symbolic.chart.corrections import Places
from chordd.symbolic.chart.options import NoteFix, SectionFix
from chordd.symbolic.chart.timeline import Timeline, parts_per_beat
from chordd.symbolic.chart.titles import LONGEST_SECTION_NAME, one_line
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.rhythm.grid import Meter
from chordd.symbolic.song.corrections.correction import Correction
from chordd.symbolic.theory.chord import Chord
from chordd.symbolic.theory.names import chord_name
from chordd.symbolic.theory.typed_names import as_typed, read_typed

_NEAR_BEATS = 0.05  # so that 1.33 or 1.7 can stand for a third
_REACH_BEATS = 1.4  # a running session's bar lines may move by a beat as more is played


@dataclass(frozen=True, kw_only=True)
class BarEdit:
    """A change at one place in each of some bars. The chord is as it is read, under any capo or transposition."""

    bars: tuple[int, ...]  # their numbers
    beat: float | None = None  # from 1; without it, where the bar begins
    chord: str | None = None
    section: str | None = None
    remove: bool = False  # the change there, so that the chord before it goes on
    move: float | None = None  # the change there, by so many beats
    bar_line: bool = False  # a bar starts there, and the bars after it follow
    bar_meter: str | None = None
    note: str | None = None
    same_as: int | None = None  # a bar of the pass whose chords this bar's pass is to have
    above_take: int | None = None  # semitones by which the chord is typed, if not as the chart is read


def bar_corrections(edit: BarEdit, chart: Chart) -> Iterator[Correction]:
    for number in dict.fromkeys(edit.bars):
        index = _index(chart, number)
        bar = chart.bars[index]
        beat = _beat(bar, edit.beat)
        if edit.section is not None:
            yield from _at_the_line(chart, index, "section", edit.section, chart.options.corrections.sections)
        if edit.note is not None:
            yield from _at_the_line(chart, index, "note", edit.note, chart.options.corrections.notes)
        if edit.chord is not None:
            end = next(each.end_beat for each in bar.stretches if beat < each.end_beat)
            chord = _sounding(chart, chart.bars[_index(chart, edit.bars[0])], edit.chord, edit.above_take)
            yield _chord(chart, index, beat, end, chord)
        elif edit.remove or edit.move:
            yield from _changed(chart, index, beat, edit.move)
        elif edit.same_as is not None:
            yield from _copied(chart, _pass(chart, index), _pass(chart, _index(chart, edit.same_as)))
        if edit.bar_meter is not None:
            yield Correction(
                "bar meter", str(Meter.parse(edit.bar_meter)), chart.take_time_s(index, beat * edit.bar_line)
            )
        elif edit.bar_line:
            yield Correction("bar line", "", chart.take_time_s(index, beat))


def _index(chart: Chart, number: int) -> int:
    index = next((index for index, bar in enumerate(chart.bars) if bar.number == number), None)
    if index is None:
        raise ChorddError(f"there is no bar {number}: choose from {chart.bars[0].number} to {chart.bars[-1].number}")
    if not chart.played[index]:
        raise ChorddError(f"the DAW never played bar {number} in this session: choose another")
    return index


def _beat(bar: ChartBar, given: float | None) -> Fraction:
    """From 0."""
    if given is None:
        return bar.first_beat
    parts, first = parts_per_beat(bar.meter), float(bar.first_beat) + 1
    if not first - _NEAR_BEATS <= given < bar.meter.beats + 1 - _NEAR_BEATS:
        counted = ", counted in dotted notes" if bar.meter.compound else ""
        raise ChorddError(
            f"bar {bar.number} has no beat {given:g}: it is in {bar.meter}{counted}, "
            f"so choose from {first:.3g} to {bar.meter.beats}"
        )
    beat = Fraction(round((given - 1) * parts), parts)
    if abs(beat + 1 - given) > _NEAR_BEATS:
        between = "2.5" if parts == 2 else "1.33 or 1.67"
        raise ChorddError(f"no chord can stand on beat {given:g}: give a whole beat, or one such as {between}")
    return beat


def _at_the_line(
    chart: Chart, index: int, kind: str, text: str, fixes: Sequence[SectionFix | NoteFix]
) -> Iterator[Correction]:
    """What stands there already keeps its own time, so that no later bar lines can part the old from the new."""
    name = one_line(text, LONGEST_SECTION_NAME + 1)
    if len(name) > LONGEST_SECTION_NAME:
        raise ChorddError(f"that text is too long: keep it within {LONGEST_SECTION_NAME} characters")
    places, line_s = Places(chart.played), chart.take_time_s(index) or 0.0
    own_s = [fix.time_s for fix in fixes if places.nearest_line(fix.time_s) == index]
    for time_s in (own_s[-1:] if name else own_s) or [line_s]:
        halfway_s = (abs(fix.time_s - time_s) / 2 for fix in fixes if fix.time_s not in own_s)
        yield Correction(kind, name, time_s, time_s + min([_REACH_BEATS * 60 / chart.grid.tempo_bpm, *halfway_s]))


def _sounding(chart: Chart, bar: ChartBar, name: str, above_take: int | None) -> Chord | None:
    """The chord in the take for a name as it is read."""
    options = chart.options
    above = options.transpose + options.written_above_sound if above_take is None else above_take
    key = bar.key and bar.key.transposed(above - options.transpose)
    chord = read_typed(name, key, options.naming.notation)
    if chord and chord_name(typed := as_typed(chord, name)) != chord_name(chord, key):
        chord = typed  # a transposition drops the spelling again
    return chord and chord.transposed(-above)


def _pass(chart: Chart, index: int) -> range:
    """The bars of the section that holds this one."""
    starts = [at for at, bar in enumerate(chart.bars) if bar.section]
    if not starts or index < starts[0]:
        raise ChorddError(f"bar {chart.bars[index].number} is in no section: start one, as with --section")
    return next(range(*pair) for pair in pairwise([*starts, len(chart.bars)]) if index < pair[1])


def _copied(chart: Chart, own: range, model: range) -> Iterator[Correction]:
    """For as many bars as both have. A pass in another key gets the chords in its own."""
    if own == model:
        raise ChorddError("those bars are in the same pass: name a bar of the pass to copy from")
    keys = chart.bars[own.start].key, chart.bars[model.start].key
    semitones = 7 * (keys[0].signature - keys[1].signature) if keys[0] and keys[1] else 0
    yield Correction("same", "", chart.take_time_s(own.start), chart.take_time_s(model.start))
    for index, other in zip(own, (chart.bars[at] for at in model), strict=False):
        bar = chart.bars[index]
        if bar.meter != other.meter:
            raise ChorddError(
                f"bar {bar.number} is in {bar.meter} and bar {other.number} in {other.meter}: mend the bars first"
            )
        for each in other.stretches if chart.played[index] else ():
            chord = each.chord and each.chord.transposed(semitones - chart.options.transpose)
            yield _chord(chart, index, each.beat, each.end_beat, chord)


def _chord(chart: Chart, index: int, beat: Fraction, end: Fraction, chord: Chord | None) -> Correction:
    times_s = chart.take_time_s(index, beat), chart.take_time_s(index, end)
    return Correction("spelled chord" if chord and chord.spelled else "chord", chord_name(chord), *times_s)


class _Held(NamedTuple):
    """A chord from its change to the next, over any bar lines. In beats from the chart's first bar line."""

    start: Fraction
    end: Fraction
    chord: Chord | None


def _changed(chart: Chart, index: int, beat: Fraction, move: float | None) -> Iterator[Correction]:
    """Move the change at a place, or else remove it."""
    timeline, bar = Timeline(chart.grid.bars), chart.bars[index]
    chords = _held_chords(chart, timeline)
    position = timeline.bar_lines[index] + beat
    at = next((at for at, held in enumerate(chords) if held.start == position), None)
    if at is None:
        raise ChorddError(f"no chord changes on beat {float(beat) + 1:.3g} of bar {bar.number}: choose where one does")
    held = chords[at]
    before = chords[at - 1] if at else _Held(held.start, held.start, None)
    parts = parts_per_beat(bar.meter)
    target = held.end if move is None else position + Fraction(round(move * parts), parts)
    if move is not None and not before.start - (before.chord is None and at == 1) < target < held.end:
        raise ChorddError("the change cannot move that far: it would meet its neighbour, so remove one of the two")
    name = chord_name(held.chord and held.chord.transposed(-chart.options.transpose))
    start_s, landing = chart.take_time_s(index, beat), timeline.bar_index(target)
    target_s = chart.take_time_s(landing, target - timeline.bar_lines[landing])
    yield Correction("removed", name, start_s) if move is None else Correction("moved", name, start_s, target_s)
    start, end, chord = (position, target, before.chord) if target > position else (target, position, held.chord)
    for covered in range(timeline.bar_index(start), timeline.bar_index(end) + 1):
        line, next_line = map(Fraction, timeline.bar_lines[covered : covered + 2])
        if max(start, line) < min(end, next_line) and chart.played[covered]:
            in_take = chord and chord.transposed(-chart.options.transpose)
            yield _chord(chart, covered, max(start, line) - line, min(end, next_line) - line, in_take)


def _held_chords(chart: Chart, timeline: Timeline) -> list[_Held]:
    chords: list[_Held] = []
    placed: Iterator[tuple[int, Stretch]] = (
        (line, each) for line, bar in zip(timeline.bar_lines, chart.bars, strict=False) for each in bar.stretches
    )
    for line, stretch in placed:
        start = chords.pop().start if chords and chords[-1].chord == stretch.chord else line + stretch.beat
        chords.append(_Held(start, line + stretch.end_beat, stretch.chord))
    return chords
