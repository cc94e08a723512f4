"""Sessions that cannot be searched yet."""

from contextlib import suppress

from chordd.daemon.store.database import opened
from chordd.daemon.store.index import index_session
from chordd.daemon.store.sessions import Session
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.ideas.progressions import Progression


def make_searchable(session: Session) -> None:
    """Read a session that has no index. One that gives no chart gets an empty one, so as not to be tried again."""
    from chordd.daemon.jobs.songs import list_song, open_song

    try:
        list_song(session, open_song(session))
    except ChorddError:
        with suppress(ChorddError), opened(write=True) as database:
            index_session(database, session.id, Progression())
