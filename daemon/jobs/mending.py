"""Change a song and keep the change: the one way, for the page and for `chordd fix`."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from chordd.daemon.jobs.songs import list_song, open_song
from chordd.daemon.store.corrections import add_step, list_steps, redo_step, undo_all, undo_step, unused_number
from chordd.daemon.store.sessions import Session
from chordd.symbolic.chart.chart import Chart
from chordd.symbolic.chart.options import ChartOptions
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.song.corrections.correction import Correction, Step
from chordd.symbolic.song.corrections.edits import BarEdit, bar_corrections
from chordd.symbolic.song.editing import SongEdit, song_corrections
from chordd.symbolic.song.song import Song

Edit = BarEdit | SongEdit

_SAME_BAR_S = 0.1  # a running session's bar lines move a little as more is played


class Mended(NamedTuple):
    song: Song  # its last step is the new one
    chart: Chart


def mend(session: Session, edit: Edit, options: ChartOptions, seen_s: tuple[float, float] | None = None) -> Mended:
    """`options` are those of the chart that the user has before them, in which the edit's first bar spans `seen_s`."""

    def corrections(song: Song) -> Iterable[Correction]:
        before = song.chart(options)
        if isinstance(edit, SongEdit):
            return song_corrections(edit, song, before)
        if seen_s and not _still_spans(before, edit.bars[0], seen_s):
            raise ChorddError("the bar lines have moved meanwhile: look at the new ones, and try again")
        return bar_corrections(edit, before)

    return keep(session, corrections, options)


def reread(session: Session, options: ChartOptions) -> Mended:
    if not session.finished:
        raise ChorddError(f"session {session.id} has not ended, and is read afresh until it does: try 'chordd split'")
    return keep(session, lambda _: [Correction("reading", str(unused_number()))], options)


def keep(session: Session, corrections: Callable[[Song], Iterable[Correction]], options: ChartOptions) -> Mended:
    """Add one step, unless it leaves no chart."""
    while True:  # again whenever somebody else has got in first, so that the step fits the song as it is then
        song = open_song(session)
        new = song.with_roles(list(corrections(song)))
        if not new:
            raise ChorddError("that changes nothing: give a chord, a section, a tempo, a metre, a shift or a key")
        chart = song.after(new).chart(options)
        if not any(stretch.chord for bar in chart.bars for stretch in bar.stretches):
            raise ChorddError("that would leave no chord in the chart: delete the session if it is not wanted")
        if step := add_step(session.id, new, after=song.steps):
            song = replace(song, steps=(*song.steps, step))
            list_song(session, song)
            return Mended(song, chart)


def undo(session: Session, step_id: int | None = None) -> Step:
    step = undo_step(session.id, step_id)
    _list_again(session)
    return step


def undo_reading(session: Session) -> None:
    """The latest new reading, whatever has been corrected since."""
    steps = [step for step in list_steps(session.id) if step.corrections[0].kind == "reading"]
    if not steps:
        raise ChorddError(f"session {session.id} has only its first reading")
    undo(session, steps[-1].id)


def redo(session: Session, step_id: int | None = None) -> Step:
    step = redo_step(session.id, step_id)
    _list_again(session)
    return step


def reset(session: Session) -> list[Step]:
    steps = undo_all(session.id)
    _list_again(session)
    return steps


def _list_again(session: Session) -> None:
    with suppress(ChorddError):  # a step can be taken back even from a song that gives no chart
        list_song(session, open_song(session))


def _still_spans(chart: Chart, number: int, seen_s: tuple[float, float]) -> bool:
    return any(
        played and max(abs(played.start_s - seen_s[0]), abs(played.end_s - seen_s[1])) < _SAME_BAR_S
        for bar, played in zip(chart.bars, chart.played, strict=True)
        if bar.number == number
    )
