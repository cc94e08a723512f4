"""`chordd cut`: make a song of its own from a part of a session."""

import argparse
import logging

from chordd.daemon.jobs.cutting import cut_between, cut_idea
from chordd.daemon.settings.arguments import checked
from chordd.daemon.store.sessions import LAST, find_session, list_sessions, naming_advice
from chordd.symbolic.chart.options import Place

log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "session", nargs="?", default=LAST, metavar="SESSION", help="its number or name (default: last)"
    )
    parser.add_argument("--idea", type=int, metavar="N", help="the best try at this idea, as 'chordd ideas' lists it")
    place = checked(Place.parse)
    parser.add_argument("--from", dest="start", type=place, metavar="BAR|TIME", help="the first bar, or a time: 12:30")
    parser.add_argument("--to", dest="stop", type=place, metavar="BAR|TIME", help="the last bar, or a time")
    parser.add_argument("--name", default="", help="the new session's name")


def run(args: argparse.Namespace) -> int:
    if (args.idea is None) == (args.start is None and args.stop is None):
        args.usage_error("give either --idea N, or --from and --to")
    source = find_session(args.session)
    if args.idea is None:
        cut = cut_between(source, args.start, args.stop, args.name)
    else:
        cut = cut_idea(source, args.idea, args.name)
    print(f"Session {cut.id}: {cut.title}")
    if namesakes := [each.id for each in list_sessions() if each.id != cut.id and each.title == cut.title]:
        log.warning("session %d has that name too, which now means this one", namesakes[-1])
    for advice in naming_advice(cut):
        log.warning("%s", advice)
    return 0
