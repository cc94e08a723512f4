"""Bars from a MIDI file's tempo map. Positions are in quarter notes."""

from collections.abc import Iterator
from math import inf

from chordd.symbolic.midi.tempo_map import TempoMap
from chordd.symbolic.rhythm.evidence.beat_evidence import BeatEvidence
from chordd.symbolic.rhythm.grid import MOST_NOTES_PER_BAR, NOTE_VALUES, Bar, Meter, check_size
from chordd.symbolic.rhythm.pauses import COUNTED_PAUSE_S, playing_spans, with_pauses

_SLACK_QUARTERS = 1e-3
_QUICKEST_BEAT_S = 0.05  # on average; the sixteenths of 7/16 at 200 are slower
_SPARE_BEATS = 64
_LONGEST_SET_UP_S = 0.1  # a first bar this short is where a file sets up its instruments, and is no bar of the music


def written_bars(
    tempo_map: TempoMap, evidence: BeatEvidence, meter: Meter | None = None, shift_beats: int = 0
) -> tuple[Bar, ...]:
    """The file's bars from its start to its end. A given metre replaces the file's own.

    Empty if the beats come quicker than any music's, as they do in a file that only uses them to count time.
    """
    spans_s = playing_spans(evidence, COUNTED_PAUSE_S)
    if spans_s[0][0] <= COUNTED_PAUSE_S:
        spans_s[0] = (0.0, spans_s[0][1])
    bars, beats, length_s = [], 0, 0.0
    for bar in _bars(tempo_map, spans_s, meter, shift_beats):
        bars.append(bar)
        beats, length_s = beats + len(bar.beats_s), length_s + bar.end_s - bar.start_s
        if beats > _SPARE_BEATS + length_s / _QUICKEST_BEAT_S or bar.end_s <= bar.beats_s[-1]:
            return ()
        check_size(len(bars), beats)
    if len(bars) > 1 and bars[0].start_s == 0 and bars[0].end_s < _LONGEST_SET_UP_S:
        return with_pauses(bars[1:], evidence.end_s, bars[0].end_s)
    return with_pauses(bars, evidence.end_s, 0.0) if bars else ()


def _bars(
    tempo_map: TempoMap, spans_s: list[tuple[float, float]], meter: Meter | None, shift_beats: int
) -> Iterator[Bar]:
    """Those that touch the spans."""
    changes = {0.0: meter or Meter()}
    if meter is None:
        changes |= {
            signature.quarters: Meter(signature.numerator, signature.denominator)
            for signature in tempo_map.signatures
            if 1 <= signature.numerator <= MOST_NOTES_PER_BAR and signature.denominator in NOTE_VALUES
        }
    opening = changes[0.0]
    shift = shift_beats % opening.beats * opening.beat_quarters
    starts = [shift - opening.bar_quarters if shift else 0.0, *(start + shift for start in list(changes)[1:])]
    spans = [
        (tempo_map.quarters(start_s), max(tempo_map.quarters(end_s), 2 * _SLACK_QUARTERS)) for start_s, end_s in spans_s
    ][::-1]
    for position, until, own in zip(starts, [*starts[1:], inf], changes.values(), strict=True):
        while spans and position < until - _SLACK_QUARTERS:
            start, end = spans[-1]
            if position >= end - _SLACK_QUARTERS:
                spans.pop()
            elif (skipped := (start - position + _SLACK_QUARTERS) // own.bar_quarters) > 0:
                position += skipped * own.bar_quarters
            else:
                length = min(own.bar_quarters, until - position)
                fitting = own if length > own.bar_quarters - _SLACK_QUARTERS else _cut_short(own, length)
                beats = (tempo_map.time_s(position + length * beat / fitting.beats) for beat in range(fitting.beats))
                position, times = position + length, tuple(beats)
                yield Bar(0, fitting, times, tempo_map.time_s(position))


def _cut_short(meter: Meter, quarters: float) -> Meter:
    """The metre of a bar that a new time signature interrupts."""
    for denominator in (value for value in NOTE_VALUES if meter.denominator <= value <= 16):
        numerator = quarters * denominator / 4
        if numerator > 0.5 and abs(numerator - round(numerator)) < 0.05:
            return Meter(round(numerator), denominator)
    return Meter(max(round(quarters * meter.denominator / 4), 1), meter.denominator)
