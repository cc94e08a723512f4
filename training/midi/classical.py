"""Keyboard music, songs and hymns in the classical manner: a figure under an ornamented melody."""

import random
from collections.abc import Iterator
from itertools import accumulate, cycle
from pathlib import Path

from training.music.band import keys, single_notes, two_hands
from training.music.band.arranger import made_up_tune, performed
from training.music.band.feel import Feel
from training.music.harmony import Harmony, classical_progression, read_analyses, scale_of
from training.music.lines import Line, next_pitch, timed
from training.music.melody import Melody
from training.music.performance import Performance, loosened, pedalled
from training.music.truth import as_played

# Which voices of a close chord over the bass (0) sound on each pulse; "8" is the bass an octave up, "." a rest.
_FIGURES = [
    "0 2 1 2",
    "0 2 1 2",
    "0 2 1 2",
    "0 1 2",
    "0 1 2 1",
    "0 1 2 8",
    "0 2",
    "0 8",
    "0",
    "0",
    "01",
    "012",
    "012",
    "08",
    "0 12",
    "0 12 12",
    "0 12 12 12",
    ". 12 12 12",
    "0 . . .",
    "012 . . .",
    "08 . . .",
    "0 .",
    "01 2",
    "0 2 8 2",
    ". 1 2 1",
    "0 1 2 8 2 1",
    ". 012",
    ".",
]
_HELD = ("0", "0", "01", "012", "08", "02")
_PIANISTS = (keys.pad, keys.arpeggio, keys.broken, keys.ballad, two_hands.pulsing, two_hands.low_figure)


def sonatas(folder: Path, rng: random.Random) -> Iterator[Performance]:
    analyses = read_analyses(folder)
    for _ in range(1100):
        harmonies, line, pitch, beat, placed = classical_progression(rng, analyses, 0.65), [], 72, 0.0, []
        for start in range(0, len(harmonies), run := rng.randint(4, 9)):
            figure, pulse, unit = (
                rng.choice(_FIGURES).split(),
                rng.choice((0.25, 0.25, 0.5, 0.5, 1 / 3, 1)),
                rng.choice((1, 1, 2, 2, 3)),
            )
            held = rng.choice(_HELD) if rng.random() < 0.3 else ""
            floor, melody = rng.randint(40, 56), Melody(rng)
            for harmony in harmonies[start : start + run]:
                beats = harmony.units * unit
                left = _left_hand(harmony, [held] if held else figure, beats if held else pulse, beats, floor)
                right, pitch = melody.over(harmony, beats, pitch)
                if melody.in_left_hand:
                    left = [(on, length, note + 12) for on, length, note in left]
                    right = [(on, length, note - 24) for on, length, note in right]
                line += [(beat + on, length, note) for on, length, note in left + right]
                placed.append((beat, beat + beats, harmony))
                beat += beats
        piece = timed([line], placed, rng.uniform(0.36, 0.62) if rng.random() < 0.7 else rng.uniform(0.6, 1.1))
        if rng.random() < 0.8:
            piece = loosened(piece, rng)
            piece = pedalled(piece, rng) if rng.random() < 0.6 else piece
        yield piece


def romances(folder: Path, rng: random.Random) -> Iterator[Performance]:
    """A singer, over a pianist who breaks, repeats or holds the chords."""
    analyses = read_analyses(folder)
    for _ in range(2500):
        feel, harmonies = Feel.any(rng), classical_progression(rng, analyses, 0.8)[:20]
        unit = rng.choice((1, 2, 2, feel.bar_beats))
        ends = list(accumulate(harmony.units * unit for harmony in harmonies))
        sheet = list(zip([0.0, *ends], ends, harmonies, strict=False))
        piano = rng.choice(_PIANISTS)(sheet, feel, rng, True)
        lines = {("ballad", 0): piano, ("tune", 0): made_up_tune(sheet, feel, piano, rng)}
        if rng.random() < 0.4:
            lines["ballad", 0] = piano + single_notes.tune(sheet, rng, rng.randint(48, 66))
        yield performed(lines, as_played(sheet, piano, has_bass=False), feel, rng)


def hymns(folder: Path, rng: random.Random) -> Iterator[Performance]:
    analyses = read_analyses(folder)
    for _ in range(500):
        harmonies = classical_progression(rng, analyses, 0.25)
        voices, line, beat, placed, busy = [48, 57, 64, 70], [], 0.0, [], rng.uniform(0.2, 0.9)
        parts: list[Line] = [[], [], [], []]
        for harmony in harmonies:
            for _ in range(harmony.units if rng.random() < 0.5 else 1):
                beats = 1 if rng.random() < 0.85 else 2
                voices = _four_parts(harmony, voices, rng)
                for part, pitch in zip(parts, voices, strict=True):
                    _sing(part, (beat, beats, pitch), scale_of(harmony), busy * rng.random(), rng)
                placed.append((beat, beat + beats, harmony))
                beat += beats
        line = [note for part in parts for note in part]
        yield timed([line], placed, rng.uniform(0.55, 1.1))


def _left_hand(harmony: Harmony, figure: list[str], pulse: float, beats: float, floor: int) -> Line:
    tones, bass = harmony.chord.tones, floor + (harmony.chord.bass - floor) % 12
    above = [next_pitch(bass, tones, 1)]
    while len(above) < len(tones) - 1:
        above.append(next_pitch(above[-1], tones, 1))
    if len(above) > 2:  # of a seventh chord, the fifth goes first
        above = [pitch for pitch in above if pitch % 12 != tones[2]] if floor % 3 else above
    voices = {"0": bass, "1": above[0], "2": above[-1], "8": bass + 12}
    pulses = zip(range(round(beats / pulse)), cycle(figure))
    return [(n * pulse, pulse, voices[voice]) for n, word in pulses for voice in word if voice != "."]


def _four_parts(harmony: Harmony, before: list[int], rng: random.Random) -> list[int]:
    chord = harmony.chord
    upper = [tone for tone in chord.tones if tone != chord.bass][:3]
    upper += [rng.choice((chord.root, chord.root, chord.tones[-1]))] * (3 - len(upper))

    def near(pitch_class: int, pitch: int, centre: int) -> int:
        aim = (2 * pitch + centre) // 3 - 5
        return aim + (pitch_class - aim) % 12

    tries = [
        [near(*each) for each in zip(rng.sample(upper, 3), before[1:], (58, 64, 70), strict=True)] for _ in range(4)
    ]
    best = min(tries, key=lambda pitches: sum(abs(a - b) for a, b in zip(pitches, before[1:], strict=True)))
    bass = near(chord.bass, before[0], 48)
    return [bass - 12 if bass > min(best) else bass, *best]


def _sing(part: Line, note: tuple[float, float, int], scale: frozenset[int], busy: float, rng: random.Random) -> None:
    """Add a note to a voice, reaching it by a passing note, a neighbour or a suspension where the line allows."""
    onset, length, pitch = note
    if part and part[-1][1] >= 1 and rng.random() < busy * 1.5:
        before, span, last = part[-1]
        leap = pitch - last
        if abs(leap) in (3, 4) or (leap == 0 and rng.random() < 0.2):
            part[-1:] = [(before, span - 0.5, last), (onset - 0.5, 0.5, next_pitch(last, scale, 1 if leap > 0 else -1))]
        elif leap in (-1, -2) and rng.random() < 0.4:
            part[-1], note = (before, span + length / 2, last), (onset + length / 2, length / 2, pitch)
        elif leap == 0:
            part[-1] = (before, span + length, last)
            return
    part.append(note)
