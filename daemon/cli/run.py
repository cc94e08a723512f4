"""`chordd run`: the daemon."""

import argparse
import os
import sys
from contextlib import ExitStack, closing
from functools import partial
from typing import TYPE_CHECKING

from chordd.daemon.devices.wiring import Devices
from chordd.daemon.inputs.inbox import Inbox
from chordd.daemon.settings.arguments import add_instance, add_settings
from chordd.daemon.settings.file import load_settings, write_template
from chordd.daemon.settings.schema import STDIN, Settings
from chordd.daemon.system import console, control, places, process, timers
from chordd.daemon.web.access import Access
from chordd.symbolic.errors import ChorddError

if TYPE_CHECKING:
    from chordd.daemon.live.outputs import Stdout


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [--midi PORT | --audio [DEVICE|-]] [options]"
    parser.epilog = f"Each option but --instance and --json is also a setting in {places.settings_path()}".replace(
        "%", "%%"
    )
    add_instance(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object for each chord change")
    add_settings(parser)


def run(args: argparse.Namespace) -> int:
    if args.midi and args.audio:
        args.usage_error("a daemon has one source: give --midi or --audio, and run a second --instance for the other")
    settings = load_settings(args)
    try:
        _check_together(settings)
    except ChorddError as error:
        args.usage_error(str(error))
    inbox = Inbox()

    def stop() -> None:  # a signal may come before the daemon is there; the inbox keeps it
        inbox.command(lambda: daemon.loop.stop())

    def reload() -> None:
        inbox.command(lambda: daemon.reload())

    with ExitStack() as stack:
        stack.enter_context(process.handling_signals(stop, reload))
        stack.enter_context(timers.fine_timers())
        stack.enter_context(process.unblocking_log())
        stack.enter_context(control.claim(settings.instance))
        devices = stack.enter_context(closing(Devices(inbox.report, inbox.started_s)))
        devices.apply(settings)

        from chordd.daemon.live.running import Daemon  # numpy loads while the children open their ports

        daemon = Daemon(stack, inbox, devices, settings, _stdout(args), partial(_reloaded, args))
        write_template()
        daemon.run()
    return 0


def _reloaded(args: argparse.Namespace) -> Settings:
    settings = load_settings(args)
    _check_together(settings)
    return settings


def _check_together(settings: Settings) -> None:
    """Refuse settings that are each right, but do not go together."""
    if settings.click and not settings.tempo:
        raise ChorddError("the click needs a tempo: add one, as in --tempo 100")
    if settings.capo and settings.instrument != "C":
        raise ChorddError(f"an instrument in {settings.instrument} has no capo: give --capo 0 or --instrument C")
    if settings.audio == STDIN and (not sys.stdin or sys.stdin.isatty()):
        raise ChorddError("'--audio -' reads sound from a pipe, as in: parec | chordd run --audio -")
    if settings.web is not None:
        Access(settings.web_host, settings.web_token)


def _stdout(args: argparse.Namespace) -> "Stdout | None":
    if not console.has_stdout():
        return None
    if args.json:
        return "json"
    if os.isatty(1):
        return "terminal"
    return None if "NOTIFY_SOCKET" in os.environ else "lines"  # a service's journal is no place for every chord
