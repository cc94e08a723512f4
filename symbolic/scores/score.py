"""A score as it is written: its parts, bar by bar, at sounding pitch. Places are in quarter notes from the bar line."""

import re
from dataclasses import dataclass
from pathlib import Path
from xml.etree.ElementTree import Element

from chordd.symbolic import limits
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.scores.musicxml import CURE, measures_by_part, read_xml, text_in
from chordd.symbolic.scores.parts import Measure, PartReader
from chordd.symbolic.scores.signs import Signs

_NO_TITLE = re.compile(r"untitled( score)?|title|music21 fragment|.*\.(mxl|xml|musicxml|mscz|mid)", re.IGNORECASE)
_NO_ARTIST = ("composer", "composer / arranger", "music21", "unknown")


@dataclass(frozen=True)
class Score:
    title: str
    artist: str
    parts: list[list[Measure]]  # all of one length
    signs: list[Signs]  # for each bar
    unknown_symbols: list[str]  # the numbers of their bars


def read_score(path: Path) -> Score:
    """Errors do not name the file."""
    root = read_xml(path)
    elements = [measures for measures in measures_by_part(root) if measures]
    if not elements:
        raise ChorddError(f"the score has no bars; {CURE}")
    count = max(map(len, elements))
    if count * len(elements) > limits.MIDI_NOTES:
        raise ChorddError(f"over the limit of {limits.MIDI_NOTES:,} bars in all parts; export a part of it")
    signs = [Signs() for _ in range(count + 1)]
    parts, unknown = [], []
    for measures in elements:
        reader = PartReader(signs)
        for measure in measures + [Element("measure")] * (count - len(measures)):
            try:
                reader.read(measure)
            except ChorddError as error:
                raise ChorddError(f"bar {measure.get('number', '?')[:20]!r} cannot be read: {error}; {CURE}") from error
        parts.append(reader.measures)
        unknown += reader.unknown_symbols
    for before, bar, own in zip(parts[0], parts[0][1:], signs[1:], strict=False):
        own.movement = bar.number in ("0", "1") and before.number.isdecimal() and before.number not in ("0", "1")
    return Score(_title(root), _artist(root), parts, signs[:count], unknown)


def _title(root: Element) -> str:
    credits_ = [
        text_in(each, "credit-words") for each in root.findall("credit") if text_in(each, "credit-type") == "title"
    ]
    titles = (text_in(root, "work/work-title"), text_in(root, "movement-title"), *credits_)
    return next((title for title in titles if title and not _NO_TITLE.fullmatch(title)), "")


def _artist(root: Element) -> str:
    """iReal Pro gives its style as the lyricist."""
    roles = ("composer",) if "iReal" in text_in(root, ".//software") else ("composer", "lyricist")
    names = (text_in(root, f"identification/creator[@type='{role}']") for role in roles)
    return next((name for name in names if name and name.lower() not in _NO_ARTIST), "")
