"""A long-running command's process: signals that reach the loop, a log that never blocks it, and little memory."""

import contextlib
import logging
import os
import signal
import sys
from collections.abc import Callable, Iterator

from chordd.daemon.system.lane import Lane

_MOST_LOG_LINES = 1024
_CLOSING_S = 2.0
_SWITCH_INTERVAL_S = 0.0005  # Python's own 5 ms would let a busy page or store thread delay a chord that long


@contextlib.contextmanager
def handling_signals(stop: Callable[[], None], reload: Callable[[], None] | None = None) -> Iterator[None]:
    """SIGINT and SIGTERM stop. SIGHUP reloads, unless it means that the terminal has been closed."""
    terminals = [descriptor for descriptor in (1, 2) if os.isatty(descriptor)]

    def hang_up() -> None:
        (reload if reload and all(map(os.isatty, terminals)) else stop)()

    actions = {signal.SIGINT: stop, signal.SIGTERM: stop}
    if sys.platform == "win32":
        actions[signal.SIGBREAK] = stop  # Ctrl-Break, or the window's close button
    else:
        actions[signal.SIGHUP] = hang_up
    before = {number: signal.signal(number, lambda number, _: actions[signal.Signals(number)]()) for number in actions}
    sys.setswitchinterval(_SWITCH_INTERVAL_S)
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


class _LaneHandler(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.lane: Lane[str] = Lane("log", self._write, _MOST_LOG_LINES)

    def emit(self, record: logging.LogRecord) -> None:
        self.lane.put(f"{self.format(record)}\n")

    @staticmethod
    def _write(lines: list[str]) -> None:
        with contextlib.suppress(OSError, ValueError):
            if sys.stderr is sys.__stderr__:  # unbuffered, or else a pipe that nobody reads would keep us from exiting
                os.write(2, "".join(lines).encode(errors="backslashreplace"))
            else:  # the terminal display stands in, and prints above itself
                sys.stderr.write("".join(lines))


def log_drops() -> dict[str, int]:
    handlers = logging.getLogger("chordd").handlers
    return {"log": sum(handler.lane.dropped for handler in handlers if isinstance(handler, _LaneHandler))}


@contextlib.contextmanager
def unblocking_log() -> Iterator[None]:
    log = logging.getLogger("chordd")
    before, handler = log.handlers, _LaneHandler()
    handler.setFormatter(before[0].formatter if before else None)
    log.handlers = [handler]
    try:
        yield
    finally:
        log.handlers = before
        handler.lane.close(_CLOSING_S)
