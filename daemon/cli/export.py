"""`chordd export`: a session or a file as a chart, in one format or several."""

import argparse
import logging
import os
import re
import sys
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Literal, get_args

from chordd.daemon.cli import flags
from chordd.daemon.jobs.advice import notices, summary, without_effect
from chordd.daemon.jobs.books import set_charts
from chordd.daemon.jobs.charts import session_chart, song_of_take
from chordd.daemon.jobs.files import take_of_file
from chordd.daemon.jobs.songs import open_song
from chordd.daemon.jobs.streams import is_stream, stem_of
from chordd.daemon.settings.arguments import checked
from chordd.daemon.settings.file import load_settings
from chordd.daemon.store.sessions import LAST, NoSessionError, Session, find_session, list_sessions
from chordd.daemon.store.sets import find_set, list_sets
from chordd.daemon.system.writing import make_folder, save
from chordd.symbolic.chart.chart import Chart
from chordd.symbolic.chart.making import spelled_in
from chordd.symbolic.chart.options import ChartOptions, Fretted, Instrument, Place
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.midi.events import SongPosition
from chordd.symbolic.rhythm.grid import Meter, parse_tempo
from chordd.symbolic.song.arrangement import CHOICES
from chordd.symbolic.song.corrections.wording import key_advice
from chordd.symbolic.song.editing import parse_shift, transposition
from chordd.symbolic.song.song import Song
from chordd.symbolic.songbook.capo import AUTO, parse_capo, with_best_capo
from chordd.symbolic.theory.key import Key
from chordd.symbolic.theory.names import Naming
from chordd.symbolic.words.reading import read_words
from chordd.symbolic.writers.book import book_writer, write_book
from chordd.symbolic.writers.formats import FORMATS, Format, choose_format

_STDOUT = "-"
_LONGEST_STEM = 56  # characters, which may take four bytes each
_OF_ONE_SONG = {"start": "--from", "stop": "--to", "pass_number": "--pass"} | {
    name: f"--{name.replace('_', '-')}"
    for name in ("engine", "channels", "key", "to_key", "tempo", "meter", "shift_beats", "song_position")
}

log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "source",
        nargs="?",
        default=LAST,
        metavar="SESSION|last|FILE",
        help="a session's number or name, a MIDI, MusicXML or audio file, or - for stdin (default: last)",
    )
    parser.add_argument(
        "-o",
        "--output",
        action="append",
        required=True,
        metavar="OUT",
        help="the file to write, a folder (with --format), or - for stdout; "
        "its extension picks the format; may be given several times",
    )
    parser.add_argument("--format", metavar="NAME", help=f"whatever the extension: {', '.join(FORMATS)}")
    parser.add_argument("--set", metavar="NAME", help="a set list in one file, in place of one song")
    flags.add_recognition(parser)
    flags.add_naming(parser)

    bars = parser.add_argument_group("bars")
    bars.add_argument("--tempo", type=checked(parse_tempo), metavar="BPM", help="about how fast it was played")
    bars.add_argument("--meter", type=checked(Meter.parse), metavar="3/4", help="the metre")
    bars.add_argument(
        "--shift-beats",
        type=checked(parse_shift),
        default=0,
        metavar="N",
        help="move the bar lines N beats later; halves too",
    )
    bars.add_argument(
        "--pass",
        "--take",
        dest="pass_number",
        type=int,
        metavar="N",
        help="one pass of the DAW (default: the latest over each bar)",
    )
    bars.add_argument(
        "--song-position",
        choices=get_args(SongPosition),
        help="what the DAW's song position counts, if the bar numbers are wrong",
    )
    place = checked(Place.parse)
    bars.add_argument("--from", dest="start", type=place, metavar="BAR|TIME", help="the first bar: 17, 90s or 1:30")
    bars.add_argument("--to", dest="stop", type=place, metavar="BAR|TIME", help="the last bar")

    chart = parser.add_argument_group("chart")
    chart.add_argument("--title", metavar="TEXT", help="default: the name of the session, song or file")
    moving = chart.add_mutually_exclusive_group()
    moving.add_argument("--transpose", type=int, metavar="N", help="move the music by N semitones")
    moving.add_argument("--to-key", type=checked(Key.parse), metavar="KEY", help="move the music to this key")
    chart.add_argument(
        "--capo",
        type=checked(parse_capo),
        metavar="FRET",
        help="write the shapes to play with a capo; auto finds the most open ones",
    )
    chart.add_argument(
        "--instrument",
        type=lambda text: text.replace("♭", "b").capitalize(),
        choices=get_args(Instrument),
        help="write the part of a transposing instrument",
    )
    chart.add_argument(
        "--melody",
        nargs="?",
        const="top",
        type=checked(_melody_line),
        metavar="CHANNEL",
        help="PDF and MusicXML: write the tune, as it is found or from a MIDI channel",
    )
    chart.add_argument(
        "--repeats",
        action=argparse.BooleanOptionalAction,
        help="write each part once, with repeat signs (default: in PDF and iReal Pro)",
    )
    chart.add_argument(
        "--diagrams", type=str.lower, choices=get_args(Fretted), help="PDF: add the shapes of the chart's chords"
    )
    chart.add_argument(
        "--words", action="store_true", help="PDF, text and ChordPro: chords over the words, for the singer"
    )
    chart.add_argument("--with-notes", action="store_true", help="MIDI: add the notes as they were played")
    chart.add_argument(
        "--midi-type",
        type=int,
        choices=(0, 1),
        help="MIDI: 0 for one track, 1 for tempo and chords on two (default: one, and more with --with-notes)",
    )


def run(args: argparse.Namespace) -> int:
    naming = load_settings(args).naming
    session = None if args.set is not None else _session(args.source)
    try:
        outputs = dict(_output(out, args, session) for out in args.output)
        options = _options(args, naming)
        if args.set is not None:
            _check_book(args, outputs.values())
    except ChorddError as error:
        args.usage_error(str(error))
    for remark in without_effect(options, {each.name for each in outputs.values()}):
        log.warning("%s", remark)

    set_list = None if args.set is None else find_set(args.set)
    charts = (
        set_charts(set_list, replace(options, title=None)) if set_list else [_chart(args, session, options, outputs)]
    )
    charts = [with_best_capo(chart) if args.capo == AUTO else chart for chart in charts]
    for chart in charts:
        for notice in notices(chart):
            log.warning("%s%s", f"{chart.title}: " * bool(set_list), notice)
    status = 0
    for out, chosen in outputs.items():
        try:
            data = write_book(args.title or set_list.name, charts, chosen) if set_list else chosen.write(charts[0])
            if out not in args.output:
                make_folder(Path(out).parent)
            _write(out, data, listed=_STDOUT not in outputs)
        except ChorddError as error:  # the other files are still worth having
            log.error("%s", error)
            status = 1
    if not status:
        log.info("%s", f"{len(charts)} song{'s' * (len(charts) != 1)}" if set_list else summary(charts[0]))
    return status


def _check_book(args: argparse.Namespace, formats: Iterable[Format]) -> None:
    if args.source != LAST:
        raise ChorddError("--set takes the place of a session or a file: give one or the other")
    if given := [flag for name, flag in _OF_ONE_SONG.items() if getattr(args, name)]:
        raise ChorddError(
            f"{given[0]} is for one song: keep it with 'chordd fix' or 'chordd sets', and leave it out here"
        )
    for chosen in formats:
        book_writer(chosen)


def _melody_line(text: str) -> Literal["top"] | int:
    if text == "top":
        return "top"
    if not re.fullmatch(r"[1-9]|1[0-6]", text):
        raise ChorddError(f"{text!r} is not a melody: give a MIDI channel from 1 to 16, or 'top'")
    return int(text)


def _output(out: str, args: argparse.Namespace, session: Session | None) -> tuple[str, Format]:
    """The file that an `-o` means, and its format. In a folder, the file is named after the song."""
    if out == _STDOUT or not flags.names_folder(out):
        return out, choose_format(Path(out), args.format or ("text" if out == _STDOUT else None))
    if not args.format:
        raise ChorddError(f"{out} is a folder: add --format, or a file name")
    chosen = choose_format(Path(out), args.format)
    stem = _file_stem(session) if session else _fit(args.set) or "set" if args.set else stem_of(Path(args.source))
    return str(Path(out, f"{stem}{chosen.extension}")), chosen


def _file_stem(session: Session) -> str:
    """A song whose name an earlier one has gets its number too, so that neither chart replaces the other."""

    def stem(each: Session) -> str:
        title = each.title if each.name or each.imported else ""
        return _fit(title) or f"session-{each.id}"

    taken = {stem(each).casefold() for each in list_sessions() if each.id < session.id}
    return f"{stem(session)}-{session.id}" if stem(session).casefold() in taken else stem(session)


def _fit(title: str) -> str:
    """For the name of a file."""
    return re.sub(r'[<>:"/\\|?*]', "-", title)[:_LONGEST_STEM].strip(". -")


def _options(args: argparse.Namespace, naming: Naming) -> ChartOptions:
    given = [name for name in CHOICES if getattr(args, name) is not None]
    return ChartOptions(
        title=args.title,
        naming=naming,
        key=args.key,
        transpose=args.transpose or 0,
        capo=0 if args.capo == AUTO else args.capo or 0,
        instrument=args.instrument or "C",
        start=args.start,
        stop=args.stop,
        tempo_bpm=args.tempo,
        meter=args.meter,
        shift_beats=args.shift_beats,
        pass_number=args.pass_number,
        melody=args.melody,
        with_notes=args.with_notes,
        midi_type=args.midi_type,
        repeats=args.repeats,
        diagrams=args.diagrams,
        words=args.words,
        insisted=frozenset(given + ["transpose"] * bool(args.to_key)),
    )


def _session(source: str) -> Session | None:
    """None for a file. That comes before a session of the same name, but `last` and a number always mean a session."""
    path = Path(source)
    if source == LAST or source.isdecimal() or not (is_stream(path) or os.path.isfile(path)):  # noqa: PTH113
        try:
            return find_session(source)
        except NoSessionError as error:
            if any(each.name.casefold() == source.casefold() for each in list_sets()):
                raise ChorddError(f"{source!r} is a set list: put --set before its name") from error
            if not path.suffix and len(path.parts) <= 1:
                raise
    return None


def _chart(args: argparse.Namespace, session: Session | None, options: ChartOptions, outputs: Iterable[str]) -> Chart:
    if session:
        chart = session_chart(
            session.id, options, engine=args.engine, channels=args.channels, song_position=args.song_position
        )
    else:
        chart = _song_of_file(args, outputs).chart(options)
    if args.key and not args.to_key:
        for advice in key_advice(chart, open_song(session).findings.reading.main_key if session else None):
            log.warning("%s", advice)
    if not args.to_key:
        return chart
    semitones, key = transposition(chart.key, args.to_key)
    return spelled_in(replace(chart.transposed(semitones), options=replace(chart.options, transpose=semitones)), key)


def _song_of_file(args: argparse.Namespace, outputs: Iterable[str]) -> Song:
    path = Path(args.source)
    for out in outputs:
        if _same_file(path, Path(out)):
            raise ChorddError(f"{out} is the file being read, and would be lost: choose another name for the export")
    take = take_of_file(path, engine=args.engine or "default", key=args.key, channels=args.channels)
    if args.words and not take.words and not is_stream(path) and (beside := path.with_suffix(".lrc")).is_file():
        words = read_words(beside)
        take = replace(take, title=words.title or take.title, words=words)
    return song_of_take(take, args.pass_number)


def _same_file(first: Path, second: Path) -> bool:
    """False if either is not there."""
    try:
        return first.samefile(second)
    except OSError:
        return False


def _write(out: str, data: bytes, *, listed: bool) -> None:
    if out == _STDOUT:
        sys.stdout.buffer.write(data)
        return
    save(Path(out), data)
    if listed:
        sys.stdout.buffer.write(os.fsencode(out) + b"\n")
