"""Where chordd keeps its files. XDG variables move them."""

import os
import tempfile
import warnings
from pathlib import Path

import platformdirs

from chordd.symbolic.errors import ChorddError

_APP = "chordd"
_STORE_FOLDER = "LocalCache"
PRIVATE_FOLDER = 0o700
PRIVATE_FILE = 0o600


def real(path: Path) -> Path:
    """Where other programs find a file. The Microsoft Store's Python puts what it makes under AppData somewhere else.

    Only a file that exists tells where (python/cpython#95029).
    """
    resolved = Path(os.path.realpath(path))
    return resolved if _STORE_FOLDER in resolved.parts else path


def settings_path() -> Path:
    return real(platformdirs.user_config_path(_APP, appauthor=False) / "config.toml")


def data_folder() -> Path:
    return platformdirs.user_data_path(_APP, appauthor=False)


def cache_folder() -> Path:
    return platformdirs.user_cache_path(_APP, appauthor=False)


def store_path() -> Path:
    return real(data_folder() / "sessions.db")


def recording_path(session_id: int) -> Path:
    return data_folder() / "recordings" / f"{session_id}.wav"


def compact_recording_path(session_id: int) -> Path:
    return recording_path(session_id).with_suffix(".opus")


def runtime_folder() -> Path:
    """The folder for locks and control sockets, made if need be."""
    try:
        with warnings.catch_warnings(action="ignore"):  # platformdirs warns where no login session has made one
            folder = platformdirs.user_runtime_path(_APP, appauthor=False)
        folder.mkdir(PRIVATE_FOLDER, parents=True, exist_ok=True)
    except OSError:
        return spare_runtime_folder()
    return folder if os.access(folder, os.W_OK) else spare_runtime_folder()


def spare_runtime_folder(among: str | None = None) -> Path:
    """A private folder with a short path among the temporary files."""
    user = os.getuid() if hasattr(os, "getuid") else 0
    folder = Path(among or tempfile.gettempdir()) / f"{_APP}-{user}"
    try:
        folder.mkdir(PRIVATE_FOLDER, exist_ok=True)
        mine = folder.lstat().st_uid == user
    except OSError:
        mine = False
    if not mine:
        raise ChorddError(f"cannot use {folder} for the daemon's lock: set XDG_RUNTIME_DIR to a folder of your own")
    return folder


def create_private(path: Path) -> None:
    """Make sure that the file is there. If it or its folder is new, only the user may open it."""
    path.parent.mkdir(PRIVATE_FOLDER, parents=True, exist_ok=True)
    if not path.exists():  # closing a second descriptor would release the locks that SQLite holds on the file
        path.touch(PRIVATE_FILE)
