"""`chordd sets`: list the set lists, show one, or make and change one."""

import argparse
import json
import logging
import sys
from collections.abc import Sequence

from chordd.daemon.jobs.books import entry_chart, set_as_json
from chordd.daemon.settings.arguments import checked
from chordd.daemon.store import sets
from chordd.daemon.store.sessions import find_session
from chordd.daemon.store.sets import Entry, SetList
from chordd.symbolic.chart.options import ChartOptions
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.song.editing import transposition
from chordd.symbolic.songbook.capo import AUTO, best_capo, parse_capo
from chordd.symbolic.theory.key import Key

log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help="the set list to show, make or change")
    parser.add_argument("sessions", nargs="*", metavar="SESSION", help="its songs in order, by number or name")
    parser.add_argument("--json", action="store_true", help="print as JSON")
    change = parser.add_argument_group("change a set list").add_mutually_exclusive_group()
    change.add_argument("--add", nargs="+", metavar="SESSION", help="put these songs at its end")
    change.add_argument("--remove", nargs="+", metavar="SESSION", help="take these songs out")
    change.add_argument("--rename", metavar="NAME", help="give it another name")
    change.add_argument("--delete", action="store_true", help="delete the list; its songs stay")
    own = parser.add_argument_group("for the songs that are named, in this set list alone; the order stays")
    moving = own.add_mutually_exclusive_group()
    moving.add_argument("--transpose", type=int, metavar="N", help="N semitones from what was played")
    moving.add_argument("--to-key", type=checked(Key.parse), metavar="KEY", help="move the music to this key")
    own.add_argument("--capo", type=checked(parse_capo), metavar="FRET", help="auto finds the most open shapes")


def run(args: argparse.Namespace) -> int:
    changes = args.add or args.remove or args.rename is not None or args.delete
    arranges = any(each is not None for each in (args.transpose, args.to_key, args.capo))
    if (changes and (args.name is None or args.sessions)) or (arranges and not (args.sessions or args.add)):
        args.usage_error("give the set list's name and then one change, as in 'Friday --add 7' or 'Friday 7 --capo 2'")
    if args.name is None:
        _list(sets.list_sets(), as_json=args.json)
    elif args.delete:
        print(f"The set list {sets.delete_set(args.name).name!r} is deleted. Its songs stay.")
    else:
        _show(_arranged(args) if arranges else _changed(args), as_json=args.json)
    return 0


def _changed(args: argparse.Namespace) -> SetList:
    if args.rename is not None:
        return sets.rename_set(args.name, args.rename)
    if args.add:
        return sets.put_songs(args.name, args.add, add=True)
    if args.sessions:
        return _replaced(args.name, args.sessions)
    set_list = sets.find_set(args.name)
    for entry in _entries(set_list, args.remove or ()):
        set_list = sets.remove_entry(set_list.id, entry.id)
    return set_list


def _replaced(name: str, references: Sequence[str]) -> SetList:
    """One who forgot `--add` is told all that it takes to put the songs back."""
    old = [entry for each in sets.list_sets() if each.name.casefold() == name.casefold() for entry in each.entries]
    set_list = sets.put_songs(name, references)
    for entry in old:
        if all(each.session.id != entry.session.id for each in set_list.entries):
            choices = {"transpose": entry.transpose, "capo": entry.capo}
            flags = "".join(f" --{choice} {value}" for choice, value in choices.items() if value is not None)
            log.warning(
                "%r is out of the set list: --add %d%s puts it back", entry.session.title, entry.session.id, flags
            )
    return set_list


def _arranged(args: argparse.Namespace) -> SetList:
    """A song that is not in the set yet is added."""
    ChartOptions(transpose=args.transpose or 0, capo=0 if args.capo == AUTO else args.capo or 0)  # checks them
    named = [find_session(each) for each in args.add or args.sessions]
    absent = [
        each.id for each in named if args.add or args.name.casefold() not in map(str.casefold, sets.sets_with(each.id))
    ]
    set_list = sets.put_songs(args.name, absent, add=True)
    for entry in set_list.entries[-len(absent) :] if args.add else _entries(set_list, args.sessions):
        transpose = args.transpose
        if args.to_key:
            transpose, _ = transposition(entry_chart(entry._replace(transpose=0), ChartOptions()).key, args.to_key)
        if transpose is not None:
            entry = entry._replace(transpose=transpose)
            set_list = sets.arrange_entry(set_list.id, entry.id, "transpose", transpose)
        if args.capo is not None:
            capo = best_capo(entry_chart(entry, ChartOptions())) if args.capo == AUTO else args.capo
            set_list = sets.arrange_entry(set_list.id, entry.id, "capo", capo)
    return set_list


def _entries(set_list: SetList, references: Sequence[str]) -> list[Entry]:
    sessions = {session.id: session for session in map(find_session, references)}
    if absent := sessions.keys() - {entry.session.id for entry in set_list.entries}:
        raise ChorddError(f"{sessions[min(absent)].title!r} is not in the set list {set_list.name!r}")
    return [entry for entry in set_list.entries if entry.session.id in sessions]


def _list(lists: list[SetList], *, as_json: bool) -> None:
    if as_json:
        print(json.dumps([set_as_json(each) for each in lists]))
    elif not lists:
        print("No set list yet: make one, as in 'chordd sets Friday 3 7 12'.", file=sys.stderr)
    for each in () if as_json else lists:
        print(f"{each.name}  ({len(each.entries)} song{'s' * (len(each.entries) != 1)})")


def _show(set_list: SetList, *, as_json: bool) -> None:
    described = set_as_json(set_list)
    if as_json:
        print(json.dumps(described))
        return
    print(set_list.name)
    width = max((len(song["title"]) for song in described["songs"]), default=0)
    for number, song in enumerate(described["songs"], 1):
        facts = (song["key"], song["fret"] and f"capo {song['fret']}", song["tempo"] and f"{song['tempo']} bpm")
        about = song["error"] or ", ".join(filter(None, facts))
        print(f"{number:3}  {song['title']:{width}}  {about}  (session {song['session']})")
