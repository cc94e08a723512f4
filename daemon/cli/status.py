"""`chordd status`: what the running daemon hears."""

import argparse
import json
from typing import Any

from chordd.daemon.settings.arguments import add_instance
from chordd.daemon.system.control import ask


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_instance(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(args: argparse.Namespace) -> int:
    status = ask(args.instance, "status")
    if args.json:
        print(json.dumps(status))
    else:
        print("\n".join(f"{label:<9}{text}" for label, text in _lines(status).items() if text))
    return 0


def _lines(status: dict[str, Any]) -> dict[str, str | None]:
    kind = "MIDI" if status["source"] == "midi" else "audio"
    session = str(status["session"] or "none running")
    return {
        "source": f"{kind}, {'' if status['connected'] else 'waiting for '}{status['device']}",
        "plug-in": status.get("plugins") and f"on {status['plugins']} track{'s' * (status['plugins'] > 1)}",
        "level": _level(status),
        "tuning": status["tuning_hz"] and f"A = {status['tuning_hz']:.1f} Hz",
        "chord": status["chord"],
        "key": status["key"] or "not known yet",
        "clock": status["position"] and _clock(**status["position"]),
        "session": session if status["saving"] else "NOT SAVED: the disk is full or read-only",
        "delay": "no chord yet" if status["delay_ms"] is None else f"{status['delay_ms']:.0f} ms",
        "drops": ", ".join(f"{queue} {count}" for queue, count in status["drops"].items()),
    }


def _level(status: dict[str, Any]) -> str:
    if status["source"] == "midi":
        count = len(status["notes"])
        return f"{count} note{'' if count == 1 else 's'} sounding"
    if status["level_db"] is None:
        return "no input"
    return f"{status['level_db']:.0f} dB" + (f", {status['input_problem']}" if status["input_problem"] else "")


def _clock(bar: int, beat: int, tempo_bpm: float | None, running: bool) -> str:
    tempo = f", {tempo_bpm:g} bpm" if tempo_bpm else ""
    return f"{'playing' if running else 'stopped'} at bar {bar}, beat {beat}{tempo}"
