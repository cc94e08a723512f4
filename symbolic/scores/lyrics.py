"""A score's lyrics in the order of singing: each time through a bar takes the next verse."""

from typing import NamedTuple
from xml.etree.ElementTree import Element

from chordd.symbolic.scores.musicxml import text_in
from chordd.symbolic.scores.parts import Lyric
from chordd.symbolic.scores.score import Score
from chordd.symbolic.scores.unfolding import Unfolded


class Syllable(NamedTuple):
    start_s: float
    end_s: float
    text: str  # with a line break after a line, and two after a paragraph, where the score marks them
    joins_next: bool


def sung(score: Score, unfolded: Unfolded) -> list[Syllable]:
    """Those of the part that has most. A bar with one verse has it every time, as a chorus does."""
    part = max(score.parts, key=lambda part: sum(len(measure.lyrics) for measure in part))
    time_s, syllables = unfolded.tempo_map.time_s, []
    for turn in unfolded.turns:
        verses: dict[str, dict[float, Lyric]] = {}
        for lyric in part[turn.bar].lyrics:
            if text_in(lyric.element, "text"):
                name = lyric.element.get("number") or lyric.element.get("name") or "1"
                verses.setdefault(name, {}).setdefault(lyric.start, lyric)
        names = sorted(verses, key=lambda name: (len(name), name))
        if not names:
            continue
        chosen = verses.get(str(turn.time)) or verses[names[(turn.time - 1) % len(names)]]
        for _, (start, end, element) in sorted(chosen.items()):
            joins = [(each.text or "").strip() for each in element.findall("syllabic")][-1:] in (["begin"], ["middle"])
            syllables.append(Syllable(time_s(turn.start + start), time_s(turn.start + end), _text(element), joins))
    return syllables


def _text(lyric: Element) -> str:
    pieces = (" " if each.tag == "elision" else each.text or "" for each in lyric if each.tag in ("text", "elision"))
    breaks = 2 if lyric.find("end-paragraph") is not None else lyric.find("end-line") is not None
    return " ".join("".join(pieces).split()) + "\n" * breaks
