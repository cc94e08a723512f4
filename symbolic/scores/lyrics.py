"""A score's lyrics in the order of singing: each time through a bar takes the next verse."""

from xml.etree.ElementTree import Element

from chordd.symbolic.scores.musicxml import text_in
from chordd.symbolic.scores.parts import Lyric
from chordd.symbolic.scores.score import Score
from chordd.symbolic.scores.unfolding import Unfolded
from chordd.symbolic.words.sung import Sung, sung_words
from chordd.symbolic.words.words import Words


def score_words(score: Score, unfolded: Unfolded) -> Words:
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
            syllables.append(Sung(time_s(turn.start + start), _text(element), time_s(turn.start + end)))
    return sung_words(syllables, artist=score.artist)


def _text(lyric: Element) -> str:
    pieces = (" " if each.tag == "elision" else each.text or "" for each in lyric if each.tag in ("text", "elision"))
    breaks = 2 if lyric.find("end-paragraph") is not None else lyric.find("end-line") is not None
    joins = text_in(lyric, "syllabic[last()]") in ("begin", "middle")
    return " ".join("".join(pieces).split()) + " " * (not joins) + "\n" * breaks
