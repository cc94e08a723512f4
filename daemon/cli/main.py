"""The `chordd` command. Each subcommand is a module with `add_arguments(parser)` and `run(args) -> int`."""

import argparse
import logging
import os
import sys
from importlib import import_module
from typing import NoReturn

from chordd.daemon.system import console
from chordd.symbolic.errors import ChorddError

# Only the module of the chosen command is imported, which keeps `chordd name` quick.
COMMANDS = {
    "run": "listen to a MIDI port or an audio input and name the chords",
    "demo": "play a built-in piece through the daemon, with no device, and write its chart",
    "label": "name the chords in MIDI files, scores and recordings",
    "name": "name one voicing",
    "export": "write a session or a file as a lead sheet, chart or MIDI file",
    "import": "make a session of a MIDI file, a score or a recording",
    "open": "open the page in a browser, to hear, mend and print charts",
    "fix": "correct a chord, a section, the key or the bars of a session's chart",
    "reread": "read a session's take again with today's engines; the corrections stay",
    "sessions": "list, search, name and delete recorded sessions",
    "ideas": "list the ideas in a long session, with the best try at each",
    "cut": "make a song of its own from an idea, or from any part of a session",
    "star": "mark what was just played as good, so that it is easy to find and never pruned",
    "sets": "list the set lists, show one, or make one",
    "split": "end the running daemon's session, so that the next note starts a new one",
    "reload": "have the running daemon read its settings again",
    "status": "show what the running daemon hears",
    "ports": "list MIDI ports and audio inputs",
    "doctor": "check this machine and give the cure for each problem",
    "plugin": "install or remove the plug-in for DAWs",
    "service": "install or remove the background service",
}
_BLAS_THREAD_VARIABLES = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_EXIT_INTERRUPTED = 130


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see '{self.prog} --help')\n")


class _Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        level = "warning: " if record.levelno == logging.WARNING else ""
        return f"chordd: {level}{super().format(record)}"


def build_parser(chosen: str | None) -> argparse.ArgumentParser:
    parser = _Parser(prog="chordd", description="Names chords as you play, and writes the chart afterwards.")
    parser.add_argument("--version", action="store_true", help="show the version and exit")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    for name, summary in COMMANDS.items():
        # Abbreviated flags would stop working whenever a new flag began the same way.
        command = commands.add_parser(
            name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.", allow_abbrev=False
        )
        if name == chosen:
            module = import_module(f"chordd.daemon.cli.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run, usage_error=command.error)
    return parser


def configure_logging() -> None:
    """Send chordd's own log lines to stderr."""
    handler = logging.StreamHandler()
    handler.setFormatter(_Formatter())
    log = logging.getLogger("chordd")
    log.handlers = [handler]
    log.setLevel(logging.INFO)


def main(argv: list[str] | None = None) -> int:
    argv = sys.argv[1:] if argv is None else argv
    for variable in _BLAS_THREAD_VARIABLES:  # before numpy loads: our matrices are small, and the DAW needs the cores
        os.environ[variable] = "1"
    console.prepare()
    configure_logging()
    try:
        try:
            return _run(argv)
        finally:
            sys.stdout.flush()
    except (ChorddError, console.StdoutError) as error:
        logging.getLogger("chordd").error("%s", error)
    except MemoryError:
        logging.getLogger("chordd").error("out of memory: close other programs, or take a part of the music")
    except BrokenPipeError:  # as in `chordd label song.mid | head`
        return 0
    except KeyboardInterrupt:
        return _EXIT_INTERRUPTED
    return 1


def _run(argv: list[str]) -> int:
    parser = build_parser(argv[0] if argv else None)
    args = parser.parse_args(argv)
    if args.version:
        from chordd.daemon.system.release import VERSION

        print(f"chordd {VERSION}")
        return 0
    if not args.command:
        parser.print_help(sys.stderr)
        return 2
    status: int = args.run(args)
    return status
