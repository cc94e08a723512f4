"""Safe writes: a file is replaced only by a complete one, and a user's own is kept first."""

import filecmp
import logging
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from chordd.daemon.system import authorship
from chordd.symbolic.errors import ChorddError

_LARGEST_OF_OURS = 200_000_000  # bytes; a larger file is not worth reading to see who wrote it

log = logging.getLogger(__name__)


def save(path: Path, data: bytes, *, quiet: bool = False) -> bool:
    """Write a result for the user, and say if it replaced a file. One that chordd did not write is kept as NAME.bak.

    `quiet` leaves it to the caller to tell of a replaced file of chordd's own. Returns whether there was one.
    """
    is_file = os.path.isfile(path)  # noqa: PTH113 (Path.is_file raises on a name that is too long)
    kept = _keep_if_foreign(path, data) if is_file else None
    write_whole(path, data)
    authorship.note_written(data)
    if kept:
        log.warning("replaced %s, which chordd did not write: the old file is kept as %s", path, kept)
    elif is_file and not quiet:
        log.info("replaced %s", path)
    return is_file and not kept


def _keep_if_foreign(path: Path, data: bytes) -> Path | None:
    try:
        if path.stat().st_size <= _LARGEST_OF_OURS:
            old = path.read_bytes()
            if old in (b"", data) or authorship.was_written(old):
                return None
        path.open("ab").close()  # a protected file will not be replaced, and needs no copy
        for number in count(1):  # an earlier copy is never given up
            kept = path.with_name(f"{path.name}.bak" if number == 1 else f"{path.name}.{number}.bak")
            if not os.path.lexists(kept):
                _copy_whole(path, kept)
                break
            if kept.is_file() and not kept.samefile(path) and filecmp.cmp(path, kept, shallow=False):
                break
    except OSError as error:
        cure = "choose another name or place"
        raise ChorddError(f"cannot write {path} and keep the file that is there: {error.strerror}; {cure}") from error
    return kept


def _copy_whole(path: Path, copy: Path) -> None:
    draft = _draft_beside(copy)
    try:
        with path.open("rb") as old, draft.open("xb") as file:
            with suppress(OSError):  # memory sticks have no modes
                shutil.copymode(path, draft)
            shutil.copyfileobj(old, file)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copystat(path, draft)
        draft.replace(copy)
    finally:
        with suppress(OSError):
            draft.unlink()


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ChorddError(f"cannot make the folder {folder}: {error.strerror}; choose another") from error


def check_writable(path: Path) -> None:
    """Raise what `write_whole` would, and change nothing."""
    with _naming_failures(path):
        if path.is_dir() or path.is_file():
            path.open("ab").close()
        if path.is_file() or not path.exists():
            draft = _draft_beside(Path(os.path.realpath(path)))
            draft.touch()
            draft.unlink()


def write_whole(path: Path, data: bytes) -> None:
    """Write the file completely, or leave what was there."""
    with _naming_failures(path):
        if path.exists() and not path.is_file():  # a pipe or a device must not be replaced; a folder is refused here
            path.write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data)  # a symbolic link stays a link


@contextmanager
def _naming_failures(path: Path) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except FileNotFoundError as error:
        raise ChorddError(f"cannot write {path}: its folder does not exist; make it or choose another") from error
    except OSError as error:
        raise ChorddError(f"cannot write {path}: {error.strerror}; choose another name or place") from error


def _draft_beside(path: Path) -> Path:
    return path.with_name(f".chordd-{os.urandom(4).hex()}.part")


def _replace(path: Path, data: bytes) -> None:
    draft = _draft_beside(path)
    try:
        with draft.open("xb") as file:
            if path.exists():
                path.open("ab").close()  # a rename would get round the write protection of the old file
                with suppress(OSError):  # memory sticks have no modes
                    shutil.copymode(path, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        with suppress(OSError):
            draft.unlink()
