"""Pick the tune out of MIDI notes and quantise it so that it can be read. Positions are in beats."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from math import floor
from statistics import median
from typing import Literal, NamedTuple

from chordd.symbolic.chart.timeline import Timeline
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.midi.events import Note

_TOGETHER_S = 0.05  # notes struck this close are one chord, of which the tune is the top
_OVERLAP_S = 0.12  # legato: the last key comes up this late
_REGISTER_NOTES = 12  # on either side of a note, to tell the height of the tune there
_BELOW_REGISTER = 10  # semitones; lower than that is accompaniment showing through a rest
# A channel with a tune: mostly one note at a time, often by step (unlike an arpeggio), no bass, and heard for long.
_LEAD_ALONE, _LEAD_STEPWISE, _LEAD_SHARE = 0.85, 0.2, 0.35
_LOWEST_LEAD, _LEAD_BELOW = 55, 3  # a MIDI pitch, and semitones under the middle of all the notes
_LEAD_STEP_S = 2.0
_TUNE_NAME = re.compile(r"(?i)(?<![a-z])(m[eé]lod(y|ie|[ií]a)|vocals?|voice|vox|gesang)(?![a-z])|主旋律|メロディ")
# A comma stands between tracks that share a channel. Two of General MIDI's sounds are "Voice Oohs" and "Synth Voice".
_NOT_THE_TUNE = re.compile(r"(?i),|back|counter|harmon|second|choir|ooh|synth|\bb[gv]\b")
# Parts of a beat, each with the misfit in beats that it must save per note: eighths unless finer was plainly played.
_SIMPLE_DIVISIONS = {2: 0.0, 4: 0.04, 3: 0.07}
_COMPOUND_DIVISIONS = {3: 0.0, 6: 0.035}
_LOST_NOTE_COST = 0.25  # beats, where two notes would fall on one place
_EARLY_BEATS = 0.08  # a note this little before a beat belongs to it
_LATE_RELEASE_BEATS = 0.3  # a note held no further into a beat ends before it
_SHORTEST_REST_BEATS = Fraction(3, 4)  # a shorter gap is articulation


class TuneNote(NamedTuple):
    start: Fraction
    end: Fraction
    pitch: int


def tune(
    notes: Sequence[Note], line: Literal["top"] | int, timeline: Timeline, parts: Sequence[tuple[int, str]] = ()
) -> list[TuneNote]:
    """The top line of one channel, or else of the channel with the tune or of all. No two notes of it overlap.

    `parts` are the names of the channels, and one that is named for the tune is believed.
    """
    pitched = sorted(note for note in notes if not note.drum)
    if not pitched:
        raise ChorddError("a melody needs MIDI notes, and this take has none: leave out --melody")
    line = (_named_tune(pitched, parts) or line) if line == "top" else line
    chosen = [note for note in pitched if line in ("top", note.channel)]
    if not chosen:
        channels = ", ".join(str(channel) for channel in sorted({note.channel for note in pitched}))
        raise ChorddError(f"there is no melody on channel {line}: choose one of {channels}, or the top line")
    return _quantised((lead_line(chosen) or top_line(chosen)) if line == "top" else _tops(chosen), timeline)


def _named_tune(notes: list[Note], parts: Sequence[tuple[int, str]]) -> int | None:
    """Of several channels with such a name, the one with the most notes."""
    named = {channel for channel, name in parts if _TUNE_NAME.search(name) and not _NOT_THE_TUNE.search(name)}
    counts = Counter(note.channel for note in notes if note.channel in named)
    return max(counts, key=counts.__getitem__, default=None)


def top_line(notes: list[Note]) -> list[Note]:
    """Of pitched notes in order."""
    return _above_accompaniment(_tops(notes))


def lead_line(notes: list[Note]) -> list[Note]:
    """The notes of the channel that carries a tune over the others, if one does. Of pitched notes in order."""
    by_channel: dict[int, list[Note]] = defaultdict(list)
    for note in notes:
        by_channel[note.channel].append(note)
    if len(by_channel) < 2:
        return []
    lowest = max(median(note.pitch for note in notes) - _LEAD_BELOW, _LOWEST_LEAD)
    least_heard = _LEAD_SHARE * len({note.onset_s // _LEAD_STEP_S for note in notes})

    def tunefulness(own: list[Note]) -> float:
        moves = [abs(b.pitch - a.pitch) for a, b in pairwise(own) if b.onset_s - a.onset_s > _TOGETHER_S]
        alone = (len(moves) + 1) / len(own)
        if (
            alone < _LEAD_ALONE
            or sum(0 < move <= 2 for move in moves) < _LEAD_STEPWISE * len(own)
            or median(note.pitch for note in own) < lowest
            or len({note.onset_s // _LEAD_STEP_S for note in own}) < least_heard
        ):
            return 0.0
        return sum(move <= 4 for move in moves) * (alone - _LEAD_ALONE)

    best = max(by_channel.values(), key=tunefulness)
    return _tops(best) if tunefulness(best) else []


def _tops(notes: list[Note]) -> list[Note]:
    """The highest note of each chord, unless it is struck under a note of the tune that is still held."""
    chords: list[list[Note]] = []
    for note in notes:
        if not chords or note.onset_s - chords[-1][0].onset_s > _TOGETHER_S:
            chords.append([])
        chords[-1].append(note)
    tops: list[Note] = []
    for chord in chords:
        top = max(chord, key=lambda note: note.pitch)
        if not (tops and top.pitch < tops[-1].pitch and tops[-1].release_s > top.onset_s + _OVERLAP_S):
            tops.append(top)
    return tops


def _above_accompaniment(tops: list[Note]) -> list[Note]:
    def register(index: int) -> float:
        pitches = sorted(note.pitch for note in tops[max(index - _REGISTER_NOTES, 0) : index + _REGISTER_NOTES + 1])
        return median(pitches[len(pitches) // 3 :])

    return [note for index, note in enumerate(tops) if note.pitch >= register(index) - _BELOW_REGISTER]


def _quantised(notes: list[Note], timeline: Timeline) -> list[TuneNote]:
    by_beat: dict[int, list[tuple[float, Note]]] = defaultdict(list)
    for note in notes:
        position = timeline.position(note.onset_s)
        by_beat[floor(position + _EARLY_BEATS)].append((position, note))
    starts: dict[Fraction, Note] = {}
    for beat, played in by_beat.items():
        parts = _division([position - beat for position, _ in played], timeline.meter(beat).compound)
        for position, note in played:
            start = beat + Fraction(round((position - beat) * parts), parts)
            if 0 <= start < timeline.end and (start not in starts or _length_s(note) > _length_s(starts[start])):
                starts[start] = note
    order = sorted(starts)
    return [
        TuneNote(start, _end(start, timeline.position(starts[start].release_s), following), starts[start].pitch)
        for start, following in zip(order, [*order[1:], Fraction(timeline.end)], strict=False)
    ]


def _length_s(note: Note) -> float:
    return note.release_s - note.onset_s


def _division(places: list[float], compound: bool) -> int:
    divisions = _COMPOUND_DIVISIONS if compound else _SIMPLE_DIVISIONS

    def misfit(parts: int) -> float:
        steps = [round(place * parts) for place in places]
        moved = sum(abs(place - step / parts) for place, step in zip(places, steps, strict=True))
        return moved + divisions[parts] * len(places) + _LOST_NOTE_COST * (len(steps) - len(set(steps)))

    return min(divisions, key=misfit)


def _end(start: Fraction, release: float, following: Fraction) -> Fraction:
    """A note lasts to the next one or to a beat, so that rests begin on beats and are worth reading."""
    end = Fraction(max(floor(release + 1 - _LATE_RELEASE_BEATS), floor(start) + 1))
    return following if following - end < _SHORTEST_REST_BEATS else end
