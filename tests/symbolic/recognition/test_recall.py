"""The second time round, a chord is known by its bass note. The sheet is in no key, so that nothing else could tell."""

import pytest

from tests.symbolic.playing import live_changes, play

BEAT_S = 0.5
SHEET = [("Cm", "C2", "G3 C4 Eb4"), ("Fmaj7", "F2", "A3 C4 E4"), ("Bb/D", "D2", "F3 Bb3 D4"), ("E7", "E2", "G#3 B3 D4")]


def oom_pah(sheet):
    events = []
    for bar, (_, bass, chord) in enumerate(sheet):
        for beat, notes in enumerate((bass, chord, bass, chord)):
            events += play(notes, (4 * bar + beat) * BEAT_S, 0.7 * BEAT_S)
    return events


def shown(events, bar, beat):
    return [change.name for change in live_changes(events) if change.time_s < (4 * bar + beat) * BEAT_S][-1]


@pytest.mark.parametrize("place", [2, 3])
def test_the_second_time_round_a_bass_note_brings_its_whole_chord(place):
    events, name = oom_pah(SHEET * 2), SHEET[place][0]
    assert shown(events, place, 0.5) != name
    assert shown(events, 4 + place, 0.5) == name


def test_what_is_played_overrules_what_is_remembered():
    events = oom_pah([*SHEET, *SHEET, SHEET[0], ("Fm", "F2", "Ab3 C4 F4")])
    assert shown(events, 9, 1.5) == "Fm"


def test_nothing_that_comes_later_changes_a_name():
    events = oom_pah(SHEET * 3)
    early = live_changes([event for event in events if event.time_s < 13])
    assert live_changes(events)[: len(early)] == early
