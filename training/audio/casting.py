"""Gives notes a sound: an instrument of the right family, with a level, a tuning and effects."""

import random
from dataclasses import replace

import numpy as np

from training.audio import instruments, lines, wavetables
from training.audio.bank import Bank
from training.audio.instruments import Instrument
from training.audio.studio import Part
from training.music.drums import groove
from training.music.performance import Label, Played
from training.music.strumming import HAND_CHANNEL

# By family: the share of its instruments that is built rather than recorded. "synth" has no recordings.
_STRINGS = {"guitar": 0.5, "piano": 0.3, "bass": 0.12, "keys": 0.1}
_REEDS = {"organ": 0.5, "solo": 0.15, "pad": 0.08}
_SYNTHESISERS = {"synth": 1.0, "lead": 0.4, "pad": 0.25, "bass": 0.2, "keys": 0.15, "pluck": 0.3}
_EVERY_NOTE_ANEW = 1000  # takes


class Cast:
    def __init__(self, bank: Bank, rng: random.Random, noise: np.random.Generator) -> None:
        self._bank, self._rng, self._noise = bank, rng, noise

    def part(self, notes: list[Played], family: str, level_db: float = 0.0) -> Part:
        rng = self._rng
        if family == "driven":
            return self.driven(notes, level_db)
        instrument = self._instrument(family, rng.choice((0, 8, 25)) if family == "solo" else 0)
        release_s = rng.uniform(0.03, 0.2) if family == "pad" else rng.uniform(0.01, 0.07)
        echo = family in ("synth", "lead", "pluck", "keys") and rng.random() < 0.12
        return Part(notes, instrument, level_db, release_s, spread_cents=rng.uniform(0, 7), echo=echo)

    def driven(self, notes: list[Played], level_db: float = 0.0) -> Part:
        """A soundfont's distorted guitar, or a clean one through an amplifier, where the strings intermodulate."""
        rng = self._rng
        family, drive = ("driven", 0.0) if rng.random() < 0.4 else ("guitar", 10 ** rng.uniform(0, 1.3))
        return Part(notes, self._instrument(family), level_db, rng.uniform(0.01, 0.04), rng.uniform(1, 5), drive=drive)

    def bass(self, notes: list[Played]) -> Part:
        rng = self._rng
        lowest = rng.randint(25, 30) if rng.random() < 0.5 else 128  # for dropping an octave
        notes = [note._replace(pitch=note.pitch - 12 * (note.pitch - 12 >= lowest)) for note in notes]
        part = self.part(notes, "bass", rng.triangular(-10, 8, 3))
        return replace(part, drive=rng.uniform(0.5, 3)) if rng.random() < 0.06 else part

    def singer(self, notes: list[Played], level_db: float) -> Part:
        rng = self._rng
        voice, echo = wavetables.singer(self._noise), rng.random() < 0.2
        return Part(notes, voice, level_db, spread_cents=rng.uniform(4, 20), echo=echo, takes=_EVERY_NOTE_ANEW)

    def voices(self, chords: list[Label], beat_s: float, level_db: float) -> list[Part]:
        voices = lines.sung(chords, beat_s, self._rng)
        return [self.singer(notes, level_db - 5 * place) for place, notes in enumerate(voices)]

    def soloist(self, notes: list[Played], level_db: float) -> Part:
        """Whoever has the tune."""
        rng = self._rng
        octave = rng.choice((0, 0, -12))
        notes = [note._replace(pitch=note.pitch + octave) for note in notes]
        if rng.random() < 0.55:
            return self.singer(notes, level_db + 2)
        voice = self._instrument(rng.choice(("solo", "solo", "solo", "pad", "lead")), rng.choice((0, 20, 50)))
        return Part(notes, voice, level_db, spread_cents=8)

    def guitar(self, notes: list[Played], level_db: float = 0.0) -> list[Part]:
        """The strings, and the noise of the hand."""
        rng = self._rng
        strings = Part(
            [note for note in notes if note.channel != HAND_CHANNEL],
            self._instrument("driven" if rng.random() < 0.04 else "guitar"),
            level_db,
            release_s=rng.uniform(0.008, 0.04),
            spread_cents=rng.uniform(1, 6),
            channel_cents=rng.choice((2, 4, 7, 11, 15)),
            drive=rng.uniform(0.3, 3) if rng.random() < 0.1 else 0,
        )
        hand = [note for note in notes if note.channel == HAND_CHANNEL]
        return [strings, Part(hand, instruments.knock(self._noise), level_db + rng.uniform(-28, -6), takes=5)]

    def kit(self, notes: list[Played]) -> list[Part]:
        kit = instruments.drum_kit(self._rng.choice(list(self._bank["drums"].values())), self._noise)
        return [Part(notes, kit, self._rng.uniform(-8, 6), spread_cents=0)]

    def drums(self, chords: list[Label], beat_s: float) -> list[Part]:
        return self.kit(groove(chords[0].start_s, chords[-1].end_s, beat_s, self._rng))

    def metronome(self, chords: list[Label], beat_s: float) -> list[Part]:
        rng = self._rng
        pitch, beep_s = rng.randint(76, 93), rng.uniform(0.01, 0.06)
        times_s = np.arange(chords[0].start_s, chords[-1].end_s, beat_s).tolist()
        notes = [Played(at_s, at_s + beep_s, pitch + 7 * (beat % 4 == 0), 80) for beat, at_s in enumerate(times_s)]
        return [Part(notes, instruments.reed(self._noise), rng.uniform(-18, -2), release_s=0.01, spread_cents=30)]

    def _instrument(self, family: str, vibrato_cents: float = 0.0) -> Instrument:
        rng = self._rng
        if rng.random() < _SYNTHESISERS.get(family, 0):
            return (wavetables.subtractive if rng.random() < 0.65 else wavetables.frequency_modulated)(self._noise)
        if rng.random() < _STRINGS.get(family, 0):
            return instruments.string(self._noise, hammered=family == "piano")
        if rng.random() < _REEDS.get(family, 0):
            return instruments.reed(self._noise)
        choices = self._bank[family]
        (name,) = rng.choices(
            list(choices), [5 if "sampled" in name else 0.5 if "OPL" in name else 1 for name in choices]
        )
        return instruments.sampled(choices[name], self._noise, vibrato_cents)
