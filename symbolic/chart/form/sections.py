"""Name the sections of a take. It is heard piece by piece, and a long piece in windows, so the work grows in line."""

from bisect import bisect_left
from collections.abc import Callable, Hashable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations, count, groupby, product
from string import ascii_uppercase
from typing import NamedTuple

from chordd.symbolic.chart.chart import ChartBar
from chordd.symbolic.chart.form.cues import ROOTS_VIEW, TUNE_VIEW, Cues, form_cues
from chordd.symbolic.chart.form.network import FormNetwork, shipped_network
from chordd.symbolic.chart.form.passages import ENDING, FOR_NOTES, INTRO, Section, passages_of, sections_from
from chordd.symbolic.chart.form.sound import are_loud, heard_sections
from chordd.symbolic.chart.form.words import with_sung_roles
from chordd.symbolic.chart.options import SectionFix
from chordd.symbolic.midi.events import Note
from chordd.symbolic.outline import Outline
from chordd.symbolic.rhythm.grid import Bar
from chordd.symbolic.take import Accents, Take

_WINDOW_BARS = 224  # a long song
_OVERLAP_BARS = 32  # the end of a window is heard again at the start of the next
_FEWEST_BARS, _PHRASE_BARS = 8, 4
_SHORT_BARS = 32  # a piece no longer than this is cut into sections only if a part returns
_SHORT_S = 90.0
_BREAK_BARS = 8  # so long a silence parts two pieces; a drum break is shorter
_PAUSE = "Pause"
_NEARLY, _EXACTLY = 0.74, 0.95  # mean likeness; the first allows two bars of eight to be misheard
_TUNE_SHARE = 0.8  # a tune is never played quite the same
_EARLY_S = 0.05


class Heading(NamedTuple):
    """What stands over the bar that opens a section."""

    section: str
    role: str = ""


def find_sections(take: Take, bars: Sequence[ChartBar], timed: Sequence[Bar]) -> dict[int, Heading]:
    """By the index of the bar."""
    notes, outline = sorted(take.notes), take.reading.outline

    def sections_in(window: range) -> list[Section]:
        if outline:
            return heard_sections(take.reading, timed[window.start : window.stop], shipped_network(of_sound=True))
        return sections_of(cues_of(window, bars, timed, notes, take.accents), shipped_network())

    letters = ("".join(each) for size in count(1) for each in product(ascii_uppercase, repeat=size))
    by_roots: dict[Hashable, Heading] = {}  # so that a part keeps its letter from one window or piece to the next
    names: dict[int, Heading] = {}
    all_pieces = list(pieces(bars, timed, outline))
    for piece in all_pieces:
        for found in _windows(piece, sections_in):
            one_chord = len(set(_roots(bars[found[0].bars.start : found[-1].bars.stop]))) == 1
            distinct = {(part, round(len(passage) / _PHRASE_BARS)) for passage, part, _ in found}
            if _is_short(timed[piece.start : piece.stop], outline) and (one_chord or len(distinct) == len(found)):
                found = [Section(piece, 0)] if len(all_pieces) > 1 else []
            roots = [_roots(bars[each.bars.start : each.bars.stop]) for each in found]
            known = {each.part: by_roots[own] for each, own in zip(found, roots, strict=True) if own in by_roots}
            for (passage, part, role), own in zip(found, roots, strict=True):
                if part == ENDING or (part == INTRO and passage.start == piece.start):
                    names[passage.start] = Heading(str(part))
                else:
                    known[part] = known.get(part) or Heading(next(letters), role)
                    names[passage.start] = by_roots[own] = known[part]
    pauses = (index for index, bar in enumerate(timed) if bar.pause and names.keys() & {index + 1, index + 2})
    names = dict(sorted((names | dict.fromkeys(pauses, Heading(_PAUSE))).items()))
    sung = with_sung_roles([SectionFix(timed[index].start_s, *each) for index, each in names.items()], take.words)
    return {index: Heading(each.name, each.role) for index, each in zip(names, sung, strict=True)}


def _is_short(timed: Sequence[Bar], outline: Outline | None) -> bool:
    """A slow record may be a whole song in few bars."""
    return len(timed) <= _SHORT_BARS and not (outline and timed[-1].end_s - timed[0].start_s > _SHORT_S)


def _windows(piece: range, sections_in: Callable[[range], list[Section]]) -> Iterator[list[Section]]:
    """The sections of each window of a piece. The numbers of their parts hold only within it."""
    at = piece.start
    while at < piece.stop:
        window = range(at, min(at + _WINDOW_BARS, piece.stop))
        found = sections_in(window)
        if window.stop < piece.stop:
            found = [each for each in found if each.bars.stop <= _WINDOW_BARS - _OVERLAP_BARS] or found[:1]
        yield [each._replace(bars=range(at + each.bars.start, at + each.bars.stop)) for each in found]
        at += found[-1].bars.stop


def sections_of(cues: Cues, network: FormNetwork) -> list[Section]:
    """From notes or chords, where a return may be exact."""
    marks = network.marks(cues)
    passages = passages_of(marks, FOR_NOTES)
    first = passages[0]
    if len(first) >= _FEWEST_BARS and any(_is_return(cues, first, later, _NEARLY) for later in passages[1:]):
        marks.roles[:, 0] = 0  # a part that is played again is no intro
    kinship = network.kinship(cues, marks, passages)
    likeness = _EXACTLY if cues.likeness[TUNE_VIEW:].any() else _NEARLY  # with only chords to go by
    for (one, earlier), (other, later) in combinations(enumerate(passages), 2):
        if _is_return(cues, earlier, later, likeness):
            kinship[one, other] = kinship[other, one] = 1
    return sections_from(passages, marks, kinship, FOR_NOTES)


def _is_return(cues: Cues, earlier: range, later: range, likeness: float) -> bool:
    """Whether two passages are so alike, in their roots and in whatever tune there is."""
    if len(earlier) != len(later):
        return False
    roots, tune = cues.likeness[[[ROOTS_VIEW], [TUNE_VIEW]], earlier, later].mean(axis=1)
    return bool(roots >= likeness and (tune >= _TUNE_SHARE * likeness or not cues.likeness[TUNE_VIEW].any()))


def cues_of(
    window: range, bars: Sequence[ChartBar], timed: Sequence[Bar], notes: Sequence[Note], accents: Accents | None
) -> Cues:
    first, end = (
        bisect_left(notes, time_s - _EARLY_S, key=lambda note: note.onset_s)
        for time_s in (timed[window[0]].start_s, timed[window[-1]].end_s)
    )
    return form_cues(bars[window.start : window.stop], timed[window.start : window.stop], notes[first:end], accents)


def pieces(bars: Sequence[ChartBar], timed: Sequence[Bar], outline: Outline | None = None) -> Iterator[range]:
    """The runs of bars between long silences, each without a bar that only leads in. Drums or a rap are no silence."""
    chords = [any(stretch.chord for stretch in bar.stretches) for bar in bars]
    loud = are_loud(outline, timed, chords) if outline else chords
    silent = [each.pause or not (chord or sound) for each, chord, sound in zip(timed, chords, loud, strict=True)]
    breaks = [range(0)]
    for quiet, run in groupby(range(len(bars)), key=silent.__getitem__):
        own = list(run)
        at_edge = own[0] == 0 or own[-1] == len(bars) - 1
        if quiet and (at_edge or len(own) >= _BREAK_BARS or any(timed[index].pause for index in own)):
            breaks.append(range(own[0], own[-1] + 1))
    for before, end in zip(breaks, [*(each.start for each in breaks[1:]), len(bars)], strict=True):
        if end - before.stop >= _FEWEST_BARS:
            first = bars[before.stop]
            entry = next((stretch.beat for stretch in first.stretches if stretch.chord), first.first_beat)
            yield range(before.stop + (entry > 1 or (first.pickup and entry > Fraction(1, 2))), end)


def _roots(bars: Sequence[ChartBar]) -> tuple[int, ...]:
    chords = (bar.chord_at(Fraction(half * bar.meter.beats, 2)) for bar in bars for half in range(2))
    return tuple(chord.root if chord else -1 for chord in chords)
