"""`chordd export`: a session or a file as a chart, in one format or several."""

import argparse
import logging
import os
import re
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Literal, get_args

from chordd.daemon.cli import flags
from chordd.daemon.jobs.charts import session_chart
from chordd.daemon.jobs.files import take_of_file
from chordd.daemon.jobs.streams import is_stream, stem_of
from chordd.daemon.settings.arguments import checked
from chordd.daemon.settings.file import load_settings
from chordd.daemon.store.sessions import LAST, NoSessionError
from chordd.daemon.system.writing import make_folder, save
from chordd.symbolic.chart.chart import Chart
from chordd.symbolic.chart.making import make_chart
from chordd.symbolic.chart.options import ChartOptions, Fretted, Instrument, Place
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.midi.events import SongPosition
from chordd.symbolic.rhythm.grid import Meter, parse_tempo
from chordd.symbolic.theory.names import Naming
from chordd.symbolic.writers.formats import FORMATS, Format, choose_format

_STDOUT = "-"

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
    flags.add_recognition(parser)
    flags.add_naming(parser)

    bars = parser.add_argument_group("bars")
    bars.add_argument("--tempo", type=checked(parse_tempo), metavar="BPM", help="about how fast it was played")
    bars.add_argument("--meter", type=checked(Meter.parse), metavar="3/4", help="the metre")
    bars.add_argument("--shift-beats", type=int, default=0, metavar="N", help="move the bar lines N beats later")
    bars.add_argument("--take", type=int, metavar="N", help="one pass of the DAW (default: the latest over each bar)")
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
    chart.add_argument("--transpose", type=int, default=0, metavar="N", help="move the music by N semitones")
    chart.add_argument("--capo", type=int, default=0, metavar="FRET", help="write the shapes to play with a capo")
    chart.add_argument(
        "--instrument",
        type=lambda text: text.replace("♭", "b").capitalize(),
        choices=get_args(Instrument),
        default="C",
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
    chart.add_argument("--with-notes", action="store_true", help="MIDI: add the notes as they were played")
    chart.add_argument(
        "--midi-type",
        type=int,
        choices=(0, 1),
        help="MIDI: 0 for one track, 1 for tempo and chords on two (default: one, and more with --with-notes)",
    )


def run(args: argparse.Namespace) -> int:
    naming = load_settings(args).naming
    try:
        outputs = dict(_output(out, args) for out in args.output)
        options = _options(args, naming)
    except ChorddError as error:
        args.usage_error(str(error))
    for remark in _without_effect(options, {each.name for each in outputs.values()}):
        log.warning("%s", remark)

    chart = _chart(args, options, outputs)
    for notice in chart.grid.notices:
        log.warning("%s", notice)
    if naming.notation != "letters" and chart.key is None:
        log.warning("no key was found, so the names are in letters: give one, as in --key Eb")
    status = 0
    for out, chosen in outputs.items():
        try:
            data = chosen.write(chart)
            if out not in args.output:
                make_folder(Path(out).parent)
            _write(out, data, listed=_STDOUT not in outputs)
        except ChorddError as error:  # the other files are still worth having
            log.error("%s", error)
            status = 1
    if not status:
        log.info("%s", _summary(chart))
    return status


def _melody_line(text: str) -> Literal["top"] | int:
    if text == "top":
        return "top"
    if not re.fullmatch(r"[1-9]|1[0-6]", text):
        raise ChorddError(f"{text!r} is not a melody: give a MIDI channel from 1 to 16, or 'top'")
    return int(text)


def _output(out: str, args: argparse.Namespace) -> tuple[str, Format]:
    """The file that an `-o` means, and its format. In a folder, the file is named after the source."""
    if out == _STDOUT or not flags.names_folder(out):
        return out, choose_format(Path(out), args.format or ("text" if out == _STDOUT else None))
    if not args.format:
        raise ChorddError(f"{out} is a folder: add --format, or a file name")
    chosen = choose_format(Path(out), args.format)
    stem = stem_of(Path(args.source))
    return str(Path(out, f"{'session-' * _only_a_session(args.source)}{stem}{chosen.extension}")), chosen


def _without_effect(options: ChartOptions, formats: set[str]) -> Iterator[str]:
    if options.melody and not formats & {"musicxml", "pdf"}:
        yield "only a .musicxml or .pdf file shows the melody"
    if options.diagrams and "pdf" not in formats:
        yield "only a .pdf file shows the diagrams"
    if options.repeats and not any(FORMATS[name].folds for name in formats):
        yield "a format that carries times has every bar as it was played, with no repeats"
    if options.with_notes and "midi" not in formats:
        yield "only a .mid file holds the played notes"
    if options.naming.notation != "letters" and "ireal" in formats:
        yield "iReal Pro takes letters, and shows numbers by a setting of its own"


def _options(args: argparse.Namespace, naming: Naming) -> ChartOptions:
    return ChartOptions(
        title=args.title,
        naming=naming,
        key=args.key,
        transpose=args.transpose,
        capo=args.capo,
        instrument=args.instrument,
        start=args.start,
        stop=args.stop,
        tempo_bpm=args.tempo,
        meter=args.meter,
        shift_beats=args.shift_beats,
        pass_number=args.take,
        melody=args.melody,
        with_notes=args.with_notes,
        midi_type=args.midi_type,
        repeats=args.repeats,
        diagrams=args.diagrams,
    )


def _only_a_session(source: str) -> bool:
    return source == LAST or source.isdecimal()


def _chart(args: argparse.Namespace, options: ChartOptions, outputs: Iterable[str]) -> Chart:
    """A file comes before a session of the same name, but `last` and a number always mean a session."""
    path = Path(args.source)
    if _only_a_session(args.source) or not (is_stream(path) or os.path.isfile(path)):  # noqa: PTH113
        try:
            return session_chart(
                args.source, options, engine=args.engine, channels=args.channels, song_position=args.song_position
            )
        except NoSessionError:
            if not path.suffix and len(path.parts) <= 1:
                raise
    for out in outputs:
        if _same_file(path, Path(out)):
            raise ChorddError(f"{out} is the file being read, and would be lost: choose another name for the export")
    take = take_of_file(path, engine=args.engine or "default", key=args.key, channels=args.channels)
    return make_chart(take, options)


def _same_file(first: Path, second: Path) -> bool:
    """False if either is not there."""
    try:
        return first.samefile(second)
    except OSError:
        return False


def _summary(chart: Chart) -> str:
    count = len(chart.bars)
    facts = f"{count} bar{'s' * (count != 1)} of {chart.bars[0].meter} at {chart.tempo_bpm:.0f} bpm"
    return f"{facts}{f' in {chart.key}' if chart.key else ''}; bars from {chart.grid.description}"


def _write(out: str, data: bytes, *, listed: bool) -> None:
    if out == _STDOUT:
        sys.stdout.buffer.write(data)
        return
    save(Path(out), data)
    if listed:
        sys.stdout.buffer.write(os.fsencode(out) + b"\n")
