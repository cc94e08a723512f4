"""What the names of `surface` stand for: the values that settings take, and the layout of each exported file."""

import io
import json
import tempfile
from dataclasses import fields
from importlib import import_module
from pathlib import Path
from xml.etree import ElementTree

import mido

from tests.promises.outside import output_of, settings_path, write_settings

_SETTINGS = (
    *("sysex_id = 65", "sysex_id = 125", "sysex_id = 0x41", 'sysex_id = "41"', "sysex_id = 7D"),
    *('text_file = "$chord.txt"', 'text_file = "$NOWHERE/chord.txt"', 'text_file = "~/A$AP.txt"'),
    *('tempo = "92,5"', "tempo = 92.5", 'key = "bb"', 'key = "F# minor"', 'channels = [1, "3-4"]', "web = true"),
    *("split_after = 2.5", 'carriers = "none"', 'export_formats = "text, pdf"', 'osc = "[::1]:9000"'),
)
_BARS = (
    [(51, 58, 63, 67)],
    [(48, 60, 63, 67)],
    [(44, 60, 63, 68), (46, 58, 62, 65)],
    [(51, 58, 63, 67)],
    [(41, 60, 65, 68)],
    [(46, 58, 62, 65)],
)
_TEXTS = ("text", "chordpro", "ireal", "reaper", "audacity", "lab")


def values():
    """Every default, and what becomes of each way to write a value. A file that is refused gives no line."""
    load_settings = import_module("chordd.daemon.settings.file").load_settings
    refusal = import_module("chordd.symbolic").ChorddError
    defaults = load_settings()
    yield from (f"{each.name} is by default {_plain(getattr(defaults, each.name))}" for each in fields(defaults))
    for line in _SETTINGS:
        write_settings(line)
        try:
            yield f"{line} gives {_plain(getattr(load_settings(), line.split()[0]))}"
        except refusal:
            continue


def _plain(value):
    text = str(sorted(value) if isinstance(value, frozenset) else value.hex() if isinstance(value, bytes) else value)
    return text.replace(str(settings_path().parent), "SETTINGS").replace(str(Path.home()), "HOME")


def layouts():
    """Six bars in every format, line by line or event by event. Rocher's engine has no weights that could change."""
    with tempfile.TemporaryDirectory() as folder:
        song, out = _song(Path(folder, "Tram.mid")), Path(folder, "out")

        def exported(name, *flags):
            output_of("export", song, "--engine", "rocher", "--key", "Eb", "-o", out, "--format", name, *flags)
            return out.read_bytes()

        for name in _TEXTS:
            yield from _numbered(name, exported(name).decode().split("\n"))
        yield from _numbered("text, capo 1", exported("text", "--capo", 1).decode().split("\n"))
        for flags in ((), ("--midi-type", 0), ("--midi-type", 1), ("--midi-type", 1, "--with-notes")):
            yield from _midi(" ".join(map(str, ("midi", *flags))), exported("midi", *flags))
        yield from _leaves("json", json.loads(exported("json")))
        annotations = json.loads(exported("jams"))["annotations"]
        yield from _leaves("jams", {each["namespace"]: each["data"] for each in annotations})
        for measure in ElementTree.fromstring(exported("musicxml")).iter("measure"):
            tags = (f"{each.tag} {(each.text or '').strip()}".strip() for each in measure.iter())
            yield f"musicxml bar {measure.get('number')}: {', '.join(tags)}"


def _song(path):
    track = mido.MidiTrack([mido.MetaMessage("set_tempo", tempo=600_000), mido.MetaMessage("time_signature")])
    for pitches in (bar[beat * len(bar) // 4] for bar in _BARS for beat in range(4)):
        track += [mido.Message("note_on", note=pitch, velocity=90) for pitch in pitches]
        track += [mido.Message("note_off", note=pitch, time=480 * (pitch == pitches[0])) for pitch in pitches]
    mido.MidiFile(tracks=[track]).save(path)
    return path


def _numbered(subject, rows):
    yield f"{subject} has {len(rows)} rows"
    yield from (f"{subject} row {number:02}: {row!r}" for number, row in enumerate(rows, 1))


def _midi(subject, data):
    file = mido.MidiFile(file=io.BytesIO(data))
    yield f"{subject} is type {file.type} at {file.ticks_per_beat} ticks, with {[track.name for track in file.tracks]}"
    for track in file.tracks:
        yield f"{subject} track {track.name}: {' '.join(f'{each.time}:{bytes(each.bytes()).hex()}' for each in track)}"


def _leaves(subject, value):
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _leaves(f"{subject}.{key}", item)
    elif not subject.endswith(".confidence"):
        yield f"{subject} = {value!r}"
