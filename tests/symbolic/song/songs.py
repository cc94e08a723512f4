"""Songs whose bars are given, so that no test depends on where a model hears them."""

from dataclasses import replace

from chordd.symbolic.chart.making import draft_chart
from chordd.symbolic.chart.options import ChartOptions
from chordd.symbolic.rhythm.grid import Grid, Meter, steady_bars
from chordd.symbolic.song.corrections.edits import bar_corrections
from chordd.symbolic.song.editing import SongEdit, song_corrections
from chordd.symbolic.song.findings import Findings
from chordd.symbolic.song.song import Song
from tests.symbolic.charting import BEAT_S, take_of


def song_on(take, grid):
    findings = Findings(take.reading, take.notes, grid, draft_chart(take, grid, ChartOptions()))
    return Song("Song", (), lambda _number, _hints: findings)


def mended(song, *edits):
    for edit in edits:
        chart = song.chart()
        song = song.after(
            list(song_corrections(edit, song, chart) if isinstance(edit, SongEdit) else bar_corrections(edit, chart))
        )
    return song


def song_of(text, meter="4/4", source="file", first_number=1, start=0):
    """The song of "C | F G" at 120 bpm, from beat `start` of the take on."""
    beats, bars = Meter.parse(meter).beats, [bar.split() for bar in text.split("|")]
    changes = [(start + beats * (n + at / len(own)), name) for n, own in enumerate(bars) for at, name in enumerate(own)]
    end = start + beats * len(bars)
    timed = steady_bars(start * BEAT_S, BEAT_S, Meter.parse(meter), start * BEAT_S, end * BEAT_S)
    numbered = tuple(replace(bar, number=number) for number, bar in enumerate(timed, first_number))
    return song_on(take_of(changes, end), Grid(numbered, source))
