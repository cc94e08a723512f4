"""What other programs can rely on, as one line for each fact. A later version may have more lines, but never fewer.

Each part is a generator of lines. What an engine may get better at, such as a confidence, is no fact here.
"""

import inspect
import json
import re
from importlib import import_module

import mido
import numpy as np
from pythonosc.osc_message import OscMessage

from tests.promises.outside import (
    copy_store,
    data_folder,
    json_of,
    osc_listener,
    output_of,
    response,
    settings_path,
)
from tests.rig.daemon import Daemon
from tests.rig.player import Player
from tests.rig.waiting import wait_for

BB7_OVER_D = (50, 58, 65, 68)
_CONFIDENCE_CC, _COUNTER_CC = 106, 107
_JSON_TYPES = {bool: "boolean", int: "number", float: "number", str: "string", list: "array", dict: "object"}
_REQUESTS = (
    "GET /",
    "GET /overlay?size=200&color=ffcc00&align=left",
    "GET /api/chord",
    "GET /api/status",
    "GET /api/formats",
    "GET /api/sessions?limit=50",
    "GET /api/sessions?limit=none",
    "GET /api/sessions/1/chart?transpose=2&notation=roman&detail=triads",
    "GET /api/sessions/1/chart?transpose=13",
    "GET /api/sessions/1/chart?notation=none",
    "GET /api/sessions/1/chart?detail=none",
    "GET /api/sessions/999/chart",
    "GET /api/imports",
    "POST /api/sessions/1/corrections",
    "GET /api/sessions/1/corrections",
    "DELETE /api/sessions/1/corrections/1",
    "DELETE /api/sessions/1/corrections",
    "PATCH /api/sessions/2",
    "DELETE /api/sessions/2",
    "GET /api/split",
    "POST /api/split",
    "GET /api/sessions/last/chart",
)
_BODIES = {"PATCH /api/sessions/2": {"name": "Blues"}, "POST /api/sessions/1/corrections": {"bars": [3], "chord": "A7"}}


def commands(path=()):
    """Commands, flags and their words, read from `--help`."""
    text = output_of(*path, "--help", environment={"COLUMNS": "1000", "NO_COLOR": "1"})
    command = " ".join(("chordd", *path))
    yield command
    for spellings in re.findall(r"^  ([-{].*?)(?:  |$)", text, re.MULTILINE):
        if spellings.startswith("{"):
            yield from (f"{command} {word}" for word in spellings.strip("{}").split(","))
            continue
        value = spellings.split(", ")[-1].partition(" ")[2]
        for flag in (spelling.split()[0] for spelling in spellings.split(", ")):
            if not value or value.startswith("["):
                yield f"{command} {flag}"
            if value:
                yield f"{command} {flag} VALUE"
            if value.startswith("{"):
                yield from (f"{command} {flag} {word}" for word in value.strip("{}").split(","))
    for name in re.findall(r"^    ([a-z]+)(?:  |$)", text, re.MULTILINE):
        yield from commands((*path, name))


def python():
    """Public names, how each may be called, and the attributes of what they give."""
    symbolic, analysis = import_module("chordd.symbolic"), import_module("chordd.analysis")
    for package in (symbolic, analysis):
        for name in package.__all__:
            yield f"{package.__name__}.{name}"
            if name != "ChorddError":
                yield from _calls(name, getattr(package, name))
    yield from (f"ChorddError is an {base.__name__}" for base in symbolic.ChorddError.__mro__[1:-1])
    key = symbolic.Key.parse("Eb")
    chord, reading = symbolic.parse_chord("Bb7/D"), symbolic.label_midi(_midi_file(), key=key)
    midi, audio = symbolic.MidiRecogniser(), analysis.AudioRecogniser(44100)
    for pitch in BB7_OVER_D:
        midi.feed(0.0, bytes((0x90, pitch, 90)))
    audio.feed(np.zeros(4410))
    documented = [
        (midi.advance(2.0)[-1], "time_s chord key confidence name harte"),
        (midi, "feed advance silence deadline_s key sounding"),
        (audio, "feed skip take_frames tuning_hz level_db"),
        (chord, "root bass tones type transposed simplified"),
        (chord.type, "suffix"),
        (key, "parse tonic minor signature"),
        (reading, "chords keys main_key end_s chord_at"),
        (reading.chords[0], "start_s end_s chord key confidence name harte"),
        (reading.keys[0], "start_s end_s key"),
    ]
    for thing, names in documented:
        for name in (name for name in names.split() if hasattr(thing, name)):
            method = callable(getattr(thing, name))
            yield f"{type(thing).__name__}.{name} is {'a method' if method else 'a value'}"
            if method:
                yield from _calls(f"{type(thing).__name__}.{name}", getattr(thing, name))


def _calls(name, function):
    """A new parameter with no default takes the shortest call away, and so counts as a break."""
    parameters = inspect.signature(function).parameters.values()
    needed = [each for each in parameters if each.default is each.empty and "VAR" not in each.kind.name]
    needed_by_name = [f"{each.name}=" for each in needed if each.kind is each.KEYWORD_ONLY]
    in_order = [each.name for each in parameters if "POSITIONAL_O" in each.kind.name]
    for count in range(len(needed) - len(needed_by_name), len(in_order) + 1):
        yield f"{name}({', '.join(in_order[:count] + needed_by_name)})"
    for each in parameters:
        if "KEYWORD" in each.kind.name:
            yield f"{name} takes {each.name}="
        if each.default is not each.empty:
            yield f"{name} has {each.name}={each.default!r}"


def _midi_file():
    notes = [mido.Message("note_on", note=pitch, velocity=90) for pitch in BB7_OVER_D]
    notes += [mido.Message("note_off", note=pitch, time=1920 * (pitch == BB7_OVER_D[0])) for pitch in BB7_OVER_D]
    data_folder().mkdir(exist_ok=True)
    mido.MidiFile(tracks=[mido.MidiTrack(notes)]).save(path := data_folder() / "chord.mid")
    return path


def printed():
    """The JSON of the commands that need no daemon."""
    copy_store()
    yield from _shape("chordd sessions --json", json_of("sessions", "--json"))
    yield from _shape("chordd label --format json", json_of("label", _midi_file(), "--format", "json", "--key", "Eb"))
    yield from _shape("chordd export --format json", json_of("export", 1, "-o", "-", "--format", "json"))


def running(jack):
    """Ports, messages, routes and settings keys of a daemon that hears Bb7/D in Eb under a clock, and then nothing."""
    copy_store()
    with osc_listener() as (osc, address):
        flags = ("--midi-api", "jack", "--key", "Eb", "--notes", "--web", 0, "--osc", address)
        with Daemon(*flags, environment=jack.environment) as daemon:
            daemon.wait_until_ready()
            yield from (f"JACK port {name}" for name in jack.ports() if name.startswith("chordd"))
            with Player(jack) as player, Player(jack, to=None, listen=":notes$", name="synth") as synth:
                player.send([0xFA], *[[0xF8]] * 30, [0xFC])
                player.press(*BB7_OVER_D)
                player.wait_for_chord("Bb7/D")
                yield from _midi_and_osc("Bb7/D", player, synth, osc)
                wait_for(lambda: json_of("status", "--json").get("session", True), "the session to be saved")
                yield from _shape("chordd status --json", json_of("status", "--json"))
                yield from _shape("chordd run --json", daemon.changes[-1])
                yield from _events(daemon)
                yield from _routes(daemon)
                player.release(*BB7_OVER_D)
                player.wait_for_chord("N.C.")
                yield from _midi_and_osc("N.C.", player, synth, osc)
    keys = re.findall(r"^#(\w+) = ", settings_path().read_text(encoding="utf-8"), re.MULTILINE)
    yield from (f"setting {key}" for key in keys)


def _midi_and_osc(name, player, synth, osc):
    wait_for(lambda: player.messages[-1].startswith(b"\xf0\x43"), "Yamaha's message, which ends a set")
    first = max(number for number, data in enumerate(player.messages) if data[:2] == b"\xb0\x66")
    sent = [
        f"{data[:2].hex(' ')} .." if data[0] == 0xB0 and data[1] in (_CONFIDENCE_CC, _COUNTER_CC) else data.hex(" ")
        for data in player.messages[first:]
    ]
    yield from _in_order(f"MIDI for {name}", sent)
    struck = name != "N.C."
    wait_for(lambda: len(_held(synth)) >= 4 if struck else not _held(synth), "the block chord")
    yield f"block chord for {name}: {' | '.join(sorted(_held(synth))) or 'released'}"
    messages = []
    while not messages or messages[-1] != f"/chordd/name {[name]}":
        if messages and messages[-1].startswith("/chordd/name"):
            messages.clear()
        message = OscMessage(osc.recv(4096))
        messages.append(f"{message.address} {message.params}")
    yield from _in_order(f"OSC for {name}", messages)


def _in_order(subject, messages):
    """The last message tells a receiver that the set is complete."""
    yield from (f"{subject}: {message}" for message in messages)
    yield f"{subject} ends with {messages[-1]}"
    if changes := [message for message in messages if message.startswith("b0")]:
        yield f"{subject}: the last control change is {changes[-1]}"


def _held(synth):
    latest = {data[1]: data for data in synth.messages}
    return [data.hex(" ") for data in latest.values() if data[0] & 0xF0 == 0x90 and data[2]]


def _routes(daemon):
    with response(daemon, "GET", "/api/formats") as answer:
        exports = [f"GET /api/sessions/1/export/{each['name']}" for each in json.load(answer)]
    for request in (*exports, *_REQUESTS):
        method, path = request.split()
        with response(daemon, method, path, _BODIES.get(request)) as answer:
            body, media_type = answer.read(), answer.headers.get_content_type()
        yield f"{request} gives {answer.status} {media_type}"
        if media_type == "application/json" and request not in exports and "last" not in path:
            document = (
                {"step": json.loads(body)["step"]} if method == "POST" and request in _BODIES else json.loads(body)
            )
            yield from _shape(request.partition("?")[0] if answer.status == 200 else "an error", document)


def _events(daemon):
    for kind in ("chord", "status", "bars"):
        with response(daemon, "GET", f"/api/events?only={kind}") as stream:
            yield f"GET /api/events?only={kind} gives {stream.status} {stream.headers.get_content_type()}"
            for _ in range(30):  # ten heartbeats
                if stream.readline() == f"event: {kind}\n".encode():
                    data = json.loads(stream.readline().removeprefix(b"data: "))
                    yield from _shape(f"event {kind}", data if kind != "bars" else dict.fromkeys(data))
                    break


def _shape(subject, value, path=""):
    """Each field and its type. A null says only that the field is there."""
    if path:
        yield f"{subject}: {path}"
    if value is not None:
        yield f"{subject}: {path or '.'} is {_JSON_TYPES[type(value)]}"
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _shape(subject, item, f"{path}.{key}")
    elif isinstance(value, list):
        for item in value:
            yield from (line for line in _shape(subject, item, f"{path}[]") if not line.endswith("[]"))
