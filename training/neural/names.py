"""Whole names as targets, and the loss on a scorer's outputs. `chordd.symbolic.decoding.vocabulary` lays those out."""

from collections.abc import Collection
from functools import cache
from typing import NamedTuple

import torch
from torch import Tensor
from torch.nn import functional

from chordd.symbolic.decoding import vocabulary
from chordd.symbolic.decoding.vocabulary import NO_TRIAD, TRIADS, TYPE_INDEX, triad_class
from chordd.symbolic.theory.chord import Chord

_COLOURS = torch.from_numpy(vocabulary.COLOURS_OF_TYPE)
_PRIORS = torch.from_numpy(vocabulary.TYPE_PRIORS)
_TRIAD_OF_TYPE = torch.from_numpy(vocabulary.TRIAD_OF_TYPE)
_RULED_OUT = -1e4


class Target(NamedTuple):
    """-1 is unknown."""

    triad: int = -1
    type: int = -1  # its place in the table
    bass: int = -1  # semitones above the root
    free: int = 0  # bit n: the label leaves open whether the name has the interval n
    onset: int = -1  # 1 where a new name begins


class Losses(NamedTuple):
    """Each has one number a step."""

    triad: Tensor
    type: Tensor
    bass: Tensor
    onset: Tensor


@cache
def name_target(chord: Chord | None, free: Collection[int] = (), *, triad_only: bool = False) -> Target:
    """`free` lists semitones above the root."""
    if chord is None or triad_only:
        return Target(triad_class(chord))
    bits = sum(1 << interval for interval in free)
    return Target(triad_class(chord), TYPE_INDEX.get(chord.type, -1), (chord.bass - chord.root) % 12, bits)


def triad_scores(outputs: Tensor) -> Tensor:
    """(steps, 85), the last of no chord."""
    no_chord = outputs[:, :, vocabulary.NO_CHORD_OUTPUT].mean(1, keepdim=True)
    return torch.cat((outputs[:, :, vocabulary.TRIAD_OUTPUTS].flatten(1), no_chord), 1)


def name_losses(outputs: Tensor, targets: Tensor) -> Losses:
    """`outputs` is (steps, 12 roots from C, NAME_OUTPUTS or more), and `targets` (steps, the columns of `Target`)."""
    triad, chord_type, bass, free, onset = targets.T[: len(Target._fields)]
    triads, begins = triad_scores(outputs), outputs[:, :, vocabulary.ONSET_OUTPUT].mean(1)
    known = triad.clamp(0, NO_TRIAD - 1)
    own = outputs[torch.arange(len(outputs)), known // len(TRIADS)]
    types = own[:, vocabulary.COLOUR_OUTPUTS] @ _COLOURS.T + _PRIORS
    types = types.masked_fill((known % len(TRIADS))[:, None] != _TRIAD_OF_TYPE, _RULED_OUT).log_softmax(1)
    matters = (((free | (free > 0))[:, None] >> torch.arange(12)) & 1 == 0).float()  # "bare" is then open too
    wanted = _COLOURS[chord_type.clamp(min=0)]
    differing = (matters * wanted) @ (1 - _COLOURS).T + (matters * (1 - wanted)) @ _COLOURS.T
    return Losses(
        functional.cross_entropy(triads, triad, ignore_index=-1, reduction="none"),
        -types.masked_fill(differing > 0, _RULED_OUT).logsumexp(1) * (chord_type >= 0),
        functional.cross_entropy(own[:, vocabulary.BASS_OUTPUTS], bass, ignore_index=-1, reduction="none"),
        functional.binary_cross_entropy_with_logits(begins, onset.clamp(min=0).float(), reduction="none")
        * (onset >= 0),
    )
