"""Label many files: find them, share them among the cores, and name the results."""

import gc
import json
import logging
import os
import signal
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Literal

from chordd.daemon.jobs.files import AUDIO_SUFFIXES, MIDI_SUFFIXES, NOTATION_SUFFIXES, is_score, take_of_file
from chordd.daemon.jobs.streams import is_stream, stem_of
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.reading import Reading
from chordd.symbolic.theory.key import Key
from chordd.symbolic.theory.names import Naming
from chordd.symbolic.writers.lab import lab_text

Format = Literal["text", "lab", "json"]

_SUFFIXES = {"text": ".txt", "lab": ".lab", "json": ".json"}
_FILES_PER_PROCESS = 4  # a process takes about as long to start as this many songs take to label
_KEPT_BYTES = 8 << 20

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Request:
    format: Format
    engine: str
    key: Key | None
    channels: frozenset[int] | None
    live: bool
    naming: Naming


def music_files(given: list[Path]) -> tuple[list[Path], list[ChorddError]]:
    """The files themselves and those in the folders, each once, and a complaint for each folder with none."""
    found, complaints = [], []
    for path in given:
        if not os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
            found.append(path)
        elif inside := _music_in(path):
            found += inside
        else:
            complaints.append(
                ChorddError(f"no MusicXML, MIDI or audio files in {path}: name a file, or another folder")
            )
    return list({os.path.abspath(path): path for path in found}.values()), complaints  # noqa: PTH100 (links differ)


def _music_in(folder: Path) -> list[Path]:
    """Scores come last, so that a recording's labels keep their name when its chart lies beside it."""
    # macOS leaves a `._` twin beside each file on a memory stick.
    paths = sorted(path for path in folder.rglob("*") if not path.name.startswith("._") and path.is_file())
    if unread := [path for path in paths if path.suffix.lower() in NOTATION_SUFFIXES]:
        more = f" and {len(unread) - 1} more like it" * (len(unread) > 1)
        log.warning("left out %s%s: export such scores as MusicXML or MIDI", unread[0], more)
    return [path for path in paths if path.suffix.lower() in MIDI_SUFFIXES | AUDIO_SUFFIXES] + [
        *filter(is_score, paths)
    ]


def output_names(paths: list[Path], output_format: Format) -> dict[Path, str]:
    """`song.lab` for each file. Of those with one stem, the later ones get `song-2.lab` and so on."""
    stems = {stem_of(path).casefold() for path in paths}  # many disks ignore case
    seen: Counter[str] = Counter()
    names = {}
    for path in paths:
        stem, same = stem_of(path), stem_of(path).casefold()
        seen[same] += 1
        if seen[same] > 1:
            while f"{same}-{seen[same]}" in stems:
                seen[same] += 1
            stem = f"{stem}-{seen[same]}"
        names[path] = stem + _SUFFIXES[output_format]
    return names


def label_all(paths: list[Path], request: Request, jobs: int | None) -> Iterator[str | ChorddError]:
    """Each file's labels, or what was wrong with it, in order."""
    processes = min(jobs, len(paths)) if jobs else min(os.cpu_count() or 1, len(paths) // _FILES_PER_PROCESS)
    if processes <= 1 or any(map(is_stream, paths)):  # a child would not have our pipes
        yield from (_label(path, request) for path in paths)
        return
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
    from multiprocessing import get_context

    pool = ProcessPoolExecutor(processes, get_context("spawn"), signal.signal, (signal.SIGINT, signal.SIG_IGN))
    try:
        for result, warnings in pool.map(partial(_label_in_child, request=request), paths):
            for warning in warnings:
                log.warning("%s", warning)
            yield result
    except BrokenExecutor as error:
        raise ChorddError("a labelling process was killed, perhaps for lack of memory: try --jobs 1") from error
    finally:
        pool.shutdown(cancel_futures=True)


def _label_in_child(path: Path, request: Request) -> tuple[str | ChorddError, list[str]]:
    from logging.handlers import BufferingHandler

    warnings = BufferingHandler(capacity=1000)
    logging.getLogger("chordd").handlers = [warnings]
    return _label(path, request), [record.getMessage() for record in warnings.buffer]


@contextmanager
def _collecting_later() -> Iterator[None]:
    """A file makes many small objects that live until its end, and the collector would walk them again and again."""
    gc.disable()
    bytes(_KEPT_BYTES)  # once glibc has freed so large a block, it keeps freed arrays and does not map each afresh
    try:
        yield
    finally:
        gc.enable()


@_collecting_later()
def _label(path: Path, request: Request) -> str | ChorddError:
    with_beats = request.format == "json"
    try:
        take = take_of_file(
            path,
            engine=request.engine,
            key=request.key,
            channels=request.channels,
            live=request.live,
            accents=with_beats,
        )
    except ChorddError as error:
        return error if str(path) in str(error) or is_stream(path) else ChorddError(f"{path}: {error}")
    if not any(span.chord for span in take.reading.chords):
        log.warning("%s: no chords were heard%s", path, " on the chosen channels" if request.channels else "")
    elif request.naming.notation != "letters" and request.format != "lab":
        _tell_of_missing_key(path, take.reading)
    reading = take.reading.simplified(request.naming.detail)
    if with_beats:
        from chordd.symbolic.rhythm.sources import find_grid
        from chordd.symbolic.writers.json_labels import json_labels

        document = {"file": str(path), **json_labels(reading, find_grid(take), request.naming)}
        return json.dumps(document) + "\n"
    return lab_text(reading) if request.format == "lab" else _text(reading, request.naming)


def _tell_of_missing_key(path: Path, reading: Reading) -> None:
    if any(span.chord and not span.key for span in reading.chords):
        where = " at first, so those" if reading.main_key else ", so the"
        log.warning("%s: no key was found%s names are in letters: give one, as in --key Eb", path, where)


def _text(reading: Reading, naming: Naming) -> str:
    lines = []
    for span in reading.chords:
        minutes, centiseconds = divmod(round(100 * span.start_s), 6000)
        lines.append(f"{minutes:3}:{centiseconds / 100:05.2f}  {naming.name(span.chord, span.key)}\n")
    return "".join(lines)
