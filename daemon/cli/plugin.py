"""`chordd plugin`: put chordd among the DAW's plug-ins, or take it out."""

import argparse
import logging

from chordd.daemon.service.plugin import folders

log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "action",
        choices=("install", "remove"),
        help="install builds it as VST3, CLAP and LV2, which needs a C++ compiler, and puts it in your plug-in folders",
    )


def run(args: argparse.Namespace) -> int:
    if args.action == "remove":
        removed = folders.remove()
        for path in removed:
            print(f"removed {path.resolve()}", flush=True)
        log.info("the plug-in is removed" if removed else "it was not installed")
        return 0
    log.info("building the plug-in, which can take a minute")
    for path in folders.install():
        print(f"wrote {path.resolve()}", flush=True)
    log.info("have the DAW look for new plug-ins, put chordd on a track, and start 'chordd run'")
    return 0
