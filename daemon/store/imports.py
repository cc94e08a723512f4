"""Sessions that came from a file. The store keeps a copy, for playing and for later engines to read."""

import os
import re
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path, PurePath
from typing import TYPE_CHECKING

from chordd.daemon.store.database import opened
from chordd.daemon.store.sessions import Session, insert_session, printable, select_session, usable_name
from chordd.daemon.system import places
from chordd.daemon.system.control import try_lock
from chordd.symbolic.errors import ChorddError

if TYPE_CHECKING:
    from chordd.daemon.store.sound import Chunk

LARGEST_FILE_BYTES = 4 * 2**30  # all that a WAV file can hold: two hours in stereo at 96 kHz and 24 bits
BLOCK_BYTES = 2**20  # of a file that is being copied

_SAMPLED_BLOCKS = 8  # a file of no more is checked whole; a check at every export must be quick
_ARRIVING = ".arriving-"


def refuse_too_large(size: int, name: str) -> None:
    if size > LARGEST_FILE_BYTES:
        raise ChorddError(f"{name} is larger than {LARGEST_FILE_BYTES >> 30} GB: save it as FLAC, or cut it in parts")


@contextmanager
def arriving(name: str, blocks: Iterable[bytes]) -> Iterator[Path]:
    """A private copy of a file, which is gone afterwards unless `add_import` has kept it."""
    suffix = PurePath(name).suffix.lower()  # no more of a name that others chose goes into a path
    remove_abandoned()
    with _claimed(name) as stem:
        copy = _folder() / f"{stem}{suffix if re.fullmatch(r'[.][a-z0-9]{1,8}', suffix) else ''}"
        try:
            _write(copy, name, blocks)
            yield copy
        finally:
            with suppress(OSError):
                copy.unlink()


def add_import(session: Session, copy: Path, chunks: Sequence["Chunk"] = ()) -> Session:
    """Keep a session with its file and, for sound, its frames: all of them or nothing."""
    from chordd.daemon.store.sound import insert_chunks  # it loads numpy, which a search does without

    kept = copy.with_name(copy.name.replace(_ARRIVING, "import-"))
    row = replace(session, name=usable_name(session.name), device=printable(session.device), finished=True)
    try:
        with opened(write=True) as database:
            session_id = insert_session(database, row)
            database.execute("INSERT INTO imports VALUES (?, ?)", (session_id, kept.name))
            database.execute("INSERT INTO fingerprints VALUES (?, ?)", (session_id, _fingerprint(copy)))
            insert_chunks(database, session_id, chunks)
            copy.rename(kept)
            return select_session(database, session_id)
    except BaseException:
        with suppress(OSError):
            kept.unlink()
        raise


def copy_trouble(session: Session) -> str:
    """What is wrong with the store's copy of a file, if anything."""
    if not session.imported:
        return ""
    with opened() as database:
        kept = database.execute("SELECT fingerprint FROM fingerprints WHERE session = ?", (session.id,)).fetchone()
    try:
        same = kept in (None, (_fingerprint(session.file),))
    except OSError:
        return f"the copy of {session.device} is gone from {session.file.parent}"
    return "" if same else f"the copy of {session.device} in {session.file.parent} was cut short or replaced"


def _fingerprint(path: Path) -> str:
    """The size, and a checksum of blocks from the start to the end."""
    size, checksum = path.stat().st_size, 0
    with path.open("rb") as file:
        for start in range(0, size, max(BLOCK_BYTES, size // _SAMPLED_BLOCKS)):
            file.seek(start)
            checksum = zlib.crc32(file.read(BLOCK_BYTES), checksum)
    return f"{size} {checksum:08x}"


def _folder() -> Path:
    return places.recording_path(0).parent


def _write(copy: Path, name: str, blocks: Iterable[bytes]) -> None:
    with _keeping(name):
        places.create_private(copy)
        with copy.open("wb") as file:
            for block in blocks:
                refuse_too_large(file.tell() + len(block), name)
                file.write(block)
            file.flush()
            os.fsync(file.fileno())


@contextmanager
def _keeping(name: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise ChorddError(
            f"cannot keep a copy of {name} in {_folder()} ({error.strerror}): make room or make it writable"
        ) from error


@contextmanager
def _claimed(name: str) -> Iterator[str]:
    """A stem for the files of one import. The kernel's lock on it ends with this process, however that ends."""
    while True:
        path = _folder() / f"{_ARRIVING}{os.urandom(6).hex()}-lock"
        with _keeping(name):
            places.data_folder().mkdir(places.PRIVATE_FOLDER, parents=True, exist_ok=True)
            places.create_private(path)
            lock = path.open("ab")
        try:
            with lock:
                if try_lock(lock.fileno(), shared=False) and path.exists():  # or else it looked abandoned just now
                    yield path.name.removesuffix("-lock")
                    return
        finally:
            with suppress(OSError):
                path.unlink()


def remove_abandoned() -> None:
    """What an import that was killed has left."""
    with suppress(OSError):
        for path in list(_folder().glob(f"{_ARRIVING}*")):
            stem = re.sub(r"(-lock|(?<=\w)\..*)$", "", path.name)
            with suppress(FileNotFoundError), path.with_name(f"{stem}-lock").open("rb") as lock:
                if not try_lock(lock.fileno(), shared=True):
                    continue
                with suppress(PermissionError):  # under the lock, for `_claimed` to see; Windows wants it closed first
                    path.unlink()
            path.unlink(missing_ok=True)
