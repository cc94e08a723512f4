"""Music with known beats, and ways to vary it. Times are in beats from the first."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.random import Generator

from chordd.symbolic.midi.events import MidiEvent
from chordd.symbolic.midi.smf import read_midi_file
from chordd.symbolic.recognition.recogniser import midi_take
from chordd.symbolic.rhythm.evidence.cues import (
    DRUM,
    END,
    ONSET,
    PITCH,
    VELOCITY,
    NoteTable,
    Times,
    new_roots_s,
    note_table,
)

TIMES = slice(ONSET, END + 1)


@dataclass(frozen=True)
class Piece:
    notes: NoteTable
    changes: Times  # of chord, as the recogniser hears them
    downbeats: Times
    beats: int
    tempo_bpm: float

    def warped(self, warp: Callable[[Times], Times]) -> "Piece":
        notes = self.notes.copy()
        notes[:, TIMES] = warp(notes[:, TIMES])
        return replace(self, notes=notes, changes=warp(self.changes))


def held_out(folder: Path) -> list[Path]:
    """The fold that is kept for measuring: every fourth song whose bar lines a second source bears out."""
    return [path.with_suffix(".beats") for path in sorted(folder.glob("*.form"))[::4]]


def read_pieces(folder: Path, most: int, passage_s: float, rng: Generator) -> list[Piece]:
    """A passage of each file that has a `.beats` beside it. One whose bar lines are borne out counts twice."""
    pieces = []
    for path in sorted(set(folder.glob("*.beats")) - set(held_out(folder)))[:most]:
        beats_s, places = np.loadtxt(path).T
        start_s = rng.choice((0.0, max(beats_s[-1] - passage_s, 0.0) * rng.random()), p=(0.3, 0.7))
        within = (start_s <= beats_s) & (beats_s < start_s + passage_s)
        beats_s, places = beats_s[within], places[within]
        events = [e for e in read_midi_file(path.with_suffix(".mid")).events if start_s <= e.time_s <= beats_s[-1]]
        piece = heard_piece(events, beats_s, places)
        if piece and 45 <= piece.tempo_bpm <= 210 and places.max() > 1:
            pieces += [piece] * (1 + path.with_suffix(".form").exists())
    return pieces


def heard_piece(events: list[MidiEvent], beats_s: Times, places: Times) -> Piece | None:
    """With the chord changes that the recogniser hears. `places` are those of the beats in their bars, from 1."""
    take = midi_take(events, beats_s[-1])
    downbeats, tempo_bpm = np.flatnonzero(places == 1).astype(float), 60 / float(np.median(np.diff(beats_s)))
    timed = Piece(note_table(take.notes), new_roots_s(take.reading), downbeats, len(places), tempo_bpm)
    return _in_beats(timed, beats_s) if take.notes else None


def _in_beats(piece: Piece, beats_s: Times) -> Piece:
    known = np.append(2 * beats_s[0] - beats_s[1], beats_s)
    return piece.warped(lambda times_s: np.interp(times_s, known, np.arange(-1, len(beats_s))))


def rebarred(piece: Piece, kept: tuple[int, ...]) -> Piece:
    """A piece in four with other bars: `kept` lists the beats of the old bar, from 0, that make the new one."""
    starts = piece.downbeats[:-1][np.diff(piece.downbeats) == 4]
    if len(starts) < 4:
        return piece
    piece = replace(piece, notes=piece.notes[np.argsort(piece.notes[:, ONSET])])
    early = 0.12  # of a beat: a note this far ahead belongs to the beat
    notes, changes = [], []
    for new, old in enumerate((starts[:, None] + kept).ravel()):
        moved = piece.notes[slice(*np.searchsorted(piece.notes[:, ONSET], (old - early, old + 1 - early)))].copy()
        moved[:, TIMES] += new - old
        notes.append(moved)
        if new % len(kept) < 4:  # a repeated beat brings no new chord
            changes.append(piece.changes[abs(piece.changes + early - old - 0.5) < 0.5] + new - old)
    downbeats = np.arange(len(starts), dtype=float) * len(kept)
    return Piece(np.concatenate(notes), np.concatenate(changes), downbeats, len(notes), piece.tempo_bpm)


def swung(piece: Piece, rng: Generator) -> Piece:
    late = rng.uniform(0.57, 0.7)
    return piece.warped(lambda beats: np.floor(beats) + np.interp(beats % 1, (0, 0.5, 1), (0, late, 1)))


def thinned(piece: Piece, rng: Generator) -> Piece:
    """Without its top, or some notes, or its dynamics, or its drums."""
    notes = piece.notes.copy()
    if rng.random() < 0.25:
        notes = notes[(notes[:, PITCH] <= np.quantile(notes[:, PITCH], rng.uniform(0.55, 0.85))) | (notes[:, DRUM] > 0)]
    if rng.random() < 0.2:
        notes[notes[:, DRUM] == 0, VELOCITY] = 80
    if rng.random() < 0.2:
        notes = notes[notes[:, DRUM] == 0]
    notes[notes[:, DRUM] == 0, PITCH] += rng.integers(-6, 7)
    return replace(piece, notes=notes[rng.random(len(notes)) > rng.uniform(-0.1, 0.15)])


def with_drums(piece: Piece, rng: Generator, parts: int = 2) -> Piece:
    """With a backbeat, ghost notes, percussion and fills. `parts` is how a beat divides."""
    length = int(np.median(np.diff(piece.downbeats)))
    fine = 2 * parts if piece.tempo_bpm < (135 if parts == 2 else 70) else parts
    cymbal, key = rng.choice((1, parts, parts, fine, fine)), rng.choice((42, 42, 42, 42, 51, 46, 70))
    accent = rng.choice((0, 15, 30))
    pattern = [(step / cymbal, key, 55 + accent * (step % cymbal == 0)) for step in range(length * cymbal)]
    pattern += [(beat, 38, 100) for beat in range(1, length, 1 if length == 3 else 2)]
    pattern += [(beat, 36, 105) for beat in range(0, length - (length == 3), rng.choice((1, 2, 2, 4, 4)))]
    extras = ((36, 95, 4), (38, 45, 3), (46, 70, 2), (rng.integers(60, 70), 70, rng.choice((1, 1, 10))))
    for pitch, force, most in extras:
        pattern += [(rng.integers(length * fine) / fine, pitch, force) for _ in range(rng.integers(most))]
    hits = []
    for bar, downbeat in enumerate(piece.downbeats, int(rng.integers(4))):
        fill = length - rng.choice((0, 1, 2)) * (bar % 4 == 3)
        hits += [(downbeat + place, pitch, force) for place, pitch, force in pattern if place < fill]
        hits += [(downbeat + step / fine, rng.choice((38, 45, 48)), 90) for step in range(fill * fine, length * fine)]
        hits += [(downbeat, 49, 100)] * (bar % 4 == 0 and rng.random() < 0.6)
    onset, pitch, velocity = np.array(hits).T
    ones = np.ones(len(onset))
    drums = np.stack((onset, onset + 0.1, onset + 0.1, pitch, velocity, 10 * ones, ones), axis=1)
    return replace(piece, notes=np.concatenate((piece.notes, drums[rng.random(len(drums)) > 0.04])))


def with_band(piece: Piece, rng: Generator) -> Piece:
    """With a bass and a few chord players, each of whom repeats a rhythm of their own on the piece's notes."""
    notes = piece.notes[np.argsort(piece.notes[:, ONSET])]
    length, fine = int(np.median(np.diff(piece.downbeats))), 4 if piece.tempo_bpm < 130 else 2
    steps, rows = np.arange(length * fine), []
    for player in range(rng.integers(1, 5)):
        odds = np.where(steps % (fine // 2), rng.choice((0, 0.3, 1)), rng.choice((0.15, 0.5, 1)))
        places = steps[(rng.random(len(steps)) < odds) | (steps == 0)] / fine
        lengths = np.diff(places, append=length) * rng.choice((0.5, 0.95))
        voices = rng.choice((1, 3, 4))
        for onset, lasts in zip(
            (piece.downbeats[:, None] + places).ravel(), np.tile(lengths, len(piece.downbeats)), strict=True
        ):
            since = piece.changes[piece.changes < onset + 0.1].max(initial=0)
            chord = notes[slice(*np.searchsorted(notes[:, ONSET], (since - 0.1, since + 1.1))), PITCH]
            if len(chord):
                pitches = 55 + (rng.choice(chord, voices) - 55) % 12 if player else [31 + (chord.min() - 31) % 12]
                rows += [(onset, onset + lasts, onset + lasts, pitch, 75, 2, 0) for pitch in pitches]
    return replace(piece, notes=np.concatenate((notes, np.reshape(rows, (-1, notes.shape[1])))))
