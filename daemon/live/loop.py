"""The run loop: one thread that takes input from the inbox to the intake, and its chords to the outputs.

It sleeps until input comes or the nearest deadline does, and never waits for a device, a disk or an output.
"""

import logging
import threading
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import replace
from functools import partial
from statistics import median
from typing import TypeVar

from chordd.daemon.inputs.inbox import Inbox, Reports
from chordd.daemon.live.intake import Intake
from chordd.daemon.outputs.fan_out import FanOut
from chordd.daemon.settings.schema import Settings
from chordd.daemon.store.recorder import Recorder
from chordd.daemon.store.writer import Draft, Writer
from chordd.daemon.system.notify import Notifier
from chordd.daemon.system.status import Status
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.reading import ChordChange

T = TypeVar("T")

MIDI_OUTPUT = "midi out"

_LONGEST_SLEEP_S = 1.0  # how soon the status shows what other threads did, such as a failed save
_ASKING_S = 5.0
_DELAYS_KEPT = 15
_LEAST_SUSPEND_S = 1.0

log = logging.getLogger(__name__)


class Loop:
    """Only `stop`, `ask` and `request_split` may be called from another thread.

    `admit` sees each incoming message first, and says whether it is playing rather than an echo. `other_drops` counts
    for the queues that the loop does not know.
    """

    def __init__(
        self,
        inbox: Inbox,
        settings: Settings,
        writer: Writer,
        session_name: str = "",
        *,
        admit: Callable[[bytes], bool] = lambda _data: True,
        other_drops: Callable[[], dict[str, int]] = dict,
    ) -> None:
        self.fan_out = FanOut()
        self._other_drops = other_drops
        self._inbox = inbox
        self._writer = writer
        self._recorder = Recorder(writer, settings, session_name)
        found_output = partial(self.fan_out.repeat, MIDI_OUTPUT)
        self.intake = Intake(inbox, settings, self._recorder, self._announce, admit, found_output)
        self._change = ChordChange(0.0, None, settings.key)
        self._delays_s: deque[float] = deque(maxlen=_DELAYS_KEPT)
        self._told_of_no_key = False
        self._asleep_s = _time_asleep_s()
        self._stopped = threading.Event()
        self.configure(settings)

    @property
    def settings(self) -> Settings:
        return self.intake.settings

    def run(self, notifier: Notifier) -> None:
        """Until `stop`."""
        status_due_s, status_stale = 0.0, True
        while not self._stopped.is_set():
            wake_s = self._inbox.now_s() + min(notifier.interval_s or _LONGEST_SLEEP_S, _LONGEST_SLEEP_S)
            status_s = status_due_s + self.intake.listener.status_patience_s if status_stale else None
            deadlines = (wake_s, status_s, *self.intake.deadlines_s)
            item = self._inbox.get(min(time_s for time_s in deadlines if time_s is not None))
            self._notice_suspend()
            if isinstance(item, Reports):
                self.intake.take(item)
            elif item:
                item()
            if not self._inbox.has_backlog:  # or else earlier input is still to come, and moves the listener on itself
                self.intake.advance()
            now_s = self._inbox.now_s()
            status_stale = now_s < status_due_s <= now_s + _LONGEST_SLEEP_S
            if not status_stale:
                self.fan_out.status(self.status())
                status_due_s = now_s + self.intake.listener.status_every_s
            notifier.alive()
        self._stopped.clear()

    def finish(self) -> Draft | None:
        """End the session, and send no chord."""
        return self.intake.finish()

    def stop(self) -> None:
        self._inbox.command(self._stopped.set)

    def ask(self, question: Callable[[], T]) -> T:
        """Have the loop call this between two inputs, and wait for the result."""
        answer: Future[T] = Future()
        self._inbox.command(lambda: answer.set_result(question()))
        try:
            return answer.result(_ASKING_S)
        except TimeoutError:
            raise ChorddError("the daemon is too busy to answer: try again") from None

    def request_split(self) -> int | None:
        """End the session and wait until it is saved. Returns its number, if one was running and has got one."""
        draft = self.ask(self.split)
        if draft and self._writer.saving:
            draft.saved.wait(_ASKING_S / 2)
        return draft.id if draft else None

    def split(self) -> Draft | None:
        return self.intake.listener.split(self._inbox.now_s())

    def configure(self, settings: Settings) -> None:
        """Go on with these settings. If they change what is heard, the session ends. A bad one changes nothing."""
        self.intake.configure(settings)
        self._writer.keep_sessions = settings.keep_sessions

    def status(self) -> Status:
        status, draft = self.intake.status(self._change), self._recorder.draft
        return replace(
            status,
            session_id=draft.id if draft else None,
            latest_session_id=self._recorder.latest.id if self._recorder.latest else None,
            saving=self._writer.saving,
            keeps_sound="wav" if self.settings.record else "compact" if self.settings.compact else None,
            delay_ms=round(1000 * median(self._delays_s), 1) if self._delays_s else None,
            drops={**status.drops, "store": self._writer.dropped, **self.fan_out.drops, **self._other_drops()},
        )

    def _announce(self, change: ChordChange, cause_s: float) -> None:
        chord = change.chord and change.chord.simplified(self.settings.detail)
        if chord != self._change.chord:
            self._change = replace(change, time_s=self.intake.listener_start_s + change.time_s, chord=chord)
            self.fan_out.chord(self._change)
            if chord:
                self._delays_s.append(self._inbox.now_s() - cause_s)
            if chord and not change.key and self.settings.notation != "letters" and not self._told_of_no_key:
                self._told_of_no_key = True
                log.warning("no key has been found yet, and until then the names are in letters: or give --key")

    def _notice_suspend(self) -> None:
        """The loop's clock stands still while the machine sleeps, so a take must not run on across that."""
        asleep_s, self._asleep_s = self._asleep_s, _time_asleep_s()
        if self._asleep_s - asleep_s > _LEAST_SUSPEND_S:
            self.finish()


def _time_asleep_s() -> float:
    """A clock that counts only suspend, from some arbitrary start. On Windows the loop's own clock counts it."""
    if not hasattr(time, "clock_gettime"):
        return 0.0
    with_sleep = getattr(time, "CLOCK_BOOTTIME", time.CLOCK_MONOTONIC)  # on macOS the monotonic clock counts sleep
    return time.clock_gettime(with_sleep) - time.perf_counter()
