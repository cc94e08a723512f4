"""The ideas of a session: the one way, for the page and for `chordd ideas`."""

from contextlib import suppress
from dataclasses import replace
from statistics import median, mode

from chordd.daemon.jobs.excerpts import source_of
from chordd.daemon.jobs.hearing import as_named
from chordd.daemon.jobs.songs import open_song
from chordd.daemon.store.ideas import keep_ideas, kept_ideas
from chordd.daemon.store.sessions import Session
from chordd.daemon.store.stars import list_stars
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.ideas.grouping import best_try, grouped
from chordd.symbolic.ideas.idea import Idea, ideas_as_json
from chordd.symbolic.ideas.parting import tries_of
from chordd.symbolic.ideas.sketch import sketch_of
from chordd.symbolic.rhythm.sources import find_grid
from chordd.symbolic.song.excerpt import known_bars, mended_reading
from chordd.symbolic.song.song import Song
from chordd.symbolic.take import Take
from chordd.symbolic.theory.names import Naming

_HEARD_AGAIN_S = 45.0  # of an idea, for its key and its tempo


def session_ideas(session: Session, song: Song) -> list[Idea]:
    """In the order of their best tries. Those of a running session are found afresh."""
    ideas = kept_ideas(session.id, song.reading_number)
    if ideas is None:
        with as_named(session.file, session.title):  # its warnings were given when it was read
            ideas = _found(session, song)
        if session.finished:
            with suppress(ChorddError):  # they can be found again
                keep_ideas(session.id, song.reading_number, ideas)
    return ideas


def listed_ideas(session: Session, naming: Naming) -> list[dict[str, object]]:
    song = open_song(session)
    return list(ideas_as_json(session_ideas(session, song), mended_reading(song), naming, list_stars(session.id)))


def _found(session: Session, song: Song) -> list[Idea]:
    source = source_of(session, song.findings)
    sketch = sketch_of(source.take)
    groups = grouped(sketch, tries_of(sketch))
    ideas = sorted((Idea(best_try(sketch, tries), tuple(tries)) for tries in groups), key=lambda idea: idea.best)
    takes = source.takes(idea.best.opening(_HEARD_AGAIN_S) for idea in ideas)
    return [_described(idea, take, song) for idea, take in zip(ideas, takes, strict=True)]


def _described(idea: Idea, take: Take, song: Song) -> Idea:
    idea = replace(idea, key=take.reading.main_key)
    if not any(span.chord for span in take.reading.chords):
        return idea
    bars = known_bars(song, idea.best) or find_grid(take).bars
    tempo_bpm = median(bar.tempo_bpm for bar in bars)
    return replace(idea, tempo_bpm=round(tempo_bpm, 1), meter=str(mode(bar.meter for bar in bars)))
