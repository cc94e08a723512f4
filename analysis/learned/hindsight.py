"""From the frames of a whole take to the final decoder's evidence."""

import numpy as np
from numpy.typing import NDArray

from chordd.analysis.engine import Frames
from chordd.analysis.learned.network import shipped_network
from chordd.analysis.learned.passes import pool_passes
from chordd.analysis.learned.power_chords import weigh_with_hindsight
from chordd.analysis.learned.scorer import LiveScorer
from chordd.analysis.learned.spectrum import HOP_S, SILENT_DB, unpack
from chordd.analysis.learned.tuning import Tuner, mean_tuning
from chordd.symbolic.decoding.evidence import Evidence
from chordd.symbolic.decoding.vocabulary import NO_CHORD_OUTPUT
from chordd.symbolic.neural.bidirectional import with_hindsight
from chordd.symbolic.neural.layers import Floats

_TUNING_FRAMES = 2000  # so many, spread over a take, tell its tuning
_LONGEST_STEP_FRAMES = 8
_MAYBE_ONSET = 0.3
_LONGEST_REST_FRAMES = 30  # no chord lasts through more silence, whatever the network makes of it
_CERTAIN_SCORE = 50.0

# Chosen on the development sets.
_MURK = 3.0  # a step counts by this power of the mean best chance around it: a murky mix gets fewer changes
_MURK_FRAMES = 150  # to each side
_HABIT_FRAMES = 250  # likewise


def final_evidence(frames: Frames) -> tuple[NDArray[np.intp], Evidence]:
    """The first frame of each step, and the steps. Frames that agree share a step, which saves memory and time."""
    network, count = shipped_network(), len(frames)
    scorer = LiveScorer(Tuner(take_tuning(frames)))
    room, firsts, steps = Evidence.empty(count), np.empty(count, np.intp), 0  # what is never filled takes no memory
    parts: dict[int, tuple[NDArray[np.intp], Evidence]] = {}  # by first frame: they come a passage at a time, backward
    done, stopped = 0, _stopped(frames)
    for batch, past, future in with_hindsight(count, lambda at: scorer.hear(unpack(frames[at])), network.backward):
        outputs = network.final(past, future)
        outputs[stopped[batch], :, NO_CHORD_OUTPUT] = _CERTAIN_SCORE
        parts[batch.start] = _in_steps(outputs)
        while done in parts:
            starts, part = parts.pop(done)
            rows = slice(steps, steps + len(starts))
            room.put(rows, part)
            firsts[rows] = done + starts
            steps, done = rows.stop, done + round(float(part.seconds.sum()) / HOP_S)
    evidence = Evidence._make([None if column is None else column[:steps] for column in room])
    pool_passes(evidence.triads, firsts[:steps], count)
    _weigh(evidence, firsts[:steps])
    return firsts[:steps], evidence


def take_tuning(frames: Frames) -> float:
    """In semitones from A=440."""
    return mean_tuning(unpack(frames[:: len(frames) // _TUNING_FRAMES + 1]))


def _stopped(frames: Frames) -> NDArray[np.bool_]:
    """For each frame, whether the silence has by then lasted too long for a rest."""
    sounds, places = unpack(frames[:, :1]).levels_db > SILENT_DB, np.arange(len(frames))
    return np.asarray(places - np.maximum.accumulate(places * sounds) > _LONGEST_REST_FRAMES)


def _in_steps(outputs: Floats) -> tuple[NDArray[np.intp], Evidence]:
    """A step ends where the favourite triad changes, and the chance of a new name rises, so no change is moved."""
    each = Evidence.from_outputs(outputs, np.full(len(outputs), HOP_S, np.float32))
    favourites, onsets = each.triads.argmax(axis=1), each.onsets > _MAYBE_ONSET
    begins = np.arange(len(outputs)) % _LONGEST_STEP_FRAMES == 0
    begins[1:] |= (favourites[1:] != favourites[:-1]) | (onsets[1:] & ~onsets[:-1])
    starts = np.flatnonzero(begins)
    members = (np.cumsum(begins) - 1 == np.arange(len(starts))[:, None]).astype(np.float32)
    sizes = members.sum(axis=1)
    means = members / sizes[:, None]
    merged = Evidence.from_outputs(np.tensordot(means, outputs, 1), sizes * np.float32(HOP_S))
    return starts, merged._replace(triads=means @ each.triads, onsets=np.maximum.reduceat(each.onsets, starts))


def _weigh(evidence: Evidence, firsts: NDArray[np.intp]) -> None:
    def mean_around(values: Floats, frames: int) -> Floats:
        before, after = np.searchsorted(firsts, (firsts - frames, firsts + frames))
        sums, seconds = (
            np.r_[0, np.cumsum(each, dtype=float)] for each in (values * evidence.seconds, evidence.seconds)
        )
        return np.asarray((sums[after] - sums[before]) / (seconds[after] - seconds[before]), np.float32)

    weigh_with_hindsight(evidence.triads, lambda values: mean_around(values, _HABIT_FRAMES))
    evidence.seconds[:] *= mean_around(evidence.triads.max(axis=1), _MURK_FRAMES) ** _MURK
