"""The scorer's rows, one by one as the music comes. `columns` says what they hold."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import exp, inf, log
from operator import attrgetter
from struct import Struct

import numpy as np

from chordd.symbolic.midi.keyboard import Voice
from chordd.symbolic.neural.layers import Floats
from chordd.symbolic.recognition import recall
from chordd.symbolic.recognition.columns import (
    ACCENT,
    BASS,
    BY_STEP,
    DEPTH,
    DOUBLED,
    DOWN,
    DOWN_BASS,
    FRESHNESS,
    IN_CHORD_PART,
    IN_STRUCK_CHORD,
    LONG_AGO,
    LONG_AGO_S,
    PART_HEIGHT,
    PART_RESTS_S,
    PER_CLASS,
    RECALLED,
    RECENT,
    RECENT_LOW,
    RECENT_LOW_S,
    RECENT_S,
    REPEATED,
    REPEATED_S,
    STRUCK,
    STRUCK_BASS,
    STRUCK_DEPTH,
    TOP,
    WAS_DOWN,
    WIDTH,
    Habits,
)
from chordd.symbolic.recognition.gesture import AT_ONCE_S
from chordd.symbolic.recognition.segments import Segment

_ROW = Struct(f"{WIDTH}f")
_BLANK = [0.0] * (12 * PER_CLASS)
_AT = [pitch % 12 * PER_CLASS for pitch in range(128)]  # where its class begins in a row
_NEIGHBOURS = [frozenset((pitch - 2, pitch - 1, pitch + 1, pitch + 2)) for pitch in range(128)]
_pitch, _velocity = attrgetter("pitch"), attrgetter("velocity")


@dataclass(slots=True)
class _Part:
    height: float  # its usual pitch
    last_s: float = 0.0
    last_pitches: Sequence[int] = ()


class Features:
    def __init__(self) -> None:
        self._recall = recall.Recall()
        self._last_s = -10.0
        self._last_log_gap = log(1 / 0.25)
        self._last_down: list[Voice] = []
        self._last_pedalled: list[Voice] = []
        self._habits = Habits()
        self._parts: dict[int, _Part] = {}
        self._struck_s = [-inf] * 128
        self._last_pitches: set[int] = set()
        self._recent, self._recent_low, self._long_ago = [0.0] * 12, [0.0] * 12, [0.0] * 12

    def rows(self, segments: Sequence[Segment]) -> Floats:
        """One row for each of these further segments."""
        packed = b"".join([_ROW.pack(*self._row(segment)) for segment in segments])  # thrice as quick as np.array
        return np.frombuffer(packed, np.float32).reshape(-1, WIDTH)

    def _row(self, segment: Segment) -> list[float]:
        """A name waits for this, so it spells out what `min` and `max` would take longer for."""
        row = _BLANK.copy()
        now_s, known_s, struck, older = segment.start_s, segment.known_s, segment.struck, segment.older
        falling = struck if len(struck) == 1 else sorted(struck, key=_pitch, reverse=True)
        lowest_struck, top = falling[-1].pitch, falling[0].pitch
        velocity, last_s = sum(map(_velocity, struck)) / len(struck), self._last_s
        bass_pitch, top_pitch, usual, regularity = self._habits.follow(now_s, lowest_struck, top, velocity)
        gap_s = 0.02 if now_s - last_s < 0.02 else min(now_s - last_s, 10.0)
        for voice in self._last_down:
            at = _AT[voice.pitch] + WAS_DOWN
            if (share := (voice.release_s - last_s) / gap_s) > row[at]:
                row[at] = min(1.0, share)
        pedal_lifted = 0.0
        for voice in self._last_pedalled:
            if voice.end_s <= known_s:
                pedal_lifted = 1.0
                break
        # A pitch's depth is near 1 in the bass. It counts from the music's own bass, so transposing changes nothing.
        depth_of_0 = 0.85 + bass_pitch / 48
        lowest, classes = self._mark_sounding(row, segment, depth_of_0)
        self._mark_struck(row, falling, depth_of_0, usual, gap_s)
        parts, pitches = self._mark_parts(row, struck, now_s)
        log_gap = log(gap_s / 0.25)
        slowing = log_gap - self._last_log_gap
        row += (
            log_gap / 2,
            -1.0 if slowing < -2 else 1.0 if slowing > 2 else slowing / 2,
            segment.pedal,
            pedal_lifted,
            len(struck) / 4 if len(struck) < 8 else 2.0,
            len(older) / 6 if len(older) < 12 else 2.0,
            (lowest_struck - lowest) / 24,
            (lowest_struck - bass_pitch) / 24,
            1.0 if segment.block else 0.0,
            regularity,
            (struck[-1].pitch - struck[0].pitch) / 24 if struck[-1].onset_s - now_s > AT_ONCE_S else 0.0,
            (parts - 1 if parts < 6 else 5) / 3,
            (top - lowest_struck) / 24,
            (top - top_pitch) / 24,
            classes / 4,
            len(pitches & self._last_pitches) / len(pitches),
        )
        recalled = self._recall.hear(segment, bass_pitch)
        for kind in range(recall.PER_CLASS):
            row[RECALLED + kind : 12 * PER_CLASS : PER_CLASS] = recalled[kind : -recall.OVERALL : recall.PER_CLASS]
        row += recalled[-recall.OVERALL :]
        self._last_s, self._last_log_gap, self._last_pitches = now_s, log_gap, pitches
        return row

    def _mark_sounding(self, row: list[float], segment: Segment, depth_of_0: float) -> tuple[int, int]:
        """Returns the lowest pitch, and the number of pitch classes."""
        now_s, known_s, struck = segment.start_s, segment.known_s, segment.struck
        voices, classes = sorted(segment.older + struck, key=_pitch), 0
        down, pedalled = self._last_down, self._last_pedalled = [], []
        first_of_part: dict[int, int] = {}
        for voice in voices:
            at = _AT[voice.pitch]
            freshness = 1 / (1 + 2 * (now_s - voice.onset_s)) if now_s > voice.onset_s else 1.0
            if not row[at]:
                row[at], row[at + DEPTH], row[at + FRESHNESS] = 1.0, depth_of_0 - voice.pitch / 48, freshness
                classes += 1
            else:
                row[at + DOUBLED] = 0.45 + 0.7 * row[at + DOUBLED]
                if freshness > row[at + FRESHNESS]:
                    row[at + FRESHNESS] = freshness
            if voice.release_s > known_s or voice in struck:
                down.append(voice)
                row[at + DOWN] = 1.0
                if voice.part in first_of_part:
                    row[at + IN_CHORD_PART] = row[first_of_part[voice.part] + IN_CHORD_PART] = 1.0
                else:
                    first_of_part[voice.part] = at
            else:
                pedalled.append(voice)
        row[at + TOP] = row[_AT[voices[0].pitch] + BASS] = row[_AT[down[0].pitch] + DOWN_BASS] = 1.0
        return voices[0].pitch, classes

    def _mark_struck(
        self, row: list[float], falling: Sequence[Voice], depth_of_0: float, usual: float, gap_s: float
    ) -> None:
        fade, low_fade, long_fade = exp(-gap_s / RECENT_S), exp(-gap_s / RECENT_LOW_S), exp(-gap_s / LONG_AGO_S)
        row[RECENT::PER_CLASS] = self._recent = recent = [value * fade for value in self._recent]
        row[RECENT_LOW::PER_CLASS] = self._recent_low = recent_low = [value * low_fade for value in self._recent_low]
        self._long_ago = long_ago = [value * long_fade for value in self._long_ago]
        for voice in falling:
            pitch_class, at, depth = voice.pitch % 12, _AT[voice.pitch], depth_of_0 - voice.pitch / 48
            accent = (voice.velocity - usual) / 40
            row[at + STRUCK] = min(row[at + STRUCK] + 0.25, 1.5) if row[at + STRUCK] else 0.75
            row[at + STRUCK_DEPTH] = depth
            row[at + ACCENT] = -1.0 if accent < -1 else 1.0 if accent > 1 else accent
            recent[pitch_class] = 0.75 + recent[pitch_class] / 2
            if depth > recent_low[pitch_class]:
                recent_low[pitch_class] = depth
            long_ago[pitch_class] += 1.0
        row[at + STRUCK_BASS] = 1.0
        scale = 4 / (sum(long_ago) + 8)
        row[LONG_AGO::PER_CLASS] = [value * scale for value in long_ago]

    def _mark_parts(self, row: list[float], struck: tuple[Voice, ...], now_s: float) -> tuple[int, set[int]]:
        """Returns how many parts are playing, and the struck pitches."""
        parts, struck_s, all_pitches = self._parts, self._struck_s, set()
        by_part: dict[int, list[int]] = {}
        for voice in struck:
            by_part.setdefault(voice.part, []).append(voice.pitch)
            all_pitches.add(voice.pitch)
        for number, pitches in by_part.items():
            mean = sum(pitches) / len(pitches)
            part = parts.get(number) or parts.setdefault(number, _Part(mean))
            part.height += (mean - part.height) * 0.2
            part.last_s = now_s
        heights = [part.height for part in parts.values() if now_s - part.last_s < PART_RESTS_S]
        heights.sort()
        for number, pitches in by_part.items():
            part, company = parts[number], (len(pitches) - 1) / 2 if len(pitches) < 3 else 1.0
            height, last = (part.height >= heights[-1]) - (part.height <= heights[0]), part.last_pitches
            for pitch in pitches:
                at = _AT[pitch]
                if company > row[at + IN_STRUCK_CHORD]:
                    row[at + IN_STRUCK_CHORD] = company
                if pitch not in last and not _NEIGHBOURS[pitch].isdisjoint(last):
                    row[at + BY_STEP] = 1.0
                if (repeated := exp((struck_s[pitch] - now_s) / REPEATED_S)) > row[at + REPEATED]:
                    row[at + REPEATED] = repeated
                if height and row[at + PART_HEIGHT] >= 0:
                    row[at + PART_HEIGHT] = height
            part.last_pitches = pitches
        for pitch in all_pitches:
            struck_s[pitch] = now_s
        return len(heights), all_pitches
