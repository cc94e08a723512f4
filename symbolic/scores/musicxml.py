"""Open a MusicXML file, plain or compressed, within the limits."""

import io
import lzma
import re
import zipfile
import zlib
from math import isfinite
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from chordd.symbolic import limits
from chordd.symbolic.errors import ChorddError

SUFFIXES = frozenset({".musicxml", ".mxl", ".xml"})
CURE = "export it again from your notation program, as MusicXML or MIDI"

_INDEX = "META-INF/container.xml"
_ROOTS = ("score-partwise", "score-timewise")
_DECLARED = re.compile(rb"<\?xml[^>]*encoding=[\"']([\w-]+)")
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, LookupError, ValueError, RuntimeError)
_LARGEST_NUMBER = 1e15


def looks_like_score(start: bytes) -> bool:
    if start.startswith(b"PK"):
        return _INDEX.encode() in start or b"recordare" in start
    return any(f"<{root}".encode() in start.replace(b"\0", b"") for root in _ROOTS)  # UTF-16 too


def read_xml(path: Path) -> Element:
    """The root of a score. Errors do not name the file."""
    with path.open("rb") as file:
        data = _within_limit(file.read(limits.SCORE_BYTES + 1))
    try:
        root = ElementTree.fromstring(_decoded(_unpacked(data) if data.startswith(b"PK") else data))
    except (ElementTree.ParseError, *_DAMAGE) as error:
        raise ChorddError(f"not a whole MusicXML file ({error}); {CURE}") from error
    if root.tag.startswith("{"):
        for element in root.iter():
            element.tag = element.tag.rpartition("}")[2]
    if root.tag not in _ROOTS:
        raise ChorddError(f"XML, but not a MusicXML score (it begins with <{root.tag}>); {CURE}")
    return root


def measures_by_part(root: Element) -> list[list[Element]]:
    """For each part, the elements that hold its bars."""
    if root.tag == "score-partwise":
        return [part.findall("measure") for part in root.findall("part")]
    parts: dict[str, list[Element]] = {}
    for measure in root.findall("measure"):
        for part in measure.findall("part"):
            part.attrib |= measure.attrib | {"id": part.get("id", "")}
            parts.setdefault(part.attrib["id"], []).append(part)
    return list(parts.values())


def text_in(element: Element, path: str) -> str:
    return (element.findtext(path) or "").strip()


def number_in(element: Element, path: str, default: float = 0.0) -> float:
    if not (text := text_in(element, path)):
        return default
    try:
        if isfinite(number := float(text.replace(",", "."))) and abs(number) < _LARGEST_NUMBER:
            return number
    except ValueError:
        pass
    raise impossible(path, text)


def impossible(path: str, value: object) -> ChorddError:
    return ChorddError(f"<{path.rpartition('/')[2]}> cannot be {str(value)[:20]!r}")


def _within_limit(data: bytes) -> bytes:
    if len(data) > limits.SCORE_BYTES:
        raise ChorddError(f"over the limit of {limits.SCORE_BYTES // 10**6} MB for a score; export it as MIDI")
    return data


def _unpacked(data: bytes) -> bytes:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:

        def read(name: str) -> bytes:
            with archive.open(name) as file:
                return _within_limit(file.read(limits.SCORE_BYTES + 1))

        first = ElementTree.fromstring(read(_INDEX)).find(".//{*}rootfile")
        return read("" if first is None else first.get("full-path", ""))


def _decoded(data: bytes) -> str:
    """An editor that saves a file in another encoding leaves its declaration as it was, so the bytes come first."""
    if data[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return data.decode("utf-16").lstrip()
    if b"\0" in data[:2]:
        return data.decode("utf-16-le" if data[0] else "utf-16-be").lstrip()
    try:
        return data.decode("utf-8-sig").lstrip()
    except UnicodeDecodeError:
        declared = found[1].decode() if (found := _DECLARED.search(data, 0, 200)) else "utf-8"
        return data.decode("cp1252" if declared.lower().startswith("utf") else declared, "replace").lstrip()
