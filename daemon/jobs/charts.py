"""A chart of a session or of a file. Every export comes through here."""

import logging
from collections.abc import Iterator
from functools import cache
from math import isclose

from chordd.daemon.jobs.hearing import Hearing
from chordd.daemon.jobs.songs import open_song
from chordd.daemon.store.imports import copy_trouble
from chordd.daemon.store.sessions import Session, find_session
from chordd.symbolic.chart.chart import Chart
from chordd.symbolic.chart.options import ChartOptions
from chordd.symbolic.midi.events import SongPosition
from chordd.symbolic.song.findings import Findings
from chordd.symbolic.song.song import Song
from chordd.symbolic.take import Take

_RINGING_S = 2.0  # another release may let the last chord last so much longer

log = logging.getLogger(__name__)


def session_chart(
    reference: str | int,
    options: ChartOptions,
    *,
    engine: str | None = None,
    channels: frozenset[int] | None = None,
    song_position: SongPosition | None = None,
) -> Chart:
    session = find_session(reference)
    song = open_song(session, Hearing(engine, channels, song_position, options.pass_number))
    chart = song.chart(options)
    for notice in () if channels else copy_notices(session, song):
        log.warning("%s", notice)
    return chart


def song_of_take(take: Take, pass_number: int | None = None) -> Song:
    """A song that is kept nowhere."""
    return Song(take.title, (), cache(lambda _number, hints: Findings.of(take, hints, pass_number)))


def copy_notices(session: Session, song: Song) -> Iterator[str]:
    """Store 2 kept no fingerprint of a copy, so there its length is all that can be checked."""
    length_s = song.findings.reading.end_s
    if trouble := copy_trouble(session):
        yield f"{trouble}; the chart is whole, but import the file again to play or reread it"
    elif session.imported and not isclose(length_s, session.length_s, rel_tol=0.05, abs_tol=_RINGING_S):
        yield (
            f"the copy of {session.device} lasts {length_s:.0f} s, but {session.length_s:.0f} s came in: "
            "it may have been cut short or replaced, so import the file again"
        )
