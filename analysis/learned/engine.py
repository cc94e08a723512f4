"""The default engine: frames go through the tuner and the network to the decoder that MIDI uses too."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from chordd.analysis.engine import Frames, Samples
from chordd.analysis.learned import spectrum
from chordd.analysis.learned.hindsight import final_evidence
from chordd.analysis.learned.outline import outline_of
from chordd.analysis.learned.scorer import LiveScorer
from chordd.analysis.learned.spectrum import HOP_S, SILENT_DB, SLOW, FrontEnd, Spectra, unpack
from chordd.analysis.learned.stirring import Stirring
from chordd.symbolic.decoding.chances import Chances
from chordd.symbolic.decoding.evidence import Costs, Evidence
from chordd.symbolic.decoding.final import decode
from chordd.symbolic.decoding.live import LiveDecoder
from chordd.symbolic.decoding.vocabulary import NAME_OUTPUTS
from chordd.symbolic.keys.final import with_keys
from chordd.symbolic.reading import ChordChange, Reading
from chordd.symbolic.theory.chord import Chord
from chordd.symbolic.theory.key import Key

# Chosen on the development sets.
LIVE_COSTS = Costs(
    change_s=0.006,
    name_s=0.7,
    growth_s=0.5,
    onset_discount=0.8,
    odd_triad_weight=0.6,
    colour_weight=1.0,
    inversion_weight=0.25,
    foreign_bass_weight=0.75,
    no_chord_weight=0.5,
)
FINAL_COSTS = Costs(
    change_s=0.135,
    name_s=0.35,
    growth_s=0.35,
    onset_discount=0.82,
    odd_triad_weight=0.8,
    colour_weight=1.0,
    inversion_weight=0.77,
    foreign_bass_weight=0.9,
    no_chord_weight=0.3,
)

_CLASSES = np.array(SLOW.pitches) % 12
_POWER_PER_DB = np.float32(np.log(10) / 10)
_SURE = 0.45
_MOST_WAITING_FRAMES = 6
# While the scorer puts the chance of a new name under this, frames are looked at in twos, or threes if nothing stirs.
# A struck chord takes as long to tell, and the scorer foresees a legato change. Chosen on the development sets.
_EXPECTS_CHANGE, _STIRRED_STRIDE, _CALM_STRIDE = 0.025, 2, 3
_FRAMES_TO_TELL_TUNING = 12


class LearnedAudioEngine:
    rate_hz = spectrum.RATE_HZ
    hop_samples = spectrum.HOP_SAMPLES
    frame_bytes = spectrum.FRAME_BYTES

    def __init__(self, key: Key | None = None) -> None:
        self._key = key
        self._front_end = FrontEnd()
        self._scorer = LiveScorer()
        self._decoder = LiveDecoder(LIVE_COSTS, key)
        self._decoder.follow(_silence())  # so that the first name too must be worth a change
        self._shown: Chord | None = None
        self._sure = self._at_ease = False
        self.frames_wanted = 1
        self._stirring = Stirring()
        self._waiting: list[Spectra] = []
        self._unseen = np.empty((0, self.frame_bytes), np.uint8)
        self._waited = 0
        self._frames = self._frames_of_chords = 0
        self._tuning_hz: float | None = None

    @property
    def tuning_hz(self) -> float | None:
        """As it was when a chord last sounded: hum has a tuning too."""
        return self._tuning_hz

    def frames(self, samples: Samples) -> Frames:
        return self._front_end.frames(samples)

    def follow(self, frames: Frames) -> list[ChordChange]:
        """While a sure chord only rings on, frames wait and go through the network together, which saves most of
        the work. The frames alone decide that: rounding depends on the size of a batch, so blocks must not.
        """
        changes, unseen = [], np.concatenate((self._unseen, frames)) if len(self._unseen) else frames
        stride = len(self._unseen) + self.frames_wanted
        while len(unseen) >= stride:
            spectra, unseen = unpack(unseen[:stride]), unseen[stride:]
            self._waiting.append(spectra)
            self._frames += stride
            self._waited += stride
            stirs = self._stirring.hear(spectra)
            if any(stirs) or not self._sure or self._waited >= _MOST_WAITING_FRAMES:
                changes += self._decide()
            stride = (_STIRRED_STRIDE if stirs[-1] else _CALM_STRIDE) if self._at_ease else 1
        self._unseen, self.frames_wanted = unseen.copy(), stride - len(unseen)
        return changes

    def _decide(self) -> list[ChordChange]:
        count, waiting, self._waited, self._waiting = self._waited, self._waiting, 0, []
        spectra = Spectra(*map(np.concatenate, zip(*waiting, strict=True))) if len(waiting) > 1 else waiting[0]
        evidence = self._scorer.evidence(spectra, chord_shown=self._shown is not None)
        ((_, chord, key, confidence, _),) = self._decoder.follow(evidence)
        changed, self._shown, self._sure = chord != self._shown, chord, confidence >= _SURE
        self._at_ease = self._sure and float(evidence.onsets[0]) < _EXPECTS_CHANGE
        self._frames_of_chords = self._frames_of_chords + count if chord else 0
        if self._frames_of_chords >= _FRAMES_TO_TELL_TUNING:
            self._tuning_hz = self._scorer.tuner.tuning_hz or self._tuning_hz
        return [ChordChange(self._frames * HOP_S, chord, key, confidence)] if changed else []

    def read(self, frames: Frames) -> Reading:
        """The network gives a frame the chord at its end, so a change lies half a hop before that."""
        if not len(frames):
            return Reading(())
        firsts, evidence = final_evidence(frames)
        starts_s = np.where(firsts, (firsts + 0.5) * HOP_S, 0.0)
        changes = (
            ChordChange(float(starts_s[step]), chord, None, confidence, alternatives)
            for step, chord, _, confidence, alternatives in decode(evidence, FINAL_COSTS)
        )
        reading = Reading.from_changes(changes, len(frames) * HOP_S)
        reading = replace(reading, chances=Chances.of(starts_s, evidence.triads), outline=outline_of(frames))
        return with_keys(reading, self._key)

    def pitch_classes(self, frame: NDArray[np.uint8]) -> list[float]:
        (level_db,), (bins_db,) = unpack(frame[None, : 1 + SLOW.bins])
        if level_db <= SILENT_DB:
            return [0.0] * 12
        semitones_db = np.maximum(np.maximum(bins_db[0::3], bins_db[1::3]), bins_db[2::3])
        powers = np.bincount(_CLASSES, np.exp(semitones_db * _POWER_PER_DB)).tolist()
        strongest = max(powers)
        return [(power / strongest) ** 0.5 for power in powers]


def _silence() -> Evidence:
    silence = Evidence.from_outputs(np.zeros((1, 12, NAME_OUTPUTS), np.float32), np.empty(1, np.float32))
    silence.make_certain(0, None, HOP_S)
    return silence
