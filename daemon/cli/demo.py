"""`chordd demo`: the daemon's own loop, store and outputs, with a built-in performance in place of a port."""

import argparse
import logging
import threading
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path

from chordd.daemon.cli import flags
from chordd.daemon.devices.child import Opened
from chordd.daemon.devices.midi_host import IN
from chordd.daemon.inputs.inbox import Replay
from chordd.daemon.jobs.exporting import export_take
from chordd.daemon.live import demo_piece
from chordd.daemon.live.loop import Loop
from chordd.daemon.live.outputs import Outputs
from chordd.daemon.settings import values
from chordd.daemon.settings.arguments import checked
from chordd.daemon.settings.schema import Settings
from chordd.daemon.store.takes import session_take
from chordd.daemon.store.writer import Writer
from chordd.daemon.system import places, process
from chordd.daemon.system.notify import Notifier
from chordd.daemon.system.writing import make_folder
from chordd.symbolic.chart.options import ChartOptions
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.writers.formats import choose_format

_SAVING_S = 10.0
_CHART = "demo.musicxml"

log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help="where the chart goes; its extension picks the format (default: demo.musicxml in chordd's data folder)",
    )
    parser.add_argument(
        "--web",
        type=checked(values.whole_number(0, 65535)),
        metavar="PORT",
        help="show the live page on this port, and keep it up until Ctrl-C",
    )
    parser.add_argument("--fast", action="store_true", help="do not wait for the beat")
    flags.add_naming(parser)


def _chart_path(output: str | None) -> Path:
    if output is None:
        return places.data_folder() / _CHART
    if not flags.names_folder(output):
        return Path(output)
    make_folder(Path(output))
    return Path(output, _CHART)


def run(args: argparse.Namespace) -> int:
    path = _chart_path(args.output)
    choose_format(path, None)
    settings = Settings(instance="demo", tempo=demo_piece.TEMPO_BPM, web=args.web)
    settings = replace(settings, detail=args.detail or settings.detail, notation=args.notation or settings.notation)
    interrupted = threading.Event()
    inbox = Replay(IN, demo_piece.performance(), float("inf") if args.fast else 1.0, lambda: loop.stop())
    inbox.report(IN, [Opened("demo")])

    def stop() -> None:
        inbox.command(interrupted.set)
        inbox.command(lambda: loop.stop())

    with ExitStack() as stack:
        stack.enter_context(process.handling_signals(stop))
        writer = stack.enter_context(closing(Writer(settings.instance, lambda _session_id: None)))
        loop = Loop(inbox, settings, writer, demo_piece.TITLE)
        stack.enter_context(closing(loop.fan_out))
        Outputs(loop.fan_out, "lines", loop.request_split).apply(settings, starting=True)
        loop.run(Notifier())
        draft = loop.finish()
        loop.fan_out.remove("stdout")
        if interrupted.is_set():
            return 0
        if not (draft and draft.saved.wait(_SAVING_S) and draft.id):
            raise ChorddError(f"the piece could not be saved: make {places.data_folder()} writable")
        export_take(session_take(draft.id), path, options=ChartOptions(naming=settings.naming))
        print(f"Lead sheet: {places.real(path.absolute())}", flush=True)
        if args.web is not None:
            log.info("the page stays up until Ctrl-C")
            loop.run(Notifier())
    return 0
