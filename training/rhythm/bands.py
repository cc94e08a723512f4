"""Chord sheets played by a band: that of `mma` in the styles that training may use, and our own arranger's."""

import random
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np
from numpy.random import Generator

from chordd.symbolic.rhythm.evidence.cues import ONSET
from training.music.band.arranger import arrangement
from training.music.grooves import grooves
from training.music.performance import Performance
from training.rhythm.pieces import Piece, heard_piece

_SHEETS_PER_STYLE = 20
_ARRANGEMENTS = 500
_DOTTED_BPM = (36, 110)
_SIXTEENTHS_BPM = (58, 145)
_EIGHTHS_BPM = (80, 185)
_WALTZ_BPM = (90, 210)
_QUICKEST_S = 0.085  # between the strikes of a band


def groove_pieces(styles: Path, most: int, rng: Generator) -> list[Piece]:
    performances = grooves(styles, random.Random(int(rng.integers(1 << 30))), _SHEETS_PER_STYLE, drums=True)
    return [piece for each in islice(performances, most) if (piece := _piece(each))]


def arranged_pieces(most: int, rng: Generator) -> list[Piece]:
    dice = random.Random(int(rng.integers(1 << 30)))
    performances = (arrangement(dice, drums=dice.random() < 0.3) for _ in range(_ARRANGEMENTS))
    return [piece for each in islice(performances, most) if (piece := _piece(each))]


def at_a_fitting_tempo(piece: Piece, rng: Generator) -> Piece:
    """A groove has no tempo of its own, but the busier it is, the slower it is played."""
    gaps = np.diff(piece.notes[:, ONSET])
    step = np.quantile(np.append(gaps[gaps > 0.1], 1), 0.3)
    by_metre = {2: _DOTTED_BPM, 3: _WALTZ_BPM}.get(int(piece.downbeats[1]))
    low, high = by_metre or (_SIXTEENTHS_BPM if step < 0.28 else _EIGHTHS_BPM)
    return replace(piece, tempo_bpm=np.exp(rng.uniform(*sorted(np.log((low, min(high, 60 * step / _QUICKEST_S)))))))


def _piece(performance: Performance) -> Piece | None:
    """Six eighths are counted as two beats. Bars with a beat of another length are left out."""
    beats_s, places = np.array(performance.beats).T
    if places.max() == 6:
        beats_s, places = beats_s[::3], places[::3]
    if np.ptp(np.diff(beats_s)) > 0.01:
        return None
    return heard_piece(performance.events(), np.append(beats_s, 2 * beats_s[-1] - beats_s[-2]), places)
