"""Where the bars and beats of a take lie. Times in seconds.

A beat is what a musician counts: a quarter note in 4/4, a dotted quarter in 6/8. A tempo counts those beats per minute.
"""

import re
from dataclasses import dataclass
from math import ceil, floor
from statistics import median
from typing import Literal

from chordd.symbolic import limits
from chordd.symbolic.errors import ChorddError

Source = Literal["plugin", "transport", "clock", "click", "file", "tempo", "playing"]

SOURCE_DESCRIPTIONS: dict[Source, str] = {
    "plugin": "the DAW's position at the plug-in",
    "transport": "the DAW's JACK transport",
    "clock": "the DAW's MIDI clock",
    "click": "the click",
    "file": "the file's tempo map",
    "tempo": "the playing, near the given tempo",
    "playing": "the playing",
}

SLOWEST_BPM = 20.0
FASTEST_BPM = 400.0
MOST_NOTES_PER_BAR = 32
NOTE_VALUES = (1, 2, 4, 8, 16, 32)


@dataclass(frozen=True)
class Meter:
    numerator: int = 4
    denominator: int = 4

    @classmethod
    def parse(cls, text: str) -> "Meter":
        """The metre in a text such as `6/8`."""
        found = re.fullmatch(r"\s*([0-9]{1,2})\s*/\s*([0-9]{1,2})\s*", text)
        if not found or not 1 <= int(found[1]) <= MOST_NOTES_PER_BAR or int(found[2]) not in NOTE_VALUES:
            raise ChorddError(f"{text!r} is not a metre: write it as in 4/4, 3/4 or 6/8")
        return cls(int(found[1]), int(found[2]))

    def __str__(self) -> str:
        return f"{self.numerator}/{self.denominator}"

    @property
    def compound(self) -> bool:
        """Whether a beat divides in three, as in 6/8, 9/8 and 12/8."""
        return self.denominator >= 8 and self.numerator > 3 and self.numerator % 3 == 0

    @property
    def beats(self) -> int:
        """Beats in a bar."""
        return self.numerator // 3 if self.compound else self.numerator

    @property
    def bar_quarters(self) -> float:
        """The length of a bar in quarter notes."""
        return 4 * self.numerator / self.denominator

    @property
    def beat_quarters(self) -> float:
        """The length of a beat in quarter notes."""
        return self.bar_quarters / self.beats


@dataclass(frozen=True)
class Bar:
    """A whole bar, with one time for each beat of its metre. The bar of a pickup may begin before time 0."""

    number: int
    meter: Meter
    beats_s: tuple[float, ...]
    end_s: float
    pause: bool = False  # it stands for a long time in which nothing was struck, and so has no tempo to speak of
    rolled_s: tuple[tuple[float, float], ...] = ()  # from a DAW: from when to when it played this bar, between stops

    @property
    def start_s(self) -> float:
        return self.beats_s[0]

    @property
    def tempo_bpm(self) -> float:
        return 60 * len(self.beats_s) / (self.end_s - self.start_s)


@dataclass(frozen=True)
class Grid:
    """At least one bar, in the order of their numbers.

    From a DAW, bars carry its numbers and the times of the pass that won them, so numbers may be missing and
    times may jump. From any other source, bars count from 1, follow without gaps and cover the music.
    """

    bars: tuple[Bar, ...]
    source: Source
    notices: tuple[str, ...] = ()  # what the user should know of these bars, and what to do about it
    parted_at: int | None = None  # the first bar that comes from the playing, because the notes left the DAW's beats

    @property
    def from_daw(self) -> bool:
        return self.source in ("plugin", "transport", "clock")

    @property
    def description(self) -> str:
        """The source in words that complete "Bars from ..."."""
        if self.parted_at is None:
            return SOURCE_DESCRIPTIONS[self.source]
        if self.parted_at <= self.bars[0].number:
            return f"the playing, numbered by {SOURCE_DESCRIPTIONS[self.source]}"
        return f"{SOURCE_DESCRIPTIONS[self.source]}, and the playing from bar {self.parted_at}"

    @property
    def tempo_bpm(self) -> float:
        """The tempo of the typical bar."""
        return median([bar.tempo_bpm for bar in self.bars if not bar.pause] or [self.bars[0].tempo_bpm])

    def beats(self, end_s: float) -> list[tuple[float, int]]:
        """Each beat from time 0 up to `end_s`, in time order: its time, and its place in the bar from 1."""
        places = ((time_s, place) for bar in self.bars for place, time_s in enumerate(bar.beats_s, 1))
        return sorted((max(time_s, 0.0), place) for time_s, place in places if -1e-6 < time_s < end_s - 1e-6)


def parse_tempo(text: str) -> float:
    """The beats per minute in a text such as `92.5`, `92,5` or `120 bpm`."""
    number = text.strip().lower().removesuffix("bpm")
    if re.fullmatch(r"[0-9]+,[0-9]{3}\s*", number):
        raise ChorddError(f"the comma in {text!r} may mark thousands or decimals: write the tempo as in 92.5")
    try:
        tempo_bpm = float(number.replace(",", "."))
    except ValueError:
        raise ChorddError(f"{text!r} is not a tempo: give beats per minute, as in 120") from None
    return checked_tempo(tempo_bpm)


def checked_tempo(tempo_bpm: float) -> float:
    if not SLOWEST_BPM <= tempo_bpm <= FASTEST_BPM:
        raise ChorddError(f"a tempo of {tempo_bpm:g} is out of range: give {SLOWEST_BPM:g} to {FASTEST_BPM:g}")
    return tempo_bpm


def check_size(bars: float, beats: float) -> None:
    if bars > limits.BARS or beats > limits.BEATS:
        raise ChorddError(
            f"this music is longer than the {limits.BARS:,} bars or {limits.BEATS:,} beats that a chart can hold: "
            "cut it into parts in a DAW, or give a slower --tempo or a longer --meter"
        )


def steady_bars(downbeat_s: float, beat_s: float, meter: Meter, start_s: float, end_s: float) -> tuple[Bar, ...]:
    """Even bars that cover `start_s` to `end_s`, in step with any one downbeat."""
    bar_s = beat_s * meter.beats
    first = floor((start_s - downbeat_s) / bar_s + 1e-6)
    last = max(ceil((end_s - downbeat_s) / bar_s - 1e-6), first + 1)
    bars = []
    for number, index in enumerate(range(first, last), 1):
        *beats_s, next_s = (downbeat_s + (index * meter.beats + beat) * beat_s for beat in range(meter.beats + 1))
        bars.append(Bar(number, meter, tuple(beats_s), next_s))
    return tuple(bars)
