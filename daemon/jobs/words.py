"""Give a song its words, and mend them. Each change is a step that can be undone."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from chordd.daemon.jobs.mending import Mended, keep
from chordd.daemon.store.sessions import Session
from chordd.symbolic.chart.options import ChartOptions
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.song.corrections.correction import Correction
from chordd.symbolic.song.corrections.words import line_text, line_time, new_words
from chordd.symbolic.song.song import Song
from chordd.symbolic.words.changing import with_times_of
from chordd.symbolic.words.words import Words


class LineEdit(NamedTuple):
    """A new text, or else a new time. `was` is the text that the user saw at that index."""

    line: int
    was: str
    text: str | None = None
    start_s: float | None = None


def set_words(session: Session, words: Words, options: ChartOptions, *, typed_over: bool = False) -> Mended:
    """With no lines they are removed. What was `typed_over` the song's words keeps their times."""

    def corrections(song: Song) -> list[Correction]:
        if not (words or song.words):
            raise ChorddError(f"session {session.id} has no words to remove")
        return new_words(with_times_of(song.words, words) if words and typed_over else words)

    return keep(session, corrections, options)


def mend_lines(session: Session, edits: Sequence[LineEdit], options: ChartOptions) -> Mended:
    def corrections(song: Song) -> Iterator[Correction]:
        words = song.words
        for line, was, text, start_s in edits:
            yield line_time(words, line, was, start_s) if text is None else line_text(words, line, was, text)

    return keep(session, corrections, options)
