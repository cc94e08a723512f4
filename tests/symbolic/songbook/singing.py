"""Small songs with words. A bar lasts two seconds."""

from dataclasses import replace

from chordd.symbolic.words.reading import parse_words
from chordd.symbolic.writers.formats import FORMATS
from tests.symbolic.charting import song_of

PARTS = ("Intro: C | G", "Verse: C | G | Am | F", "Chorus: F | G | C | C", "Bridge: Dm | Em", "Chorus: F | G | C | C")
WORDS = """[ar:The Example Band]
[00:04]Fold a paper boat for me
[00:08]Set it on the river
[00:12]Sail away, sail on
[00:16]Never coming home
[00:20]Wind and rain all night
[00:24]Sail away, sail on
[00:28]Never coming home
"""


def sung(text=WORDS, *parts, **options):
    return replace(song_of(*(parts or PARTS), **{"words": True, "title": "Boats", **options}), words=parse_words(text))


def written(name, chart):
    return FORMATS[name].write(chart).decode()


def chorded(chart):
    """The lines of the ChordPro that are words or bars."""
    return [row for row in written("chordpro", chart).splitlines() if row and row[0] not in "{#"]
