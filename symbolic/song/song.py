"""A song and its chart."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import takewhile
from typing import Literal, TypeVar

from chordd.symbolic.chart.chart import Chart
from chordd.symbolic.chart.making import finish_chart, spelled_in
from chordd.symbolic.chart.options import ChartOptions, ChordFix, Corrections, NoteFix, SectionFix
from chordd.symbolic.rhythm.grid import Grid
from chordd.symbolic.song.arrangement import arranged, arrangement
from chordd.symbolic.song.corrections.bars import BAR_KINDS, bar_plan, moved_grid
from chordd.symbolic.song.corrections.correction import CHORD_KINDS, Correction, Step
from chordd.symbolic.song.corrections.roles import ASKS_FOR_ROLES, sung_roles, with_kept_roles
from chordd.symbolic.song.corrections.words import corrected_words
from chordd.symbolic.song.findings import Findings, Hints
from chordd.symbolic.theory.key import Key
from chordd.symbolic.words.words import Words

Readings = Callable[[int, Hints], Findings]  # by a reading's number; the first is 0
_Fix = TypeVar("_Fix", SectionFix, NoteFix)

_DRAFTS_KEPT = 4  # so that a chord, and undoing a shift, need no new bars


@dataclass(frozen=True)
class Song:
    """A new reading brings its own bars and sections only where the user has touched none of them."""

    title: str
    steps: tuple[Step, ...]
    readings: Readings

    def after(self, corrections: Sequence[Correction]) -> "Song":
        """With one more step, which has no number yet."""
        return replace(self, steps=(*self.steps, Step(0, tuple(corrections))))

    @cached_property
    def corrections(self) -> list[Correction]:
        return [each for step in self.steps for each in step.corrections]

    @property
    def reading_number(self) -> int:
        return _reading_number(self.corrections)

    @property
    def findings(self) -> Findings:
        """Those that the chords and keys come from."""
        return self.readings(self.reading_number, bar_plan(self.corrections)[0])

    @property
    def arrangement(self) -> dict[str, str]:
        return arrangement(self.corrections)

    @property
    def words(self) -> Words:
        return corrected_words(self.findings.draft.words, self.corrections)

    @property
    def grid(self) -> Grid:
        """In the take's own time."""
        hints, moves = bar_plan(self.corrections)
        touched = moves or hints != Hints()
        number = _reading_number(self._before(BAR_KINDS) if touched else self.corrections)
        return _grid(self.readings(number, hints), moves)

    def chart(self, options: ChartOptions | None = None) -> Chart:
        """The options win over what is kept with the song, but a shift adds to the kept ones."""
        options = arranged(options or ChartOptions(), self.arrangement)
        song = self.after(list(_as_corrections(options)))
        draft = _draft(song.findings, song.grid, options.melody, options.with_notes)
        key, spelling = (self._latest(kind) for kind in ("key", "to key"))
        options = replace(
            options,
            title=options.title or self.title,
            key=options.key or key,
            corrections=Corrections(tuple(self._chords()), tuple(song.sections), tuple(song._notes)),
        )
        chart = finish_chart(replace(draft, words=self.words), options)
        return spelled_in(chart, spelling) if spelling and options.transpose else chart

    def _latest(self, kind: str) -> Key | None:
        text = next((each.value for each in reversed(self.corrections) if each.kind == kind), "")
        return Key.parse(text) if text else None

    def _before(self, kinds: Sequence[str]) -> list[Correction]:
        return list(takewhile(lambda each: each.kind not in kinds, self.corrections))

    def _chords(self) -> Iterator[ChordFix]:
        for each in self.corrections:
            if each.kind in CHORD_KINDS:
                yield ChordFix(each.start_s or 0.0, each.end_s or 0.0, each.chord)

    @property
    def _notes(self) -> list[NoteFix]:
        return self._changed([], "note", NoteFix, self.grid)

    @property
    def sections(self) -> list[SectionFix]:
        """Those that were found when the user first touched one, as changed since."""
        before = self._before(["section"])
        findings = self.readings(_reading_number(before), bar_plan(before)[0])
        return self._changed(with_kept_roles(findings.sections, before), "section", SectionFix, findings.grid)

    def with_roles(self, new: Sequence[Correction]) -> tuple[Correction, ...]:
        """A new step, and what the words then say of the verse and the chorus."""
        if not any(each.kind in ASKS_FOR_ROLES for each in new):
            return tuple(new)
        song = self.after(new)
        return (*new, *sung_roles(song.findings.sections, song.words, song.corrections))

    def _changed(self, fixes: list[_Fix], kind: str, fix: Callable[[float, str], _Fix], grid: Grid) -> list[_Fix]:
        """The latest comes last."""
        for own_kind, text, start_s, end_s in self.corrections:
            if own_kind == kind and start_s is not None:
                reach_s = end_s - start_s if end_s else _bar_length_s(grid, start_s) / 2
                fixes = [each for each in fixes if abs(each.time_s - start_s) > reach_s]
                fixes += [fix(start_s, text)] if text else []
        return fixes


def _reading_number(corrections: Sequence[Correction]) -> int:
    return next((int(each.value) for each in reversed(corrections) if each.kind == "reading"), 0)


def _as_corrections(options: ChartOptions) -> Iterator[Correction]:
    if options.tempo_bpm:
        yield Correction("tempo", str(options.tempo_bpm))
    if options.meter:
        yield Correction("meter", str(options.meter))
    if options.shift_beats:
        yield Correction("shift", str(options.shift_beats), 0.0)


def _bar_length_s(grid: Grid, time_s: float) -> float:
    """For a section of store 2, which does not say how far it reaches."""
    bar = min(grid.bars, key=lambda bar: (bar.pause, abs(bar.start_s - time_s)))
    return bar.end_s - bar.start_s


_grid = lru_cache(_DRAFTS_KEPT)(moved_grid)


@lru_cache(_DRAFTS_KEPT)
def _draft(findings: Findings, grid: Grid, melody: Literal["top"] | int | None, with_notes: bool) -> Chart:
    return findings.draft_on(grid, ChartOptions(melody=melody, with_notes=with_notes))
