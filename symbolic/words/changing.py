"""Retype and move lines, keeping what is known of their times."""

from dataclasses import replace
from difflib import SequenceMatcher

from chordd.symbolic.words.words import Cue, Line, Words, line_of


def retyped(line: Line, text: str) -> Line:
    """The syllables that stay keep their times."""
    text = line_of((text, None)).text
    places = {
        old + at: new + at
        for old, new, size in SequenceMatcher(None, line.text, text).get_matching_blocks()
        for at in range(size)
    }
    later = [Cue(places[at], time_s) for at, time_s in line.cues[1:] if places.get(at)]
    return replace(line, text=text, cues=(line.cues[0], *later) if later else ())


def timed(line: Line, start_s: float | None) -> Line:
    if start_s is None or line.start_s is None:
        return replace(line, start_s=start_s, end_s=None, cues=())
    return line.moved(start_s - line.start_s)


def with_times_of(old: Words, new: Words) -> Words:
    """Plain text that was typed over words: a line that stays, or that takes the place of one, keeps its time."""
    if any(line.start_s is not None for line in new.lines):
        return new
    lines = list(new.lines)
    old_gists, new_gists = ([line.gist for line in words.lines] for words in (old, new))
    for _, first, end, new_first, new_end in SequenceMatcher(None, old_gists, new_gists, autojunk=False).get_opcodes():
        if end - first == new_end - new_first:
            for before, at in zip(old.lines[first:end], range(new_first, new_end), strict=True):
                text, opens_stanza, heading = lines[at].text, lines[at].opens_stanza, lines[at].heading
                lines[at] = replace(retyped(before, text), opens_stanza=opens_stanza, heading=heading)
    return replace(new, lines=tuple(lines), title=new.title or old.title)
