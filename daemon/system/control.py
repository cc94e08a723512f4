"""One daemon to an instance name, and the local socket through which `chordd status` and `chordd split` reach it.

A request is one word, and its answer one JSON object. The lock is the kernel's, so it never outlives a killed daemon.
"""

import contextlib
import json
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from multiprocessing.connection import Client, Connection, Listener
from pathlib import Path
from typing import Any

from chordd.daemon.system import places
from chordd.symbolic.errors import ChorddError

DEFAULT_INSTANCE = "default"

_LONGEST_SOCKET_PATH = 100  # bytes; sockaddr_un holds 104 on macOS and 108 on Linux
_LONGEST_REQUEST = 64
_REQUEST_TIMEOUT_S = 1.0
_ANSWER_TIMEOUT_S = 10.0
_LOCK_TRIES, _LOCK_RETRY_S = 5, 0.05  # `is_running` holds the lock for an instant

if sys.platform == "win32":

    def _address(instance: str) -> str:
        return rf"\\.\pipe\chordd-{os.environ.get('USERNAME', '')}-{instance}"

    def plugin_address(instance: str) -> str:
        return f"{_address(instance)}.plugin"

    def try_lock(descriptor: int, *, shared: bool) -> bool:
        import msvcrt

        os.lseek(descriptor, _LONGEST_REQUEST, os.SEEK_SET)  # past the process id, which others must be able to read
        try:
            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        except OSError:
            return False
        finally:
            os.lseek(descriptor, 0, os.SEEK_SET)
        return True

else:

    def _address(instance: str) -> str:
        path = os.fsencode(places.runtime_folder() / f"{instance}.socket")
        if len(path) > _LONGEST_SOCKET_PATH:
            from hashlib import sha256  # it loads OpenSSL, which takes 4 MB

            return str(places.spare_runtime_folder() / sha256(path).hexdigest()[:16])
        return os.fsdecode(path)

    def plugin_address(instance: str) -> str:
        """By a rule that `plugin/line.cpp` follows too, so it must not change."""
        folder = Path(os.environ.get("XDG_RUNTIME_DIR") or f"/run/user/{os.getuid()}")
        path = folder / "chordd" / f"{instance}.plugin"
        if not os.access(folder, os.W_OK) or len(os.fsencode(path)) > _LONGEST_SOCKET_PATH:
            return str(places.spare_runtime_folder("/tmp") / path.name)
        path.parent.mkdir(places.PRIVATE_FOLDER, exist_ok=True)
        return str(path)

    def try_lock(descriptor: int, *, shared: bool) -> bool:
        import fcntl

        try:
            fcntl.flock(descriptor, (fcntl.LOCK_SH if shared else fcntl.LOCK_EX) | fcntl.LOCK_NB)
        except BlockingIOError:
            return False
        return True


def _lock_path(instance: str) -> Path:
    return places.runtime_folder() / f"{instance}.lock"


def is_running(instance: str) -> bool:
    try:
        with _lock_path(instance).open("rb") as lock:
            return not try_lock(lock.fileno(), shared=True)
    except FileNotFoundError:
        return False


@contextlib.contextmanager
def claim(instance: str) -> Iterator[None]:
    """Be the one daemon of this name."""
    path = _lock_path(instance)
    try:
        places.create_private(path)
        lock = path.open("r+b", buffering=0)
    except OSError as error:
        raise ChorddError(f"cannot make {path} ({error.strerror}): set XDG_RUNTIME_DIR to a writable folder") from error
    with lock:
        for _ in range(_LOCK_TRIES):
            if try_lock(lock.fileno(), shared=False):
                break
            time.sleep(_LOCK_RETRY_S)
        else:
            raise ChorddError(
                f"instance {instance!r} is already running, as process {lock.read(16).decode().strip() or '?'}: "
                "see 'chordd status', stop it, or give this one another name with --instance"
            )
        with contextlib.suppress(OSError):  # a full disk is no reason not to start
            lock.write(f"{os.getpid():<16}".encode())
        yield


@contextlib.contextmanager
def serving(instance: str, answer: Callable[[str], dict[str, Any]]) -> Iterator[None]:
    """Answer requests in a thread. Only the holder of the instance's `claim` may serve."""

    def reply(client: "Connection[Any, Any]") -> None:
        with client:
            _reply(client, answer)

    with accepting(_address(instance), reply):
        yield


@contextlib.contextmanager
def accepting(address: str, receive: Callable[["Connection[Any, Any]"], None]) -> Iterator[None]:
    """Hand each client to `receive`, in a thread. Only this user can send to the address."""
    try:
        if sys.platform != "win32":
            Path(address).unlink(missing_ok=True)
        listener = Listener(address, backlog=16)
        if sys.platform != "win32":
            Path(address).chmod(places.PRIVATE_FILE)
    except OSError as error:
        raise ChorddError(f"cannot open {address} ({error}): set XDG_RUNTIME_DIR to a writable folder") from error
    closed = threading.Event()

    def serve() -> None:
        while not closed.is_set():
            try:
                receive(listener.accept())
            except (OSError, EOFError):
                closed.wait(_LOCK_RETRY_S)

    threading.Thread(target=serve, name="control", daemon=True).start()
    with listener:
        try:
            yield
        finally:
            closed.set()


def _reply(client: "Connection[Any, Any]", answer: Callable[[str], dict[str, Any]]) -> None:
    if client.poll(_REQUEST_TIMEOUT_S):
        request = client.recv_bytes(_LONGEST_REQUEST).decode(errors="replace")
        try:
            reply = answer(request)
        except ChorddError as error:
            reply = {"error": str(error)}
        client.send_bytes(json.dumps(reply).encode())


def ask(instance: str, request: str) -> dict[str, Any]:
    """The running daemon's answer to `status`, `split`, `reload` or `stop`."""
    flag = "" if instance == DEFAULT_INSTANCE else f" --instance {instance}"
    if not is_running(instance):
        raise ChorddError(f"the daemon is not running: start it with 'chordd run{flag}'")
    reply: dict[str, Any] = {"error": "the daemon does not answer: try again in a moment, or restart it"}
    with contextlib.suppress(OSError, EOFError), Client(_address(instance)) as daemon:
        daemon.send_bytes(request.encode())
        if daemon.poll(_ANSWER_TIMEOUT_S):
            reply = json.loads(daemon.recv_bytes())
    if "error" in reply:
        raise ChorddError(reply["error"])
    return reply
