"""What sessions are searched by: a row for each, with its progression and its words."""

import json
import sqlite3
import unicodedata
from collections.abc import Iterable

from chordd.symbolic.ideas.progressions import Progression

_ASCII = {code: "" if chr(code) == "'" else " " for code in range(128) if not chr(code).isalnum() and chr(code) != "#"}


def index_session(
    database: sqlite3.Connection, session_id: int, chords: Progression, lines: Iterable[tuple[float | None, str]] = ()
) -> None:
    """`lines` are the words, each with its time if it has one."""
    kept = [(time_s, text) for time_s, text in lines if plain(text)]
    words = " ".join(plain(text) for _, text in kept)
    progression = (bytes(chords.roots), chords.steps, bytes(chords.triads), chords.times_s.tobytes())
    database.execute(
        "INSERT OR REPLACE INTO search VALUES (?, ?, ?, ?, ?, ?, ?)",
        (session_id, *progression, words, json.dumps(kept)),
    )


def plain(text: str) -> str:
    """As it is compared: without case, accents and punctuation."""
    if text.isascii():
        return " ".join(text.lower().translate(_ASCII).split())
    letters = (c for c in unicodedata.normalize("NFKD", text.casefold()) if not "\u0300" <= c <= "\u036f")
    kept = (c if unicodedata.category(c)[0] in "LMN" or c == "#" else "" if c in "'’" else " " for c in letters)
    return " ".join("".join(kept).split())
