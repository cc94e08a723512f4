"""A song's words as the page gets them, and its changes to them as they come in."""

import json
from http import HTTPStatus

from chordd.daemon.jobs.words import LineEdit
from chordd.daemon.web.access import RefusalError
from chordd.daemon.web.exchange import Request, bad
from chordd.symbolic import limits
from chordd.symbolic.chart.chart import Chart
from chordd.symbolic.songbook.rows import Bars, ChordedLine, Row
from chordd.symbolic.songbook.sheet import loose_words, singers_sheet, words_advice
from chordd.symbolic.songbook.singing import opening_words

_LATEST_S = 3600 * limits.MIDI_HOURS


def words_as_json(chart: Chart) -> dict[str, object]:
    lines = [
        {
            "text": line.text,
            "start": line.start_s,
            "cues": line.cues,
            "opens_stanza": line.opens_stanza,
            "heading": line.heading,
        }
        for line in chart.words.lines
    ]
    return {
        "artist": chart.words.artist,
        "lines": lines,
        "openings": opening_words(chart),
        "advice": list(words_advice(chart)),
    }


def singers_parts(chart: Chart) -> list[dict[str, object]]:
    parts = [*singers_sheet(chart), *loose_words(chart)]
    return [{"label": label, "rows": list(map(_row, rows))} for label, rows in parts]


def _row(row: Row) -> dict[str, object]:
    if isinstance(row, ChordedLine):
        return {"pieces": [(chord.symbol.name if chord else "", words) for chord, words in row.pieces()]}
    if isinstance(row, Bars):
        return {"bars": [[symbol.name for symbol in bar.symbols] or ["/" * bool(bar.held)] for bar in row.bars]}
    return {"remark": row.text}


def words_body(request: Request) -> bytes:
    if request.length > limits.WORDS_BYTES:
        message = f"that is over the limit of {limits.WORDS_BYTES // 10**6} MB for words: give those of one song"
        raise RefusalError(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, message)
    return b"".join(request.blocks)


def line_edits(request: Request) -> list[LineEdit]:
    try:
        edits = [
            LineEdit(each["line"], each["was"], each.get("text"), each.get("start"))
            for each in json.loads(words_body(request))["lines"]
        ]
    except (ValueError, LookupError, TypeError, RecursionError):
        edits = []
    if not 0 < len(edits) <= limits.WORDS_LINES or not all(map(_is_sound, edits)):
        raise bad('send changes as JSON, such as {"lines": [{"line": 0, "was": "Sail on", "start": 12.5}]}')
    return edits


def _is_sound(edit: LineEdit) -> bool:
    timed = edit.start_s is None or (type(edit.start_s) in (int, float) and 0 <= edit.start_s <= _LATEST_S)
    return type(edit.line) is int and isinstance(edit.was, str) and isinstance(edit.text, str | None) and timed
