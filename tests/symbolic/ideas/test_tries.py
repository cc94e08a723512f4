import random

import pytest

from chordd.symbolic.ideas.grouping import best_try, grouped
from chordd.symbolic.ideas.parting import tries_of
from chordd.symbolic.ideas.sketch import sketch_of
from chordd.symbolic.recognition.recogniser import midi_take
from tests.rig.jam import PULSING, STABS, SYNCOPATED, Jam

POP, SAD, BRIGHT = "C G Am F", "Am Dm E7 Am", "F Em Dm G"


def heard(jam):
    sketch = sketch_of(midi_take(jam.events, jam.events[-1].time_s))
    tries = tries_of(sketch)
    return sketch, tries, [[tries.index(one) for one in group] for group in grouped(sketch, tries)]


def starts(jam):
    return [one.start_s for one in heard(jam)[1]]


@pytest.mark.parametrize("pause_s", [1, 3, 20])
def test_a_pause_parts_two_tries_at_one_idea(pause_s):
    jam = Jam().play(POP, 2).play(POP, 2, bpm=116, pause_s=pause_s)
    _, tries, groups = heard(jam)
    assert [one.start_s for one in tries] == pytest.approx(jam.starts, abs=0.05)
    assert groups == [[0, 1]]


@pytest.mark.parametrize(
    "change", [{"names": "E B C#m A"}, {"names": "D A Bm G"}, {"names": POP, "bpm": 88}, {"names": BRIGHT}]
)
def test_another_key_tempo_or_progression_is_another_try_with_no_pause(change):
    jam = Jam().play(POP, 4).play(times=4, **change)
    _, tries, groups = heard(jam)
    assert [one.start_s for one in tries] == pytest.approx(jam.starts, abs=2.1)
    assert groups == ([[0, 1]] if change["names"] == POP else [[0], [1]])


def test_a_song_whose_verse_returns_is_one_idea():
    assert starts(Jam().play(POP, 3).play(BRIGHT, 3).play(POP, 3).play(BRIGHT, 3)) == [0]


def test_the_rests_between_stabs_are_no_pauses():
    assert starts(Jam().play(POP, 3, bpm=70, figure=STABS)) == [0]


def test_a_bar_of_rest_before_the_music_goes_on_is_no_pause():
    assert starts(Jam().play(f"{POP} {POP}").play("F G C Am F G C C", pause_s=2)) == [0]


def test_false_starts_and_a_later_return_belong_to_their_idea():
    jam = Jam().play("C").play("C G", pause_s=2).play(POP, 3, pause_s=1.5).play("Am Dm", pause_s=9)
    jam.play(SAD, 3, pause_s=3).play(BRIGHT, 3, pause_s=6).play(POP, 4, bpm=124, pause_s=12)
    sketch, tries, groups = heard(jam)
    assert groups == [[0, 1, 2, 6], [3, 4], [5]]
    assert best_try(sketch, [tries[at] for at in groups[0]]) == tries[6]


def test_a_clean_try_is_offered_before_a_longer_one_that_stumbles():
    jam, chance = Jam().play(POP, 3), random.Random(1)
    for bar, name in enumerate(POP.split() * 4):
        jam.play(name, bpm=chance.uniform(85, 150), pause_s=0 if bar else 5)
    sketch, tries, _ = heard(jam)
    assert tries[1].length_s > tries[0].length_s
    assert best_try(sketch, tries) == tries[0]


@pytest.mark.parametrize("seed", range(4))
def test_any_order_of_ideas_and_pauses_is_taken_apart(seed):
    chance, jam = random.Random(seed), Jam(seed)
    ideas = [(POP, 120, PULSING), (SAD, 120, PULSING), ("Eb Ab Bb Ab", 96, SYNCOPATED), (BRIGHT, 140, SYNCOPATED)]
    order = [chance.randrange(4) for _ in range(8)]
    for names, bpm, figure in (ideas[at] for at in order):
        jam.play(names, chance.randint(1, 3), bpm * chance.uniform(0.97, 1.03), figure, chance.uniform(2.6, 20))
    _, tries, groups = heard(jam)
    assert [one.start_s for one in tries] == pytest.approx(jam.starts, abs=0.05)
    assert groups == [[at for at, own in enumerate(order) if own == idea] for idea in dict.fromkeys(order)]
