"""An idea, with all the tries at it. Times in seconds."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from chordd.symbolic.ideas.span import Span
from chordd.symbolic.reading import Reading
from chordd.symbolic.theory.key import Key
from chordd.symbolic.theory.names import Naming

_SHORTEST_CHORD_S = 0.3  # what is briefer is no part of the progression


@dataclass(frozen=True)
class Idea:
    best: Span
    tries: tuple[Span, ...]  # in order, the best among them
    key: Key | None = None  # these three are those of the best try, heard alone
    tempo_bpm: float | None = None
    meter: str | None = None

    def chord_names(self, reading: Reading, naming: Naming) -> list[str]:
        start_s, end_s = self.best
        names = (
            naming.name(span.chord, self.key)
            for span in reading.between(start_s, end_s)
            if span.chord and min(span.end_s, end_s) - max(span.start_s, start_s) >= _SHORTEST_CHORD_S
        )
        return [name for name, _ in groupby(names)]


def ideas_as_json(
    ideas: Sequence[Idea], reading: Reading, naming: Naming, stars_s: Iterable[float]
) -> Iterator[dict[str, object]]:
    """A star belongs to the try that began last before it."""
    tries = sorted(one for idea in ideas for one in idea.tries)
    starred = {max((one for one in tries if one.start_s <= time_s), default=None) for time_s in stars_s}
    for number, idea in enumerate(ideas, 1):
        yield {
            "idea": number,
            **_times(idea.best),
            "key": str(idea.key) if idea.key else None,
            "tempo": idea.tempo_bpm,
            "meter": idea.meter,
            "chords": idea.chord_names(reading, naming),
            "starred": not starred.isdisjoint(idea.tries),
            "tries": [_times(one) | {"starred": one in starred} for one in idea.tries],
        }


def pack_ideas(ideas: Iterable[Idea]) -> str:
    return json.dumps([[i.best, i.tries, str(i.key) if i.key else None, i.tempo_bpm, i.meter] for i in ideas])


def unpack_ideas(text: str) -> list[Idea]:
    return [
        Idea(Span(*best), tuple(Span(*one) for one in tries), Key.parse(key) if key else None, tempo_bpm, meter)
        for best, tries, key, tempo_bpm, meter in json.loads(text)
    ]


def _times(one: Span) -> dict[str, object]:
    return {"start": round(one.start_s, 3), "end": round(one.end_s, 3)}
