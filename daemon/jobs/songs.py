"""A session as a song. A finished one is read once, and that reading is kept; a running one is read as it stands."""

import logging
import zlib
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from itertools import islice
from pathlib import Path
from zipfile import BadZipFile

from chordd.daemon.jobs.hearing import Hearing, hear
from chordd.daemon.store.corrections import list_steps
from chordd.daemon.store.database import opened
from chordd.daemon.store.index import index_session
from chordd.daemon.store.readings import any_reading, keep_listing, keep_reading, kept_reading
from chordd.daemon.store.sessions import FIRST_CHORDS, Session
from chordd.daemon.system import places
from chordd.symbolic.chart.chart import Chart
from chordd.symbolic.chart.options import ChartOptions
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.ideas.progressions import Progression
from chordd.symbolic.song.corrections.correction import Correction
from chordd.symbolic.song.excerpt import mended_reading
from chordd.symbolic.song.findings import Findings, Hints
from chordd.symbolic.song.packing import pack, unpack
from chordd.symbolic.song.song import Song
from chordd.symbolic.take import Take

_READINGS_KEPT = 4  # in memory: for two tabs, each of which may have its sections from an earlier reading
_FOR_ONE_CHART = -1  # the number of a reading that is not kept

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class _Source:
    """A session as the key of a cache: it is the same one until more is played."""

    session: Session = field(compare=False)
    state: tuple[Path, int, float, float, bool]

    @classmethod
    def of(cls, session: Session) -> "_Source":
        return cls(session, (places.store_path(), session.id, session.started_at, session.length_s, session.finished))


def open_song(session: Session, how: Hearing | None = None) -> Song:
    """Told how to listen, it reads anew for this song alone."""
    source, steps = _Source.of(session), tuple(list_steps(session.id))
    song = Song(session.title, steps, partial(_reading, source))
    if how in (None, Hearing()):
        if session.finished and session.listed_chords is None:
            with suppress(ChorddError):  # a take that gives no chart as it is may give one at another tempo
                list_song(session, song)
        return song
    all_anew = how.song_position or how.pass_number is not None  # the kept bars are then another pass's

    def readings(number: int, hints: Hints) -> Findings:
        return _anew(source, how, hints) if all_anew or number == _FOR_ONE_CHART else _reading(source, number, hints)

    return replace(song.after([Correction("reading", str(_FOR_ONE_CHART))]), readings=readings)


def keep_first_reading(session: Session, take: Take) -> None:
    """For a take that has just been heard."""
    _keep(session, 0, Hints(), Findings.of(take, Hints()))
    open_song(session)


def list_song(session: Session, song: Song) -> None:
    """Bring the list of sessions up to date. It loses nothing by a failure: the next change tries again."""
    if session.finished:
        chart = song.chart(ChartOptions(insisted=frozenset({"melody"})))
        with suppress(ChorddError):
            list_chart(session, chart)
            _index(session, song, chart)


def list_chart(session: Session, chart: Chart) -> None:
    first_chords = islice((span.name for span in chart.reading().chords if span.chord), FIRST_CHORDS)
    keep_listing(session.id, str(chart.key) if chart.key else None, " ".join(first_chords))


def _index(session: Session, song: Song, chart: Chart) -> None:
    chords = Progression.of((span.start_s, span.end_s, span.chord) for span in mended_reading(song).chords)
    with opened(write=True) as database:
        index_session(database, session.id, chords, ((line.start_s, line.text) for line in chart.words.lines))


@lru_cache(_READINGS_KEPT)
def _reading(source: _Source, number: int, hints: Hints) -> Findings:
    session = source.session
    if not session.finished:
        return _anew(source, Hearing(), hints)
    if kept := _unpacked(session, kept_reading(session.id, number, _in_text(hints))):
        return kept
    take = _take(source, Hearing(), number)
    if first := _unpacked(session, any_reading(session.id, number)):  # other bars are no reason for other chords
        take = replace(take, reading=replace(take.reading, chords=first.reading.chords, chances=first.reading.chances))
    findings = Findings.of(take, hints)
    _keep(session, number, hints, findings)
    return findings


@lru_cache(_READINGS_KEPT)
def _anew(source: _Source, how: Hearing, hints: Hints) -> Findings:
    return Findings.of(_take(source, how, _FOR_ONE_CHART), hints, how.pass_number)


@lru_cache(1)
def _take(source: _Source, how: Hearing, _number: int) -> Take:
    return hear(source.session, how)


def _keep(session: Session, number: int, hints: Hints, findings: Findings) -> None:
    try:
        keep_reading(session.id, number, _in_text(hints), pack(findings))
    except ChorddError as error:  # the chart is still worth having
        log.warning("the reading of session %d is not kept: %s", session.id, error)


def _unpacked(session: Session, data: bytes | None) -> Findings | None:
    try:
        return unpack(data) if data else None
    except (BadZipFile, zlib.error, EOFError, OSError, LookupError, ValueError) as error:
        log.warning(
            "the kept reading of session %d is damaged (%s): 'chordd reread' makes a new one", session.id, error
        )
        return None


def _in_text(hints: Hints) -> str:
    return " ".join(f"{name}={value}" for name, value in hints._asdict().items() if value)
