"""`chordd sessions`: list, search, name and delete them."""

import argparse
import json
import logging
import sys

from chordd.daemon.cli import flags
from chordd.daemon.cli.table import print_table
from chordd.daemon.jobs.indexing import make_searchable
from chordd.daemon.settings.file import load_settings
from chordd.daemon.store.imports import remove_abandoned
from chordd.daemon.store.search import Query, search, unindexed
from chordd.daemon.store.sessions import (
    Session,
    delete_session,
    find_session,
    naming_advice,
    rename_session,
)
from chordd.daemon.store.sets import sets_with
from chordd.symbolic.clock_time import clock_time
from chordd.symbolic.theory.names import Naming

_REFERENCE = "its number, its name, or 'last'"
_HEADINGS = ("ID", "Started", "Length", "Key", "First chords", "Name")

log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the list as a JSON array")
    parser.add_argument(
        "--find",
        nargs="+",
        metavar="TEXT",
        help='only those with this in their title or words, or with these chords: "Am F C G", '
        'or in any key "vi IV I V"',
    )
    parser.add_argument("--starred", action="store_true", help="only those with a star")
    flags.add_naming(parser)
    actions = parser.add_subparsers(dest="action", metavar="ACTION", help="without one, the sessions are listed")
    naming = actions.add_parser("name", help="give a session a name, which also titles its charts")
    naming.add_argument("session", metavar="SESSION", help=_REFERENCE)
    naming.add_argument("name", metavar="NAME", help="the new name; an empty one takes the name away")
    deleting = actions.add_parser("delete", help="delete sessions, with their recordings")
    deleting.add_argument("sessions", nargs="+", metavar="SESSION", help=_REFERENCE)


def run(args: argparse.Namespace) -> int:
    remove_abandoned()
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
        _list(Query(" ".join(args.find or ()), starred=args.starred), load_settings(args).naming, as_json=args.json)
    return 0


def _list(query: Query, naming: Naming, *, as_json: bool) -> None:
    if query.text and (unread := unindexed()):
        log.info("reading %d of the older sessions once, so that they can be searched", len(unread))
        for session in unread:
            make_searchable(session)
    found = search(query)
    if as_json:
        print(json.dumps([each.as_json(naming) for each in found]))
    elif not found:
        nothing = "No session yet: start 'chordd run' and play something, or try 'chordd demo'."
        print(nothing if query == Query() else "No session matches.", file=sys.stderr)
    elif query.text:
        rows = ((*_row(each.session, naming), ", ".join(map(str, each.places()))) for each in found)
        print_table([(*_HEADINGS, "Found"), *rows])
    else:
        print_table([_HEADINGS, *(_row(each.session, naming) for each in found)])


def _row(session: Session, naming: Naming) -> tuple[str, ...]:
    name = session.title if session.imported else session.name
    return (
        str(session.id),
        f"{session.started:%Y-%m-%d %H:%M}",
        clock_time(session.length_s),
        str(session.key or "-"),
        " ".join(session.chord_names(naming)) or "-",
        f"{name}{' *' * bool(session.stars)}{' (running)' * session.running}".lstrip(),
    )
