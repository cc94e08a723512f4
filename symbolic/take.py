"""One performance, from a file or a session, with everything that a chart is made from. Times in seconds."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chordd.symbolic.mel import Mel
from chordd.symbolic.midi.events import MidiEvent, Note, SongPosition
from chordd.symbolic.midi.tempo_map import TempoMap
from chordd.symbolic.reading import Reading
from chordd.symbolic.theory.key import Key
from chordd.symbolic.words.words import NO_WORDS, Words


class Accents(NamedTuple):
    """How strongly the sound begins anew, per frame and frequency band. Frame `n` stands at `n / rate_hz`."""

    strength: NDArray[np.uint8]  # shape (frames, bands)
    rate_hz: float
    mel: Mel | None = None  # the same frames; a session from store 1 or 2 has none


class Click(NamedTuple):
    """The metronome that ran during the take."""

    downbeat_s: float  # any one of its downbeats
    tempo_bpm: float
    meter: str  # as in "3/4"


class Mark(NamedTuple):
    """A rehearsal mark or a marker: the section of this name begins here."""

    time_s: float
    text: str


@dataclass(frozen=True)
class Take:
    reading: Reading
    title: str = ""
    notes: tuple[Note, ...] = ()  # from MIDI
    accents: Accents | None = None  # from audio
    tempo_map: TempoMap | None = None  # from a MIDI file
    clock: tuple[MidiEvent, ...] = ()  # the DAW's clock, start, stop, continue and song position, and our own two
    song_position: SongPosition | None = None  # overrules what those messages say that it counts
    click: Click | None = None
    tempo_bpm: float | None = None  # what the daemon was told while it listened
    meter: str | None = None  # likewise
    key: Key | None = None  # likewise; the reading is then in it throughout
    sections: tuple[Mark, ...] = ()  # those that a file states, in order
    written: bool = False  # it is a score, so its bars are right and no pass was misplayed
    own_keys: bool = False  # the keys of the reading are the signatures of a score
    parts: tuple[tuple[int, str], ...] = ()  # each channel, from 1, with the name of its track in the file
    words: Words = NO_WORDS  # those that came with the file, and its artist
