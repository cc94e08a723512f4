"""A chord type as MusicXML has it: a kind, and the degrees that are added to it, altered or taken away."""

from collections.abc import Iterable
from functools import cache
from typing import Literal, NamedTuple

from chordd.symbolic.theory.chord_types import ChordType

# The tones of each kind, from the MusicXML 4.0 schema.
KIND_DEGREES = {
    "major": "1 3 5",
    "minor": "1 b3 5",
    "augmented": "1 3 #5",
    "diminished": "1 b3 b5",
    "power": "1 5",
    "suspended-second": "1 2 5",
    "suspended-fourth": "1 4 5",
    "major-sixth": "1 3 5 6",
    "minor-sixth": "1 b3 5 6",
    "dominant": "1 3 5 b7",
    "major-seventh": "1 3 5 7",
    "minor-seventh": "1 b3 5 b7",
    "diminished-seventh": "1 b3 b5 bb7",
    "augmented-seventh": "1 3 #5 b7",
    "half-diminished": "1 b3 b5 b7",
    "major-minor": "1 b3 5 7",
    "dominant-ninth": "1 3 5 b7 9",
    "major-ninth": "1 3 5 7 9",
    "minor-ninth": "1 b3 5 b7 9",
    "dominant-11th": "1 3 5 b7 9 11",
    "major-11th": "1 3 5 7 9 11",
    "minor-11th": "1 b3 5 b7 9 11",
    "dominant-13th": "1 3 5 b7 9 11 13",
    "major-13th": "1 3 5 7 9 11 13",
    "minor-13th": "1 b3 5 b7 9 11 13",
}


class Degree(NamedTuple):
    value: int
    alter: int
    type: Literal["add", "alter", "subtract"]


@cache
def kind_degrees(chord_type: ChordType) -> tuple[Degree, ...]:
    """What turns the type's kind into the type. An added degree counts from a dominant chord, so add 7 is minor."""
    given, wanted = alterations(KIND_DEGREES[chord_type.musicxml].split()), alterations(chord_type.degrees)
    lacking = dict(given - wanted)
    degrees = []
    for value, alter in sorted(wanted - given):
        if value in lacking:
            degrees.append(Degree(value, alter - lacking.pop(value), "alter"))
        else:
            degrees.append(Degree(value, alter + (value == 7), "add"))
    return tuple(sorted([*degrees, *(Degree(value, 0, "subtract") for value in lacking)]))


def alterations(degrees: Iterable[str]) -> set[tuple[int, int]]:
    return {(int(degree.lstrip("b#")), degree.count("#") - degree.count("b")) for degree in degrees}
