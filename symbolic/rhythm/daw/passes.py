"""Of the DAW's passes over each bar, the one that goes into the chart. Times in seconds."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from chordd.symbolic.rhythm.evidence.chord_time import ChordTime
from chordd.symbolic.rhythm.grid import Bar

EARLY_S = 0.09  # notes come up to an audio buffer ahead of the clock: 85 ms at 4,096 frames

_LEAST_SOUND_OF_BAR = 0.125  # less than this is the tail of an earlier chord
_JUMP_S = 0.5  # a DAW that plays again within this time has not stood still


class Pass(NamedTuple):
    """Play without a break, and each bar that it touched, whole."""

    pass_number: int
    bars: tuple[Bar, ...]
    start_s: float
    end_s: float
    parted_at: int | None = None  # the bar from which the notes left the DAW's beats


def winning_bars(passes: Sequence[Pass], sounding: ChordTime) -> tuple[Bar, ...]:
    """The latest pass over each bar. One in which nobody played, or that stopped early in it, replaces no full one."""
    played: dict[tuple[int, int], Bar] = {}  # by pass and number
    left: set[tuple[int, int]] = set()
    for one, following in zip(passes, [*passes[1:], None], strict=True):
        for bar in _played(one):
            key = one.pass_number, bar.number
            played[key] = _resumed(played[key], bar) if key in played else bar
            left.discard(key)
            if following and bar.end_s > one.end_s > following.start_s - _JUMP_S:
                left.add(key)
    winners: dict[int, tuple[tuple[bool, float], Bar]] = {}
    for key, bar in played.items():
        length_s = (
            bar.end_s - bar.start_s - sum(b[0] - a[1] for a, b in zip(bar.rolled_s, bar.rolled_s[1:], strict=False))
        )
        heard = sum(sounding.seconds(*span_s) for span_s in bar.rolled_s) > _LEAST_SOUND_OF_BAR * length_s
        claim = (heard, min(sum(end_s - start_s for start_s, end_s in bar.rolled_s) / length_s, 0.5))
        overshot = key in left and claim[1] < 0.5  # the jump was meant for the bar line
        if not overshot and (bar.number not in winners or claim >= winners[bar.number][0]):
            winners[bar.number] = (claim, bar)
    return tuple(winners[number][1] for number in sorted(winners))


def _played(one: Pass) -> Iterator[Bar]:
    """A stop comes a moment after the beat that was meant, so a pass must play on to claim a bar."""
    for bar in one.bars:
        start_s, end_s = max(bar.start_s, one.start_s), min(bar.end_s, one.end_s)
        if end_s - start_s > _sixteenth_s(bar) + 1e-6 or (end_s > start_s > bar.start_s + 1e-6):
            yield replace(bar, rolled_s=((start_s, end_s),))


def _resumed(stopped: Bar, going_on: Bar) -> Bar:
    """One bar from the play before a stop and after it."""
    *earlier, (start_s, stop_s) = stopped.rolled_s
    if stopped.meter != going_on.meter:
        return going_on
    kept = sum(time_s < stop_s - _sixteenth_s(going_on) for time_s in stopped.beats_s)
    later_s = (*going_on.beats_s, going_on.end_s)[kept:]
    if not kept or later_s[0] <= stopped.beats_s[kept - 1]:
        return going_on
    # What was played twice, because the DAW stepped back as it stopped, counts the second time.
    delay_s = later_s[0] - (*stopped.beats_s, stopped.end_s)[kept]
    resume_s, end_s = going_on.rolled_s[0]
    resume_s = min(resume_s, stop_s + delay_s, later_s[0])
    stop_s = min(max(resume_s - delay_s, start_s), stop_s)
    rolled_s = (*earlier, (start_s, stop_s), (max(resume_s, stop_s), max(end_s, stop_s)))
    return replace(going_on, beats_s=(*stopped.beats_s[:kept], *going_on.beats_s[kept:]), rolled_s=rolled_s)


def _sixteenth_s(bar: Bar) -> float:
    return (bar.end_s - bar.start_s) / (4 * bar.meter.bar_quarters)
