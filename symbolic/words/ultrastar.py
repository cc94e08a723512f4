"""UltraStar: `#KEY:value` rows, and then one row for each syllable, timed in quarters of the beats of `#BPM`."""

import re
from collections.abc import Sequence

from chordd.symbolic.errors import ChorddError
from chordd.symbolic.words.words import Line, Words, line_of, words_of

_HEADER = re.compile(r"\s*#(\w+)\s*:(.*)")
_NOTE = re.compile(r"\s*[:*FRG]\s*(-?\d{1,8})\s+(\d{1,8})\s+-?\d+\s?(.*)")
_BREAK = re.compile(r"\s*-\s*(-?\d{1,8})(?:\s+(-?\d{1,8}))?")
_SINGER = re.compile(r"\s*P\s*\d\s*")


def fits(rows: Sequence[str]) -> bool:
    return any(_HEADER.match(row) for row in rows) and any(_NOTE.match(row) for row in rows)


def read(rows: Sequence[str]) -> Words:
    header = {found[1].upper(): found[2].strip() for row in rows if (found := _HEADER.match(row))}
    bpm, gap_s = _number(header, "BPM"), _number(header, "GAP") / 1000
    if bpm < 1:
        raise ChorddError("an UltraStar file needs its tempo: add a line such as #BPM:300")
    step_s, relative = 15 / bpm, header.get("RELATIVE", "").lower() == "yes"
    lines: list[Line] = []
    pieces: list[tuple[str, float | None]] = []
    origin, end_s = 0, 0.0
    for row in (*rows, "E"):
        if note := _NOTE.match(row):
            start_s = gap_s + (origin + int(note[1])) * step_s
            pieces.append((note[3].replace("~", ""), start_s))  # a tilde holds the syllable before
            end_s = start_s + int(note[2]) * step_s
        elif (ends := _BREAK.match(row)) or _SINGER.fullmatch(row) or row.strip() == "E":
            lines.append(line_of(*pieces, end_s=end_s))
            pieces = []
            origin = origin + int(ends[2] or ends[1]) if ends and relative else 0
    once = {(line.start_s or 0.0, line.text): line for line in lines}  # both singers of a duet have the shared lines
    return words_of((once[key] for key in sorted(once)), header.get("TITLE", ""), header.get("ARTIST", ""))


def _number(header: dict[str, str], name: str) -> float:
    text = header.get(name) or "0"
    if not re.fullmatch(r"[+-]?\d{1,9}([.,]\d*)?", text):
        raise ChorddError(f"#{name}:{text[:20]} is not a number: write it as in #{name}:300.5")
    return float(text.replace(",", "."))
