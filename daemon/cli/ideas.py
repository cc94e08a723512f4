"""`chordd ideas`: list the ideas in a session."""

import argparse
import json
import sys
from typing import Any

from chordd.daemon.cli import flags
from chordd.daemon.cli.table import print_table
from chordd.daemon.jobs.ideas import listed_ideas
from chordd.daemon.settings.file import load_settings
from chordd.daemon.store.sessions import LAST, find_session
from chordd.symbolic.clock_time import clock_time

_HEADINGS = ("Idea", "At", "Length", "Key", "Tempo", "Tries", "Chords")
_CHORDS_SHOWN = 8


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "session", nargs="?", default=LAST, metavar="SESSION", help="its number or name (default: last)"
    )
    parser.add_argument("--json", action="store_true", help="print the ideas as a JSON array, with all their tries")
    flags.add_naming(parser)


def run(args: argparse.Namespace) -> int:
    session = find_session(args.session)
    ideas = listed_ideas(session, load_settings(args).naming)
    if args.json:
        print(json.dumps(ideas))
    else:
        print_table([_HEADINGS, *map(_row, ideas)])
        print(f"To make a song of one: chordd cut {session.id} --idea N", file=sys.stderr)
    return 0


def _row(idea: dict[str, Any]) -> tuple[str, ...]:
    return (
        f"{idea['idea']}{' *' * idea['starred']}",
        clock_time(idea["start"]),
        clock_time(idea["end"] - idea["start"]),
        idea["key"] or "-",
        f"{idea['tempo']:.0f}" if idea["tempo"] else "-",
        str(len(idea["tries"])),
        " ".join(idea["chords"][:_CHORDS_SHOWN]) + " ..." * (len(idea["chords"]) > _CHORDS_SHOWN),
    )
