"""The signs that tell a player where to go next. Some programs say what each one does, and others only print it."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.etree.ElementTree import Element

_MOST_PASSES = 16  # of one repeat; more is a way of writing "until cue"

_JUMP = re.compile(r"\b(?:(?P<capo>d\. ?c\b|^dc\b|da capo)|d\. ?s\b|^ds\b|dal segno)")
_TO_CODA = re.compile(r"^\W*(?:to|al|alla|zur) (?:the )?(?:coda|[𝄌⊕]|$)")
_CODA = re.compile(r"[\s𝄌⊕]*(?:coda(?: [12i]+)?|[𝄌⊕])[\s𝄌⊕:.]*")
_FINE = re.compile(r"\W*fine\W*")
_ENDING = re.compile(r"al (\d)\w* end")
_WITH_REPEATS = re.compile(r"\b(?:with|con|avec) r[eéi]p|\bmit w")
_TIMES = re.compile(r"\W*(?:play |repeat )?(?:(\d{1,2}) ?(?:[x×]|times)|[x×] ?(\d{1,2}))\W*")
_GLYPHS = str.maketrans({"\ue047": "𝄋", "\ue048": "𝄌"})  # of the music fonts


class Jump(NamedTuple):
    segno: str | None  # the name of the sign, which may be empty; None is da capo
    words: str  # in small letters

    @property
    def ending(self) -> int | None:
        """As in "D.C. al 2nd ending"."""
        return int(found[1]) if (found := _ENDING.search(self.words)) else None

    @property
    def with_repeats(self) -> bool:
        return bool(_WITH_REPEATS.search(self.words))


@dataclass(slots=True)
class Signs:
    """Those of one bar, from all parts. A name that is None stands for no sign."""

    opens: bool = False
    closes: bool = False
    times: int = 0  # that the repeat is played in all, if that is stated
    after_jump: bool = False  # it is played after a jump too
    ending: set[int] = field(default_factory=set)  # the passes of the bracket that begins here
    ending_stops: bool = False
    segno: str | None = None
    coda: str | None = None
    to_coda: str | None = None
    fine: bool = False
    jump: Jump | None = None
    movement: bool = False  # the bars are counted from the beginning again


def read_barline(barline: Element, own: Signs, following: Signs) -> None:
    left = barline.get("location") == "left"
    if (repeat := barline.find("repeat")) is not None:
        if repeat.get("direction") == "forward":
            (following if barline.get("location") == "right" else own).opens = True
        else:
            own.closes, own.after_jump = True, repeat.get("after-jump") == "yes"
            if (times := repeat.get("times", "").strip()).isdecimal() and (times != "2" or not own.times):
                own.times = min(int(times[:9]), _MOST_PASSES)
    for ending in barline.findall("ending"):
        if ending.get("type") == "start":
            own.ending = _passes(ending.get("number", "")) or _passes(ending.text or "") or {1}
        else:
            own.ending_stops = True
    for name in ("segno", "coda"):
        if name in barline.attrib or barline.find(name) is not None:
            setattr(own if left else following, name, barline.get(name, ""))


def _passes(text: str) -> set[int]:
    """Of `1, 2` or `1.-3.`."""
    spans = re.findall(r"(\d{1,9})\.?(?: ?[-–] ?(\d{1,9}))?", text)
    return {each for first, last in spans for each in range(int(first), min(int(last or first), _MOST_PASSES) + 1)} - {
        0
    }


def read_direction(direction: Element, own: Signs, following: Signs, *, at_end: bool) -> None:
    """A `<direction>`, or a `<sound>` by itself. A segno or coda at the end of a bar is the next one's."""
    sound = {name: value for each in direction.iter("sound") for name, value in each.items() if value != "no"}
    words = " ".join(" ".join(each.text or "" for each in direction.iter("words")).lower().translate(_GLYPHS).split())
    glyphs = {each.tag for each in direction.findall("direction-type/*")}
    target = following if at_end else own
    jump = _JUMP.search(words)
    if "dalsegno" in sound or "dacapo" in sound:
        own.jump = Jump(sound.get("dalsegno"), words or (own.jump.words if own.jump else ""))
    elif jump:
        own.jump = Jump(own.jump.segno if own.jump else None if jump["capo"] else "", words)
    elif "tocoda" in sound or _TO_CODA.match(words + " " * ("coda" in glyphs)):
        own.to_coda = sound.get("tocoda", own.to_coda or "")
    elif "coda" in sound or "coda" in glyphs or _CODA.fullmatch(words):
        target.coda = sound.get("coda", target.coda or "")
    if "segno" in sound or (not jump and "dalsegno" not in sound and ("segno" in glyphs or words == "𝄋")):
        target.segno = sound.get("segno", target.segno or "")
    own.fine |= "fine" in sound or bool(_FINE.fullmatch(words))
    own.opens |= "forward-repeat" in sound
    if (times := _TIMES.fullmatch(words)) and own.times in (0, 2):
        own.times = min(int(times[1] or times[2]), _MOST_PASSES)
