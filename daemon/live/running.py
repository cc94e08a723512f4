"""The daemon put together: devices, store, loop and outputs are opened in order, reloaded, and closed in reverse."""

import gc
import logging
import sys
import threading
from collections.abc import Callable
from contextlib import ExitStack, closing, suppress
from functools import partial
from typing import Any

from chordd.daemon.devices.audio_host import AUDIO, CLICK
from chordd.daemon.devices.midi_host import IN, OUT
from chordd.daemon.devices.wiring import NOTES, Devices
from chordd.daemon.inputs.echo import Echoes
from chordd.daemon.inputs.inbox import Inbox
from chordd.daemon.inputs.pipe import PcmFormat, read_pipe
from chordd.daemon.inputs.plugin.door import Door
from chordd.daemon.jobs.auto_export import AutoExport
from chordd.daemon.live.loop import MIDI_OUTPUT, Loop
from chordd.daemon.live.outputs import Outputs, Stdout
from chordd.daemon.outputs.as_read import status_as_read
from chordd.daemon.outputs.midi import MidiOutput
from chordd.daemon.settings.schema import STDIN, Settings
from chordd.daemon.store.writer import Writer
from chordd.daemon.system import control, process
from chordd.daemon.system.notify import Notifier
from chordd.symbolic.errors import ChorddError

_UNDEFINED_STATUSES = (0xF4, 0xF5)  # MIDI has no such messages; ours carry the DAW's position to the loop

log = logging.getLogger(__name__)


class Daemon:
    """Whatever it opens, `stack` closes. `load` gives the settings for a reload."""

    def __init__(
        self,
        stack: ExitStack,
        inbox: Inbox,
        devices: Devices,
        settings: Settings,
        stdout: Stdout | None,
        load: Callable[[], Settings],
    ) -> None:
        self._load = load
        self._inbox = inbox
        self._devices = devices
        self._echoes = Echoes()
        self._exports = stack.enter_context(closing(AutoExport(settings)))
        writer = stack.enter_context(closing(Writer(settings.instance, self._exports.session_saved)))
        self.loop = loop = Loop(inbox, settings, writer, admit=self._admit, other_drops=self._drops)
        self._listening_on = self._wait_for_devices(settings)
        stack.callback(devices.close)  # now rather than last: the ports need not wait for a closing export
        stack.enter_context(closing(loop.fan_out))
        self._midi_output = MidiOutput(settings, self._send_chord)
        loop.fan_out.add(MIDI_OUTPUT, self._midi_output)
        door = Door(inbox, loop.intake.hear_plugin)
        self._outputs = Outputs(
            loop.fan_out, stdout, loop.request_split, lambda data: devices.send(NOTES, [data]), plugins=door
        )
        self._outputs.apply(settings, starting=True)
        stack.enter_context(control.serving(settings.instance, self._answer))
        stack.enter_context(door.opened(settings.instance))
        stack.callback(loop.finish)

    def run(self) -> None:
        gc.freeze()  # a full collection would otherwise walk all that was imported, with a chord waiting
        notifier = Notifier()
        say_ready = partial(self._inbox.command, partial(log.info, "ready: %s", self._listening_on))
        if self.loop.settings.audio:
            say_ready()  # behind the devices' first reports
        else:
            self._devices.once_midi_can_come(say_ready)
        self._inbox.command(notifier.ready)
        if self.loop.settings.audio == STDIN:
            threading.Thread(target=self._read_stdin, name="stdin", daemon=True).start()
        try:
            self.loop.run(notifier)
        finally:
            notifier.stopping()

    def reload(self) -> str | None:
        """To be called by the loop. Settings that are refused change nothing, and the reason is returned."""
        try:
            settings = self._load()
            if (settings.audio == STDIN) != (self.loop.settings.audio == STDIN):
                raise ChorddError("standard input can only be chosen or given up by a restart")
            self._outputs.check(settings)
            self.loop.configure(settings)
        except ChorddError as error:
            log.warning("%s", refusal := f"the old settings stay: {error}")
            return refusal
        self._exports.settings = self._midi_output.settings = settings
        for role in self._devices.apply(settings):
            self.loop.intake.forget_device(role)
        self._outputs.apply(settings, starting=False)
        log.info("the settings are reloaded")
        return None

    def _wait_for_devices(self, settings: Settings) -> str:
        port = self._devices.port_name
        if settings.click:
            with suppress(ChorddError):  # the loop warns of it
                self._devices.wait_for(CLICK)
        if not settings.audio:
            try:
                system = self._devices.wait_for(IN)
            except ChorddError:  # the loop warns of it
                if settings.asks_for_ports:
                    raise
                return "listening to the plug-in"
            return f"listening on {port(IN)}, chords on {port(OUT)} ({system})"
        if settings.audio != STDIN:
            self._devices.wait_for(AUDIO)
        with suppress(ChorddError):  # sound needs no MIDI; the loop warns of it
            system = self._devices.wait_for(IN)
            return f"listening to audio, chords on {port(OUT)} ({system})"
        return "listening to audio"

    def _drops(self) -> dict[str, int]:
        return self._devices.drops | self._exports.drops | process.log_drops()

    def _admit(self, data: bytes) -> bool:
        notes = self._outputs.notes
        if self._echoes.is_echo(data) or (notes and notes.is_echo(data)):
            return False
        if self.loop.settings.thru and data[0] not in _UNDEFINED_STATUSES:
            self._echoes.passed_on(data)
            self._devices.send(OUT, [data])
        return True

    def _send_chord(self, messages: list[bytes]) -> None:
        self._echoes.sent_chord(messages)
        self._devices.send(OUT, messages)

    def _answer(self, request: str) -> dict[str, Any]:
        if request == "split":
            return {"session": self.loop.request_split()}
        if request == "status":
            status, settings = self.loop.ask(self.loop.status), self.loop.settings
            read = status_as_read(status, settings.written_above_sound)
            return read.as_json(settings.naming) | {"page": self._outputs.page_url}
        if request == "reload":
            if refusal := self.loop.ask(self.reload):
                raise ChorddError(refusal)
            return {}
        if request == "stop":
            self.loop.stop()
            return {}
        raise ChorddError("the running daemon is older than this command: restart it")

    def _read_stdin(self) -> None:
        settings = self.loop.settings
        raw_format = PcmFormat(settings.pcm_rate, settings.pcm_channels, settings.pcm_format)
        try:
            # A reader of its own: Python cannot exit while a thread waits inside `sys.stdin`.
            with open(sys.stdin.fileno(), "rb", closefd=False) as pipe:
                read_pipe(pipe, raw_format, lambda sound: self._inbox.report(AUDIO, [sound]))
        except (ChorddError, OSError) as error:
            self._inbox.command(partial(_fail, error))
        self.loop.stop()


def _fail(error: Exception) -> None:
    raise error if isinstance(error, ChorddError) else ChorddError(f"cannot read standard input: {error}")
