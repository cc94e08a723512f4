"""`chordd sessions`: list, name and delete them."""

import argparse
import json
import logging
import sys

from chordd.daemon.cli import flags
from chordd.daemon.settings.file import load_settings
from chordd.daemon.store.sessions import (
    Session,
    delete_session,
    find_session,
    list_sessions,
    naming_advice,
    rename_session,
)
from chordd.daemon.store.sets import sets_with
from chordd.symbolic.theory.names import Naming

_REFERENCE = "its number, its name, or 'last'"
_HEADINGS = ("ID", "Started", "Length", "Key", "First chords", "Name")

log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the list as a JSON array")
    flags.add_naming(parser)
    actions = parser.add_subparsers(dest="action", metavar="ACTION", help="without one, the sessions are listed")
    naming = actions.add_parser("name", help="give a session a name, which also titles its charts")
    naming.add_argument("session", metavar="SESSION", help=_REFERENCE)
    naming.add_argument("name", metavar="NAME", help="the new name; an empty one takes the name away")
    deleting = actions.add_parser("delete", help="delete sessions, with their recordings")
    deleting.add_argument("sessions", nargs="+", metavar="SESSION", help=_REFERENCE)


def run(args: argparse.Namespace) -> int:
    if args.action == "name":
        session = rename_session(args.session, args.name)
        print(f"Session {session.id} is now called {session.name!r}." if session.name else "It has no name now.")
        for advice in naming_advice(session):
            log.warning("%s", advice)
    elif args.action == "delete":
        for number in dict.fromkeys([find_session(reference).id for reference in args.sessions]):
            sets = " and ".join(map(repr, sets_with(number)))
            print(
                f"Session {delete_session(number).id} is deleted{f', and gone from the set list {sets}' * bool(sets)}."
            )
    else:
        _list(list_sessions(), load_settings(args).naming, as_json=args.json)
    return 0


def _list(sessions: list[Session], naming: Naming, *, as_json: bool) -> None:
    if as_json:
        print(json.dumps([session.as_json(naming) for session in sessions]))
    elif not sessions:
        print("No session yet: start 'chordd run' and play something, or try 'chordd demo'.", file=sys.stderr)
    else:
        rows = [_HEADINGS, *(_row(session, naming) for session in sessions)]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        for row in rows:
            print("  ".join(map(str.ljust, row, widths)).rstrip())


def _row(session: Session, naming: Naming) -> tuple[str, ...]:
    minutes, seconds = divmod(round(session.length_s), 60)
    name = session.title if session.imported else session.name
    return (
        str(session.id),
        f"{session.started:%Y-%m-%d %H:%M}",
        f"{minutes}:{seconds:02}" if minutes < 60 else f"{minutes // 60}:{minutes % 60:02}:{seconds:02}",
        str(session.key or "-"),
        " ".join(session.chord_names(naming)) or "-",
        f"{name} (running)".lstrip() if session.running else name,
    )
