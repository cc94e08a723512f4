"""The beat networks, run over a whole take. Times in seconds."""

from bisect import bisect_left, bisect_right

import numpy as np

from chordd.symbolic.mel import MEL_BANDS, Mel
from chordd.symbolic.rhythm.evidence.cues import END, FRAME_RATE_HZ, ONSET, NoteTable, Times, cue_frames, new_roots_s
from chordd.symbolic.rhythm.evidence.mel_cues import mel_cues
from chordd.symbolic.rhythm.evidence.network import REACH_S, TEMPOS_BPM, Salience, shipped_network
from chordd.symbolic.take import Take

_PIECE_S = 600
_MEL_PIECE_S = 300
_MEL_REACH_S = REACH_S + 7  # the cues themselves look this far
# The other network hears the chord changes, and learned from lone instruments. Chosen on the recordings and dev sets.
_MEL_SHARE, _SPARSE_MEL_SHARE = 0.7, 0.5


def salience_of(take: Take, notes: NoteTable, strikes_s: Times, end_s: float, *, sparse: bool) -> Salience:
    """Of the network for notes and accents; and where there are mel levels, also of the one for those."""
    salience = _cue_salience(take, notes, strikes_s, end_s)
    if take.accents and take.accents.mel is not None:
        for chances, others in zip(salience, _mel_salience(take.accents.mel, end_s), strict=True):
            chances += (_SPARSE_MEL_SHARE if sparse else _MEL_SHARE) * (others - chances)
    return salience


def times_between(times_s: Times, start_s: float, end_s: float) -> Times:
    return times_s[np.searchsorted(times_s, start_s) : np.searchsorted(times_s, end_s, side="right")]


def notes_between(notes: NoteTable, start_s: float, end_s: float) -> NoteTable:
    return notes[bisect_left(notes[:, ONSET], start_s) : bisect_right(notes[:, ONSET], end_s)]


def _cue_salience(take: Take, notes: NoteTable, strikes_s: Times, end_s: float) -> Salience:
    """Scored piece by piece, and only around the strikes, so that neither a long take nor a long silence costs much."""
    rate, seconds, roots_s = round(FRAME_RATE_HZ), int(end_s) + 2, new_roots_s(take.reading)
    whole = Salience(
        *(np.zeros(shape, np.float32) for shape in (seconds * rate, seconds * rate, (seconds, len(TEMPOS_BPM))))
    )
    for start in range(0, seconds, _PIECE_S):
        own_s = times_between(strikes_s, start - REACH_S, start + _PIECE_S + REACH_S)
        if not len(own_s):
            continue
        first, last = max(start, int(own_s[0]) - REACH_S), min(start + _PIECE_S, int(own_s[-1]) + 1 + REACH_S, seconds)
        from_s, to_s = max(first - REACH_S, 0), min(last + REACH_S, seconds)
        heard = notes_between(notes, from_s, to_s).copy()
        heard[:, ONSET : END + 1] -= from_s
        accents = take.accents and take.accents._replace(
            strength=take.accents.strength[round(from_s * take.accents.rate_hz) :]
        )
        cues = cue_frames(heard, accents, times_between(roots_s, from_s, to_s) - from_s, to_s - from_s)
        piece = shipped_network().salience(cues[: (to_s - from_s) * rate])
        for into, values, per_s in zip(whole, piece, (rate, rate, 1), strict=True):
            into[first * per_s : last * per_s] = values[(first - from_s) * per_s : (last - from_s) * per_s]
    return whole


def _mel_salience(mel: Mel, end_s: float) -> Salience:
    """Scored piece by piece, which bounds memory."""
    rate, seconds, pieces = round(FRAME_RATE_HZ), int(end_s) + 2, []
    for first in range(0, seconds, _MEL_PIECE_S):
        last = min(first + _MEL_PIECE_S, seconds)
        from_s, to_s = max(first - _MEL_REACH_S, 0), min(last + _MEL_REACH_S, seconds)
        levels = np.zeros(((to_s - from_s) * rate, MEL_BANDS), np.float32)
        heard = mel[from_s * rate : to_s * rate]
        levels[: len(heard)] = heard
        piece = zip(shipped_network("sound").salience(mel_cues(levels)), (rate, rate, 1), strict=True)
        pieces.append([values[(first - from_s) * per_s : (last - from_s) * per_s] for values, per_s in piece])
    return Salience(*map(np.concatenate, zip(*pieces, strict=True)))
