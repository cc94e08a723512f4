"""The ideas of a finished session, kept so that their numbers hold for as long as its reading does."""

from chordd.daemon.store.database import opened
from chordd.symbolic.ideas.idea import Idea, pack_ideas, unpack_ideas


def kept_ideas(session_id: int, reading: int) -> list[Idea] | None:
    with opened() as database:
        rows = database.execute("SELECT ideas FROM ideas WHERE session = ? AND reading = ?", (session_id, reading))
        return next((unpack_ideas(text) for (text,) in rows), None)


def keep_ideas(session_id: int, reading: int, ideas: list[Idea]) -> None:
    with opened(write=True) as database:
        database.execute("INSERT OR REPLACE INTO ideas VALUES (?, ?, ?)", (session_id, reading, pack_ideas(ideas)))
