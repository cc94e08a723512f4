"""Songs whose bars are given, so that no test depends on where a model hears them."""

from chordd.symbolic.chart.making import draft_chart
from chordd.symbolic.chart.options import ChartOptions
from chordd.symbolic.song.findings import Findings
from chordd.symbolic.song.song import Song


def song_on(take, grid):
    findings = Findings(take.reading, take.notes, grid, draft_chart(take, grid, ChartOptions()))
    return Song("Song", (), lambda _number, _hints: findings)
