"""SRT, and WebVTT, which differs little: a span of time, and then the lines that are sung in it."""

import html
import re
from collections.abc import Iterator, Sequence

from chordd.symbolic.words.words import Line, Words, line_of, words_of

_TIME = r"(?:(\d{1,3}):)?(\d{1,2}):(\d{1,2})(?:[.,:](\d{1,6}))?"
_SPAN = re.compile(rf"\s*{_TIME}\s*(?:--?>|[–—]>|→)\s*{_TIME}")
_MARKUP = re.compile(r"</?(?:[biuscv]|font|ruby|rt|lang)(?:[ .][^<>]*)?>|<[\d:.]+>|\{\\[^{}]*\}|[♪♫]", re.IGNORECASE)


def fits(rows: Sequence[str]) -> bool:
    return any(_SPAN.match(row) for row in rows)


def read(rows: Sequence[str]) -> Words:
    starts = [(at, span) for at, row in enumerate(rows) if (span := _SPAN.match(row))]
    lines: list[Line] = []
    for (at, span), end in zip(starts, [*(at for at, _ in starts[1:]), len(rows)], strict=True):
        texts = [row.strip() for row in rows[at + 1 : end]]
        if end < len(rows) and texts and (texts[-1].isdecimal() or texts[-2:-1] == [""]):
            texts.pop()  # the number or name of the next
        paragraphs = (each for each in "\n".join(texts).split("\n\n") if not each.lstrip().startswith("NOTE "))
        shown = html.unescape(_MARKUP.sub("", "\n".join(paragraphs))).split("\n")
        lines += _shared(shown, _seconds(*span.groups("0")[:4]), _seconds(*span.groups("0")[4:]))
    return words_of(sorted((line for line in lines if line.text), key=lambda line: line.start_s or 0.0))


def _shared(texts: list[str], start_s: float, end_s: float) -> Iterator[Line]:
    """Lines that are shown together share the time by their lengths."""
    each_s = max(end_s - start_s, 0.0) / max(sum(map(len, texts)), 1)
    for text in texts:
        yield line_of((text, start_s), end_s=start_s + each_s * len(text))
        start_s += each_s * len(text)


def _seconds(hours: str, minutes: str, seconds: str, fraction: str) -> float:
    return 3600 * int(hours) + 60 * int(minutes) + float(f"{seconds}.{fraction}")
