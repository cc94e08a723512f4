"""`chordd import`: each MIDI, MusicXML or audio file becomes a session."""  # noqa: N999 (a command's module has its name)

import argparse
import logging
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from chordd.daemon.cli import flags
from chordd.daemon.jobs.importing import Arrival, Imported, Progress, import_file
from chordd.daemon.jobs.labelling import music_files
from chordd.daemon.jobs.streams import as_file, stem_of
from chordd.daemon.store.imports import BLOCK_BYTES, LARGEST_FILE_BYTES, arriving, refuse_too_large
from chordd.symbolic.errors import ChorddError

log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="+",
        type=Path,
        metavar="FILE",
        help=f"MIDI, MusicXML or audio of up to {LARGEST_FILE_BYTES >> 30} GB, or a folder; chordd keeps a copy",
    )
    flags.add_recognition(parser)


def run(args: argparse.Namespace) -> int:
    paths, complaints = music_files(flags.expand_wildcards(args.files))
    for complaint in complaints:
        log.error("%s", complaint)
    status = int(bool(complaints))
    for path in paths:
        try:
            with _ending_cleanly():
                session, warnings = _import(path, args)
        except ChorddError as error:  # the other files are still worth having
            log.error("%s", error)
            status = 1
            continue
        for warning in warnings:
            log.warning("%s", warning)
        print(f"Session {session.id}: {session.title}", flush=True)
    return status


@contextmanager
def _ending_cleanly() -> Iterator[None]:
    """SIGTERM then takes the half-made copy away, as Ctrl-C does."""
    before = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)


def _import(path: Path, args: argparse.Namespace) -> Imported:
    name = str(path) if stem_of(path) == path.stem else stem_of(path)
    with as_file(path) as file, _showing_progress(name) as progress, arriving(name, _blocks(file)) as copy:
        return import_file(Arrival(copy, name, args.engine or "default", args.key, args.channels), progress)


def _blocks(path: Path) -> Iterator[bytes]:
    try:
        with path.open("rb") as file:
            refuse_too_large(os.fstat(file.fileno()).st_size, str(path))
            while block := file.read(BLOCK_BYTES):
                yield block
    except OSError as error:
        raise ChorddError(f"cannot read {path}: {error.strerror}; check the path and its permissions") from error


@contextmanager
def _showing_progress(name: str) -> Iterator[Progress]:
    if not (sys.stderr and sys.stderr.isatty()):
        yield lambda _share: None
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress as Bars

    with Bars(console=Console(stderr=True), transient=True) as bars:
        task = bars.add_task(escape(name), total=None)
        yield lambda share: bars.update(task, completed=share, total=1)
