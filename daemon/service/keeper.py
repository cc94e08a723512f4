"""What stands in for a service manager on Windows: it runs the daemon with no window, keeps its log, and restarts it.

Installed services start it as `pythonw -m chordd.daemon.service.keeper INSTANCE`, so this module keeps its name.
"""

import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO

from chordd.daemon.service.host import State, wait_until
from chordd.daemon.system import control, places
from chordd.symbolic.errors import ChorddError

_RUN = "import sys; from chordd.daemon.cli.main import main; sys.exit(main())"
_RESTART_S = 5.0  # these two as in the systemd units
_STOPPING_S = 30.0
_LOOK_S = 0.5
_LONGEST_LOG_BYTES = 1_000_000


def log_path(instance: str) -> Path:
    return places.real(places.data_folder() / "logs" / f"{instance}.log")


def state(instance: str) -> State:
    try:
        return "failed" if control.ask(_own_name(instance), "status")["failed"] else "running"
    except ChorddError:
        return "stopped"


def stop(instance: str) -> None:
    """End the keeper, if there is one, and wait until its daemon has saved and gone."""
    name = _own_name(instance)

    def gone() -> bool:
        with suppress(ChorddError):  # it is not there, or does not listen yet
            control.ask(name, "stop")
        return not control.is_running(name)

    if not wait_until(gone, _STOPPING_S + _RESTART_S):
        raise ChorddError("the service does not stop: end pythonw.exe in the Task Manager, or log out and in")


def _own_name(instance: str) -> str:
    return f"{instance}+keeper"  # no instance can be called so


class _Keeper:
    def __init__(self, instance: str) -> None:
        self._instance = instance
        self._stopping = threading.Event()
        self._failed = False

    def run(self) -> None:
        name = _own_name(self._instance)
        with control.claim(name), control.serving(name, self._answer):
            while not self._stopping.is_set():
                if not control.is_running(self._instance) and self._run_daemon() == 0:  # else one runs in a terminal
                    return
                self._failed = True
                self._stopping.wait(_RESTART_S)

    def _answer(self, request: str) -> dict[str, Any]:
        if request == "stop":
            self._stopping.set()
        return {"failed": self._failed}

    def _run_daemon(self) -> int:
        python = Path(sys.executable)
        python = python.with_name(python.name.replace("pythonw", "python"))
        with _open_log(log_path(self._instance)) as log:
            daemon = subprocess.Popen(
                [python, "-P", "-c", _RUN, "run", "--instance", self._instance],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=log,
                # A console that is never shown. The daemon's children share it, so none of them opens one.
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        started_s = time.monotonic()
        while daemon.poll() is None and not self._stopping.wait(_LOOK_S):
            self._failed &= time.monotonic() - started_s < _RESTART_S  # a start counts once it has lasted
        if not wait_until(lambda: self._has_stopped(daemon), _STOPPING_S):
            daemon.kill()
        return daemon.wait()

    def _has_stopped(self, daemon: "subprocess.Popen[bytes]") -> bool:
        """If not, it is asked to."""
        if daemon.poll() is not None:
            return True
        with suppress(ChorddError):  # it is still starting, or already stopping
            control.ask(self._instance, "stop")
        return False


def _open_log(path: Path) -> BinaryIO:
    """A log that cannot be kept is no reason not to run."""
    with suppress(OSError):
        if path.stat().st_size > _LONGEST_LOG_BYTES:
            path.replace(path.with_suffix(".old"))
    try:
        places.create_private(path)
        return path.open("ab")
    except OSError:
        return Path(os.devnull).open("wb")


if __name__ == "__main__":
    with suppress(ChorddError):  # it is running already
        _Keeper(sys.argv[1]).run()
