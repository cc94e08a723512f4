"""A correction as it is kept: at sounding pitch, and by its time in the take, in seconds.

So it outlasts other bar lines, a transposition and a better engine. Of two that meet, the later one wins.

| Kind | Value | `start_s` and `end_s` |
|---|---|---|
| chord, spelled chord | its name | its own |
| section | its name, or none to remove the start | its start, and how far to either side it replaces another |
| note | the text, or none | likewise |
| bar line | | its time |
| bar meter | a metre | the start of its bar |
| tempo, meter, shift | bpm, a metre, beats, or none | 0 to work on the kept beats; `None` to tell the readers |
| kept meter | the metre that the readers must keep under the step's tempo | |
| key | a key, or none | |
| reading | the number of the reading that holds from here on | |
| to key | the key whose spelling the step's transposition takes | |
| words | all of them as JSON, or none | |
| title | the one that came with the step's words, or none | |
| line | its index, its text and its new text, as JSON | |
| line time | its index and its text, as JSON | its start, or `None` |
| roles | a mark of the sections that were found, and the roles that the words give their letters, as JSON | |

Each choice of the arrangement is a kind too. A caption changes nothing, and says what the rest of its step is for:

| Caption | Value | `start_s` and `end_s` |
|---|---|---|
| moved | a chord's name | from, and to |
| removed | a chord's name | its start |
| same | | the start of the pass that was changed, and of the one that it copies |
| said | what became of a tempo or a metre, in words | |
"""

from typing import NamedTuple

from chordd.symbolic.theory.chord import Chord
from chordd.symbolic.theory.names import parse_chord
from chordd.symbolic.theory.typed_names import as_typed

CHORD_KINDS = ("chord", "spelled chord")


class Correction(NamedTuple):
    kind: str
    value: str
    start_s: float | None = None
    end_s: float | None = None

    @property
    def chord(self) -> Chord | None:
        """A plain chord is spelled for whatever the key is. One that was typed against the key stays as typed."""
        chord = parse_chord(self.value)
        return as_typed(chord, self.value) if chord and self.kind == "spelled chord" else chord


class Step(NamedTuple):
    """The corrections that were made at one go, and are undone together."""

    id: int
    corrections: tuple[Correction, ...]
