"""A session's chart, with its corrections. Every export of a session, and the page, comes through here.

The slow steps are remembered, so that in a process that stays, as the page's does, a correction shows at once.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from chordd.daemon.jobs.files import take_of_file
from chordd.daemon.jobs.importing import as_named
from chordd.daemon.store.corrections import list_steps
from chordd.daemon.store.sessions import Session, find_session
from chordd.daemon.store.takes import session_take
from chordd.symbolic.chart.chart import Chart
from chordd.symbolic.chart.making import chart_grid, draft_chart, finish_chart
from chordd.symbolic.chart.options import ChartOptions
from chordd.symbolic.corrections.correction import Step, corrected_options
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.midi.events import SongPosition, parse_channels
from chordd.symbolic.rhythm.grid import Grid
from chordd.symbolic.take import Take
from chordd.symbolic.theory.key import Key
from chordd.symbolic.theory.names import Naming

_TAKES_KEPT = 2  # for two tabs
_DRAFTS_KEPT = 4  # so that undoing a tempo or a shift is quick


@dataclass(frozen=True)
class Hearing:
    """All that a take depends on. What is not given is as it was when the session was made."""

    session: Session
    engine: str | None = None
    key: Key | None = None
    channels: frozenset[int] | None = None
    song_position: SongPosition | None = None

    @property
    def take(self) -> Take:
        return _take(self._lasting)

    def chart(self, options: ChartOptions, steps: Sequence[Step]) -> Chart:
        options = corrected_options(replace(options, title=options.title or self.session.title), steps)
        barring = ChartOptions(
            tempo_bpm=options.tempo_bpm,
            meter=options.meter,
            shift_beats=options.shift_beats,
            pass_number=options.pass_number,
        )
        drafting = ChartOptions(
            naming=Naming(options.naming.detail), key=options.key, melody=options.melody, with_notes=options.with_notes
        )
        return finish_chart(_draft(self._lasting, barring, drafting), options)

    @property
    def _lasting(self) -> "Hearing":
        return replace(self, session=replace(self.session, name="", steps=0, corrected_key=None))


def session_chart(
    reference: str | int,
    options: ChartOptions,
    *,
    engine: str | None = None,
    channels: frozenset[int] | None = None,
    song_position: SongPosition | None = None,
) -> Chart:
    session = find_session(reference)
    return Hearing(session, engine, options.key, channels, song_position).chart(options, list_steps(session.id))


@lru_cache(_TAKES_KEPT)
def _take(hearing: Hearing) -> Take:
    session = hearing.session
    if not session.imported:
        take = session_take(session.id, engine=hearing.engine, key=hearing.key, channels=hearing.channels)
        return replace(take, song_position=hearing.song_position) if hearing.song_position else take
    if session.source == "midi" and not session.file.exists():
        raise ChorddError(f"the copy of {session.device} is gone from {session.file.parent}: import it again")
    with as_named(session.file, session.device):  # and its warnings were given when it came in
        if session.source == "audio":
            return session_take(session.id, engine=hearing.engine, key=hearing.key)
        return take_of_file(
            session.file,
            engine=hearing.engine or session.engine,
            key=hearing.key or (Key.parse(session.given_key) if session.given_key else None),
            channels=hearing.channels or (parse_channels(session.channels) if session.channels else None),
        )


@lru_cache(_DRAFTS_KEPT)
def _grid(hearing: Hearing, options: ChartOptions) -> Grid:
    return chart_grid(hearing.take, options)


@lru_cache(_DRAFTS_KEPT)
def _draft(hearing: Hearing, barring: ChartOptions, drafting: ChartOptions) -> Chart:
    return draft_chart(hearing.take, _grid(hearing, barring), drafting)
