"""Ways in which one player gives both the bass and the chords. Each plays one section of a sheet."""

import random

from chordd.symbolic.theory.chord import Chord
from training.music.band.feel import Feel, Rhythm, any_rhythm, pulse
from training.music.band.voicings import Hands, at_or_above
from training.music.harmony import scale_of
from training.music.lines import Line, Placed, next_pitch

# What sounds on each pulse: the bass (B), its alternate (F), a step towards the next bass (W), the chord (C), one of
# the chord's voices from the lowest up (0 to 3), or nothing (.).
_IN_TWOS = (
    *["B C F C"] * 6,
    *("B C B C", "B C", "B C C C", "B C F W", "B C F C B C W W", "B . C . F . C C", "B . C C F . C C", "B C C F"),
    *("B . . C F . C .", "BC . C F F C . B", "B . C B F . C .", "B C . C F . C .", "BC C FC C", "B . . B C . F ."),
    *("B3 . 0 2 F 3 0 .", "B 2 0 3 F 2 0 3", "B 0 12 0 F 0 12 0", "B . 03 1 F 2 0 .", "B C B C F C F C", "B 0 C 0"),
)
_IN_THREES = ("B C C", "B C C F C C", "B C C F C C", "B C .", "B . C", "B 0 C", "B . C F . C", "B 0 1 2 1 0", "B C W")
# The voices of a close chord, counted from its bass.
_LOW_FIGURES = (*["0 2 1 2"] * 4, "0 2 1 2 0 3 1 3", "0 1 2 1", "0 1 2 3", "0 2 3 2", "0 12", "0 3 1 2", "0 1 2 3 2 1")


def oom_pah(section: Placed, feel: Feel, rng: random.Random, own_bass: bool) -> Line:
    """Stride, waltzes, boom-chick, bossa and thumb picking: the bass comes first, and the chord after it."""
    hands = Hands(rng, own_bass=False, floor=rng.randint(49, 62))
    figure = rng.choice(_IN_THREES if feel.bar_beats == 3 or feel.steps == 3 else _IN_TWOS).split()
    rate = feel.eighth if feel.steps == 3 or len(figure) > 6 or rng.random() < 0.25 else 1
    floor, doubling = rng.randint(31, 43), rng.choice(((), (), (12,), (12,), (7,), (15, 16)))
    gate, ring, below = rng.uniform(0.3, 1.0), rng.choice((0, 0, 1.9)), rng.random() < 0.6
    slash_stays, line = rng.random() < 0.7, []
    for (start, end, harmony), (*_, following) in zip(section, [*section[1:], section[0]], strict=True):
        chord, upper = harmony.chord, hands.upper(harmony.chord)
        bass, goal = at_or_above(floor, chord.bass), at_or_above(floor, following.chord.bass)
        other = bass if slash_stays and chord.bass != chord.root else _alternate(chord, bass, below)
        strokes = pulse(rate, feel).strokes(start, end, on_change=True)
        for n, (onset, room, _) in enumerate(strokes):
            for sign in figure[n % len(figure)].strip("."):
                if sign not in "BFW":
                    voices = upper if sign == "C" else [upper[min(int(sign), len(upper) - 1)]]
                    line += [(onset, room * gate, pitch) for pitch in voices]
                elif own_bass:
                    low = bass if sign == "B" else other
                    if sign == "W" and n == len(strokes) - 1:
                        low = next_pitch(goal, scale_of(harmony), 1 if bass > goal else -1)
                    above = [low + step for step in doubling if step == 12 or (low + step) % 12 in chord.tones]
                    line += [(onset, min(room * (ring or gate), end - onset), pitch) for pitch in (low, *above)]
    return line


def _alternate(chord: Chord, bass: int, below: bool) -> int:
    other = at_or_above(bass + 1, chord.root) if chord.bass != chord.root else next_pitch(bass + 5, chord.tones, 1)
    return other - 12 * (below and other > 39)


def low_figure(section: Placed, feel: Feel, rng: random.Random, _own_bass: bool) -> Line:
    """A left hand that breaks a close chord, as Alberti's does, and leaves the right to the tune."""
    figure, floor, gate = rng.choice(_LOW_FIGURES).split(), rng.randint(40, 55), rng.choice((0.6, 0.9, 1.0, 1.1))
    rhythm, opened, line = pulse(rng.choice((feel.eighth, feel.eighth, 1 / feel.steps)), feel), rng.random() < 0.4, []
    for start, end, harmony in section:
        bass = at_or_above(floor, harmony.chord.bass)
        above = sorted(at_or_above(bass + 1, tone) for tone in harmony.chord.tones if tone != harmony.chord.bass)
        if opened:  # the bass lies apart, under a voicing that keeps its place
            above = sorted(at_or_above(floor + 12, tone) for tone in above)
        for n, (onset, room, _) in enumerate(rhythm.strokes(start, end, on_change=True)):
            turn = n // 4 % max(len(above) - 1, 1)  # the inner tones of a larger chord take turns
            voices = [bass, above[min(turn, len(above) - 1)], above[-1], above[-2] if len(above) > 2 else bass + 12]
            line += [(onset, room * gate, voices[int(sign)]) for sign in figure[n % len(figure)]]
    return line


def rolled(section: Placed, feel: Feel, rng: random.Random, own_bass: bool) -> Line:
    """Chords spread from the bass up, with a grace note that slides into one of their tones."""
    hands, gap = Hands(rng, own_bass=own_bass), rng.uniform(0.015, 0.11) / feel.beat_s
    rhythm = pulse(rng.choice((2, feel.bar_beats, feel.bar_beats)), feel)
    graced, grace, early = rng.choice((0.3, 0.6, 1.0)), rng.uniform(0.04, 0.12) / feel.beat_s, rng.random() < 0.4
    side, which, line = rng.choice((-1, -1, -2, -2, 1, 2)), rng.choice((-1, -1, -2, None)), []
    for start, end, harmony in section:
        pitches = hands.voicing(harmony.chord)
        thirds = [pitch for pitch in pitches[1:] if pitch % 12 == harmony.chord.tones[1]] or pitches
        goal = thirds[-1] if which is None else pitches[which]
        for onset, room, _ in rhythm.strokes(start, end, on_change=True):
            for n, pitch in enumerate(pitches):
                at = onset + min(n * gap, n * room / 10)
                if pitch == goal and goal + side not in pitches and rng.random() < graced:
                    line.append((onset - grace if early else at, grace * rng.uniform(0.7, 1.1), pitch + side))
                    at += 0 if early else grace
                line.append((at, max(onset + room * 0.97 - at, 0.1), pitch))
    return line


def pulsing(section: Placed, feel: Feel, rng: random.Random, own_bass: bool) -> Line:
    """Repeated chords in the right hand, over a left that holds the bass or has a rhythm of its own."""
    hands, gate, line = Hands(rng, own_bass=False, floor=rng.randint(50, 62)), rng.uniform(0.4, 1.0), []
    right = pulse(rng.choice((1, 1, feel.eighth)), feel) if rng.random() < 0.6 else any_rhythm(feel, rng)
    left = any_rhythm(feel, rng) if rng.random() < 0.4 else Rhythm((0.0,), feel.bar_beats)
    floor, octaves, on_change = rng.randint(31, 43), rng.choice(((0,), (0,), (0, 12))), rng.random() < 0.7
    for start, end, harmony in section:
        upper, bass = hands.upper(harmony.chord), at_or_above(floor, harmony.chord.bass)
        for onset, room, _ in right.strokes(start, end, on_change=on_change):
            line += [(onset, room * gate, pitch) for pitch in upper]
        for onset, room, _ in left.strokes(start, end, on_change=True) if own_bass else ():
            line += [(onset, room * 0.97, bass + octave) for octave in octaves]
    return line


def in_halves(section: Placed, feel: Feel, rng: random.Random, own_bass: bool) -> Line:
    """A chord whose tones are dealt into two handfuls that take turns, as in a tremolo or a Latin vamp."""
    hands, octave, line = Hands(rng, own_bass=False), rng.random() < 0.3, []
    rhythm = pulse(rng.choice((feel.eighth, 1 / feel.steps)), feel) if rng.random() < 0.6 else any_rhythm(feel, rng)
    order, left, floor = rng.sample(range(7), 7), pulse(rng.choice((2, feel.bar_beats)), feel), rng.randint(31, 43)
    for start, end, harmony in section:
        upper = hands.upper(harmony.chord)
        dealt = [upper[place] for place in order if place < len(upper)]
        halves = ([dealt[0], dealt[0] + 12], dealt[1:]) if octave else (dealt[::2], dealt[1::2])
        for n, (onset, room, _) in enumerate(rhythm.strokes(start, end, on_change=True)):
            line += [(onset, room * 0.9, pitch) for pitch in halves[n % 2]]
        for onset, room, _ in left.strokes(start, end, on_change=True) if own_bass else ():
            line.append((onset, room * 0.95, at_or_above(floor, harmony.chord.bass)))
    return line


def boogie(section: Placed, feel: Feel, rng: random.Random, own_bass: bool) -> Line:
    """A left hand that rocks from the fifth to the sixth, or climbs through them, under chords in a rhythm."""
    figure = rng.choice(("15 15 16 16", "15 16", "1 3 5 6 8 6 5 3", "1 8", "1 1 3 5", "1 5 6 5")).split()
    hands, right, line = Hands(rng, own_bass=False, floor=rng.randint(57, 66)), any_rhythm(feel, rng), []
    left, floor, longest = pulse(rng.choice((feel.eighth, 1)), feel), rng.randint(33, 43), rng.choice((0.4, 1, 4))
    for start, end, harmony in section:
        chord, upper = harmony.chord, hands.upper(harmony.chord)
        bass = at_or_above(floor, chord.bass)
        fifth = next_pitch(bass + 5, chord.tones, 1)
        steps = {"1": bass, "3": next_pitch(bass + 1, chord.tones, 1), "5": fifth, "8": bass + 12}
        steps["6"] = next_pitch(fifth, scale_of(harmony), 1) if chord.bass == chord.root else fifth
        for n, (onset, room, _) in enumerate(left.strokes(start, end, on_change=True) if own_bass else ()):
            line += [(onset, room * 0.85, steps[sign]) for sign in figure[n % len(figure)]]
        for onset, room, _ in right.strokes(start, end):
            line += [(onset, min(room * 0.9, longest), pitch) for pitch in upper]
    return line
