"""The page as an output of the daemon. Its calls only queue events: the clients' threads encode and send them."""

import errno
import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace

from chordd.daemon.system import control
from chordd.daemon.system.status import Status
from chordd.daemon.system.worker import Worker
from chordd.daemon.web.access import Access
from chordd.daemon.web.api import Api
from chordd.daemon.web.events import chord_event, status_event
from chordd.daemon.web.feed import Feed
from chordd.daemon.web.recent_bars import RecentBars
from chordd.daemon.web.server import PageServer
from chordd.symbolic.chart.options import ChartOptions
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.reading import ChordChange
from chordd.symbolic.theory.names import Naming

_NO_DEVICE = ""  # by which the page knows that nothing listens

log = logging.getLogger(__name__)


class WebOutput:
    """`semitones` moves the last bars, to match chords that come transposed."""

    def __init__(self, access: Access, port: int, naming: Naming, split: Callable[[], object], semitones: int) -> None:
        self._naming = naming
        self._feed = Feed()
        self._worker = Worker()
        self._api = Api(self._feed, self._worker, naming, split)
        self._server = PageServer(access, port, self._api, self._feed)
        self._bars = RecentBars(self._feed, self._worker, ChartOptions(naming=naming, transpose=semitones))
        self.url = access.url(self._server.server_address[1])
        self.chord(ChordChange(0.0, None))
        threading.Thread(target=self._server.serve_forever, name="page", daemon=True).start()

    @property
    def drops(self) -> int:
        """Events lost to clients that read too slowly."""
        return self._feed.drops

    def chord(self, change: ChordChange) -> None:
        self._change = change
        self._feed.publish("chord", lambda: chord_event(change, self._naming))

    def status(self, status: Status) -> None:
        if status.change.time_s == self._change.time_s and status.key != self._change.key:
            self.chord(replace(self._change, key=status.key))  # the key has come clear under a held chord
        self._feed.publish("status", lambda: status_event(status, self._naming))
        self._bars.heard(status.latest_session_id, running=status.session_id is not None)

    @contextmanager
    def giving_way(self) -> Iterator[Callable[[], bool]]:
        """Leave the port to a daemon that asks for it. The function says whether one has, and all is answered."""

        def give_way(_: str) -> dict[str, object]:
            self._leave_port()
            return {}

        holder = _holder(self._server.server_address[1])
        with ExitStack() as stack:
            with suppress(ChorddError):  # the page works without it
                stack.enter_context(control.claim(holder))
                stack.enter_context(control.serving(holder, give_way))
            yield lambda: self._feed.closed and self._server.is_idle

    def close(self) -> None:
        self._bars.close()
        self._worker.close()
        self._api.close()
        self._leave_port()

    def _leave_port(self) -> None:
        self._server.shutdown()
        self._server.server_close()
        self._feed.close()


def _holder(port: int) -> str:
    """Where `chordd open` can be asked for its port. No instance can have such a name."""
    return f"page@{port}"


def open_library(access: Access, port: int, naming: Naming) -> WebOutput:
    """Serve the page with no daemon behind it, on this port or else on any that is free."""
    for tried in (port, 0):
        try:
            page = WebOutput(access, tried, naming, lambda: None, 0)
        except (OSError, UnicodeError) as error:
            cause = error
        else:
            page.status(Status(control.DEFAULT_INSTANCE, "midi", _NO_DEVICE, False, ChordChange(0.0, None)))
            return page
    raise ChorddError(f"cannot serve the page on {access.host} ({cause}): check web_host in the settings")


def open_page(
    access: Access, port: int, naming: Naming, split: Callable[[], object], semitones: int = 0
) -> WebOutput | None:
    """Serve the page, or warn and go on without it. With port 0 the system picks a free one."""
    with suppress(ChorddError):  # as a rule nobody has it
        control.ask(_holder(port), "stop")
    try:
        page = WebOutput(access, port, naming, split, semitones)
    except (OSError, UnicodeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            log.warning("no page: port %d is in use; choose another with --web PORT", port)
        else:
            log.warning("no page: cannot listen on %s, port %d (%s); check the settings", access.host, port, error)
        return None
    log.info("the page is at %s%s", page.url, " (add ?token= and your token)" if access.token else "")
    return page
