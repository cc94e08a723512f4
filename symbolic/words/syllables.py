"""When each syllable of a line is sung: as its file says, or else spread evenly over the line.

Syllables are found by their vowels, with no dictionary. That is right to within a letter or two, which is all that the
place of a chord needs.
"""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from chordd.symbolic.words.words import Cue, Line, Words

_VOWELS = re.compile(r"(?:[aeiouæøœıαεηιουω]|y(?![aeiou]))+|[аеиоуыэюяіє]")  # without their accents
_ONSETS = re.compile(r"(?:[bcfgp][lr]|[dt]r|[cpstw]h|[dkt]l|sch|qu|.)$")  # the consonants that go with the next vowel
_MUTE_ENDING = re.compile(r"(?:[^aeiou]e|[^aeiouscxzgh]es|[^aeioutd]ed|ues?)$")
_SUNG_ENDING = re.compile(r"[^aeiouyl]le[sd]?$")
# Common words of the languages that do not sing a last e, and of some that do.
_MUTE_E_WORDS = re.compile(r"\b(?:the|you|your|and|of|it|with|that|love|little|et|pas|dans|une|pour)\b", re.IGNORECASE)
_SUNG_E_WORDS = re.compile(r"\b(?:el|y|mi|con|por|che|di|não|und|ich|der|nicht|het|och|nie)\b", re.IGNORECASE)
_WORD = re.compile(r"\S+")
_JOINED = "ぁぃぅぇぉゃゅょゎっァィゥェォャュョヮッー"  # to the kana before
_THAI_BEFORE, _THAI_AFTER = "เแโใไ", "ะาำ"  # vowels written beside their consonant
_VIRAMA = 9  # the combining class of the mark that joins two consonants

_USUAL_SYLLABLE_S = 0.4  # where no line tells the song's own pace
_SLOWEST = 1.5  # times the song's usual pace: what is left until the next line is a rest


class TimedLine(NamedTuple):
    line: Line
    syllables: tuple[Cue, ...]  # at least one
    end_s: float


def is_wide(char: str) -> bool:
    """Whether it takes two columns, as Chinese, Japanese and Korean do."""
    return unicodedata.east_asian_width(char) in "WF"


def is_right_to_left(text: str) -> bool:
    """By the first letter, as Unicode has it."""
    return next((kind != "L" for kind in map(unicodedata.bidirectional, text) if kind in ("L", "R", "AL")), False)


@lru_cache(maxsize=4)
def timed_lines(words: Words) -> tuple[TimedLine, ...]:
    """The lines that have a time, in its order."""
    mute_e = len(_MUTE_E_WORDS.findall(words.text)) >= len(_SUNG_E_WORDS.findall(words.text))
    timed = sorted(((line.start_s, line) for line in words.lines if line.start_s is not None), key=lambda each: each[0])
    starts_s = [start_s for start_s, _ in timed]
    found = [syllable_starts(line.text, mute_e=mute_e) for _, line in timed]
    rooms_s = []
    for start_s, line in timed:
        following = starts_s[(after := bisect_right(starts_s, start_s)) : after + 1]
        rooms_s.append(min((end_s - start_s for end_s in (*following, line.end_s) if end_s), default=None))
    paces_s = [room_s / len(starts) for room_s, starts in zip(rooms_s, found, strict=True) if room_s]
    pace_s = min(median(paces_s), 4 * _USUAL_SYLLABLE_S) if paces_s else _USUAL_SYLLABLE_S
    lines = []
    for (start_s, line), starts, room_s in zip(timed, found, rooms_s, strict=True):
        cues = line.cues or (Cue(0, start_s),)
        left = max(sum(at >= cues[-1].at for at in starts), 1)
        end_s = cues[-1].time_s + left * pace_s * (_SLOWEST if room_s else 1)
        if room_s:
            end_s = start_s + room_s if line.end_s else min(end_s, start_s + room_s)
        end_s = max(end_s, cues[-1].time_s)
        lines.append(TimedLine(line, tuple(_spread(line.text, cues, starts, end_s, pace_s)), end_s))
    return tuple(lines)


def _spread(text: str, cues: tuple[Cue, ...], starts: list[int], end_s: float, pace_s: float) -> Iterator[Cue]:
    """A cue that stands for a word or more has its other syllables after it."""
    by_syllable = any(text[at - 1].isalpha() and not is_wide(text[at - 1]) for at, _ in cues if at)
    for cue, following in zip(cues, [*cues[1:], Cue(len(text), end_s)], strict=True):
        piece = text[cue.at : following.at].strip()
        own = [at for at in starts if cue.at < at < following.at and (" " in piece or not by_syllable)]
        step_s = (following.time_s - cue.time_s) / (len(own) + 1)
        step_s = min(step_s, _SLOWEST * pace_s) if len(cues) > 1 else step_s
        yield from (Cue(at, cue.time_s + number * step_s) for number, at in enumerate([cue.at, *own]))


def syllable_starts(text: str, *, mute_e: bool = True) -> list[int]:
    """The character at which each syllable begins. The first is 0."""
    starts = [
        word.start() + at
        for word in _WORD.finditer(text)
        if any(map(str.isalnum, word[0]))
        for at in (0, *_within(word[0], mute_e))
    ]
    return [0, *starts[1:]]


def _within(word: str, mute_e: bool) -> list[int]:
    if is_right_to_left(word):  # its vowels are not written, and its letters join
        return []
    bare = "".join(unicodedata.normalize("NFD", char.lower())[0] if char not in "йЙ" else "j" for char in word)
    letters = word.lower().rstrip('.,;:!?"”)…')
    mute = mute_e and _MUTE_ENDING.search(letters) and not _SUNG_ENDING.search(letters)
    vowels = list(_VOWELS.finditer(bare))
    starts = set()
    for before, vowel in pairwise(vowels[: len(vowels) - bool(mute)]):
        between = bare[before.end() : vowel.start()]
        onset = _ONSETS.search(between) if between[-1:].isalpha() else None
        starts.add(vowel.start() - (len(onset[0]) if onset else 0))
    return sorted(starts | {at for at in range(1, len(word)) if _is_syllable_sign(word, at)})


def _is_syllable_sign(word: str, at: int) -> bool:
    """In the scripts of South and East Asia a letter, with its marks, is about a syllable."""
    char, before = word[at], word[at - 1]
    if unicodedata.category(char) != "Lo" or char < "\u0900" or not any(map(str.isalnum, word[:at])):
        return False
    return char not in _JOINED + _THAI_AFTER and before not in _THAI_BEFORE and unicodedata.combining(before) != _VIRAMA
