"""Which outputs the settings ask for. A new output is one row of `Outputs._rows`."""

import logging
import socket
import sys
from collections.abc import Callable
from typing import Literal
from urllib.parse import urlsplit

from chordd.daemon.outputs.as_read import AsRead
from chordd.daemon.outputs.fan_out import FanOut
from chordd.daemon.outputs.lines import LinesOutput
from chordd.daemon.outputs.notes import NotesOutput
from chordd.daemon.outputs.output import Output, SendMidi
from chordd.daemon.settings.schema import Settings
from chordd.daemon.system.writing import check_writable
from chordd.daemon.web.access import Access
from chordd.symbolic.errors import ChorddError

Stdout = Literal["json", "lines", "terminal"]

log = logging.getLogger(__name__)


class Outputs:
    """Keeps a `FanOut` in line with the settings. An output whose settings stay the same is left alone."""

    def __init__(
        self,
        fan_out: FanOut,
        stdout: Stdout | None,
        split: Callable[[], object],
        send_notes: SendMidi | None = None,
        plugins: Output | None = None,
    ) -> None:
        self._plugins = plugins
        self._send_notes = send_notes
        self.notes: NotesOutput | None = None
        self.page_url: str | None = None
        self._page_port: int | None = None
        self._settings: Settings | None = None
        self._fan_out = fan_out
        self._stdout = stdout
        self._split = split
        self._made_from: dict[str, object] = {}

    def check(self, settings: Settings) -> None:
        """Raise `ChorddError` if these settings name a new place that cannot be opened. It changes nothing."""
        old = self._settings
        if settings.text_file and not (old and old.text_file == settings.text_file):
            check_writable(settings.text_file)
        if settings.web is not None and not (old and (old.web, old.web_host) == (settings.web, settings.web_host)):
            access = Access(settings.web_host, settings.web_token)
            port = 0 if self.page_url and settings.web == self._page_port else settings.web  # ours will be free
            try:
                socket.create_server((access.host, port), family=access.family).close()
            except (OSError, UnicodeError) as error:
                place = f"{access.host}, port {settings.web}"
                raise ChorddError(f"the page cannot listen on {place} ({error}): choose another") from error

    def apply(self, settings: Settings, *, starting: bool) -> None:
        """An output that cannot be opened stops a daemon that is starting; later it is only a warning."""
        self._settings = settings
        for name, (wanted, made_from, make) in self._rows(settings).items():
            if self._made_from.get(name) == (wanted, made_from):
                continue
            self._fan_out.remove(name)
            self._made_from.pop(name, None)
            if name == "page":
                self.page_url = None
            try:
                output = make(settings) if wanted else None
            except ChorddError as error:
                if starting:
                    raise
                log.warning("%s", error)
                continue
            if name == "notes":
                self.notes = output if isinstance(output, NotesOutput) else None
            if output:
                self._fan_out.add(name, output)
                self._made_from[name] = (wanted, made_from)

    def _rows(self, settings: Settings) -> dict[str, tuple[bool, object, Callable[[Settings], Output | None]]]:
        """By name: whether the output is wanted, the settings that it depends on, and how it is made."""
        naming = settings.naming, settings.written_above_sound
        page = (settings.web, settings.web_host, settings.web_token, naming)
        return {
            "notes": (settings.notes, settings.detail, self._open_notes),
            "osc": (bool(settings.osc), (settings.osc, naming), _open_osc),
            "text file": (bool(settings.text_file), (settings.text_file, naming), _open_text_file),
            "page": (settings.web is not None, page, self._open_page),
            "plug-in": (bool(self._plugins), naming, self._open_plugins),
            "stdout": (bool(self._stdout and sys.stdout), naming, self._open_stdout),
        }

    def _open_notes(self, settings: Settings) -> Output | None:
        return NotesOutput(self._send_notes, settings.detail) if self._send_notes else None

    def _open_plugins(self, settings: Settings) -> Output | None:
        return self._plugins and _as_read(self._plugins, settings)

    def _open_stdout(self, settings: Settings) -> Output:
        if self._stdout == "terminal":
            from chordd.daemon.outputs.terminal import TerminalOutput

            return _as_read(TerminalOutput(settings.naming), settings)
        return _as_read(LinesOutput(settings.naming, as_json=self._stdout == "json"), settings)

    def _open_page(self, settings: Settings) -> Output | None:
        from chordd.daemon.web.output import open_page

        port = settings.web or self._page_port or 0  # any free port, but then always that one: a browser shows it
        access = Access(settings.web_host, settings.web_token)
        page = open_page(access, port, settings.naming, self._split, semitones=settings.written_above_sound)
        if page is None:
            self._page_port = None
            return None
        self.page_url, self._page_port = page.url, urlsplit(page.url).port
        return _as_read(page, settings)


def _as_read(output: Output, settings: Settings) -> Output:
    return AsRead(output, settings.written_above_sound) if settings.written_above_sound else output


def _open_osc(settings: Settings) -> Output | None:
    from chordd.daemon.outputs.osc import OscOutput

    return OscOutput(settings.osc, settings.naming, settings.written_above_sound) if settings.osc else None


def _open_text_file(settings: Settings) -> Output | None:
    from chordd.daemon.outputs.text_file import TextFileOutput

    return _as_read(TextFileOutput(settings.text_file, settings.naming), settings) if settings.text_file else None
