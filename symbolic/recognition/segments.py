"""Homorhythmic segments: a new one begins wherever a note starts or stops. Times in seconds.

The segmenter knows no clock. It is told the time with each message, and says when it next needs to be woken.
"""

from collections.abc import Callable, Iterable
from enum import Enum, auto
from itertools import filterfalse
from math import inf
from typing import NamedTuple

from chordd.symbolic.midi import bends
from chordd.symbolic.midi.keyboard import Keyboard, Voice
from chordd.symbolic.recognition.blocks import Blocks
from chordd.symbolic.recognition.gesture import AT_ONCE_S, MOST_NOTES, TOGETHER_S, closing_time

TAP_S = 0.08  # a key that is down no longer than this may be a keyswitch
SILENCE_S = 2.0  # a shorter rest belongs to the chord before it

_RELEASE_WAIT_S = 0.06  # fingers leave a chord about this far apart
_HELD_S = 1.2  # a note held this long is not passing
_HELD_AMONG_BLOCKS_S = 0.35
_HELD_BLOCK_S = 0.6
_LEGATO_S = 0.15  # a chord may linger this long into the next
_EXACT_CHORDS_FOR_SEQUENCED = 2


class Cause(Enum):
    STRUCK = auto()
    RELEASED = auto()  # some notes stopped and others go on
    HELD = auto()  # nothing has moved for a while
    SILENT = auto()


_STRUCK, _RELEASED, _HELD, _SILENT = Cause  # Python is slow to find a member through its class


class Segment(NamedTuple):
    cause: Cause
    start_s: float
    known_s: float  # when this could be told: the start and the wait for further notes
    struck: tuple[Voice, ...]
    older: tuple[Voice, ...]  # the other notes that sound
    pedal: bool
    block: tuple[int, ...]  # the pitches, if they are a block chord; when held, only for one amid other playing
    plain: tuple[int, ...]  # the pitches, if the player means just them: a block among blocks, or keys long held
    chordal: bool  # there has been nothing but block chords of late

    @property
    def classes(self) -> frozenset[int]:
        """The pitch classes that sound."""
        return frozenset([voice.pitch % 12 for voice in self.struck + self.older])


class Segmenter:
    def __init__(
        self,
        channels: Iterable[int] | None = None,
        on_strike: Callable[[Voice], None] | None = None,
        stray_drums: Iterable[int] = (),
    ) -> None:
        self.keyboard = Keyboard(channels, on_strike, stray_drums)
        self._due_s = inf  # of what is pending
        self._told_s = 0.0  # no later segment may start before this
        self._struck: list[Voice] = []
        self._pending = _SILENT
        self._changed_s = 0.0
        self._blocks = Blocks()
        self._last: Segment | None = None  # the last gesture
        self._released_s = -inf
        self._bent = False  # the pending gesture was made by a bend
        self._exact_chords = _EXACT_CHORDS_FOR_SEQUENCED

    @property
    def deadline_s(self) -> float:
        return min(self._due_s, self.keyboard.bends.deadline_s)

    def feed(self, time_s: float, data: bytes) -> list[Segment]:
        """Follow one message; returns the segments that were complete before it."""
        keyboard, sounding = self.keyboard, self.keyboard.sounding
        segments = self.advance(time_s) if time_s > self._due_s or time_s > keyboard.bends.deadline_s else []
        count, kits = len(sounding), len(keyboard.stray_drums)
        if voice := keyboard.feed(time_s, data):
            if self._struck and not self._joins(voice):
                segments.append(self._close_gesture(time_s, but=voice))
            self._strike(voice)
        elif len(sounding) != count or len(keyboard.stray_drums) != kits:
            if len(keyboard.stray_drums) != kits:  # what is left may be plain chords
                self._blocks.start_afresh()
                self._struck, self._pending = [], _HELD
                self._last = self._last and self._last._replace(struck=())
            self._changed_s = self._released_s = time_s
            if self._pending is not _STRUCK and not sounding:
                self._pending, self._due_s = _SILENT, time_s + SILENCE_S
            elif self._pending is not _STRUCK and self._pending is not _RELEASED:
                self._pending, self._due_s = _RELEASED, time_s + _RELEASE_WAIT_S
        return segments

    def advance(self, time_s: float) -> list[Segment]:
        """The segments that are complete by this time."""
        segments = []
        while True:
            bend_s, due_s = self.keyboard.bends.deadline_s, self._due_s
            if bend_s <= due_s and bend_s <= time_s and bend_s < inf:
                self._bend(bend_s)
            elif due_s <= time_s and due_s < inf:
                segments.append(self._close_gesture(due_s) if self._struck else self._close_wait())
            else:
                return segments

    def finish(self, end_s: float) -> list[Segment]:
        """The last segments of a take, ending in silence."""
        segments = self.advance(max(end_s, self._due_s) if self._struck else end_s)
        return [*segments, self.silence(end_s)]

    def silence(self, time_s: float) -> Segment:
        """Drop everything that sounds, at once."""
        if self.keyboard.sounding:
            self._changed_s = time_s
        self.keyboard.silence(time_s)
        self._struck = []
        self._pending, self._due_s = _SILENT, time_s
        return self._close_wait()

    @property
    def _held_s(self) -> float:
        return _HELD_AMONG_BLOCKS_S if self._blocks.chordal else _HELD_S

    def _joins(self, voice: Voice) -> bool:
        if len(self._struck) >= MOST_NOTES:
            return False
        return voice.onset_s - self._struck[0].onset_s <= TOGETHER_S or all(each.down for each in self._struck)

    def _strike(self, voice: Voice) -> None:
        if not self._struck and self._blocks.continues(voice):
            self._exact_chords = 0  # the last gesture was closed too soon
        self._struck.append(voice)
        first_s = self._struck[0].onset_s
        sequenced = self._exact_chords >= _EXACT_CHORDS_FOR_SEQUENCED
        expect_chord = self._blocks.chordal and self._classes_held_before(first_s) < 2
        closing_s = closing_time(self._struck, sequenced=sequenced, expect_chord=expect_chord)
        if (arrival := self.keyboard.bends.moving.get(voice.channel)) and arrival.semitones and len(self._struck) >= 3:
            closing_s = max(closing_s, arrival.time_s + bends.HELD_S)  # a scoop and a held bend begin alike
        self._pending, self._due_s = _STRUCK, closing_s

    def _bend(self, now_s: float) -> None:
        """Notes that a held bend has moved count as struck anew."""
        if bent := self.keyboard.settle(now_s, self._struck[0].onset_s if self._struck else self._told_s):
            self._pending, self._due_s = _STRUCK, max(now_s + TOGETHER_S, self._due_s if self._struck else 0.0)
            self._struck, self._bent = sorted([*self._struck, *bent], key=lambda voice: voice.onset_s), True

    def _classes_held_before(self, time_s: float) -> int:
        return len({v.pitch % 12 for v in self.keyboard.sounding.values() if v.down and v.onset_s < time_s})

    def _close_gesture(self, known_s: float, but: Voice | None = None) -> Segment:
        struck, self._struck, blocks, sounding = tuple(self._struck), [], self._blocks, self.keyboard.sounding
        older = tuple(filterfalse({*struck, but}.__contains__, sounding.values()))
        start_s, self._told_s = struck[0].onset_s, known_s
        if len(struck) >= 3:
            self._exact_chords = self._exact_chords + 1 if struck[-1].onset_s - start_s <= AT_ONCE_S else 0
        whole, self._bent = self._bent and blocks.plain, False  # as on a pedal steel, where the other strings ring on
        block = blocks.hear(struck + older, ()) if whole else blocks.hear(struck, older)
        if sounding:
            held_s = start_s + (_HELD_BLOCK_S if block and not older else self._held_s)
            self._changed_s, self._pending, self._due_s = start_s, _HELD, max(known_s, held_s)
        else:
            self._pending, self._due_s = _SILENT, self._changed_s + SILENCE_S
        pedal, plain = bool(self.keyboard.sustained), block if blocks.plain else ()
        self._last = Segment(_STRUCK, start_s, known_s, struck, older, pedal, block, plain, blocks.chordal)
        return self._last

    def _close_wait(self) -> Segment:
        cause, known_s, older = self._pending, self._due_s, tuple(self.keyboard.sounding.values())
        self._told_s = max(self._told_s, self._changed_s)
        plain = self._held_chord([voice for voice in older if voice.down]) if cause is _HELD else ()
        block = self._last.block if plain and self._last and not self._blocks.plain else ()
        self._pending, self._due_s = (_HELD, self._changed_s + self._held_s) if cause is _RELEASED else (_SILENT, inf)
        if cause is _SILENT:
            self._blocks.start_afresh()
        pedal = bool(self.keyboard.sustained)
        return Segment(cause, self._changed_s, known_s, (), older, pedal, block, plain, self._blocks.chordal)

    def _held_chord(self, down: list[Voice]) -> tuple[int, ...]:
        """The pitches of keys that have stayed down, if they are a chord and not what a figure or a tune has left."""
        pitches = tuple(voice.pitch for voice in down)
        if len({pitch % 12 for pitch in pitches}) < 3 or not self._last or self._blocks.in_figure:
            return ()
        if self._blocks.plain:  # a bass that stops short is still the bass
            struck = (voice for voice in self._last.struck if voice.release_s - voice.onset_s > TAP_S)
            return pitches if min(pitches) <= min((voice.pitch for voice in struck), default=127) else ()
        only_added = self._released_s <= min(voice.onset_s for voice in down) + _LEGATO_S
        return pitches if only_added and len({voice.part for voice in down}) == 1 else ()
