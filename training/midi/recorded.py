"""The labelled music of a training folder, each piece in several variations."""

import random
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from training.music.lines import PIANO_KEYS
from training.music.performance import Performance, loosened, on_one_channel, pedalled, read_performance, stretched

_MELODY_CHANNEL = 0  # in POP909


def pop(folder: Path, rng: random.Random) -> Iterator[Performance]:
    paths = sorted(folder.glob("pop-*/*.mid"))
    for path in rng.sample(paths, len(paths)):
        piece = stretched(read_performance(path, triads_only=False), rng.uniform(0.85, 1.15))
        if rng.random() < 0.15 and len({note.channel for note in piece.notes}) > 1:
            piece = replace(piece, notes=[note for note in piece.notes if note.channel != _MELODY_CHANNEL])
        yield on_one_channel(piece) if rng.random() < 0.2 else piece


def guitar(folder: Path, rng: random.Random) -> Iterator[Performance]:
    for path in sorted(folder.glob("guitar-played/*.mid")):
        piece = read_performance(path, triads_only=True)
        for _ in range(14):
            varied = stretched(_thinned(piece, rng, 0.25), rng.uniform(0.7, 1.4))
            varied = loosened(varied, rng, detaching=0.3) if rng.random() < 0.5 else varied
            yield on_one_channel(varied) if rng.random() < 0.3 else varied


def chorales(folder: Path, rng: random.Random) -> Iterator[Performance]:
    return _scores(folder / "chorales", rng, played_share=0.25, tempo_range=(0.65, 1.3))


def songs(folder: Path, rng: random.Random) -> Iterator[Performance]:
    return _scores(folder / "lieder", rng, played_share=0.6, tempo_range=(0.45, 1.3))


def _scores(
    folder: Path, rng: random.Random, played_share: float, tempo_range: tuple[float, float]
) -> Iterator[Performance]:
    pieces = [read_performance(path, triads_only=False) for path in sorted(folder.glob("*.mid"))]
    for _ in range(14):
        for piece in pieces:
            varied = stretched(_rescored(piece, rng) if rng.random() < 0.6 else piece, rng.uniform(*tempo_range))
            if rng.random() < played_share:
                varied = loosened(_thinned(varied, rng, 0.15), rng)
                varied = pedalled(varied, rng) if rng.random() < 0.6 else varied
            yield varied


def _rescored(piece: Performance, rng: random.Random) -> Performance:
    """Other octaves for the low and the high notes. There are few scores, and they are soon known by heart."""
    pitches = sorted(note.pitch for note in piece.notes)
    low, high = (pitches[round(len(pitches) * rng.uniform(*shares))] for shares in ((0.1, 0.35), (0.6, 0.9)))
    below, above = (rng.choice(((0,), (step,), (0, step))) for step in (-12, 12))
    notes = [
        note._replace(pitch=note.pitch + step)
        for note in piece.notes
        for step in (below if note.pitch < low else above if note.pitch > high else (0,))
        if note.pitch + step in PIANO_KEYS
    ]
    rescored = _thinned(replace(piece, notes=notes), rng, 0.1)
    return on_one_channel(rescored) if rng.random() < 0.3 else rescored


def _thinned(piece: Performance, rng: random.Random, most: float) -> Performance:
    share = rng.uniform(0, most)
    return replace(piece, notes=[note for note in piece.notes if rng.random() > share])
