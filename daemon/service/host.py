"""What systemd, launchd and the start at login of Windows have in common."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from importlib.metadata import files
from pathlib import Path
from typing import Literal, Protocol

from chordd.symbolic.errors import ChorddError

State = Literal["not installed", "stopped", "failed", "running"]

_COMMAND_TIMEOUT_S = 120  # more than systemd allows a start
_LOOK_S = 0.2
_FOLDER_VARIABLES = ("XDG_CONFIG_HOME", "XDG_DATA_HOME")


class ServiceHost(Protocol):
    """The service of one instance."""

    def write(self, program: Path) -> Sequence[Path | str]:
        """Write the files or registry values that describe the service, and list them."""

    def start(self) -> None:
        """Start it now, or again, and at every login."""

    def remove(self) -> Sequence[Path | str]:
        """Stop it for good, and list what was removed. With the default instance go all the others."""

    def state(self) -> State: ...

    def installed_program(self) -> Path | None: ...

    @property
    def log_command(self) -> str:
        """What a user types to read its log."""


def program_path() -> Path:
    """The `chordd` command of this installation. Links are kept: pipx's outlive what they point at.

    On Windows that command would open a console, so it is the Python that opens none.
    """
    if sys.platform == "win32":
        return Path(sys.executable).with_name("pythonw.exe")
    if Path(sys.argv[0]).name == "chordd":
        return Path(sys.argv[0]).absolute()
    for file in files("chordd") or ():
        if file.name == "chordd":
            return Path(str(file.locate())).resolve()
    raise ChorddError("the chordd command is not installed: run 'pip install .' in the project's folder")


def moved_folders() -> dict[str, str]:
    """The variables that move settings and sessions. A service does not inherit them from the user's shell."""
    return {name: os.environ[name] for name in _FOLDER_VARIABLES if os.environ.get(name)}


def write_file(path: Path, data: bytes) -> Path:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
    except OSError as error:
        raise ChorddError(f"cannot write {path}: {error.strerror}") from error
    return path


def remove_files(paths: list[Path]) -> list[Path]:
    for path in paths:
        try:
            path.unlink()
        except OSError as error:
            raise ChorddError(f"cannot remove {path}: {error.strerror}") from error
    return paths


def wait_until(condition: Callable[[], object], timeout_s: float) -> bool:
    """Whether it came true in time."""
    deadline_s = time.monotonic() + timeout_s
    while not condition():
        if time.monotonic() > deadline_s:
            return False
        time.sleep(_LOOK_S)
    return True


def ask(*command: str) -> subprocess.CompletedProcess[str]:
    """Run systemctl or launchctl. One that is missing or hangs counts as having failed."""
    try:
        return subprocess.run(command, capture_output=True, text=True, errors="replace", timeout=_COMMAND_TIMEOUT_S)
    except FileNotFoundError:
        return subprocess.CompletedProcess(command, 1, "", f"{command[0]} is not installed")
    except (OSError, subprocess.TimeoutExpired) as error:
        return subprocess.CompletedProcess(command, 1, "", str(error))


def require(*command: str, cure: str) -> None:
    result = ask(*command)
    if result.returncode:
        reason = result.stderr.strip().partition("\n")[0].rstrip(".") or f"status {result.returncode}"
        raise ChorddError(f"'{' '.join(command)}' failed ({reason}): {cure}")
