"""A store with years of sessions, as far as a search reads it."""

import random

from chordd.daemon.store.database import opened
from chordd.daemon.store.index import index_session
from chordd.daemon.store.sessions import FIRST_CHORDS, Session, insert_session
from chordd.symbolic.ideas.progressions import Progression
from chordd.symbolic.theory.chord import Chord
from chordd.symbolic.theory.harte import harte_label
from chordd.symbolic.theory.key import Key

_DIATONIC = ((0, ""), (2, "m7"), (4, "m"), (5, ""), (7, "7"), (9, "m"))
_WORDS = "paper boats river night train home light rain down you and the slow road gone".split()  # noqa: SIM905
_BAR_S = 2.0


def fill_store(count: int) -> None:
    """Each is five minutes of three progressions in turn, and one in four has forty lines of words."""
    chance = random.Random(1)
    with opened(write=True) as database:
        for number in range(count):
            key, parts = Key.of(chance.randrange(12)), [chance.sample(_DIATONIC, 4) for _ in range(3)]
            chords = [Chord.of(key.tonic + step, suffix) for part in parts * 3 for step, suffix in part * 4]
            session = Session(
                0,
                " ".join(chance.sample(_WORDS, 2)) * (number % 4 == 0),
                "default",
                "midi",
                "keys",
                1.7e9 + 20_000 * number,
                "default",
                length_s=_BAR_S * len(chords),
                finished=True,
                heard_key=str(key),
                first_chords=" ".join(harte_label(chord, key) for chord in chords[:FIRST_CHORDS]),
            )
            lines = [(7.0 * line, " ".join(chance.sample(_WORDS, 6))) for line in range(40 * (number % 4 == 0))]
            progression = Progression.of((_BAR_S * at, _BAR_S * (at + 1), chord) for at, chord in enumerate(chords))
            index_session(database, insert_session(database, session), progression, lines)
