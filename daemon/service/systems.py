"""Which kind of service this system has."""

import sys

from chordd.daemon.service.host import ServiceHost
from chordd.daemon.system.control import DEFAULT_INSTANCE
from chordd.symbolic.errors import ChorddError


def service_host(instance: str) -> ServiceHost:
    further = None if instance == DEFAULT_INSTANCE else instance
    if sys.platform.startswith("linux"):
        from chordd.daemon.service.systemd import Systemd

        return Systemd(further)
    if sys.platform == "darwin":
        from chordd.daemon.service.launchd import Launchd

        return Launchd(further)
    if sys.platform == "win32":
        from chordd.daemon.service.windows import RunAtLogin

        return RunAtLogin(instance)
    raise ChorddError("there is no service for this system: add 'chordd run' to the programs started at login")
