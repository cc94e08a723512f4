"""The run loop's one queue, and its clock.

The loop's times are seconds since the inbox was made, plus a lead by which they keep pace with a DAW's plug-ins.
"""

import threading
import time
from collections.abc import Callable, Iterable
from queue import Empty, SimpleQueue
from typing import NamedTuple

from chordd.symbolic.midi.events import MidiEvent

_MOST_BATCHES = 16


class Reports(NamedTuple):
    """What one device has to say. Its times are the inbox's own, less its lead, plus `Inbox.started_s`."""

    role: str
    batch: list[object]


Command = Callable[[], object]


class Inbox:
    def __init__(self) -> None:
        self.started_s = time.perf_counter()
        self.lead_s = 0.0
        self._items: SimpleQueue[Reports | Command] = SimpleQueue()
        self._room = threading.Semaphore(_MOST_BATCHES)

    def now_s(self) -> float:
        return time.perf_counter() - self.started_s + self.lead_s

    def report(self, role: str, batch: list[object]) -> None:
        """Waits while the inbox is full. The device's own queue then fills, and counts what it has to drop."""
        self._room.acquire()
        self._items.put(Reports(role, batch))

    def command(self, command: Command) -> None:
        """Have the loop call this. It never waits, and is safe in a signal handler."""
        self._items.put(command)

    @property
    def has_backlog(self) -> bool:
        return not self._items.empty()

    def get(self, until_s: float) -> Reports | Command | None:
        """The next item, or `None` once that time has come."""
        return self._wait(until_s - self.now_s())

    def _wait(self, seconds: float) -> Reports | Command | None:
        try:
            item = self._items.get(timeout=max(seconds, 0.0))
        except Empty:
            return None
        if isinstance(item, Reports):
            self._room.release()
        return item


class Replay(Inbox):
    """A performance in place of a port, on a simulated clock that runs `speed` times as fast as the real one."""

    def __init__(self, role: str, events: Iterable[MidiEvent], speed: float, on_end: Command) -> None:
        super().__init__()
        self.started_s = 0.0
        self._role = role
        self._events = iter(events)
        self._next = next(self._events, None)
        self._speed = speed
        self._on_end = on_end
        self._now_s = 0.0
        self._real_start_s: float | None = None

    def now_s(self) -> float:
        return self._now_s

    def get(self, until_s: float) -> Reports | Command | None:
        if self._real_start_s is None:
            self._real_start_s = time.perf_counter()
        event = self._next if self._next and self._next.time_s <= until_s else None
        due_s = max(event.time_s if event else until_s, self._now_s)
        if command := self._wait(self._real_start_s + due_s / self._speed - time.perf_counter()):
            return command
        self._now_s = due_s
        if event is None:
            return None
        self._next = next(self._events, None)
        if self._next is None:
            self._speed, self._real_start_s = 1.0, time.perf_counter() - due_s
            self.command(self._on_end)
        return Reports(self._role, [event])
