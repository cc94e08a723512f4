"""What came next when the take stood here before. A player knows a chord by its bass note the second time round.

Each gesture leaves a cue, which is its notes and the fading traces of those before it, and a sequel, which is what was
struck just after it. Like cues bring their sequels back. Only notes are kept, so a wrong name cannot echo on.
"""

from collections import deque
from math import exp
from typing import NamedTuple

import numpy as np

from chordd.symbolic.neural.layers import Floats
from chordd.symbolic.recognition.segments import Segment

PER_CLASS, OVERALL = 3, 2
# What a sequel holds of each pitch class: how soon it came in a chord, how low it came before the bass moved, and how
# soon and low it came at all. Overall there are how well the take is remembered, and how like the likest cue is.
IN_CHORD, OVER_BASS, SOON = range(PER_CLASS)
_GAIN = 2.0  # what a certain memory counts for

_KEPT = 768  # gestures: a minute or two of a band
_SEQUEL_S, _SEQUEL_GESTURES = 1.5, 12
_TRACES_S = (1e-3, 1.0, 4.0)  # the first is the gesture alone
_FADING, _TRACE_WEIGHTS = (
    1 / np.repeat(np.array(_TRACES_S, np.float32), 12),
    np.repeat(np.array((1.3, 1, 1), np.float32), 12),
)
_WEIGHTS = [2 ** ((48 - pitch) / 16) for pitch in range(128)]  # a tune may differ each time, so low notes count most
_SHARPNESS = 40.0  # a cue counts by e to this times its cosine
_NOTHING = exp(-0.08 * _SHARPNESS)  # a cue that is 0.08 short of the same is half believed


class _Gesture(NamedTuple):
    start_s: float
    cue: Floats
    floor: int  # the lowest pitch that sounds
    in_bass: bool
    notes: list[tuple[int, bool]]  # from the lowest up: the pitch, and whether its part strikes a chord


class Recall:
    def __init__(self) -> None:
        self._cues = np.zeros((_KEPT, 12 * len(_TRACES_S)), np.float32)
        self._sequels = np.zeros((_KEPT, 12 * PER_CLASS + 1), np.float32)
        self._count = 0
        self._open: deque[_Gesture] = deque()  # those whose sequels are still being played
        self._traces = np.zeros(12 * len(_TRACES_S), np.float32)
        self._last_s = 0.0

    def hear(self, segment: Segment, bass_pitch: float) -> list[float]:
        """`PER_CLASS` numbers for each pitch class, then `OVERALL`. `bass_pitch` is where the bass has been."""
        now_s, waiting = segment.start_s, self._open
        while waiting and (now_s - waiting[0].start_s > _SEQUEL_S or len(waiting) > _SEQUEL_GESTURES):
            self._keep(waiting.popleft())
        waiting.append(gesture := self._gesture(segment, bass_pitch))
        likeness = self._cues.dot(gesture.cue)
        likeness -= 1
        likeness *= _SHARPNESS
        *sums, total = np.exp(likeness, likeness).dot(self._sequels).tolist()
        scale = _GAIN / (total + _NOTHING)
        return [*[value * scale for value in sums], total * scale, _GAIN * likeness.item(likeness.argmax())]

    def _gesture(self, segment: Segment, bass_pitch: float) -> _Gesture:
        struck, by_part = [0.0] * 12, dict[int, set[int]]()
        for voice in segment.struck:
            struck[voice.pitch % 12] = max(struck[voice.pitch % 12], _WEIGHTS[voice.pitch])
            by_part.setdefault(voice.part, set()).add(voice.pitch % 12)
        self._traces *= np.exp(min(self._last_s - segment.start_s, 0.0) * _FADING)
        self._last_s = segment.start_s
        cue = np.maximum(self._traces, np.array(struck * len(_TRACES_S), np.float32), out=self._traces) * _TRACE_WEIGHTS
        cue /= float(cue.dot(cue)) ** 0.5
        notes = sorted([(voice.pitch, len(by_part[voice.part]) > 1) for voice in segment.struck])
        floor = min([notes[0][0], *[voice.pitch for voice in segment.older]])
        return _Gesture(segment.start_s, cue, floor, notes[0][0] < bass_pitch + 4, notes)

    def _keep(self, gesture: _Gesture) -> None:
        sequel, floor, same_bass = [0.0] * (12 * PER_CLASS) + [1.0], gesture.floor, True
        for later in self._open:
            soon, lowest = 1 / (1 + later.start_s - gesture.start_s), later.notes[0][0]
            if (lowest - floor) % 12 and (later.in_bass or lowest < floor + 3):
                same_bass = False
            for pitch, in_chord in later.notes:
                at, depth = pitch % 12 * PER_CLASS, 1.0 if pitch < floor + 12 else max(1.3 - (pitch - floor) / 40, 0.2)
                if in_chord and not sequel[at + IN_CHORD]:
                    sequel[at + IN_CHORD] = soon if same_bass else soon * soon / 2
                if same_bass and depth > sequel[at + OVER_BASS]:
                    sequel[at + OVER_BASS] = depth
                if soon * depth > sequel[at + SOON]:
                    sequel[at + SOON] = soon * depth
        self._cues[self._count % _KEPT], self._sequels[self._count % _KEPT] = gesture.cue, sequel
        self._count += 1
