"""Which devices are there, by their own reports. It tells the user of each loss and return, once."""

import logging

from chordd.daemon.devices.audio_host import AUDIO, CLICK
from chordd.daemon.devices.child import Ended, Failed, Found, Missing, Opened
from chordd.daemon.devices.midi_host import IN, OUT

_ROLES = {IN: "the MIDI input", OUT: "the MIDI output", AUDIO: "the audio input", CLICK: "the click"}

log = logging.getLogger(__name__)

Report = Opened | Failed | Found | Missing | Ended


class Connections:
    """A system goes by the role of its child process. That of MIDI is `in`, though it holds the outputs too."""

    def __init__(self) -> None:
        self.devices: dict[str, str] = {}  # the full name of each device that is there, by role
        self.systems: set[str] = set()
        self.midi_system: str | None = None  # its name, once it has opened
        self._complaints: dict[str, str] = {}

    @property
    def found_no_midi(self) -> bool:
        """Whether a MIDI system has been looked for, and none has ever opened."""
        return self.midi_system is None and f"{IN} system" in self._complaints

    def follow(self, system: str, report: Report) -> None:
        match report:
            case Opened(name):
                self.systems.add(system)
                if system == IN:
                    self.midi_system = name
                if self._complaints.pop(f"{system} system", None):
                    log.info("the ports are open again, on %s", name)
            case Found(role, name):
                self.devices[role] = name
                self._complaints.pop(role, None)
                log.info("%s is connected to %s", _ROLES.get(role, role), name)
            case Missing(role, message):
                self.devices.pop(role, None)
                if message:
                    self._complain(role, message)
            case Failed(message):
                self._complain(f"{system} system", f"{message}; going on without it until it is there")
            case Ended():
                if system == IN and system in self.systems:
                    self._complain(f"{system} system", "the MIDI system has gone: waiting for it to return")
                elif self.devices.pop(system, None):
                    self._complain(system, f"{_ROLES[system]} has gone: waiting for it to return")
                self.systems.discard(system)

    def forget(self, system: str) -> None:
        self.systems.discard(system)
        self.devices.pop(system, None)
        self._complaints.clear()

    def _complain(self, subject: str, message: str) -> None:
        if subject not in self._complaints:
            log.warning("%s", message)
        self._complaints[subject] = message
