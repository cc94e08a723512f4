"""A chart as it is written down: each part once, with repeat signs, endings and the order of the parts.

Only bars that are equal in chords, key, metre, tempo and note are folded, so nothing is lost.
"""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, groupby, pairwise
from typing import Literal, NamedTuple

from chordd.symbolic.chart.chart import BARS_PER_LINE, Chart, ChartBar
from chordd.symbolic.chart.labels import Labels, by_tune, distinct
from chordd.symbolic.chart.repeats import Passage, Repeats

_WIDEST_REPEAT = 4  # sections between two repeat signs, where no order of parts can say it better

_Way = Literal["", "first ending", "last ending"] | int  # a number: so many times, whatever the signs say


@dataclass(frozen=True)
class WrittenBar:
    bar: ChartBar  # as first played; its section is the label to print, and it has a tempo where one must be stated
    played: tuple[int, ...]  # the indexes in the chart of the bars that it stands for
    opens_repeat: bool = False
    times: int = 0  # if it closes a repeat, how often that is played in all
    ending: tuple[int, ...] = ()  # the passes, from 1, of the bracket that it lies under
    opens_ending: bool = False
    closes_ending: bool = False
    new_key: bool = False  # a reader may come here from another key
    new_meter: bool = False
    new_tempo: bool = False

    @property
    def changes(self) -> list[str]:
        """The changes of key, metre and tempo, in words."""
        bar = self.bar
        changes = (f"Key: {bar.key}", str(bar.meter), f"{bar.tempo_bpm or 0:.0f} bpm")
        return [text for text, new in zip(changes, (self.new_key, self.new_meter, self.new_tempo), strict=True) if new]

    @property
    def ending_label(self) -> str:
        """`1.`, or `1.-3.`"""
        return "-".join(f"{number}." for number in dict.fromkeys((*self.ending[:1], *self.ending[-1:])))


class Turn(NamedTuple):
    """One playing of a part: as it is written, or else in another `way`."""

    label: str
    way: _Way = ""

    def __str__(self) -> str:
        if isinstance(self.way, int):
            return f"{self.label} ({'once' if self.way == 1 else f'{self.way} times'})"
        return f"{self.label} ({self.way})" if self.way else self.label


@dataclass(frozen=True)
class Folded:
    bars: tuple[WrittenBar, ...]
    steps: tuple[Turn, ...] = ()  # none if the chart is read from top to bottom
    has_upbeat: bool = False

    @property
    def order(self) -> tuple[str, ...]:
        """The order of the parts, in words."""
        runs = ((str(step), len(list(run))) for step, run in groupby(self.steps))
        return tuple(text if times == 1 else f"{text} ×{times}" for text, times in runs)

    @property
    def ends_at_the_bottom(self) -> bool:
        """Whether the piece ends with the last written bar, which then gets the final bar line."""
        return self.bars[-1].played[-1] == max(written.played[-1] for written in self.bars)

    def phrases(self) -> list[list[WrittenBar]]:
        """The bars, cut where a line must begin: at a section or a repeat. An upbeat leads the first."""
        upbeat = int(self.has_upbeat)
        phrases: list[list[WrittenBar]] = []
        for written in self.bars[upbeat:]:
            if not phrases or written.bar.section or written.opens_repeat:
                phrases.append([])
            phrases[-1].append(written)
        phrases[0][:0] = self.bars[:upbeat]
        return phrases

    def lines(self) -> list[list[WrittenBar]]:
        """Four bars to a line. A section opens a line, and an upbeat comes on top of the first four."""
        lines = []
        for number, phrase in enumerate(self.phrases()):
            cuts = range(BARS_PER_LINE + (self.has_upbeat and not number), len(phrase), BARS_PER_LINE)
            lines += [phrase[start:end] for start, end in pairwise((0, *cuts, len(phrase)))]
        return lines


def straight(chart: Chart) -> Folded:
    """Every bar as it was played."""
    labels = Labels(chart.bars)
    return _finished(chart, [WrittenBar(_labelled(bar, labels.of([at])), (at,)) for at, bar in enumerate(chart.bars)])


def as_asked(chart: Chart, *, by_default: bool, **how: bool) -> Folded:
    """Folded or straight: as the user chose, or else as is usual in the format."""
    wanted = by_default if chart.options.repeats is None else chart.options.repeats
    return fold(chart, **how) if wanted else straight(chart)


def fold(chart: Chart, *, order: bool = True, melody: bool = False, shared_endings: bool = True) -> Folded:
    """Without `order`, for a program that plays the signs, a part that returns later is written again.

    With `melody`, bars must be equal in their tune too. Without `shared_endings`, a first ending serves one pass only.
    """
    folder, labels = _Folder(chart, melody, order, shared_endings), Labels(chart.bars)
    names = _part_names(folder, labels)
    if order and melody:  # the parts keep the names that they have without the tune
        plain = _Folder(chart, False, order, shared_endings)
        plain_names = _part_names(plain, labels)
        by_start = {at: name for part, name in zip(plain.parts, plain_names, strict=True) for at in part.starts}
        own = [
            name if labels.numbered(part.starts[0]) else by_start.get(part.starts[0], name)
            for part, name in zip(folder.parts, names, strict=True)
        ]
        names = by_tune(own) if folder.returns else own
    bars = []
    for part, name in zip(folder.parts, names, strict=True):
        for at, (each, played) in enumerate(zip(part.bars, map(sorted, part.played), strict=True)):
            bar = _labelled(chart.bars[each.played[0]], labels.of(played) if at else name)
            bars.append(replace(each, bar=bar, played=tuple(played)))
    steps = tuple(
        Turn(labels.of(starts) if labels.numbered(starts[0]) else names[number], way)
        for number, way, starts in folder.steps
        if names[number] and folder.returns
    )
    return replace(_finished(chart, bars), steps=steps)


def _part_names(folder: "_Folder", labels: Labels) -> list[str]:
    names = [labels.of(part.starts) for part in folder.parts]
    return distinct(names) if folder.returns else names


def _labelled(bar: ChartBar, label: str) -> ChartBar:
    return bar if bar.section == label else replace(bar, section=label)


class _Part:
    """Written bars under one label."""

    def __init__(self, chart: Chart, passages: Sequence[Passage]) -> None:
        self.name = chart.bars[passages[0].passes[0].start].section
        self.bars = [bar for passage in passages for bar in _written(chart, passage)]
        self.played: list[list[int]] = [[] for _ in self.bars]
        self.place = {index: at for at, written in enumerate(self.bars) for index in written.played}

    @property
    def starts(self) -> list[int]:
        """The indexes of the bars that its first bar stands for."""
        return sorted(self.played[0])

    def play(self, first_heard: Sequence[int], start: int) -> None:
        for index, heard in enumerate(first_heard, start):
            self.played[self.place[heard]].append(index)


class _Folder:
    def __init__(self, chart: Chart, melody: bool, order: bool, shared_endings: bool) -> None:
        self._chart, self._order = chart, order
        numbers: dict[Hashable, int] = {}
        self._bars = [
            numbers.setdefault(_content(bar, tempo, melody), len(numbers))
            for bar, tempo in zip(chart.bars, _tempos(chart), strict=True)
        ]
        sounding = (index for index, bar in enumerate(chart.bars) if any(each.chord for each in bar.stretches))
        lead_in = max(next(sounding, 0), int(chart.has_upbeat))
        self._bars[:lead_in] = range(-lead_in, 0)  # the bars before the music are counted, not repeated
        self._repeats = Repeats(self._bars, shared_endings)
        starts = {0, *(index for index, bar in enumerate(chart.bars) if bar.section)}
        if not any(bar.section for bar in chart.bars[:lead_in]):
            starts.add(lead_in)
        self._sections = [range(*pair) for pair in pairwise([*sorted(starts), len(chart.bars)])]
        self._names = [chart.bars[section.start].section for section in self._sections]
        self._section_at = {section.start: at for at, section in enumerate(self._sections)}
        self._section_at[len(chart.bars)] = len(self._sections)
        # By a section's name and bars: each part that begins so, the way to play it, and the sections first so played.
        self._known: dict[Hashable, list[tuple[int, _Way, range]]] = {}
        self.parts: list[_Part] = []
        self.steps: list[tuple[int, _Way, list[int]]] = []  # each with the starts of the sections that it plays
        at = 0
        while at < len(self._sections):
            at = (self._order and self._come_back(at)) or self._write(at)

    @property
    def returns(self) -> bool:
        return len(self.steps) > len(self.parts)

    def _starts(self, sections: range) -> list[int]:
        return [self._sections[at].start for at in sections]

    def _section(self, at: int) -> Hashable:
        return self._names[at], tuple(self._bars[self._sections[at].start : self._sections[at].stop])

    def _span(self, sections: range) -> range:
        return range(self._sections[sections[0]].start, self._sections[sections[-1]].stop)

    def _come_back(self, at: int) -> int | None:
        """Play a part that is written already, if one fits here. Gives the section that follows it."""
        for number, way, first in self._known.get(self._section(at), ()):
            here = range(at, at + len(first))
            if here.stop > len(self._sections) or list(map(self._section, here)) != list(map(self._section, first)):
                continue
            self.parts[number].play(self._span(first), self._sections[at].start)
            last_number, last_way, last_starts = self.steps[-1]
            starts = self._starts(here)
            if last_number == number and self._counted(number) and isinstance(last_way or 0, int):
                usual = self._counted(number)
                way, starts = int(self.steps.pop()[1] or usual) + int(way or usual), last_starts + starts
            self.steps.append((number, way, starts))
            return here.stop
        return None

    def _counted(self, number: int) -> int:
        """How often a part is played as written, if it is one plain repeat; or else 0."""
        bars = self.parts[number].bars
        return bars[-1].times if bars[0].opens_repeat and not any(bar.times for bar in bars[:-1]) else 0

    def _tightened(self, passage: Passage, at: int) -> Passage:
        """Eight bars twice may be four bars four times."""
        if passage.passes[0] != self._sections[at]:
            return passage
        loop, *others = self._repeats.within_section(range(passage.passes[0].start, passage.passes[-1].stop))
        return loop if not others and loop.saved > passage.saved else passage

    def _write(self, at: int) -> int:
        widest = 1 if self._order else _WIDEST_REPEAT
        passage = self._repeats.across_sections(self._sections, self._names, at, widest)
        passage = passage and self._tightened(passage, at)
        passages = [passage] if passage else self._repeats.within_section(self._sections[at])
        sections = range(at, self._section_at[passages[-1].passes[-1].stop])
        number, part = len(self.parts), _Part(self._chart, passages)
        part.play(self._span(sections), self._sections[at].start)
        self.parts.append(part)
        self.steps.append((number, "", self._starts(sections)))
        ways: list[tuple[_Way, range]] = [("", sections)]
        if passage and passage.passes[0] != self._sections[at]:
            times, left = divmod(len(self._sections[at]), len(passage.passes[0]))
            ways += [(times, sections[:1])] * (
                not left and len(passage.passes[-1]) == passage.body and not passage.has_endings
            )
        elif passage and passage.has_endings:
            ways += [("first ending", sections[:1]), ("last ending", sections[-1:])]
        elif passage:
            ways += [(1, sections[-1:])]
        for way, first in ways if part.name else ():
            known = self._known.setdefault(self._section(first[0]), [])
            known.append((number, way, first))
            known.sort(key=lambda each: -len(each[2]))
        return sections.stop


def _content(bar: ChartBar, tempo_bpm: int, melody: bool) -> Hashable:
    """Whether the first chord is struck or held over depends on the bar before, so it does not count."""
    chords = tuple((each.beat, each.chord, each.new or not at) for at, each in enumerate(bar.stretches))
    return bar.meter, bar.key, tempo_bpm, chords, bar.note, bar.melody if melody else ()


def _tempos(chart: Chart) -> list[int]:
    """The tempo that is in force in each bar."""
    marks = (round(bar.tempo_bpm or 0) for bar in chart.bars[1:])
    return list(accumulate(marks, lambda old, new: new or old, initial=round(chart.tempo_bpm)))


def _written(chart: Chart, passage: Passage) -> Iterator[WrittenBar]:
    *early, last = passage.passes
    times = len(passage.passes) if early else 0
    for at in range(passage.body):
        played = tuple(each[at] for each in passage.passes)
        closes = at == passage.body - 1 and not passage.has_endings
        yield WrittenBar(chart.bars[played[0]], played, opens_repeat=bool(early) and not at, times=times * closes)
    for passes, numbers in ((early, tuple(range(1, times))), ([last], (times,))):
        tail = range(passage.body, len(passes[0]) if passes else 0)
        for at in tail:
            written = WrittenBar(chart.bars[passes[0][at]], tuple(each[at] for each in passes))
            if passage.has_endings:
                closes = at == tail[-1]
                written = replace(written, ending=numbers, opens_ending=at == tail[0], closes_ending=closes)
                written = replace(written, times=times * (closes and passes is early))
            yield written


def _finished(chart: Chart, bars: Sequence[WrittenBar]) -> Folded:
    """State again whatever a reader may not have in mind, having come by a jump."""
    tempos = _tempos(chart)
    finished = []
    for at, written in enumerate(bars):
        bar, index = written.bar, written.played[0]
        before = {each - 1 for each in written.played if each} | ({bars[at - 1].played[0]} if at else set())
        first = bar.stretches[0]
        jumped_to = written.opens_repeat or written.opens_ending or bool(before - {index - 1} and bar.section)
        new = jumped_to or any(chart.bars[each].stretches[0].new for each in written.played)
        new_tempo = any(tempos[each] != tempos[index] for each in before)
        tempo_bpm = (bar.tempo_bpm or tempos[index]) if new_tempo or not at else None
        if new != first.new or tempo_bpm != bar.tempo_bpm:
            bar = replace(bar, stretches=(first._replace(new=new), *bar.stretches[1:]), tempo_bpm=tempo_bpm)
        new_key = any(chart.bars[each].key != bar.key for each in before)
        new_meter = any(chart.bars[each].meter != bar.meter for each in before)
        finished.append(replace(written, bar=bar, new_key=new_key, new_meter=new_meter, new_tempo=new_tempo))
    return Folded(tuple(finished), has_upbeat=chart.has_upbeat)
