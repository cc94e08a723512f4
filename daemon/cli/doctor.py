"""`chordd doctor`: check each thing that the daemon needs, and give the cure for what is wrong.

A check that raises `ChorddError` has failed. What only an unused feature needs is a note, not a failure.
"""

import argparse
import os
import platform
import re
import shutil
import socket
from collections.abc import Callable, Iterator
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from typing import Literal, NamedTuple

from chordd.daemon.devices import microphone
from chordd.daemon.devices.audio_host import list_audio_inputs
from chordd.daemon.devices.midi_host import IN, OUT, list_midi_ports
from chordd.daemon.devices.midi_systems import find_port, has_virtual_ports, loopback_advice, loopback_name
from chordd.daemon.devices.names import find_name
from chordd.daemon.devices.sound_cards import DEFAULT_DEVICE, channel_doubt, wants_asio
from chordd.daemon.service.host import ask
from chordd.daemon.service.plugin import folders
from chordd.daemon.service.plugin.building import find_compiler
from chordd.daemon.service.systems import service_host
from chordd.daemon.settings.arguments import add_instance, add_settings
from chordd.daemon.settings.file import load_settings
from chordd.daemon.settings.schema import STDIN, Settings
from chordd.daemon.store import database
from chordd.daemon.system import control, places
from chordd.daemon.system.status import PLUGIN
from chordd.daemon.web.access import Access
from chordd.symbolic.errors import ChorddError

_LIBRARIES = ("numpy", "scipy", "mido", "python-rtmidi", "supriya-midi", "sounddevice", "soundfile", "music21", "fpdf2")
_LEAST_FREE_MB = 20  # room for an evening's playing
_ARDOURS = ("ardour", "ardour7", "ardour6", "Ardour7", "Ardour6")

Verdict = Literal["ok", "note", "FAIL"]


class Finding(NamedTuple):
    verdict: Verdict
    text: str


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_instance(parser)
    add_settings(parser, ("midi", "midi_api", "audio", "audio_channel"))


def run(args: argparse.Namespace) -> int:
    path = places.settings_path()
    try:
        settings = load_settings(args)
        loaded = Finding("ok", str(path) if path.exists() else f"the defaults; {path} would change them")
    except ChorddError as error:
        settings = Settings(args.instance)
        loaded = Finding("FAIL", f"{error} (the other checks use the defaults)")
    checks: dict[str, Callable[[Settings], Iterator[Finding]]] = {
        "versions": _versions,
        "settings": lambda _: iter([loaded]),
        "MIDI": _midi,
        "audio": _audio,
        "plug-in": _plugin,
        "Ardour": _ardour,
        "store": _store,
        "page": _page,
        "service": _service,
        "daemon": _daemon,
    }
    failed = False
    for subject, check in checks.items():
        for verdict, text in _findings(check(settings)):
            print(f"{verdict:<4}  {subject:<8}  {text}", flush=True)
            failed |= verdict == "FAIL"
    return int(failed)


def _findings(check: Iterator[Finding]) -> Iterator[Finding]:
    try:
        yield from check
    except ChorddError as error:
        yield Finding("FAIL", str(error))


def _count(things: int, noun: str) -> str:
    return f"{things} {noun}{'s' * (things != 1)}"


def _versions(_: Settings) -> Iterator[Finding]:
    yield Finding("ok", f"chordd {version('chordd')}, Python {platform.python_version()}, {platform.platform()}")
    installed = []
    for name in _LIBRARIES:
        with suppress(PackageNotFoundError):  # only one of the two MIDI libraries is needed
            installed.append(f"{name} {version(name)}")
    yield Finding("ok", ", ".join(installed))


def _device(setting: str, wanted: str, found: str | None) -> Finding:
    if found:
        return Finding("ok", f"{setting} = {wanted!r} is {found!r}")
    return Finding("FAIL", f"{setting} = {wanted!r} is not there: plug it in, or choose another from 'chordd ports'")


def _needs_no_port(settings: Settings) -> bool:
    return not settings.asks_for_ports and bool(folders.installed())


def _midi(settings: Settings) -> Iterator[Finding]:
    try:
        ports = list_midi_ports(settings.midi_api)
    except ChorddError as error:
        yield Finding("note" if _needs_no_port(settings) else "FAIL", str(error))
        return
    counts = f"{_count(len(ports.sources), 'source')} and {_count(len(ports.destinations), 'destination')}"
    yield Finding("ok", f"{ports.api}, with {counts}")
    for role, setting, wanted, names in (
        (IN, "midi", settings.midi, ports.sources),
        (OUT, "midi_out", settings.midi_out, ports.destinations),
    ):
        loopback = loopback_name(settings.client_name, role)
        if wanted:
            yield _device(setting, wanted, find_port(ports.api, wanted, names))
        elif not has_virtual_ports(ports.api) and not find_port(ports.api, loopback, names):
            verdict: Verdict = "FAIL" if role == IN and not (settings.audio or _needs_no_port(settings)) else "note"
            yield Finding(verdict, f"Windows has no virtual ports: {loopback_advice(loopback)}, or set {setting}")


def _audio(settings: Settings) -> Iterator[Finding]:
    wanted = None if settings.audio == STDIN else settings.audio
    try:
        inputs = list_audio_inputs(asio=wants_asio(wanted))
    except ChorddError as error:
        yield Finding("FAIL" if wanted or settings.click else "note", str(error))
        return
    names = [each.name for each in inputs]
    if inputs:
        yield Finding("ok", f"PortAudio, with {_count(len(inputs), 'input')}")
    else:
        yield Finding("note", "PortAudio has no input: for --audio, plug in an interface or start the sound server")
    if wanted == DEFAULT_DEVICE:  # the daemon never takes a card from the sound server unasked
        wanted = next((each.name for each in inputs if each.default and "(hw:" not in each.name), wanted)
    if not wanted:
        return
    found = find_name(wanted, names)
    yield _device("audio", wanted, found)
    if found and (doubt := channel_doubt(found, settings.audio_channel)):
        yield Finding("note", doubt)
    if found and microphone.needs_permission() and microphone.gives_pure_silence(found, settings.audio_channel):
        yield Finding("note", f"{found!r} gives only zeros, as a loopback at rest does; {microphone.NO_PERMISSION}")


def _plugin(_: Settings) -> Iterator[Finding]:
    if folders.is_current():
        yield Finding("ok", ", ".join(dict.fromkeys(str(path.parent) for path in folders.installed())))
        return
    if folders.installed():
        yield Finding("FAIL", "it is incomplete or from another version: close the DAW and run 'chordd plugin install'")
    else:
        yield Finding("note", "not installed: 'chordd plugin install' puts chordd among the DAW's plug-ins")
    try:
        find_compiler()
    except ChorddError as error:
        yield Finding("note", str(error))


def _ardour(settings: Settings) -> Iterator[Finding]:
    """Its MIDI clock has had two faults."""
    program = next(filter(None, map(shutil.which, _ARDOURS)), None)
    found = program and re.search(r"Ardour ?(\d+)\.(\d+)", ask(program, "--version").stdout)
    if not found:
        return
    number, name = (int(found[1]), int(found[2])), f"{found[1]}.{found[2]}"
    if number < (7, 4) and settings.song_position != "clocks":
        yield Finding("note", f'{name}: before 7.4 it counts song position in clocks, so set song_position = "clocks"')
    if number < (7, 5):
        yield Finding("note", f"{name}: before 7.5 its MIDI clock keeps the first tempo, so use the plug-in")
    else:
        yield Finding("ok", f"{name}: the faults of its MIDI clock were mended in 7.4 and 7.5")


def _store(_: Settings) -> Iterator[Finding]:
    path = places.store_path()
    with database.opened() as store:
        (verdict,) = store.execute("PRAGMA quick_check(1)").fetchone()
        if verdict != "ok":
            raise database.damaged(ValueError(" ".join(verdict.split())))
        (sessions,) = store.execute("SELECT count(*) FROM sessions").fetchone()
    folder = next(parent for parent in path.parents if os.access(parent, os.F_OK))
    if not (folder.is_dir() and os.access(folder, os.W_OK | os.X_OK)) or (
        path.exists() and not os.access(path, os.W_OK)
    ):
        raise ChorddError(f"{path} cannot be written: mend its permissions, or move it by setting XDG_DATA_HOME")
    free_mb = shutil.disk_usage(folder).free // 2**20
    if free_mb < _LEAST_FREE_MB:
        raise ChorddError(f"the disk of {path} has only {free_mb} MB free: make room, or sessions cannot be saved")
    yield Finding("ok", f"{_count(sessions, 'session')} in {path}")


def _page(settings: Settings) -> Iterator[Finding]:
    if not settings.web or control.is_running(settings.instance):
        return
    access = Access(settings.web_host, settings.web_token)
    try:
        socket.create_server((access.host, settings.web), family=access.family).close()
    except (OSError, UnicodeError):
        yield Finding("FAIL", f"{access.url(settings.web)} is in use or not this machine's: change web or web_host")
    else:
        yield Finding("ok", f"{access.url(settings.web)} is free")


def _instance_flag(settings: Settings) -> str:
    return "" if settings.instance == control.DEFAULT_INSTANCE else f" --instance {settings.instance}"


def _service(settings: Settings) -> Iterator[Finding]:
    host, install = service_host(settings.instance), f"'chordd service install{_instance_flag(settings)}'"
    state, program = host.state(), host.installed_program()
    if state == "not installed":
        yield Finding("note", f"not installed: {install} starts chordd at every login")
    elif program and not os.access(program, os.X_OK):
        yield Finding("FAIL", f"it runs {program}, which has gone: run {install} again")
    elif state == "failed":
        yield Finding("FAIL", f"it has failed: '{host.log_command}' says why; then run {install} again")
    elif state == "stopped":
        yield Finding("note", f"installed, but stopped: {install} starts it")
    else:
        yield Finding("ok", "running")


def _daemon(settings: Settings) -> Iterator[Finding]:
    if not control.is_running(settings.instance):
        yield Finding("note", f"not running: 'chordd run{_instance_flag(settings)}' starts it")
        return
    status = control.ask(settings.instance, "status")
    if status["connected"]:
        yield Finding("ok", f"listening to {status['device']}")
    elif status["device"] == PLUGIN or (not settings.audio and _needs_no_port(settings)):
        yield Finding("note", "waiting for the plug-in: put chordd on a track in the DAW")
    else:
        yield Finding("FAIL", f"waiting for {status['device']}: plug it in, or choose another from 'chordd ports'")
    if status["input_problem"] == "silent" and microphone.needs_permission():
        yield Finding("note", f"its input is silent; if you are playing: {microphone.NO_PERMISSION}")
    if not status["saving"]:
        yield Finding("FAIL", "it cannot save sessions: make room on the store's disk, or mend its permissions")
