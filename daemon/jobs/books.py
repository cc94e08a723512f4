"""The songs of a set list as charts, each in the key and with the capo that it has there."""

from dataclasses import replace
from typing import Any

from chordd.daemon.jobs.charts import session_chart
from chordd.daemon.store.sets import Entry, SetList
from chordd.symbolic.chart.chart import Chart
from chordd.symbolic.chart.options import ChartOptions
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.songbook.capo import best_capo

# A book is for one player, so these are never taken from what a song was last printed for.
_OF_THE_PLAYER = frozenset({"instrument", "notation", "melody", "diagrams"})


def set_charts(set_list: SetList, options: ChartOptions) -> list[Chart]:
    if not set_list.entries:
        raise ChorddError(f"the set list {set_list.name!r} has no songs: add some first")
    return [entry_chart(entry, options) for entry in set_list.entries]


def set_as_json(set_list: SetList) -> dict[str, Any]:
    """`transpose` and `capo` are the set's own choices. `key`, `semitones` and `fret` are what comes of them."""
    return {"id": set_list.id, "name": set_list.name, "songs": [_entry_as_json(entry) for entry in set_list.entries]}


def _entry_as_json(entry: Entry) -> dict[str, Any]:
    session = entry.session
    own = {
        "id": entry.id,
        "session": session.id,
        "title": session.title,
        "transpose": entry.transpose,
        "capo": entry.capo,
    }
    try:
        chart = entry_chart(entry, ChartOptions())
    except ChorddError as error:  # the list must still show, so that the song can be taken out
        return own | dict.fromkeys(("key", "semitones", "fret", "best_capo", "tempo")) | {"error": str(error)}
    return own | {
        "key": chart.key and str(chart.key),
        "semitones": chart.options.transpose,
        "fret": chart.options.capo,
        "best_capo": best_capo(chart),
        "tempo": round(chart.tempo_bpm),
        "error": None,
    }


def entry_chart(entry: Entry, options: ChartOptions) -> Chart:
    try:
        return session_chart(entry.session.id, entry_options(entry, options))
    except ChorddError as error:
        raise ChorddError(f"{entry.session.title}: {error}") from error


def entry_options(entry: Entry, options: ChartOptions) -> ChartOptions:
    """The options win over the set's choices, and those over the song's. A recording has no tune to write."""
    insisted = options.insisted | _OF_THE_PLAYER
    if entry.transpose is not None and "transpose" not in insisted:
        options, insisted = replace(options, transpose=entry.transpose), insisted | {"transpose"}
    if entry.capo is not None and "capo" not in insisted and options.instrument == "C":
        options, insisted = replace(options, capo=entry.capo), insisted | {"capo"}
    return replace(options, insisted=insisted, melody=options.melody if entry.session.source == "midi" else None)
