"""Excerpts to learn from: a piece, varied and performed at some tempo, as cues and the answers wanted."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from chordd.symbolic.rhythm.evidence.cues import (
    CUES,
    DRUM,
    FRAME_RATE_HZ,
    ONSET,
    VELOCITY,
    NoteTable,
    Times,
    cue_frames,
)
from chordd.symbolic.rhythm.evidence.network import FRAMES_PER_STEP
from chordd.symbolic.take import Accents
from training.data import need_program
from training.rhythm.accompaniment import accompaniment
from training.rhythm.bands import arranged_pieces, at_a_fitting_tempo, groove_pieces
from training.rhythm.pieces import Piece, read_pieces, rebarred, swung, thinned, with_band, with_drums
from training.rhythm.sound import Instrument, accents_of, read_instruments
from training.run import Run

_RECORDED = {"pop-played": 0.42, "guitar-played": 0.1, "chorales": 0.01, "lieder": 0.03}
SHARES = {**_RECORDED, "grooves": 0.25, "arranged": 0.05, "generated": 0.14}
_AUDIO_SHARE = 0.18
_PASSAGE_S = 110.0  # of each file: many short passages teach more than a few long ones
_EXCERPT_S = 24.0
_FRAMES = int(_EXCERPT_S * FRAME_RATE_HZ)

Music = dict[str, list[Piece]]  # by source


class Excerpt(NamedTuple):
    notes: NoteTable
    accents: Accents | None  # if it is heard as sound
    changes_s: Times
    beats_s: Times  # of the whole piece, and one more at each end
    downbeats_s: Times


class Examples(NamedTuple):
    cues: NDArray[np.float16]  # (examples, frames, CUES)
    beats: NDArray[np.float16]  # (examples, frames, 2): near a beat, near a downbeat
    tempos_bpm: NDArray[np.float16]  # (examples, steps)


def music_of(run: Run, passage_s: float = _PASSAGE_S) -> Music:
    """With so much of each recorded piece. No source gives more pieces than the run has examples."""
    need_program("mma", "mma")
    rng, most = np.random.default_rng(run.seed), run.examples
    recorded = {name: read_pieces(run.data(f"midi/{name}"), most, passage_s, rng) for name in _RECORDED}
    played = {"grooves": groove_pieces(run.data("mma-styles.txt"), most, rng), "arranged": arranged_pieces(most, rng)}
    return recorded | played


def make_examples(music: Music, samples: Path, count: int, rng: Generator) -> Examples:
    shapes = (_FRAMES, CUES), (_FRAMES, 2), (_FRAMES // FRAMES_PER_STEP,)
    examples = Examples(*(np.zeros((count, *shape), np.float16) for shape in shapes))
    frames_s = np.arange(_FRAMES) / FRAME_RATE_HZ
    for index, excerpt in enumerate(excerpts(music, SHARES, samples, count, _EXCERPT_S, rng)):
        notes, accents, changes_s, beats_s, downbeats_s = excerpt
        examples.cues[index] = cue_frames(notes[:0] if accents else notes, accents, changes_s, _EXCERPT_S)[:_FRAMES]
        examples.beats[index] = np.stack((_near(frames_s, beats_s[1:-1]), _near(frames_s, downbeats_s)), axis=1)
        examples.tempos_bpm[index] = np.interp(frames_s[::FRAMES_PER_STEP], beats_s[1:], 60 / np.diff(beats_s))
    return examples


def excerpts(
    music: Music, shares: dict[str, float], samples: Path, count: int, length_s: float, rng: Generator
) -> Iterator[Excerpt]:
    instruments = read_instruments(samples)
    for name in rng.choice(list(shares), count, p=list(shares.values())):
        if name in music:
            piece = music[name][rng.integers(len(music[name]))]
            piece = varied(at_a_fitting_tempo(piece, rng) if name == "grooves" else piece, rng)
        else:
            piece = accompaniment(rng)
        audio_share = _AUDIO_SHARE * (0.6 if name in ("pop-played", "grooves") else 1.7)
        instrument = instruments[rng.integers(len(instruments))] if rng.random() < audio_share else None
        yield performed(piece, instrument, length_s, rng)


def varied(piece: Piece, rng: Generator) -> Piece:
    chance = rng.random()
    if chance < 0.13:
        piece = rebarred(piece, ((0, 1, 3), (0, 1, 2), (0, 1, 3), (0, 1, 2, 3, 3))[rng.integers(4)])
    piece = thinned(piece, rng)
    straight = abs(np.exp(8j * np.pi * piece.notes[:, ONSET]).mean()) > 0.6 if len(piece.notes) else False
    if straight and not piece.notes[:, DRUM].any() and np.median(np.diff(piece.downbeats)) > 2 and rng.random() < 0.25:
        piece = with_drums(with_band(piece, rng) if rng.random() < 0.7 else piece, rng)
    if straight and rng.random() < 0.05:
        piece = swung(piece, rng)
    return replace(piece, tempo_bpm=piece.tempo_bpm * np.exp(rng.normal(0.02, 0.07)))


def performed(piece: Piece, instrument: Instrument | None, length_s: float, rng: Generator) -> Excerpt:
    drift = np.cumsum(rng.normal(0, rng.choice((0, 0.004, 0.012)), piece.beats + 1))
    unevenness = rng.normal(0, rng.choice((0, 0, 0.01, 0.03)), piece.beats + 1)
    lengths_s = 60 / piece.tempo_bpm * np.exp(drift - drift.mean() + unevenness)
    beats_s = np.append(0, np.cumsum(lengths_s))  # from beat -1
    beats_s -= max(rng.uniform(-0.25, 1) * (beats_s[-1] - length_s), 0) + rng.uniform(-1, 1) * lengths_s[0]
    timed = piece.warped(lambda beats: np.interp(beats, np.arange(-1, piece.beats + 1), beats_s))
    notes, changes_s = timed.notes, timed.changes
    notes[:, ONSET] += rng.normal(0, rng.choice((0, 0.005, 0.015)), len(notes))
    notes[:, VELOCITY] = np.clip(notes[:, VELOCITY] + rng.normal(0, rng.choice((0, 4, 9)), len(notes)), 1, 127)
    notes = notes[(notes[:, ONSET] > -0.03) & (notes[:, ONSET] < length_s)]
    notes[:, ONSET] = np.maximum(notes[:, ONSET], 0)
    notes = notes[np.argsort(notes[:, ONSET])]
    if instrument or rng.random() < 0.15:  # other engines, and any engine on sound, place changes less well
        stray = rng.choice(notes[:, ONSET], rng.integers(4)) if len(notes) else np.empty(0)
        changes_s = np.append(changes_s[rng.random(len(changes_s)) > 0.1], stray)
        changes_s = np.sort(changes_s + rng.normal(0, rng.uniform(0.01, 0.07), len(changes_s)))
    changes_s = changes_s[(changes_s > -0.03) & (changes_s < length_s)]
    accents = accents_of(notes, beats_s, length_s, instrument, rng) if instrument else None
    return Excerpt(notes, accents, changes_s, beats_s, beats_s[piece.downbeats.astype(int) + 1])


def _near(frames_s: Times, times_s: Times) -> NDArray[np.float64]:
    """1 within a frame of any of the times, falling to 0 two and a half frames away."""
    frames: NDArray[np.float64] = abs(frames_s[:, None] - times_s).min(axis=1) * FRAME_RATE_HZ
    return np.clip((2.5 - frames) / 1.5, 0, 1)
