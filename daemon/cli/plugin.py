"""`chordd plugin`: put chordd among the DAW's plug-ins, or take it out."""

import argparse
import logging
import sys

from chordd.daemon.service.plugin import folders
from chordd.daemon.system import places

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
            print(f"removed {path}", flush=True)
        log.info("the plug-in is removed" if removed else "it was not installed")
        return 0
    log.info("building the plug-in, which can take a minute")
    for path in folders.install():
        print(f"wrote {places.real(path)}", flush=True)
        if places.real(path) != path:
            log.warning("the Microsoft Store's Python hides that from the DAW: copy it to %s", path.parent)
    log.info("have the DAW look for new plug-ins, put chordd on a track, and start 'chordd run'")
    if sys.platform == "win32":
        log.info(r"if the DAW does not find it, copy the two .vst3 folders to C:\Program Files\Common Files\VST3")
    return 0
