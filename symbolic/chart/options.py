"""What a user can ask of a chart."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from chordd.symbolic.clock_time import parse_clock_time
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.rhythm.grid import Meter
from chordd.symbolic.theory.chord import Chord
from chordd.symbolic.theory.key import Key
from chordd.symbolic.theory.names import Naming

Instrument = Literal["C", "Bb", "Eb"]
Fretted = Literal["guitar", "ukulele"]

WRITTEN_ABOVE_SOUND: dict[Instrument, int] = {"C": 0, "Bb": 2, "Eb": 9}  # semitones
WIDEST_TRANSPOSITION = 24
HIGHEST_CAPO = 12


class Place(NamedTuple):
    """A bar number or a time of the take."""

    value: float
    unit: Literal["bar", "seconds"] = "bar"

    @classmethod
    def parse(cls, text: str) -> "Place":
        """Read `17` as a bar, and `90s`, `1:30` or `1:02:30.5` as a time."""
        text = text.strip()
        if re.fullmatch(r"[0-9]{1,6}", text):
            return cls(int(text))
        with suppress(ChorddError):
            return cls(parse_clock_time(text), "seconds")
        raise ChorddError(f"{text!r} is not a bar or a time: write a bar as 17, and a time as 90s or 1:30")


class ChordFix(NamedTuple):
    """The chord, at sounding pitch, between two times of the take."""

    start_s: float
    end_s: float
    chord: Chord | None


class SectionFix(NamedTuple):
    """A section starts at the bar line nearest to this time of the take; with no name, none does."""

    time_s: float
    name: str
    role: str = ""


class NoteFix(NamedTuple):
    """A word to the players, over the bar that begins nearest to this time of the take."""

    time_s: float
    text: str


@dataclass(frozen=True)
class Corrections:
    """In the order in which they were made: the later one wins."""

    chords: tuple[ChordFix, ...] = ()
    sections: tuple[SectionFix, ...] = ()
    notes: tuple[NoteFix, ...] = ()


@dataclass(frozen=True, kw_only=True)
class ChartOptions:
    title: str | None = None
    naming: Naming = field(default_factory=Naming)
    key: Key | None = None  # of the performance, before any transposition
    transpose: int = 0  # semitones; it moves the sound, where a capo or an instrument moves only what is read
    capo: int = 0
    instrument: Instrument = "C"
    start: Place | None = None
    stop: Place | None = None  # the bar that it names or falls in is the last one
    tempo_bpm: float | None = None
    meter: Meter | None = None
    shift_beats: float = 0  # whole or half
    pass_number: int | None = None
    melody: Literal["top"] | int | None = None  # the top line, or a MIDI channel
    with_notes: bool = False
    midi_type: Literal[0, 1] | None = None
    repeats: bool | None = None  # whether to fold; None leaves it to the format
    diagrams: Fretted | None = None
    words: bool = False  # the singer's sheet, in place of the bars
    corrections: Corrections = Corrections()
    insisted: frozenset[str] = frozenset()  # choices that win over a song's own even where they are the defaults

    @property
    def written_above_sound(self) -> int:
        """In semitones."""
        return WRITTEN_ABOVE_SOUND[self.instrument] - self.capo

    def __post_init__(self) -> None:
        if abs(self.transpose) > WIDEST_TRANSPOSITION:
            raise ChorddError(f"cannot transpose by {self.transpose}: give up to {WIDEST_TRANSPOSITION} semitones")
        if not 0 <= self.capo <= HIGHEST_CAPO:
            raise ChorddError(f"there is no capo at fret {self.capo}: give a fret from 0 to {HIGHEST_CAPO}")
        if self.capo and self.instrument != "C":
            raise ChorddError(f"an instrument in {self.instrument} has no capo: export the two parts one by one")
        if self.diagrams and self.instrument != "C":
            raise ChorddError(f"a {self.diagrams} is not in {self.instrument}: export the two parts one by one")
