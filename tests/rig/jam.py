"""Long takes, as a writer at a keyboard plays them."""

import random

import mido

from chordd.symbolic.midi.events import MidiEvent
from chordd.symbolic.theory.names import parse_chord
from chordd.symbolic.theory.voicing import plain_voicing

PULSING = [(beat, 0.9) for beat in range(4)]
SYNCOPATED = [(0, 1.4), (1.5, 1.4), (3, 0.9)]
STABS = [(0, 0.4)]


class Jam:
    """`starts` has the time at which each try begins."""

    def __init__(self, seed=0):
        self.events, self.starts, self.now_s = [], [], 0.0
        self._chance = random.Random(seed)

    def play(self, names, times=1, bpm=120, figure=PULSING, pause_s=0.0):
        """A chord to a bar, after a pause."""
        self.now_s += pause_s
        self.starts.append(self.now_s)
        for name in names.split() * times:
            for beat, length in figure:
                for pitch in plain_voicing(parse_chord(name)):
                    onset_s = self.now_s + beat * 60 / bpm + self._chance.uniform(0, 0.02)
                    self.events.append(MidiEvent(onset_s, bytes((0x90, pitch, 75 if beat else 95))))
                    self.events.append(MidiEvent(onset_s + length * 60 / bpm, bytes((0x80, pitch, 0))))
            self.now_s += 240 / bpm
        self.events.sort()
        return self

    def save(self, path):
        """As a recorder would, with a tempo that means nothing."""
        track, tick = mido.MidiTrack(), 0
        for time_s, data in self.events:
            track.append(mido.Message.from_bytes(data, time=round(time_s * 960) - tick))
            tick = round(time_s * 960)
        mido.MidiFile(tracks=[track], ticks_per_beat=480).save(path)
        return path
