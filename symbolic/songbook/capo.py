"""The capo that lets most of a song be played in open shapes."""

import re
from collections import defaultdict
from dataclasses import replace
from typing import Final, Literal

from chordd.symbolic.chart.chart import Chart
from chordd.symbolic.chart.options import Fretted
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.theory.chord import Chord
from chordd.symbolic.theory.names import parse_chord

AUTO: Final = "auto"

_HIGHEST_FRET = 7  # above it the frets are narrow and the sound is thin
_FRET_COST = 0.01  # of the song: of two capos that are about as good, the lower
# The chords of a beginner's book that need no barre.
_OPEN: dict[Fretted, str] = {
    "guitar": "C D E G A Dm Em Am C7 D7 E7 G7 A7 B7 Dm7 Em7 Am7 Bm7 Cmaj7 Dmaj7 Emaj7 Fmaj7 Gmaj7 Amaj7 "
    "Csus2 Dsus2 Asus2 Csus4 Dsus4 Esus4 Gsus4 Asus4 D7sus4 E7sus4 A7sus4 D5 E5 A5 Bm7b5",
    "ukulele": "C D F G A Cm Dm Em Fm F#m Gm Am C7 E7 G7 A7 D7 Em7 Gm7 Am7 Cmaj7 Fmaj7 Gmaj7 Amaj7 "
    "Csus2 Dsus2 Fsus2 Gsus2 Csus4 Dsus4 Gsus4 Asus4 C5 D5 G5",
}


def parse_capo(text: str) -> int | Literal["auto"]:
    if text.lower() == AUTO:
        return AUTO
    if not re.fullmatch(r"[+-]?[0-9]{1,4}", text.strip()):
        raise ChorddError(f"{text!r} is not a fret: give its number, or '{AUTO}' for the most open shapes")
    return int(text)


def with_best_capo(chart: Chart) -> Chart:
    return replace(chart, options=replace(chart.options, capo=best_capo(chart)))


def best_capo(chart: Chart) -> int:
    """For a chart at sounding pitch. 0 means none. It is for a guitar, unless the chart has a ukulele's diagrams."""
    beats: dict[Chord, float] = defaultdict(float)
    for stretch in (stretch for bar in chart.bars for stretch in bar.stretches):
        if stretch.chord:
            beats[stretch.chord] += float(stretch.end_beat - stretch.beat)
    shapes = set(map(parse_chord, _OPEN[chart.options.diagrams or "guitar"].split()))

    def is_open(chord: Chord, fret: int) -> bool:
        plain = Chord(chord.root, chord.type, chord.root).transposed(-fret)
        return plain.simplified("sevenths") in shapes or plain.simplified("triads") in shapes

    def worth(fret: int) -> float:
        return sum(length * (is_open(chord, fret) - _FRET_COST * fret) for chord, length in beats.items())

    return max(range(_HIGHEST_FRET + 1), key=worth)
