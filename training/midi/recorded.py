"""The labelled music of a training folder, each piece in several variations."""

import random
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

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
        for _ in range(6):
            varied = stretched(_thinned(piece, rng), rng.uniform(0.75, 1.3))
            yield on_one_channel(varied) if rng.random() < 0.3 else varied


def chorales(folder: Path, rng: random.Random) -> Iterator[Performance]:
    return _scores(folder / "chorales", rng, played_share=0.25, tempo_range=(0.65, 1.3))


def songs(folder: Path, rng: random.Random) -> Iterator[Performance]:
    return _scores(folder / "lieder", rng, played_share=0.6, tempo_range=(0.45, 1.3))


def _scores(
    folder: Path, rng: random.Random, played_share: float, tempo_range: tuple[float, float]
) -> Iterator[Performance]:
    pieces = [read_performance(path, triads_only=False) for path in sorted(folder.glob("*.mid"))]
    for _ in range(8):
        for piece in pieces:
            varied = stretched(piece, rng.uniform(*tempo_range))
            if rng.random() < played_share:
                varied = loosened(_thinned(varied, rng), rng)
                varied = pedalled(varied, rng) if rng.random() < 0.6 else varied
            yield varied


def _thinned(piece: Performance, rng: random.Random) -> Performance:
    share = rng.uniform(0, 0.12)
    return replace(piece, notes=[note for note in piece.notes if rng.random() > share])
