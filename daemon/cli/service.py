"""`chordd service`: start the daemon at every login, or stop doing so."""

import argparse
import logging

from chordd.daemon.devices import microphone
from chordd.daemon.service.host import program_path
from chordd.daemon.service.systems import service_host
from chordd.daemon.settings.arguments import add_instance
from chordd.daemon.settings.file import load_settings, write_template

log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "action",
        choices=("install", "uninstall"),
        help="install starts it now and at every login; uninstall removes every instance, or the one named, "
        "and keeps settings and sessions",
    )
    add_instance(parser)


def run(args: argparse.Namespace) -> int:
    host = service_host(args.instance)
    if args.action == "uninstall":
        removed = host.remove()
        for path in removed:
            print(f"removed {path}", flush=True)
        log.info("the service is removed; settings and sessions are kept" if removed else "it was not installed")
        return 0
    settings = load_settings(args)  # a mistake is named here, where the user is looking, and not only in a log
    write_template()
    for path in host.write(program_path()):
        print(f"wrote {path}", flush=True)
    host.start()
    log.info("the service is started, and starts at every login; its log: %s", host.log_command)
    if settings.audio and microphone.needs_permission():
        log.warning("it is set to listen to audio, but %s", microphone.NO_PERMISSION)
    return 0
