"""`chordd fix`: correct a session's chart, as the page does."""

import argparse
import logging
import sys
from pathlib import Path
from typing import Any

from chordd.daemon.jobs.mending import Mended, mend, redo, reset, undo
from chordd.daemon.jobs.songs import open_song
from chordd.daemon.jobs.words import set_words
from chordd.daemon.settings.arguments import checked
from chordd.daemon.settings.file import load_settings
from chordd.daemon.store.corrections import list_steps
from chordd.daemon.store.sessions import LAST, Session, find_session
from chordd.symbolic.chart.chart import Chart
from chordd.symbolic.chart.options import ChartOptions
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.rhythm.grid import Meter, parse_tempo
from chordd.symbolic.song.corrections.correction import Step
from chordd.symbolic.song.corrections.edits import BarEdit
from chordd.symbolic.song.corrections.wording import in_words, key_advice
from chordd.symbolic.song.editing import SongEdit, parse_shift
from chordd.symbolic.songbook.capo import AUTO, best_capo, parse_capo
from chordd.symbolic.songbook.sheet import words_advice
from chordd.symbolic.theory.key import Key
from chordd.symbolic.theory.names import Naming
from chordd.symbolic.words.reading import read_words
from chordd.symbolic.words.words import NO_WORDS

_USAGE = """chordd fix [SESSION] --bar N [--beat B] CHORD
       chordd fix [SESSION] --bar N --section NAME | --note TEXT | --meter 2/4 | --same-as BAR
       chordd fix [SESSION] --bar N --beat B --bar-line
       chordd fix [SESSION] --tempo BPM | --meter 3/4 | --shift-beats N | --key KEY
       chordd fix [SESSION] --transpose N | --to-key KEY | --capo FRET
       chordd fix [SESSION] --words FILE
       chordd fix [SESSION] --list | --undo | --redo | --reset"""
_OF_A_BAR = ("section", "note", "same_as", "bar_line")
_OF_THE_SONG = ("tempo", "shift_beats", "key", "transpose", "to_key", "capo", "lyrics")

log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = _USAGE
    chord = "as the chart names it: Bbm7, c/e or N.C.; it holds to the end of the chord or the bar that is there"
    for name, help_text in (("SESSION", "its number or name (default: last)"), ("CHORD", chord)):
        # Not nargs="?", with which argparse gives up on the chord once a flag has come between the two.
        parser.add_argument("words", action="append", metavar=name, help=help_text).required = False
    bar = parser.add_argument_group("one bar")
    bar.add_argument("--bar", type=int, metavar="N", help="its number in the chart")
    bar.add_argument("--beat", type=checked(_beat), metavar="B", help="from 1; 2.5 is the 'and' of 2 (default: 1)")
    bar.add_argument("--section", metavar="NAME", help='a section starts here; "" removes the start')
    bar.add_argument("--note", metavar="TEXT", help='a word to the players, such as "stop"; "" removes it')
    bar.add_argument("--same-as", type=int, metavar="BAR", help="give this bar's section the chords of that bar's")
    bar.add_argument(
        "--bar-line", action="store_true", default=None, help="a bar starts on this beat, and the bars after it follow"
    )
    bar.add_argument("--all-passes", action="store_true", help="also in the other sections of the same name")
    song = parser.add_argument_group("the whole song")
    song.add_argument("--tempo", type=checked(parse_tempo), metavar="BPM", help="about how fast it was played")
    song.add_argument(
        "--meter", type=checked(Meter.parse), metavar="3/4", help="the metre; with --bar, of that bar alone"
    )
    song.add_argument(
        "--shift-beats",
        type=checked(parse_shift),
        metavar="N",
        help="move the bar lines N beats later than they are; halves too; 0 puts them back",
    )
    song.add_argument("--key", type=checked(Key.parse), help="the key that was played, as in Eb or F#m")
    song.add_argument(
        "--words", dest="lyrics", metavar="FILE", help='LRC, SRT, UltraStar, ChordPro or plain text; "" removes them'
    )
    kept = parser.add_argument_group("for every export, unless it is given the same flag")
    moving = kept.add_mutually_exclusive_group()
    moving.add_argument("--transpose", type=int, metavar="N", help="N semitones from what was played; 0 puts it back")
    moving.add_argument("--to-key", type=checked(Key.parse), metavar="KEY", help="move the music to this key")
    kept.add_argument(
        "--capo",
        type=checked(parse_capo),
        metavar="FRET",
        help="write the shapes to play with a capo; 0 takes it off; auto finds the most open shapes",
    )
    made = parser.add_argument_group("corrections made").add_mutually_exclusive_group()
    made.add_argument("--list", action="store_true", help="list them, oldest first")
    made.add_argument("--undo", action="store_true", help="take back the latest")
    made.add_argument("--redo", action="store_true", help="put back the last that was taken back")
    made.add_argument("--reset", action="store_true", help="take back all of them")


def run(args: argparse.Namespace) -> int:
    reference, chord = _session_and_chord(args)
    session = find_session(reference)
    options = ChartOptions(naming=Naming(load_settings().naming.detail), insisted=frozenset({"melody"}))
    if args.list:
        _list(session, options)
    elif args.reset:
        count = len(reset(session))
        print(f"Session {session.id}: took back {count} correction{'s' * (count != 1)}.")
    elif args.undo:
        step = undo(session)
        print(f"Session {session.id}: took back {_words(session, [step], options)[0]}.")
    elif args.redo:
        step = redo(session)
        print(f"Session {session.id}: put back {_words(session, [step], options)[0]}.")
    else:
        _mend(args, chord, session, options)
    return 0


def _mend(args: argparse.Namespace, chord: str | None, session: Session, options: ChartOptions) -> None:
    """Words, and a capo that is found for the new key, are steps of their own."""
    words = read_words(Path(args.lyrics)) if args.lyrics else NO_WORDS
    find_capo, args.capo = args.capo == AUTO, None if args.capo == AUTO else args.capo
    if args.bar is not None or _song_edit(args) != SongEdit():
        edit = _song_edit(args) if args.bar is None else _bar_edit(args, chord, session, options)
        chart = _told(session, mend(session, edit, options))
        for advice in (
            key_advice(chart, open_song(session).findings.reading.main_key) if args.key and not args.to_key else ()
        ):
            log.warning("%s, after 'chordd fix --undo'", advice)
    if find_capo:
        fret = best_capo(open_song(session).chart(options))
        _told(session, mend(session, SongEdit(choices={"capo": str(fret)}), options))
    if args.lyrics is not None:
        for advice in words_advice(_told(session, set_words(session, words, options))):
            log.warning("%s", advice)


def _told(session: Session, mended: Mended) -> Chart:
    print(f"Session {session.id}: {in_words(mended.song.steps[-1:], mended.chart)[0]}.")
    return mended.chart


def _beat(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise ChorddError(f"{text!r} is not a beat: count from 1, as in 3 or 2.5") from None


def _session_and_chord(args: argparse.Namespace) -> tuple[str, str | None]:
    """Refuses whatever is none of the forms in the usage."""
    words: list[str] = list(args.words or ())
    of_the_bar = any(getattr(args, name) is not None for name in _OF_A_BAR)
    of_the_song = any(getattr(args, name) is not None for name in _OF_THE_SONG) or (args.meter and args.bar is None)
    if (args.bar is not None) + bool(of_the_song) + (args.list or args.undo or args.redo or args.reset) != 1:
        args.usage_error(
            "give one of three things: --bar with what to change there; a change to the whole song, such as --key; "
            "or --list, --undo, --redo or --reset"
        )
    if args.bar is None and (of_the_bar or args.beat is not None or args.all_passes):
        args.usage_error("--beat, --section, --note, --same-as, --bar-line and --all-passes need --bar")
    wants_chord = args.bar is not None and (not (of_the_bar or args.meter) or len(words) > 1)
    if wants_chord and (not words or (len(words) == 1 and _is_only_a_session(words[0]))):
        args.usage_error("--bar needs a chord or --section, as in 'chordd fix --bar 5 Am7'")
    chord = words.pop() if wants_chord else None
    if chord is None and args.beat is not None and not args.bar_line:
        args.usage_error("--beat goes with a chord or --bar-line: a section starts at a bar line")
    if len(words) > 1:
        args.usage_error("that is one word too many: put a name with spaces in quotes")
    return (words[0] if words else LAST), chord


def _is_only_a_session(word: str) -> bool:
    """`chordd fix 3 --bar 5` lacks its chord, and must not give the last session the Nashville number 3."""
    return word == LAST or word.isdecimal()


def _song_edit(args: argparse.Namespace) -> SongEdit:
    def given(*names: str) -> dict[str, Any]:
        return {name: str(value) for name in names if (value := getattr(args, name)) is not None}

    return SongEdit(
        **given("tempo", "meter", "key", "to_key"), shift_beats=args.shift_beats, choices=given("transpose", "capo")
    )


def _bar_edit(args: argparse.Namespace, chord: str | None, session: Session, options: ChartOptions) -> BarEdit:
    numbers = [args.bar]
    if args.all_passes:
        chart = open_song(session).chart(options)
        here = [index for index, bar in enumerate(chart.bars) if bar.number == args.bar]
        numbers += [chart.bars[other].number for index in here for other in chart.passes(index) if chart.played[other]]
    return BarEdit(
        bars=tuple(numbers),
        beat=args.beat,
        chord=chord,
        section=args.section,
        note=args.note,
        same_as=args.same_as,
        bar_line=bool(args.bar_line),
        bar_meter=args.meter and str(args.meter),
    )


def _words(session: Session, steps: list[Step], options: ChartOptions) -> list[str]:
    return in_words(steps, open_song(session).chart(options))


def _list(session: Session, options: ChartOptions) -> None:
    if steps := list_steps(session.id):
        for number, line in enumerate(_words(session, steps, options), 1):
            print(f"{number:3}  {line}")
    else:
        print(f"Session {session.id} has no corrections.", file=sys.stderr)
