"""`chordd star`: mark a moment as good."""

import argparse
from math import inf

from chordd.daemon.settings.arguments import add_instance, checked
from chordd.daemon.store.sessions import LAST, find_session, running_session
from chordd.daemon.store.stars import add_star, remove_stars
from chordd.symbolic.clock_time import clock_time, parse_clock_time

_NEAR_S = 1.0  # times are shown in whole seconds


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("session", nargs="?", metavar="SESSION", help="default: the one that is running, or the last")
    parser.add_argument(
        "--at", type=checked(parse_clock_time), metavar="TIME", help="as in 1:30 (default: what was played last)"
    )
    parser.add_argument("--remove", action="store_true", help="remove the star at that time, or all of them")
    add_instance(parser)


def run(args: argparse.Namespace) -> int:
    session = find_session(args.session) if args.session else running_session(args.instance) or find_session(LAST)
    if args.remove:
        between = (0.0, inf) if args.at is None else (args.at - _NEAR_S, args.at + _NEAR_S)
        count = remove_stars(session.id, *between)
        print(f"Session {session.id}: {count or 'no'} {'stars' if count > 1 else 'star'} removed.")
    else:
        print(f"Session {session.id} has a star at {clock_time(add_star(session.id, args.at))}.")
    return 0
