"""The settings file, and how it meets the flags. Later wins: defaults, the file, its instance's table, flags."""

import argparse
import codecs
import contextlib
import logging
import re
import tomllib
from itertools import groupby
from pathlib import Path
from typing import Any

from chordd.daemon.settings import values
from chordd.daemon.settings.schema import ROWS, Settings
from chordd.daemon.system import places
from chordd.daemon.system.control import DEFAULT_INSTANCE
from chordd.daemon.system.writing import write_whole
from chordd.symbolic.errors import ChorddError

OFF = object()
"""The value of a flag such as `--no-web`, since `None` means that a flag was not given."""

_INSTANCES = "instance"
_BYTE_ORDER_MARKS = {  # UTF-32's begins like UTF-16's, so it comes first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# A no-break space, as a Mac's keyboard and web pages give, cannot be seen and is not TOML. Text in quotes may hold one.
_OUTSIDE_QUOTES = re.compile(r"""("(?:[^"\\\n]|\\.)*"|'[^'\n]*')|\xa0""")
_BARE_SYSEX_ID = re.compile(r"(?im)^([ \t]*sysex[_-]id[ \t]*=[ \t]*)([1-7][0-9a-f])(?=[ \t]*(#|$))")
_HEAD = """\
# Settings for chordd. Each line shows an example: take away its "#" to use it.
# A flag of the same name wins over this file. `chordd reload` makes a running daemon read it again.
"""
_FOOT = """
# A table holds what differs for one instance, here for `chordd run --instance guitar`. Tables come last.
#[instance.guitar]
#audio = "Scarlett"
#web = 8766
"""

log = logging.getLogger(__name__)


def load_settings(args: argparse.Namespace | None = None) -> Settings:
    """The checked settings. Any attribute of `args` that is named like a setting and is not `None` wins."""
    given = {name: value for name, value in vars(args or argparse.Namespace()).items() if value is not None}
    instance = given.get("instance", DEFAULT_INSTANCE)
    shared, by_instance = _read(places.settings_path())
    flags = {name: None if value is OFF else value for name, value in given.items() if name in ROWS}
    chosen: dict[str, Any] = {} if instance == DEFAULT_INSTANCE else {"web": 0}  # the usual port is the first's
    in_any_case = {name.lower(): own for name, own in by_instance.items()}
    for layer in (shared, by_instance.get(instance, in_any_case.get(instance.lower(), {})), flags):
        if layer.get("midi") and "audio" not in layer:  # a daemon has one source: the later choice
            chosen["audio"] = None
        chosen |= layer
    return Settings(instance, **chosen)


def template() -> str:
    """A settings file that explains every setting and changes none."""
    parts = [_HEAD]
    for group, rows in groupby(ROWS.items(), key=lambda item: item[1].group):
        parts.append(f"\n# ---- {group[0].upper()}{group[1:]} ----\n")
        parts += [f"\n# {row.help[0].upper()}{row.help[1:]}.\n#{name} = {row.example}\n" for name, row in rows]
    return "".join([*parts, _FOOT])


def write_template() -> None:
    """Leave the template where the settings belong, unless a file is there or the place cannot be written."""
    path = places.settings_path()
    if not path.exists():
        with contextlib.suppress(OSError):  # half a template is still only comments
            places.create_private(path)
            path.write_text(template(), encoding="utf-8")


def set_switch(name: str, *, on: bool) -> None:
    """Set it for all instances, and leave the rest of the file as the user wrote it."""
    path, line = places.settings_path(), f"{name} = {str(on).lower()}"
    write_template()
    _read(path)  # a file with a fault is the user's to mend
    try:
        text = _decode(path.read_bytes())
    except OSError as error:
        raise ChorddError(f"cannot change {path} ({error.strerror}): make its folder writable") from error
    first_table = re.search(r"(?m)^[ \t]*\[", text)
    end = first_table.start() if first_table else len(text)
    setting = rf"""["']?{name}["']?[ \t]*=[ \t]*\w+"""
    old = re.search(rf"(?im)^[ \t]*{setting}", text[:end]) or re.search(rf"(?m)^#{setting}", text[:end])
    write_whole(path, (f"{text[: old.start()]}{line}{text[old.end() :]}" if old else f"{line}\n{text}").encode())


def _read(path: Path) -> tuple[dict[str, Any], dict[str, dict[str, Any]]]:
    try:
        table = tomllib.loads(_BARE_SYSEX_ID.sub(_quoted_sysex_id, _decode(path.read_bytes())))
        instances = table.pop(next((name for name in table if name.lower() == _INSTANCES), ""), {})
        if not isinstance(instances, dict) or not all(isinstance(own, dict) for own in instances.values()):
            raise ChorddError("'instance' is not a setting: use the flag --instance NAME, and a table [instance.NAME]")
        return _checked(table, path.parent), {name: _checked(own, path.parent) for name, own in instances.items()}
    except (FileNotFoundError, NotADirectoryError):
        return {}, {}
    except OSError as error:
        raise ChorddError(f"cannot read {path} ({error.strerror}): mend its permissions, or remove it") from error
    except tomllib.TOMLDecodeError as error:
        advice = 'write each setting once, as name = "text" in straight quotes, with / in paths and 92.5 for 92,5'
        raise ChorddError(f"{path} is not valid TOML: {error}; {advice}") from error
    except ChorddError as error:
        raise ChorddError(f"{path}: {error}") from error


def _decode(data: bytes) -> str:
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and 0 in data[:2]:  # with no mark, the zeros round the first, ASCII, character tell
        encoding = f"utf-{32 if data[:4].count(0) == 3 else 16}-{'le' if data[0] else 'be'}"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ChorddError(f"line {line} is not {encoding.upper()} text: save the file as UTF-8") from error
    text = re.sub(r"\r+\n?", "\n", text.lstrip("\ufeff").rstrip("\x1a"))
    return _OUTSIDE_QUOTES.sub(lambda found: found[1] or " ", text)


def _quoted_sysex_id(found: re.Match[str]) -> str:
    """IDs are published in hexadecimal, and TOML would refuse 7D. A TOML integer stays decimal, as it always was."""
    if not found[2].isdecimal():
        return f'{found[1]}"{found[2]}"'
    advice = 'sysex_id = %s is decimal, and sends %02X: write "%02X", in quotes, to keep that'
    log.warning(advice, found[2], int(found[2]), int(found[2]))
    return found[0]


def _checked(table: dict[str, Any], folder: Path) -> dict[str, Any]:
    checked = {}
    for written, value in table.items():
        name = written.lower().replace("-", "_")
        if isinstance(value, dict):
            advice = "settings stand at the top of the file, or under [instance.NAME]"
            raise ChorddError(f"there is no table [{written}]: {advice}")
        if name not in ROWS:
            raise ChorddError(f"there is no setting {written!r}: {values.nearest(name, ROWS)}")
        try:
            read = _value(name, value)
        except ChorddError as error:
            raise ChorddError(f"{written}: {error}") from error
        checked[name] = folder / read if isinstance(read, Path) else read  # a service has no current folder to speak of
    return checked


def _value(name: str, value: object) -> object:
    row = ROWS[name]
    if row.read is None:
        if not isinstance(value, bool):
            raise ChorddError(f"{value!r} will not do: write true or false, without quotes")
        return value
    if value is False and row.can_be_off:
        return None
    if value is True and row.bare:
        return row.read(row.bare)
    if isinstance(value, bool):
        raise ChorddError(f"{str(value).lower()} will not do: write it as in {name} = {row.example}")
    if name == "sysex_id" and isinstance(value, int):  # TOML has already read 0x7D as a number
        return row.read(f"{value:02x}")
    return row.read(",".join(map(str, value)) if isinstance(value, list) else str(value))
