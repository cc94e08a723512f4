import random

import numpy as np
import pytest

from chordd.symbolic.midi.events import MidiEvent
from chordd.symbolic.recognition.columns import without_recall
from chordd.symbolic.recognition.features import Features
from chordd.symbolic.recognition.recogniser import segments_of
from chordd.symbolic.recognition.segments import Segmenter
from chordd.symbolic.recognition.take_features import take_rows


def any_playing(rng, gestures):
    """Chords, rolls and single notes on a few channels, with pedals, bends and rests."""
    events, time_s, channels = [], 0.0, rng.choice((1, 3, 8))
    for _ in range(gestures):
        time_s += rng.choice((0.01, 0.1, 0.25, 0.25, 0.5, 0.5, 1, 5, 12))
        for n in range(rng.choice((1, 1, 2, 4, 9))):
            channel, pitch, onset_s = rng.randrange(channels), rng.randint(30, 90), time_s + n * rng.choice((0, 0.01))
            events.append(MidiEvent(onset_s, bytes((0x90 | channel, pitch, rng.randint(1, 127)))))
            events.append(MidiEvent(onset_s + rng.choice((0.02, 0.2, 0.9, 3)), bytes((0x80 | channel, pitch, 0))))
        if rng.random() < 0.2:
            events.append(MidiEvent(time_s + 0.05, bytes((0xB0, 64, rng.choice((0, 127))))))
        if rng.random() < 0.05:
            events.append(MidiEvent(time_s + 0.07, bytes((0xE0, 0, rng.choice((0, 64))))))
    return sorted(events)


@pytest.mark.parametrize("seed", range(12))
def test_a_passage_at_once_gives_the_rows_that_come_one_by_one(seed):
    events = any_playing(random.Random(seed), (1, 2, 150, 150)[seed % 4])
    struck = [segment for segment in segments_of(events, events[-1].time_s, Segmenter(range(1, 9))) if segment.struck]
    np.testing.assert_allclose(take_rows(struck), without_recall(Features().rows(struck)), atol=1e-5)
