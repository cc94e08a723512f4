"""The verse and the chorus as the user's words show them. The verdict is kept with the step that brought the words,
so that no later release, and no retyped line, renames a section."""

import json
import zlib
from collections.abc import Iterator, Sequence

from chordd.symbolic.chart.form.words import with_sung_roles
from chordd.symbolic.chart.options import SectionFix
from chordd.symbolic.song.corrections.correction import Correction
from chordd.symbolic.words.words import Words

ASKS_FOR_ROLES = ("words", "line time", "reading")  # kinds of correction
_LONGEST_LETTER = 2  # a longer name was stated by the file


def with_kept_roles(found: Sequence[SectionFix], corrections: Sequence[Correction]) -> list[SectionFix]:
    """A verdict holds only for the sections on which it was given."""
    verdicts = (json.loads(each.value) for each in reversed(corrections) if each.kind == "roles")
    roles: dict[str, str] = next((roles for mark, roles in verdicts if mark == _mark(found)), {})
    return [each._replace(role=roles.get(each.name, each.role)) for each in found]


def sung_roles(found: Sequence[SectionFix], words: Words, corrections: Sequence[Correction]) -> Iterator[Correction]:
    """None if nothing changes, or if the sections are the user's own."""
    found = sorted(found)
    sung = zip(found, with_sung_roles(found, words), strict=True)
    roles = {new.name: new.role for old, new in sung if new != old and len(new.name) <= _LONGEST_LETTER}
    verdict = Correction("roles", json.dumps([_mark(found), roles]))
    changes = with_kept_roles(found, [verdict]) != with_kept_roles(found, corrections)
    if changes and not any(each.kind == "section" for each in corrections):
        yield verdict


def roles_told(value: str) -> str:
    _, roles = json.loads(value)
    return ", ".join(f"section {name} is {role or 'unnamed'}" for name, role in roles.items()) or "sections as found"


def _mark(found: Sequence[SectionFix]) -> int:
    return zlib.crc32(" ".join(f"{each.time_s:.1f} {each.name}" for each in sorted(found)).encode())
