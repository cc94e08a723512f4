"""LRC: `[01:02.50]a line`, perhaps with several times, and with `<01:02.90>` before its words."""

import re
from collections.abc import Sequence
from dataclasses import replace

from chordd.symbolic.words.untimed import heading_in
from chordd.symbolic.words.words import Line, Words, line_of, words_of

_TIME = r"\d{1,4}:\d{1,2}(?::\d{1,3})?(?:[.,]\d{1,6})?"
_LINE_TIMES = re.compile(rf"(?:\s*\[ ?{_TIME} ?\])+")
_WORD_TIME = re.compile(rf"[<\[]({_TIME})[>\]]")
_TAG = re.compile(r"\s*\[([a-z_#]{1,12}) ?:(.*)\]\s*", re.IGNORECASE)


def fits(rows: Sequence[str]) -> bool:
    return any(_LINE_TIMES.match(row) for row in rows)


def read(rows: Sequence[str]) -> Words:
    tags = {tag[1].lower(): tag[2].strip() for row in rows if (tag := _TAG.fullmatch(row))}
    offset = re.fullmatch(r"[+-]?\d{1,8}", tags.get("offset", ""))
    early_s = int(offset[0]) / 1000 if offset else 0.0
    entries: list[tuple[float, Line]] = []  # an empty line ends the one before; one with no time follows its neighbour
    for row in rows:
        if stamps := _LINE_TIMES.match(row):
            times_s = [max(_seconds(each) - early_s, 0.0) for each in re.findall(_TIME, stamps[0])]
            line = _line(row[stamps.end() :], times_s[0], early_s)
            entries += [(time_s, line.moved(time_s - times_s[0])) for time_s in times_s]
        elif row.strip() and not _TAG.fullmatch(row) and not heading_in(row) and not row.startswith("#"):
            entries.append((entries[-1][0] if entries else 0.0, line_of((row, None))))
    lines: list[Line] = []
    for time_s, line in sorted(entries, key=lambda entry: entry[0]):
        if line.text:
            lines.append(line)
        elif lines and (last := lines[-1]).end_s is None and last.start_s is not None and time_s > last.start_s:
            lines[-1] = replace(last, end_s=time_s)
    return words_of(lines, tags.get("ti", ""), tags.get("ar", ""))


def _line(text: str, start_s: float, early_s: float) -> Line:
    if text.lstrip().startswith("[") and heading_in(text):
        return Line("")
    first, *rest = _WORD_TIME.split(text)
    timed = [(words, _seconds(time) - early_s) for time, words in zip(rest[::2], rest[1::2], strict=True)]
    end_s = timed[-1][1] if timed and not timed[-1][0].strip() else None
    return line_of((first, start_s), *timed, end_s=end_s)


def _seconds(stamp: str) -> float:
    """`01:02:50` has hundredths after a colon, as some programs write them; `1:01:02.50` has hours."""
    parts = stamp.replace(",", ".").split(":")
    if len(parts) == 3 and "." not in parts[2]:
        parts[1:] = [".".join(parts[1:])]
    return float(sum(float(part) * 60**power for power, part in enumerate(reversed(parts))))
