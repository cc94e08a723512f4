"""A chart and its parts. Places in a bar are in beats from its bar line, so the first beat is 0."""

from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise
from typing import Literal, NamedTuple

from chordd.symbolic.chart.options import ChartOptions
from chordd.symbolic.chart.timeline import Timeline
from chordd.symbolic.midi.events import Note
from chordd.symbolic.reading import ChordChange, Reading
from chordd.symbolic.rhythm.grid import Bar, Grid, Meter
from chordd.symbolic.theory.chord import Chord
from chordd.symbolic.theory.key import Key
from chordd.symbolic.theory.names import Notation, chord_name
from chordd.symbolic.words.words import NO_WORDS, Words

BARS_PER_LINE = 4


class Stretch(NamedTuple):
    """A part of a bar with one chord, or with none."""

    beat: Fraction
    end_beat: Fraction
    chord: Chord | None
    name: str
    new: bool  # a symbol stands here; otherwise the chord is held over, or the music has not begun or is over
    confidence: float = 1.0
    mended: bool = False  # by the user


class Syllable(NamedTuple):
    text: str
    place: Literal["single", "begin", "middle", "end"]  # in its word


class MelodyNote(NamedTuple):
    beat: Fraction
    end_beat: Fraction
    pitch: int
    tied_in: bool = False  # it began in the bar before
    tied_over: bool = False  # it goes on in the next bar
    syllable: Syllable | None = None  # only as a writer lays the words under the tune


@dataclass(frozen=True)
class ChartBar:
    number: int
    meter: Meter
    key: Key | None
    stretches: tuple[Stretch, ...]  # they fill the bar; those of a pickup begin after beat 0
    section: str = ""  # the name of the section that opens here
    tempo_bpm: float | None = None  # set in the first bar, and where the tempo changes for good
    melody: tuple[MelodyNote, ...] = ()
    sounding_key: Key | None = None  # set in the part of a player who reads in another
    role: str = ""  # what the section that opens here is in the song: Verse, Chorus
    note: str = ""  # the user's: "stop", "sax solo"

    @property
    def symbols(self) -> tuple[Stretch, ...]:
        return tuple(stretch for stretch in self.stretches if stretch.new)

    @property
    def held(self) -> str:
        """The name of the chord that is held over the bar line, if one is."""
        first = self.stretches[0]
        return first.name if first.chord and not first.new else ""

    @property
    def first_beat(self) -> Fraction:
        return self.stretches[0].beat

    @property
    def pickup(self) -> bool:
        return self.first_beat > 0

    def chord_at(self, beat: Fraction) -> Chord | None:
        return next((stretch.chord for stretch in self.stretches if stretch.beat <= beat < stretch.end_beat), None)

    def transposed(self, semitones: int, notation: Notation) -> "ChartBar":
        key = self.key and self.key.transposed(semitones)
        stretches = []
        for stretch in self.stretches:
            chord = stretch.chord and stretch.chord.transposed(semitones)
            stretches.append(stretch._replace(chord=chord, name=chord_name(chord, key, notation)))
        melody = tuple(note._replace(pitch=note.pitch + semitones) for note in self.melody)
        return replace(self, key=key, stretches=tuple(stretches), melody=melody)


@dataclass(frozen=True)
class Chart:
    """`grid` has the times of `bars`, one for one and with no gaps: the take's own, or with a clock the DAW's."""

    title: str  # one line, with no control characters
    bars: tuple[ChartBar, ...]
    grid: Grid
    options: ChartOptions
    notes: tuple[Note, ...] = ()  # the performance, if it was asked for
    remark: str = ""  # how the written chords differ from the sound: "Capo 2"
    played: tuple[Bar | None, ...] = ()  # each bar in the take's own time; None for a DAW's bar that was never reached
    words: Words = NO_WORDS  # timed in the take, like `played`; they also name the artist
    parts: tuple[tuple[int, str], ...] = ()  # of a draft: the take's
    own_keys: bool = False  # of a draft: its bars have the signatures of a score, and the shortest change stays

    @property
    def key(self) -> Key | None:
        """The opening key."""
        return self.bars[0].key

    @property
    def tempo_bpm(self) -> float:
        """The opening tempo."""
        return self.bars[0].tempo_bpm or self.grid.tempo_bpm

    @property
    def provenance(self) -> str:
        return f"Bars from {self.grid.description}"

    def reading(self) -> Reading:
        """The chords of the chart, in seconds."""
        timeline = Timeline(self.grid.bars)
        changes = [
            ChordChange(max(timeline.time_s(start + stretch.beat), 0.0), stretch.chord, bar.key, stretch.confidence)
            for bar, start in zip(self.bars, timeline.bar_lines, strict=False)
            for stretch in bar.stretches
        ]
        return Reading.from_changes(changes, self.grid.bars[-1].end_s)

    def take_time_s(self, index: int, beat: float | Fraction = 0) -> float | None:
        """When a beat of the bar with this index was played."""
        played = self.played[index]
        return Timeline([played]).time_s(beat) if played else None

    def passes(self, index: int) -> list[int]:
        """The indexes of the same bar in the other sections of the same name."""
        starts = [at for at, bar in enumerate(self.bars) if bar.section]
        own = max((start for start in starts if start <= index), default=None)
        if own is None:
            return []
        return [
            start + index - own
            for start, end in pairwise([*starts, len(self.bars)])
            if start != own and self.bars[start].section == self.bars[own].section and index - own < end - start
        ]

    @property
    def has_upbeat(self) -> bool:
        """Whether the first bar only leads in: a pickup, or a bar that opens with a rest before a section."""
        first, *others = self.bars[:2]
        return any(first.pickup or (second.section and not first.stretches[0].chord) for second in others)

    def transposed(self, semitones: int) -> "Chart":
        if not semitones:
            return self
        bars = tuple(bar.transposed(semitones, self.options.naming.notation) for bar in self.bars)
        notes = tuple(note if note.drum else note._replace(pitch=note.pitch + semitones) for note in self.notes)
        return replace(self, bars=bars, notes=notes)

    def as_read(self) -> "Chart":
        """The part of a player with a capo or a transposing instrument."""
        capo, instrument = self.options.capo, self.options.instrument
        if not capo and instrument == "C":
            return self
        remark = f"Capo {capo}" if capo else f"For instruments in {instrument}"
        if self.key:
            remark += f", sounds in {self.key}"
        keyed = replace(self, bars=tuple(replace(bar, sounding_key=bar.key) for bar in self.bars))
        return replace(keyed.transposed(self.options.written_above_sound), remark=remark)
