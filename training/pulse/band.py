"""A rhythm section that plays a piece's chords in the styles of records. Times are in beats."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from chordd.symbolic.rhythm.evidence.cues import DRUM, ONSET, PITCH, NoteTable, Times
from training.rhythm.pieces import TIMES, Piece, rebarred

BASS_CHANNEL, TUNE_CHANNEL = 17, 18  # beyond those of MIDI
_CHORD_CHANNELS = (19, 20, 21)
_KICK, _RIM, _SNARE, _CLAP, _OPEN_HAT, _CRASH = 36, 37, 38, 39, 46, 49
_CYMBALS = (42, 42, 42, 42, 51, 51, 46, 70, 54)
_TOMS = (38, 38, 41, 45, 48)
_ODDS = {"x": 1.0, "o": 0.5, ",": 0.15, ".": 0.0}


class Style(NamedTuple):
    """Each part is a bar in steps: x is played, o half the time, a comma seldom. Slashes part the alternatives."""

    share: float
    beats: int
    tempos_bpm: tuple[int, int]
    swung: float  # the share of bands that swing their pairs of steps
    kick: str
    snare: str
    cymbal: str
    bass: str
    chords: str


# fmt: off
_STYLES = {
    "rock": Style(5, 4, (92, 178), 0.05, "x,.ooo.,", "..x...x.", "xxxxxxxx/x.x.x.x.", "xxxxxxxx/x..xo,o,",
                  "xxxxxxxx/x.xo,xoo/x..o..,./x.x.x.x."),
    "punk": Style(1, 4, (150, 205), 0, "x,.,xo.,", "..x...x.", "x.x.x.x./xxxxxxxx", "xxxxxxxx", "xxxxxxxx/x......o"),
    "metal": Style(1, 4, (90, 165), 0, "xoxo..xoxoxo..oo", "....x.......x...", "x...x...x...x...",
                   "x.xxx.xxx.xxx.xx/xoxoxoxoxoxoxoxo", "x.xxx.xxx.xxx.xx/xoxoxoxoxoxoxoxo"),
    "ballad": Style(2.5, 4, (58, 96), 0.1, "x..,..o,x.o....,", "....x.......x...", "x.x.x.x.x.x.x.x./xoxoxoxoxoxoxoxo",
                    "x.....o.x.....o.", "x...x...x...x.../x...x.oo,ox.x.oo/x.x.x.x.x.x.x.x."),
    "funk": Style(1.5, 4, (86, 122), 0.3, "x.,o..o,o.o,.,,.", "....x..,.,..x..,", "xoxoxoxoxoxoxoxo",
                  "x.,o,.o,o,oo.,o,", "o,oooo,o,oo,oo,o"),
    "hip hop": Style(2, 4, (78, 108), 0.4, "x.,o..,oo,x,.,,.", "....x.......x...", "x.x.x.x.x.x.x.x./x,x,x,x,x,x,x,x,",
                     "x..o..,,o.o.....", "x..,..o.,.,...,./x..............."),
    "house": Style(3, 4, (108, 140), 0.1, "x...x...x...x...", "....x.......x.../................",
                   "..x...x...x...x./,oxo,oxo,oxo,oxo", "..x...x...x...x./x.x.x.x.x.x.x.x./o.xo..xo..xo.,x,",
                   "..x...x...x...x./x..x..x...o..o../x..............."),
    "dembow": Style(1, 4, (84, 108), 0, "x...x...x...x...", "...x..x....x..x.", "o.o.o.o.o.o.o.o.",
                    "x..o..o.x..o..o.", "x..x..x.x..x..x./x..............."),
    "reggae": Style(1.5, 4, (64, 94), 0.5, "....x.......x.../x...x...x...x.../x.......x.......", "....x.......x...",
                    "xoxoxoxoxoxoxoxo", "x.oo,,o.o,o,,...", "..x,..x,..x,..x,"),
    "two-step": Style(1.5, 4, (110, 200), 0.35, "x...x...", "..x...x./,oxo,oxo", "xoxoxoxo", "x...x...", "o.xo..xo"),
    "shuffle": Style(2, 4, (78, 165), 1, "x.,,x,,,", "..x...x,", "xxxxxxxx/x.xxx.xx", "x.x.x.x./xxxxxxxx",
                     "xxxxxxxx/.x.x.x.x/x..o.,o,"),
    "swing": Style(1.5, 4, (110, 215), 1, "o.,.,.,,/........", ".,.,.,.,", "x.xxx.xx", "x.x.x.x,", "o,,o,,,o/x.x.x.x."),
    "waltz": Style(1.5, 3, (84, 190), 0.3, "x....,", "..x.x./....x.", "x.xoxo", "x...,.", "..xox,/x.xoxo"),
    "six-eight": Style(1.5, 2, (44, 84), 0, "x.,..o", "...x..", "xxxxxx", "x.,o.o", "xxxxxx/x.xx.x/,xx,xx"),
    "slow blues": Style(1, 4, (50, 84), 0, "x.,..ox.,..o", "...x.....x..", "xxxxxxxxxxxx", "x.ox.ox.ox.o",
                        "xxxxxxxxxxxx/x.xx.xx.xx.x/x..o.,o..o.,"),
}
# fmt: on


def covered(piece: Piece, rng: Generator) -> Piece:
    """A piece in four as a band would play it, with the top of its notes as the tune."""
    shares = np.array([style.share for style in _STYLES.values()])
    style = list(_STYLES.values())[rng.choice(len(shares), p=shares / shares.sum())]
    piece = rebarred(piece, {2: (0, 2), 3: (0, 1, 2), 4: (0, 1, 2, 3)}[style.beats])
    notes = piece.notes[np.argsort(piece.notes[:, ONSET])]
    steps = len(style.kick.split("/")[0]) // style.beats
    parts = [_tune(notes, steps), _player(piece, notes, style, style.bass, BASS_CHANNEL, rng)]
    parts += [_player(piece, notes, style, style.chords, c, rng) for c in _CHORD_CHANNELS[: rng.integers(1, 4)]]
    if rng.random() < 0.85:
        parts.append(_drummer(piece, style, steps, rng))
    played = np.concatenate([_with_rests(part, piece.downbeats, rng) for part in parts])
    if rng.random() < style.swung:
        pairs, late = played[:, TIMES] * steps / 2, rng.uniform(0.56, 0.7)
        played[:, TIMES] = (np.floor(pairs) + np.interp(pairs % 1, (0, 0.5, 1), (0, late, 1))) * 2 / steps
    return replace(piece, notes=played, tempo_bpm=np.exp(rng.uniform(*np.log(style.tempos_bpm))))


def _onsets(patterns: str, piece: Piece, beats: int, rng: Generator) -> Times:
    """A figure of one or two bars, repeated with a slip now and then."""
    odds = np.array([_ODDS[sign] for sign in rng.choice(patterns.split("/"))])
    figure = rng.random((rng.integers(1, 3), len(odds))) < odds
    played = np.resize(figure, (len(piece.downbeats), len(odds)))
    played = np.where(rng.random(played.shape) < rng.choice((0, 0.1, 0.4)), rng.random(played.shape) < odds, played)
    return np.asarray((piece.downbeats[:, None] + np.arange(len(odds)) * beats / len(odds))[played])


def _table(onsets: Times, lengths: Times | float, pitches: object, velocities: object, channel: int) -> NoteTable:
    ends = onsets + lengths
    return np.stack(np.broadcast_arrays(onsets, ends, ends, pitches, velocities, channel, channel == 10), axis=1)  # type: ignore[arg-type]


def _drummer(piece: Piece, style: Style, steps: int, rng: Generator) -> NoteTable:
    keys = (_KICK, rng.choice((_SNARE, _SNARE, _SNARE, 40, _RIM, _CLAP)), rng.choice(_CYMBALS))
    hits = []
    for key, patterns, force in zip(keys, (style.kick, style.snare, style.cymbal), (105, 100, 60), strict=True):
        onsets = _onsets(patterns, piece, style.beats, rng)
        accents = rng.choice((0, 10, 20)) * ((onsets % 1 == 0) - 0.5) + rng.normal(0, 10)
        hits.append(_table(onsets, 0.2, key, force + accents, 10))
    if rng.random() < 0.3:
        onsets = _onsets("o" * style.beats * steps, piece, style.beats, rng)
        hits.append(_table(onsets, 0.2, rng.choice((54, 56, 62, 63, 64, 69, 70, _OPEN_HAT)), rng.uniform(40, 80), 10))
    for line in piece.downbeats[rng.integers(4) :: 4]:
        if rng.random() < 0.5:
            fill = line - np.arange(1, rng.integers(2, 2 * steps + 2)) / steps
            hits = [each[(each[:, ONSET] < fill[-1]) | (each[:, ONSET] >= line)] for each in hits]
            hits.append(_table(fill, 0.2, np.sort(rng.choice(_TOMS, len(fill))), 90, 10))
        hits += [_table(np.array([line]), 2, _CRASH, 90, 10)] * (rng.random() < 0.4)
    return np.concatenate(hits)


def _player(piece: Piece, notes: NoteTable, style: Style, patterns: str, channel: int, rng: Generator) -> NoteTable:
    changes = np.unique(np.append(0, np.round(piece.changes)))
    changes -= (rng.random(len(changes)) < rng.choice((0, 0, 0, 0.3))) * (0.5 if style.beats == 4 else 0)  # pushed
    held = channel == _CHORD_CHANNELS[1] and rng.random() < 0.5
    onsets = changes if held else _onsets(patterns, piece, style.beats, rng)
    lengths = np.diff(onsets, append=onsets[-1:] + 1) * (1 if held else rng.choice((0.4, 0.9, 1.0, 1.0)))
    firsts, lasts = (np.searchsorted(notes[:, ONSET], np.ceil(changes) + reach) for reach in (-0.1, 1.1))
    chords = [np.unique(notes[first:last, PITCH]) for first, last in zip(firsts, lasts, strict=True)]
    low, voicing, wander = rng.integers(45, 62), rng.choice(("whole", "whole", "fifths", "broken")), rng.random() ** 2
    accent, rows = rng.choice((0, 8, 16)), [np.empty((0, notes.shape[1]))]
    for onset, length in zip(onsets, lengths, strict=True):
        index = max(int(np.searchsorted(changes, onset, side="right")) - 1, 0)
        if not len(chord := chords[index]):
            continue
        if channel == BASS_CHANNEL:
            tone = rng.choice(chord) if onset - changes[index] > 0.9 and rng.random() < wander else chord[0]
            pitches = np.array([29 + (tone - 29) % 12])
        elif voicing == "fifths":
            pitches = 40 + (chord[0] - 40) % 12 + np.array((0, 7, 12))
        else:
            pitches = np.unique(low + (chord[:5] - low) % 12)
            pitches = rng.choice(pitches, 1) if voicing == "broken" and not held else pitches
        strokes = onset + 0.012 * (channel % 2) * np.arange(len(pitches))
        rows.append(_table(strokes, length, pitches, 78 + accent * (onset % 1 == 0), channel))
    return np.concatenate(rows)


def _tune(notes: NoteTable, steps: int) -> NoteTable:
    high = notes[(notes[:, PITCH] > np.quantile(notes[:, PITCH], 0.7)) & (notes[:, DRUM] == 0)]
    onsets, firsts = np.unique(np.round(high[:, ONSET] * steps) / steps, return_index=True)
    return _table(onsets, np.diff(onsets, append=np.inf).clip(0, 2.5), high[firsts, PITCH], 90, TUNE_CHANNEL)


def _with_rests(part: NoteTable, downbeats: Times, rng: Generator) -> NoteTable:
    """A player may sit out some phrases."""
    phrases = np.searchsorted(downbeats[::4], part[:, ONSET] + 0.01)
    plays = rng.random(len(downbeats) + 2) > rng.choice((0, 0, 0.25))
    return np.asarray(part[plays[phrases]])
