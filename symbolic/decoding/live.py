"""The live reading: at each step, the chord in which the best path so far ends."""

from functools import cache

import numpy as np

from chordd.symbolic.decoding import choices
from chordd.symbolic.decoding.evidence import Costs, Decision, Evidence
from chordd.symbolic.decoding.path import BestPath, ChangeCost, gains_of, pair_gains
from chordd.symbolic.decoding.vocabulary import NO_TRIAD, TRIADS
from chordd.symbolic.keys.live import KeyTracker
from chordd.symbolic.neural.layers import ROTATIONS
from chordd.symbolic.theory.chord import Chord
from chordd.symbolic.theory.key import Key

_STILL_HEARD = 0.3  # the chance that no new name has begun since a tone last sounded


class LiveDecoder:
    """Follows one stream in bounded time and memory per step. `key` fixes the key; otherwise it is tracked."""

    def __init__(self, costs: Costs, key: Key | None = None) -> None:
        self.key = key
        self._costs = costs
        self._keys = None if key else KeyTracker()
        self._steps = 0
        self.forget_chord()

    def forget_chord(self) -> None:
        """After a silence: the next chord owes nothing to the last. The key stays."""
        self._triads, self._names = BestPath(history=False), BestPath(history=False)
        self._heard = np.zeros(12, np.float32)
        self._chord: Chord | None = None

    def follow(self, evidence: Evidence) -> list[Decision]:
        """One decision for each of these further steps. Steps count from the start of the stream."""
        decisions = []
        for row, chances in enumerate(choices.triad_chances(evidence.triads, self._costs)):
            seconds, onset = float(evidence.seconds[row]), float(evidence.onsets[row])
            if self._keys:
                self.key = self._keys.step(
                    evidence.triads[row], seconds, None if evidence.keys is None else evidence.keys[row]
                )
            self.listen(evidence, row)
            before, price = self._triads.best, 1 - self._costs.onset_discount * onset
            triad = self._triads.step(gains_of(chances, seconds), lambda _old, _new: self._costs.change_s, price)
            if triad != before:
                self._names, self._chord = BestPath(history=False), None
            self._chord = None if triad == NO_TRIAD else self._chord_on(triad, evidence, row, price)
            decisions.append(Decision(self._steps, self._chord, self.key, min(float(evidence.triads[row, triad]), 1.0)))
            self._steps += 1
        return decisions

    def listen(self, evidence: Evidence, row: int = 0) -> None:
        """Only note which tones sound in a step."""
        if evidence.sounding is not None:
            self._heard = np.maximum(self._heard * (1 - evidence.onsets[row]), evidence.sounding[row])

    def _chord_on(self, triad: int, evidence: Evidence, row: int, price: float) -> Chord:
        (root, kind), unheard = divmod(triad, len(TRIADS)), None
        if evidence.sounding is not None:
            unheard = (self._heard < _STILL_HEARD).astype(np.float32)
            if self._chord:
                unheard[[*self._chord.tones, self._chord.bass]] = 0
            unheard = unheard[ROTATIONS[root]]
        types, basses = choices.name_chances(
            kind, evidence.colours[row, root], evidence.basses[row, root], unheard, self._costs
        )
        gains = pair_gains(types, basses, float(evidence.seconds[row]))
        return choices.chord_of(root, self._names.step(gains, _name_cost(self._costs), price))


@cache
def _name_cost(costs: Costs) -> ChangeCost:
    """A name may grow more cheaply than it may fall back or wander."""

    @cache
    def cost(old: int, new: int) -> float:
        before, after = choices.chord_of(0, old), choices.chord_of(0, new)
        return costs.growth_s if before.bass == after.bass and set(before.tones) < set(after.tones) else costs.name_s

    return cost
