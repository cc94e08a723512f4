"""The one table of chart formats. A new format is a module with `write(chart) -> bytes`, and a row here."""

from dataclasses import dataclass
from importlib import import_module
from pathlib import PurePath

from chordd.symbolic.chart.chart import Chart
from chordd.symbolic.errors import ChorddError


@dataclass(frozen=True)
class Format:
    name: str
    extension: str
    media_type: str
    module: str  # imported on first use: music21 and fpdf are slow to load
    for_reading: bool  # a capo or a transposing instrument changes it; the other formats describe the sound
    description: str

    @property
    def folds(self) -> bool:
        """Whether it can have repeat signs. The others carry times."""
        return self.name in ("musicxml", "pdf", "text", "chordpro", "ireal")

    def write(self, chart: Chart) -> bytes:
        writer = import_module(f"chordd.symbolic.writers.{self.module}")
        data: bytes = writer.write(chart.as_read() if self.for_reading else chart)
        return data


_MUSICXML = "application/vnd.recordare.musicxml+xml"
_TEXT = "text/plain; charset=utf-8"

# Of two formats with one extension, the first is the one that the extension means.
# fmt: off
FORMATS = {row[0]: Format(*row) for row in (
    ("musicxml", ".musicxml", _MUSICXML,                  "musicxml",    True,  "Lead sheet (MusicXML)"),
    ("pdf",      ".pdf",      "application/pdf",          "pdf",         True,  "Chart to print (PDF)"),
    ("midi",     ".mid",      "audio/midi",               "midi",        False, "Markers and block chords (MIDI)"),
    ("text",     ".txt",      _TEXT,                      "text",        True,  "Plain text chart"),
    ("chordpro", ".cho",      _TEXT,                      "chordpro",    True,  "ChordPro grid"),
    ("ireal",    ".html",     "text/html; charset=utf-8", "ireal",       True,  "iReal Pro link"),
    ("reaper",   ".csv",      "text/csv; charset=utf-8",  "reaper",      True,  "REAPER regions"),
    ("audacity", ".txt",      _TEXT,                      "audacity",    True,  "Audacity labels"),
    ("lab",      ".lab",      _TEXT,                      "lab",         False, "Harte labels"),
    ("jams",     ".jams",     "application/json",         "jams",        False, "JAMS annotations"),
    ("json",     ".json",     "application/json",         "json_labels", False, "Chords, keys and beats (JSON)"),
    ("dawproject", ".dawproject", "application/zip",      "dawproject",  False, "Bitwig, Studio One or Cubase project"),
)}
# fmt: on

_BY_EXTENSION = {each.extension: each for each in reversed(FORMATS.values())}
_OTHER_EXTENSIONS = {".xml": ".musicxml", ".midi": ".mid", ".chordpro": ".cho", ".chopro": ".cho", ".htm": ".html"}


def choose_format(path: PurePath, name: str | None = None) -> Format:
    """The format of that name (an extension will do), or else the one that the path's extension means."""
    if name:
        if chosen := FORMATS.get(name.lower()) or _with_extension(f".{name.removeprefix('.')}"):
            return chosen
        raise ChorddError(f"{name!r} is not a format: choose from {', '.join(FORMATS)}")
    if chosen := _with_extension(path.suffix):
        return chosen
    extensions = " ".join(dict.fromkeys(each.extension for each in FORMATS.values()))
    raise ChorddError(f"cannot tell the format of {path}: end its name with one of {extensions}, or give --format")


def _with_extension(extension: str) -> Format | None:
    return _BY_EXTENSION.get(_OTHER_EXTENSIONS.get(extension.lower(), extension.lower()))
