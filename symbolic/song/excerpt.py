"""What a part of a song takes along when it becomes a song of its own."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import median, mode

from chordd.symbolic.ideas.span import Span
from chordd.symbolic.reading import ChordChange, Reading
from chordd.symbolic.rhythm.grid import Bar, Grid
from chordd.symbolic.song.arrangement import CHOICES
from chordd.symbolic.song.corrections.bars import BAR_KINDS
from chordd.symbolic.song.corrections.correction import CHORD_KINDS, Correction
from chordd.symbolic.song.song import Song
from chordd.symbolic.words.words import Words

_OF_THE_WHOLE = ("key", "to key", *CHOICES)
_AT_A_TIME = ("section", "note", "bar line", "bar meter")
_CAPTIONS = ("moved", "removed", "same")
_SAME_LINE_S = 0.15
_PICKUP_S = 1.0
_SAME_BARS = 0.9  # of the bar lines


def mended_reading(song: Song) -> Reading:
    """The chords with the user's, in the take's own time. A chart may leave out passes; this has them all."""
    reading = song.findings.reading
    fixes = [each for each in song.corrections if each.kind in CHORD_KINDS]
    if not fixes:
        return reading
    chords = {span.start_s: span.chord for span in reading.chords}
    for fix in fixes:
        start_s, end_s = max(fix.start_s or 0.0, 0.0), fix.end_s or 0.0
        after = chords[max((time_s for time_s in chords if time_s <= end_s), default=0.0)]
        chords = {time_s: chord for time_s, chord in chords.items() if not start_s <= time_s <= end_s}
        chords |= {start_s: fix.chord, end_s: after}
    return Reading.from_changes((ChordChange(time_s, chords[time_s]) for time_s in sorted(chords)), reading.end_s)


def carried_steps(song: Song, part: Span) -> Iterator[list[Correction]]:
    """The song's steps as far as they touch this part, with times from its start."""
    for step in song.steps:
        carried = [moved for each in step.corrections if (moved := _carried(each, part))]
        if any(each.kind not in _CAPTIONS for each in carried):
            yield carried


def carried_words(words: Words, part: Span) -> Words:
    """A line often begins just before its bar. Lines with no time all come along, as nobody knows where they belong."""
    lines = words.between(part.start_s - _PICKUP_S, part.end_s - _PICKUP_S).lines
    return Words(tuple(line.moved(-min(part.start_s, line.start_s or 0.0)) for line in lines), artist=words.artist)


def known_bars(song: Song, part: Span) -> list[Bar]:
    """The bars of this part, with times from its start, if a DAW, a click, a file or the user has placed them."""
    grid = song.grid
    stated = grid.source not in ("playing", "tempo") and grid.parted_at is None
    if not stated and not any(each.kind in BAR_KINDS for each in song.corrections):
        return []
    return [
        replace(bar, beats_s=tuple(s - part.start_s for s in bar.beats_s), end_s=bar.end_s - part.start_s)
        for bar in sorted(grid.bars, key=lambda bar: bar.start_s)
        if not bar.pause and part.start_s - _SAME_LINE_S <= bar.start_s < part.end_s - _SAME_LINE_S
    ]


def bar_remedies(known: Sequence[Bar]) -> Iterator[list[Correction]]:
    """What may bring other bars to these, the mildest first."""
    tempo_bpm, meter = median(bar.tempo_bpm for bar in known), mode(bar.meter for bar in known)
    counted = [Correction("tempo", f"{tempo_bpm:.2f}"), Correction("meter", str(meter))]
    line = Correction("bar line", "", max(known[0].start_s, 0.0))
    yield from ([], [line], counted, [*counted, line])


def has_bars(grid: Grid, known: Sequence[Bar]) -> bool:
    lines_s = [bar.start_s for bar in grid.bars if known[0].start_s - _SAME_LINE_S < bar.start_s]
    lines_s = [line_s for line_s in lines_s if line_s < known[-1].end_s - _SAME_LINE_S]
    shared = sum(any(abs(bar.start_s - line_s) < _SAME_LINE_S for line_s in lines_s) for bar in known)
    return shared >= _SAME_BARS * max(len(known), len(lines_s))


def _carried(correction: Correction, part: Span) -> Correction | None:
    kind, _, start_s, end_s = correction
    if kind in _OF_THE_WHOLE:
        return correction
    if start_s is None:
        return None
    start_s, end_s = start_s - part.start_s, None if end_s is None else end_s - part.start_s
    if kind in CHORD_KINDS and end_s is not None:
        start_s, end_s = max(start_s, 0.0), min(end_s, part.length_s)
        inside = end_s - start_s > _SAME_LINE_S
    else:
        times_s = (start_s, end_s or start_s) if kind in _CAPTIONS else (start_s,)
        within = all(-_SAME_LINE_S <= time_s < part.length_s - _SAME_LINE_S for time_s in times_s)
        inside = within and kind in (*_AT_A_TIME, *_CAPTIONS)
    return correction._replace(start_s=start_s, end_s=end_s) if inside else None
