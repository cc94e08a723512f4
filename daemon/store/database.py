"""The store's file: how it is opened, brought up to date and set aside.

The format version is SQLite's `user_version`: the number of `MIGRATIONS` that have run.
"""

import sqlite3
import sys
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from chordd.daemon.store.tables import MIGRATIONS
from chordd.daemon.system import places
from chordd.daemon.system.control import DEFAULT_INSTANCE, is_running
from chordd.symbolic.errors import ChorddError

_APPLICATION_ID = int.from_bytes(b"CHRD")
_BUSY_TIMEOUT_S = 5.0
_SIDE_FILES = ("-wal", "-shm")
_VFS_WITHOUT_LOCKS = "win32-none" if sys.platform == "win32" else "unix-none"


class NewerStoreError(ChorddError):
    """A later chordd wrote the store."""


class BadStoreError(sqlite3.DatabaseError):
    """SQLite opens the file, but it is not ours or fails its check."""


class _OlderDaemonError(sqlite3.OperationalError):
    """A daemon of an earlier release writes to the store, and would stop saving if the format changed under it."""


def is_damage(error: Exception) -> bool:
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF  # the upper bits only refine the code
    misshapen = str(error).startswith(("no such table", "no such column", "unsupported file format"))
    return code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB) or misshapen or isinstance(error, BadStoreError)


def connect(path: Path, *, as_daemon: bool = True) -> sqlite3.Connection:
    """Open the store for writing, making it or bringing it up to date first. Raises SQLite's and the OS's errors."""
    places.create_private(path)
    database = sqlite3.connect(path, timeout=_BUSY_TIMEOUT_S, isolation_level=None)
    try:
        version = _version(database, path)
        if 0 < version < len(MIGRATIONS) and not as_daemon and _daemon_runs(database):
            raise _OlderDaemonError  # a daemon of this release brings the store up to date as it starts
        if version == 0:
            database.execute("PRAGMA auto_vacuum = FULL")  # so that deleting a session gives the space back
        # With a write-ahead log an export can read while the daemon writes, and a commit survives kill -9 unsynced.
        database.execute("PRAGMA journal_mode = WAL")
        database.execute("PRAGMA synchronous = NORMAL")
        database.execute("PRAGMA cache_size = -256")  # KiB: what is written is seldom read again
        if version < len(MIGRATIONS):
            _migrate(database, path)
        database.execute("PRAGMA foreign_keys = ON")
    except BaseException:
        database.close()
        raise
    return database


def refuse_newer(path: Path) -> None:
    """Raise `NewerStoreError` if it applies. Any other trouble is left for the first write to find."""
    with suppress(sqlite3.Error, OSError):
        _connect_to_read(path).close()


@contextmanager
def transaction(database: sqlite3.Connection) -> Iterator[None]:
    database.execute("BEGIN IMMEDIATE")
    with database:
        yield


@contextmanager
def opened(*, write: bool = False) -> Iterator[sqlite3.Connection]:
    """The store in one transaction, for a command. Every failure becomes a `ChorddError`. Reading makes no file."""
    path = places.store_path()
    try:
        with closing(connect(path, as_daemon=False) if write else _connect_to_read(path)) as database, database:
            database.execute("BEGIN IMMEDIATE" if write else "BEGIN")
            yield database
    except _OlderDaemonError:
        raise ChorddError("the running daemon is older than this command: restart it, and try again") from None
    except (sqlite3.Error, OSError) as error:
        if is_damage(error):
            raise damaged(error) from error
        raise ChorddError(f"cannot use the session store {path} ({error}): check its disk and permissions") from error


def damaged(cause: Exception) -> ChorddError:
    return ChorddError(
        f"the session store {places.store_path()} is damaged ({cause}): "
        "restart 'chordd run', which sets it aside and begins a new one, or move it away yourself"
    )


def set_aside(path: Path) -> Path:
    """Move the store, with its log and its recordings, to a name that is not taken."""
    stem = f"{path.name}.damaged-{time.strftime('%Y%m%d-%H%M%S')}"
    while (target := path.with_name(stem)).exists():
        stem += "+"
    recordings = places.recording_path(0).parent  # a new store counts its sessions from 1 again
    with suppress(OSError):  # there is none, or Windows holds one open; neither may keep a new store from beginning
        recordings.rename(f"{target}-recordings")
    for side in (*_SIDE_FILES, ""):
        with suppress(FileNotFoundError):
            Path(f"{path}{side}").rename(f"{target}{side}")
    return target


def _connect_to_read(path: Path) -> sqlite3.Connection:
    if not path.exists() or not path.stat().st_size:
        empty = sqlite3.connect(":memory:", isolation_level=None)
        _migrate(empty, path)
        return empty
    try:
        return connect(path, as_daemon=False)
    except _OlderDaemonError:
        return _as_if_migrated(sqlite3.connect(path, timeout=_BUSY_TIMEOUT_S, isolation_level=None), path)
    except sqlite3.OperationalError as error:
        if is_damage(error):
            raise
    # On a full or read-only disk there is no room for the log's shared index. These two ways do without it.
    has_log = Path(f"{path}-wal").exists()
    options = f"mode=ro&vfs={_VFS_WITHOUT_LOCKS}" if has_log else "immutable=1"
    database = sqlite3.connect(f"{path.absolute().as_uri()}?{options}", uri=True, isolation_level=None)
    database.execute("PRAGMA locking_mode = EXCLUSIVE")
    return _as_if_migrated(database, path)


def _as_if_migrated(database: sqlite3.Connection, path: Path) -> sqlite3.Connection:
    """An older store that must stay as it is gets the later tables, empty and in memory."""
    database.execute("PRAGMA temp_store = MEMORY")
    for step in MIGRATIONS[_version(database, path) :]:
        for statement in step:
            database.execute(statement.replace("CREATE TABLE", "CREATE TEMP TABLE"))
    return database


def _daemon_runs(database: sqlite3.Connection) -> bool:
    instances = {instance for (instance,) in database.execute("SELECT DISTINCT instance FROM sessions")}
    return any(map(is_running, {DEFAULT_INSTANCE, *instances}))


def _version(database: sqlite3.Connection, path: Path) -> int:
    version, application_id, tables = database.execute(
        "SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_user_version, pragma_application_id"
    ).fetchone()
    if version > len(MIGRATIONS):
        raise NewerStoreError(
            f"the session store {path} is from a newer version of chordd "
            f"(format {version}; this one knows {len(MIGRATIONS)}): upgrade chordd"
        )
    if version < 0 or (tables and application_id != _APPLICATION_ID):
        raise BadStoreError("it is some other program's database")
    return int(version)


def _migrate(database: sqlite3.Connection, path: Path) -> None:
    with transaction(database):
        for step in MIGRATIONS[_version(database, path) :]:  # read again: another process may have got here first
            for statement in step:
                database.execute(statement)
        database.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
        database.execute(f"PRAGMA user_version = {len(MIGRATIONS)}")
