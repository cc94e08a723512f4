"""What a scorer tells the decoder, what a change costs, and what the decoder answers.

The decoder maximises the time for which its name is expected to be right: a step earns its seconds times the chance
of the name. So every cost is in seconds too: how much being right must be gained to make a change worth showing.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chordd.symbolic.decoding import vocabulary
from chordd.symbolic.decoding.vocabulary import NO_TRIAD, colours_of, triad_class
from chordd.symbolic.neural.layers import ROOTS, Floats, sigmoid, softmax
from chordd.symbolic.theory.chord import Chord
from chordd.symbolic.theory.key import Key

_CERTAIN_SHARE, _CERTAIN_SCORE = 0.92, 8.0
_AVERAGED = slice(vocabulary.NO_CHORD_OUTPUT, vocabulary.NAME_OUTPUTS)
_MEAN = np.full(ROOTS, 1 / ROOTS, np.float32)


class Evidence(NamedTuple):
    """One row a step. A scorer may reweigh the arrays in place."""

    triads: Floats  # (steps, 85) chances, the last of no chord
    colours: NDArray[np.floating]  # (steps, 12 roots, 12) scores, as `vocabulary` lays them out
    basses: NDArray[np.floating]  # (steps, 12 roots, 12 intervals) scores
    onsets: Floats  # (steps,) the chance that a new name begins here
    seconds: Floats  # (steps,) how long each step counts for
    keys: Floats | None = None  # (steps, 24) chances, by `Key.index`; without them the chords alone tell the key
    sounding: NDArray[np.bool_] | None = (
        None  # (steps, 12): if given, no name gets a colour or a bass that never sounded
    )

    @classmethod
    def from_outputs(
        cls, outputs: Floats, seconds: Floats, keys: Floats | None = None, sounding: NDArray[np.bool_] | None = None
    ) -> "Evidence":
        """From a scorer's outputs of shape (steps, 12 roots from C, `NAME_OUTPUTS` or more)."""
        means = _MEAN @ outputs[:, :, _AVERAGED]
        triads = outputs[:, :, vocabulary.TRIAD_OUTPUTS].reshape(len(outputs), -1)
        colours, basses = outputs[:, :, vocabulary.COLOUR_OUTPUTS], outputs[:, :, vocabulary.BASS_OUTPUTS]
        triads = softmax(np.concatenate((triads, means[:, :1]), axis=1))
        return cls(triads, colours, basses, sigmoid(means[:, 1]), seconds, keys, sounding)

    @classmethod
    def empty(cls, steps: int) -> "Evidence":
        """Room for a whole take, at a kilobyte a step, for `put` to fill."""
        colours, basses = np.empty((2, steps, ROOTS, 12), np.float16)
        onsets, seconds = np.empty((2, steps), np.float32)
        return cls(np.empty((steps, NO_TRIAD + 1), np.float32), colours, basses, onsets, seconds)

    def put(self, steps: slice | NDArray[np.intp], part: "Evidence") -> None:
        for whole, rows in zip(self, part, strict=True):
            if whole is not None and rows is not None:
                whole[steps] = rows

    def at(self, steps: NDArray[np.intp]) -> "Evidence":
        keys, sounding = self.keys, self.sounding
        return Evidence(
            self.triads[steps],
            self.colours[steps],
            self.basses[steps],
            self.onsets[steps],
            self.seconds[steps],
            None if keys is None else keys[steps],
            None if sounding is None else sounding[steps],
        )

    def lean(self, step: int, chord: Chord | None, share: float) -> None:
        """Move this share of the chances at one step to a chord's triad."""
        self.triads[step] *= 1 - share
        self.triads[step, triad_class(chord)] += share

    def make_certain(self, step: int, chord: Chord | None, seconds: float) -> None:
        """Overrule the scorer at one step."""
        self.seconds[step] = seconds
        self.lean(step, chord, _CERTAIN_SHARE)
        if chord and self.sounding is not None:
            self.sounding[step, [*chord.tones, chord.bass]] = True
        if chord:
            self.colours[step, chord.root] = _CERTAIN_SCORE * (2 * colours_of(chord.type) - 1)
            self.basses[step, chord.root] = 0
            self.basses[step, chord.root, (chord.bass - chord.root) % 12] = 2 * _CERTAIN_SCORE


@dataclass(frozen=True)
class Costs:
    change_s: float  # any change of root or triad, or to or from no chord
    name_s: float  # a change of type or bass over the same triad
    growth_s: float  # live, in place of that, when the new name only adds tones
    onset_discount: float = 0.0  # the share of a cost that is waived where the scorer is sure that a new name begins
    # Weights on the chances, below 1 because a rare name shown wrongly annoys more than a plain one.
    odd_triad_weight: float = 1.0  # diminished, augmented, suspended and power chords
    colour_weight: float = 1.0  # for each added tone
    inversion_weight: float = 1.0
    foreign_bass_weight: float = 1.0
    no_chord_weight: float = 1.0


class Decision(NamedTuple):
    """The chord from this step on."""

    step: int
    chord: Chord | None
    key: Key | None
    confidence: float
    alternatives: tuple[Chord, ...] = ()
