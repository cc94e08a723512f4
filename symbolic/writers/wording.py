"""The words that the charts for reading share."""

import re
from collections.abc import Mapping

from chordd.symbolic.chart.chart import Chart
from chordd.symbolic.chart.folding import Folded, WrittenBar
from chordd.symbolic.theory.chord import Chord
from chordd.symbolic.theory.key import Key
from chordd.symbolic.theory.names import pretty
from chordd.symbolic.theory.pitch import note_name, pitch_class, spell_from
from chordd.symbolic.theory.spelling import spell

_PLAIN_NOTES = range(-6, 11)  # Gb to A#


def short_key(key: Key) -> str:
    """As a chord is named: `Eb`, `F#m`."""
    return note_name(key.tonic_fifths) + "m" * key.minor


def plain_note(fifths: int) -> str:
    """For programs that have no Cb, Fb, E# or B#."""
    return note_name(fifths if fifths in _PLAIN_NOTES else spell_from(-5, pitch_class(fifths)))


def plain_name(chord: Chord, key: Key | None, suffix: str) -> str:
    """Likewise, with the program's own suffix."""
    root, bass = map(plain_note, spell(chord, key))
    return root + suffix + (f"/{bass}" if chord.bass != chord.root else "")


def pretty_keys(text: str) -> str:
    """Words about keys, with real flats and sharps."""
    return re.sub(r"\b[A-G][b#](?= |,|$)", lambda found: pretty(found[0]), text)


def facts(chart: Chart) -> list[str]:
    """What stands under the title."""
    key = f"Key: {chart.key}" if chart.key else ""
    return [fact for fact in (key, str(chart.bars[0].meter), f"{chart.tempo_bpm:.0f} bpm", chart.remark) if fact]


def opening_of(written: WrittenBar, openings: Mapping[int, str]) -> str:
    """The opening words of each section that a written bar begins, of those that `opening_words` gives."""
    return "  /  ".join(dict.fromkeys(f"“{openings[index]}”" for index in written.played if index in openings))


def order_line(folded: Folded) -> str:
    """Empty for a chart that is read from top to bottom."""
    return f"Order: {', '.join(folded.order)}" if folded.order else ""
