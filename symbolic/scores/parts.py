"""The bars of one part, at sounding pitch. Places and lengths are in quarter notes, from the bar line."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.etree.ElementTree import Element

from chordd.symbolic.errors import ChorddError
from chordd.symbolic.rhythm.grid import Meter
from chordd.symbolic.scores.keys import Signature, read_signature
from chordd.symbolic.scores.musicxml import impossible, number_in, text_in
from chordd.symbolic.scores.signs import Signs, read_barline, read_direction
from chordd.symbolic.scores.symbols import UnknownSymbolError, symbol_chord
from chordd.symbolic.theory.chord import Chord
from chordd.symbolic.theory.key import Key
from chordd.symbolic.theory.pitch import spell_from

_SEMITONES = {"C": 0, "D": 2, "E": 4, "F": 5, "G": 7, "A": 9, "B": 11}
_RHYTHM_HEADS = ("slash", "x", "diamond")  # they show when to play, and not what
_QUARTERS = {"breve": 8.0, "whole": 4.0, "half": 2.0, "quarter": 1.0, "eighth": 0.5, "16th": 0.25}
_LONGEST_NOTE_QUARTERS = 1024
_MOST_BEATS = 255
_SLOWEST_BPM, _FASTEST_BPM = 1, 2000  # in quarter notes
_LONGEST_SIMILE_BARS = 8


class WrittenNote(NamedTuple):
    start: float
    end: float
    pitch: int
    staff: str
    tied_in: bool


class Lyric(NamedTuple):
    start: float
    end: float
    element: Element


@dataclass(slots=True)
class Measure:
    number: str
    meter: Meter | None = None  # the one in force
    length: float = 0.0  # of what is written in it, which a rest for the whole bar does not tell
    transposing: bool = False
    signature: Signature | None = None  # the one in force at its end
    held: Chord | None = None  # the last symbol before it
    mark: str = ""
    notes: list[WrittenNote] = field(default_factory=list)
    symbols: dict[float, Chord | None] = field(default_factory=dict)
    tempos: dict[float, float] = field(default_factory=dict)  # quarter notes a minute
    lyrics: list[Lyric] = field(default_factory=list)


class PartReader:
    """Is given the bars in turn. It adds to `signs`, which has one more than there are bars."""

    def __init__(self, signs: list[Signs]) -> None:
        self.measures: list[Measure] = []
        self.unknown_symbols: list[str] = []
        self._signs = signs
        self._divisions = 1.0
        self._meter: Meter | None = None
        self._signature: Signature | None = None  # as written
        self._semitones = self._fifths = 0  # from what is written to what sounds
        self._drum_staves: set[str] = set()
        self._similes: dict[str, int] = {}  # by staff, or "" for all: how many bars back the signs point
        self._chord: Chord | None = None
        self._at = self._struck_at = 0.0

    def read(self, element: Element) -> None:
        measure = Measure(element.get("number", "").strip(), held=self._chord)
        own, following = self._signs[len(self.measures) : len(self.measures) + 2]
        self._at = self._struck_at = 0.0
        directions, harmonies = [], []
        for child in element:
            if child.tag == "note":
                self._note(child, measure, implicit=element.get("implicit") == "yes")
            elif child.tag in ("backup", "forward"):
                self._at = max(self._at + self._duration(child) * (1 if child.tag == "forward" else -1), 0.0)
                measure.length = max(measure.length, self._at)
            elif child.tag == "attributes":
                self._attributes(child)
            elif child.tag == "barline":
                read_barline(child, own, following)
            elif child.tag in ("direction", "sound"):
                directions.append((self._at, child))
            elif child.tag == "harmony" and child.get("type") != "alternate":
                harmonies.append((max(self._at + number_in(child, "offset") / self._divisions, 0.0), child))
        measure.meter, measure.transposing = self._meter, bool(self._fifths)
        measure.signature = self._signature and self._signature.moved(self._fifths)
        for at, direction in directions:
            read_direction(direction, own, following, at_end=0 < measure.length <= at)
            measure.mark = measure.mark or text_in(direction, "direction-type/rehearsal")
            if bpm := _tempo(direction):
                measure.tempos[at] = bpm
        self._symbols(harmonies, measure)
        self._repeat_earlier_bar(measure)
        self._chord = measure.symbols[max(measure.symbols)] if measure.symbols else self._chord
        self.measures.append(measure)

    def _duration(self, element: Element) -> float:
        quarters = max(number_in(element, "duration"), 0.0) / self._divisions
        if quarters > _LONGEST_NOTE_QUARTERS:
            raise ChorddError(f"a note or rest is over {_LONGEST_NOTE_QUARTERS} beats long")
        return quarters

    def _note(self, note: Element, measure: Measure, *, implicit: bool) -> None:
        if note.find("grace") is not None:
            return
        length = self._duration(note)
        if note.find("chord") is None:
            self._struck_at, self._at = self._at, self._at + length
        start, end = self._struck_at, self._struck_at + length
        if implicit or (rest := note.find("rest")) is None or rest.get("measure") != "yes":
            measure.length = max(measure.length, self._at)
        measure.lyrics += (Lyric(start, end, each) for each in note.findall("lyric"))
        staff = text_in(note, "staff") or "1"
        silent = note.find("cue") is not None or text_in(note, "notehead") in _RHYTHM_HEADS
        if (pitch := note.find("pitch")) is None or silent or not length or staff in self._drum_staves:
            return
        if (step := text_in(pitch, "step").upper()) not in _SEMITONES:
            raise impossible("step", step)
        key = round(12 * (number_in(pitch, "octave", 4) + 1) + _SEMITONES[step] + number_in(pitch, "alter"))
        if 0 <= key + self._semitones < 128:
            tied_in = any(tie.get("type") in ("stop", "continue") for tie in (*note.iter("tie"), *note.iter("tied")))
            measure.notes.append(WrittenNote(start, end, key + self._semitones, staff, tied_in))

    def _attributes(self, attributes: Element) -> None:
        self._divisions = number_in(attributes, "divisions", self._divisions)
        if self._divisions < 1 / _LONGEST_NOTE_QUARTERS:
            raise impossible("divisions", text_in(attributes, "divisions"))
        if (time := attributes.find("time")) is not None:
            self._meter = _meter(time)
        if (key := attributes.find("key")) is not None:
            self._signature = read_signature(key)
        if (transpose := attributes.find("transpose")) is not None:
            semitones, steps = (round(number_in(transpose, name)) for name in ("chromatic", "diatonic"))
            fifths = 7 * semitones - 12 * steps
            self._fifths = fifths if abs(fifths) <= 12 and (steps or abs(semitones) < 2) else spell_from(-6, semitones)
            self._semitones = semitones + 12 * round(number_in(transpose, "octave-change"))
        for clef in attributes.findall("clef"):
            drums = text_in(clef, "sign") == "percussion"
            (self._drum_staves.add if drums else self._drum_staves.discard)(clef.get("number", "1"))
        for style in attributes.findall("measure-style"):
            if (simile := style.find("measure-repeat")) is None:
                continue
            if simile.get("type") == "start":
                self._similes[style.get("number", "")] = round(number_in(simile, ".", 1))
            else:
                self._similes = {
                    staff: bars for staff, bars in self._similes.items() if style.get("number", staff) != staff != ""
                }

    def _symbols(self, harmonies: list[tuple[float, Element]], measure: Measure) -> None:
        """Of several in one place the first is the chord, with letters before numerals."""
        key = self._signature.keys[0] if self._signature else Key(0)
        for at, harmony in sorted(harmonies, key=lambda each: (each[0], each[1].find("root") is None)):
            try:
                measure.symbols.setdefault(round(at, 6), symbol_chord(harmony, key, self._fifths))
            except UnknownSymbolError:
                self.unknown_symbols.append(measure.number)

    def _repeat_earlier_bar(self, measure: Measure) -> None:
        """Under a bar-repeat sign, some programs write the music out again and others leave rests."""
        for staff, bars in self._similes.items():
            if 0 < bars <= min(len(self.measures), _LONGEST_SIMILE_BARS):
                earlier, filled = self.measures[-bars], {note.staff for note in measure.notes}
                measure.notes += (
                    each for each in earlier.notes if staff in ("", each.staff) and each.staff not in filled
                )
                measure.length = measure.length or earlier.length
                if not measure.symbols:
                    measure.symbols = ({0.0: earlier.held} if earlier.held else {}) | earlier.symbols


def _meter(time: Element) -> Meter | None:
    """Metres such as 3+2/8 and 3/4+3/8 are added up. None is free time."""
    pairs = []
    for beats, unit in zip(time.findall("beats"), time.findall("beat-type"), strict=False):
        counts = [count.strip() for count in (beats.text or "").split("+")]
        if (
            not all(count.isdecimal() and len(count) <= 3 for count in counts)
            or not 0 < sum(map(int, counts)) <= _MOST_BEATS
        ):
            raise impossible("beats", beats.text)
        if not 1 <= (value := round(number_in(unit, "."))) <= _MOST_BEATS:
            raise impossible("beat-type", unit.text)
        pairs.append((sum(map(int, counts)), value))
    if not pairs:
        return None
    shortest = max(value for _, value in pairs)
    return Meter(sum(count * shortest // value for count, value in pairs), shortest)


def _tempo(direction: Element) -> float | None:
    """What is to be played, or else what is printed, such as "c. 60" or "60-66"."""
    texts = [(sound.get("tempo", ""), 1.0) for sound in direction.iter("sound")]
    for mark in direction.iter("metronome"):
        beat = _QUARTERS.get(text_in(mark, "beat-unit"), 0.0) * (2 - 0.5 ** len(mark.findall("beat-unit-dot")))
        texts.append((text_in(mark, "per-minute"), beat))
    for text, quarters in texts:
        found = re.search(r"[0-9]+([.,][0-9]+)?", text)
        if found and _SLOWEST_BPM <= (bpm := float(found[0].replace(",", ".")) * quarters) <= _FASTEST_BPM:
            return bpm
    return None
