"""`chordd reread`: read a session's take again, with today's engines."""

import argparse
from dataclasses import replace

from chordd.daemon.jobs.mending import reread, undo_reading
from chordd.daemon.store.sessions import LAST, find_session
from chordd.symbolic.chart.chart import ChartBar
from chordd.symbolic.chart.options import ChartOptions
from chordd.symbolic.rhythm.grid import Bar


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "session", nargs="?", default=LAST, metavar="SESSION", help="its number or name (default: last)"
    )
    parser.add_argument("--undo", action="store_true", help="go back to the reading before")


def run(args: argparse.Namespace) -> int:
    session = find_session(args.session)
    if args.undo:
        undo_reading(session)
        print(f"Session {session.id}: back to the reading before.")
        return 0
    song, chart = reread(session, ChartOptions())
    before = replace(song, steps=song.steps[:-1]).chart()
    old = {_content(*pair) for pair in zip(before.bars, before.grid.bars, strict=True)}
    count = sum(_content(*pair) not in old for pair in zip(chart.bars, chart.grid.bars, strict=True))
    changed = f"{count} of {len(chart.bars)} bars changed, and --undo goes back" if count else "no bar changed"
    print(f"Session {session.id}: read again; {changed}.")
    return 0


def _content(bar: ChartBar, timed: Bar) -> object:
    return round(timed.start_s, 1), bar.section, bar.key, tuple(stretch[:3] for stretch in bar.stretches)
