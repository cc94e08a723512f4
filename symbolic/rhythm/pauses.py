"""A long time with nothing struck is one bar, so that a chart and its cost follow the music. Times in seconds."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from chordd.symbolic.rhythm.evidence.beat_evidence import BeatEvidence
from chordd.symbolic.rhythm.grid import Bar, Meter

FREE_PAUSE_S = 60.0  # where the bars come from the playing
COUNTED_PAUSE_S = 300.0  # where a tempo map or a click counts on, so that a part that rests keeps its bar numbers

_LONGEST_RING_S = 30.0  # of the last chord before a pause
_JOINED_S = 1e-6


def playing_spans(evidence: BeatEvidence, pause_s: float) -> list[tuple[float, float]]:
    """From the first strike to the end of the sound, for all the playing between such pauses."""
    strikes_s = evidence.strikes_s if len(evidence.strikes_s) else np.zeros(1)
    breaks = np.flatnonzero(np.diff(strikes_s) > pause_s)
    firsts_s, lasts_s = strikes_s[np.append(0, breaks + 1)].tolist(), strikes_s[np.append(breaks, -1)].tolist()
    ends_s = [min(evidence.silence_after(last_s), last_s + _LONGEST_RING_S) for last_s in lasts_s]
    if evidence.end_s - lasts_s[-1] <= pause_s:
        ends_s[-1] = evidence.end_s
    return list(zip(firsts_s, ends_s, strict=True))


def with_pauses(bars: Iterable[Bar], end_s: float, start_s: float | None = None) -> tuple[Bar, ...]:
    """The bars numbered from 1, with a pause in each gap between them and at either end."""
    chain: list[Bar] = []
    for bar in bars:
        while chain and chain[-1].end_s > bar.start_s + _JOINED_S:
            chain.pop()
        reached_s = chain[-1].end_s if chain else bar.start_s if start_s is None else start_s
        if bar.start_s > reached_s + _JOINED_S:
            chain.append(_pause(chain[-1].meter if chain else bar.meter, reached_s, bar.start_s))
        chain.append(bar)
    if end_s > chain[-1].end_s + _LONGEST_RING_S:
        chain.append(_pause(chain[-1].meter, chain[-1].end_s, end_s))
    return tuple(bar if bar.number == number else replace(bar, number=number) for number, bar in enumerate(chain, 1))


def _pause(meter: Meter, start_s: float, end_s: float) -> Bar:
    beats_s = np.linspace(start_s, end_s, meter.beats, endpoint=False)
    return Bar(0, meter, tuple(beats_s.tolist()), end_s, pause=True)
