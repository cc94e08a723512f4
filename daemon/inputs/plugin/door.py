"""Where plug-ins connect. Each has a thread that reads it as fast as it sends, for a bounce waits for nobody."""

import contextlib
import logging
import threading
import time
from collections.abc import Callable, Iterator
from functools import partial
from multiprocessing.connection import Connection
from typing import Any, NamedTuple

from chordd.daemon.inputs.inbox import Inbox
from chordd.daemon.inputs.plugin import wire
from chordd.daemon.system import control
from chordd.daemon.system.lane import Lane
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.reading import ChordChange

_MOST_WAITING_BYTES = 512 << 20  # twenty minutes of a bounce's sound; then the plug-in must drop, and says so
_MESSAGE_BYTES = 1024  # what Python spends on a message besides its content
_GREETING_S = 10.0
_ANSWERS_KEPT = 8
_CLOSING_S = 0.2
_REINSTALL = "close the DAW and run 'chordd plugin install'"

log = logging.getLogger(__name__)


class Told(NamedTuple):
    """What one plug-in has to say. The first has no blocks, and the last has `None`."""

    plugin: object
    arrival_s: float  # by `time.perf_counter`
    blocks: list[wire.Block] | None


class Door:
    """The loop is made to call `hear`. It is also an output, which shows the chord in every plug-in."""

    def __init__(self, inbox: Inbox, hear: Callable[[Told], None]) -> None:
        self._inbox = inbox
        self._hear = hear
        self._answers: set[Lane[bytes]] = set()
        self._answer = wire.chord_message(None)
        self._complaints: set[str] = set()
        self._waiting_bytes = 0
        self._room = threading.Condition()

    @contextlib.contextmanager
    def opened(self, instance: str) -> Iterator[None]:
        """A daemon that cannot have plug-ins still has its ports."""
        with contextlib.ExitStack() as stack:
            try:
                stack.enter_context(control.accepting(control.plugin_address(instance), self._welcome))
            except (ChorddError, OSError) as error:
                log.warning("the plug-in cannot be heard: %s", error)
            yield

    def chord(self, change: ChordChange) -> None:
        with self._room:
            self._answer = wire.chord_message(change)
            for lane in self._answers:
                lane.put(self._answer)

    def close(self) -> None:
        """Plug-ins stay connected when their output is made anew."""

    def _welcome(self, line: "Connection[Any, Any]") -> None:
        threading.Thread(target=self._converse, args=(line,), name="plug-in", daemon=True).start()

    def _converse(self, line: "Connection[Any, Any]") -> None:
        with line, contextlib.suppress(EOFError, OSError):
            if not line.poll(_GREETING_S):
                return
            try:
                if _receive(line, 2 * len(wire.GREETING)) == wire.GREETING:
                    self._listen(line)
                else:
                    self._complain(f"a plug-in of another version is refused: {_REINSTALL}")
            except wire.MalformedError as error:
                self._complain(f"a plug-in is refused, for it sent {error}: {_REINSTALL}")
            line.send_bytes(wire.REFUSED)

    def _listen(self, line: "Connection[Any, Any]") -> None:
        answers: Lane[bytes] = Lane("plug-in's chord", partial(_send_latest, line), _ANSWERS_KEPT)
        plugin = object()
        self._tell(Told(plugin, time.perf_counter(), []), 0)
        with self._room:
            self._answers.add(answers)
            answers.put(self._answer)
        try:
            while True:
                message = _receive(line, wire.LONGEST_MESSAGE)
                self._tell(Told(plugin, time.perf_counter(), list(wire.read_blocks(message))), len(message))
        finally:
            self._tell(Told(plugin, time.perf_counter(), None), 0)
            with self._room:
                self._answers.remove(answers)
            answers.close(_CLOSING_S)

    def _tell(self, told: Told, size: int) -> None:
        def deliver() -> None:
            with self._room:
                self._waiting_bytes -= size + _MESSAGE_BYTES
                self._room.notify_all()
            self._hear(told)

        with self._room:
            self._room.wait_for(lambda: self._waiting_bytes < _MOST_WAITING_BYTES)
            self._waiting_bytes += size + _MESSAGE_BYTES
        self._inbox.command(deliver)

    def _complain(self, text: str) -> None:
        """Once, though the plug-in keeps trying."""
        kind = "".join(filter(str.isalpha, text))
        if kind not in self._complaints:
            self._complaints.add(kind)
            log.warning("%s", text)


def _receive(line: "Connection[Any, Any]", longest: int) -> bytes:
    try:
        return line.recv_bytes(longest)
    except OSError as error:
        if str(error) == "bad message length":
            raise wire.MalformedError("a message of no possible length") from None
        raise


def _send_latest(line: "Connection[Any, Any]", answers: list[bytes]) -> None:
    with contextlib.suppress(OSError, TypeError):  # the line has closed, perhaps just as we began
        line.send_bytes(answers[-1])
