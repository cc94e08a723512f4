"""Readers of single values. Each takes the text of a flag or a setting, and raises `ChorddError` if it is wrong."""

import difflib
import logging
import os
import re
from collections.abc import Callable, Collection
from pathlib import Path

from chordd.symbolic.chart.options import WRITTEN_ABOVE_SOUND
from chordd.symbolic.errors import ChorddError

log = logging.getLogger(__name__)


def nearest(word: str, choices: Collection[str]) -> str:
    """Advice on a word that is not among the choices."""
    close = difflib.get_close_matches(word.lower(), choices, n=1, cutoff=0.5)
    return f"did you mean {close[0]!r}?" if close else f"choose from {', '.join(choices)}"


def one_of(choices: Callable[[], Collection[str]]) -> Callable[[str], str]:
    """The choices are fetched only when needed, since some take a slow import."""

    def read(text: str) -> str:
        for choice in choices():
            if choice.lower() == text.strip().lower():
                return choice
        raise ChorddError(f"{text!r} is not known: {nearest(text, choices())}")

    return read


def some_of(choices: Callable[[], Collection[str]]) -> Callable[[str], tuple[str, ...]]:
    def read(text: str) -> tuple[str, ...]:
        words = [] if text.strip().lower() == "none" else text.replace(",", " ").split()
        return tuple(dict.fromkeys(map(one_of(choices), words)))

    return read


def whole_number(lowest: int, highest: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        if not re.fullmatch(r"\s*[+-]?[0-9]{1,9}\s*", text) or not lowest <= int(text) <= highest:
            raise ChorddError(f"{text!r} will not do: give a whole number from {lowest} to {highest}")
        return int(text)

    return read


def seconds(lowest: float, highest: float) -> Callable[[str], float]:
    def read(text: str) -> float:
        found = re.fullmatch(r"([0-9]*\.?[0-9]+|[0-9]+,[0-9]{1,2}) ?s?", text.strip())  # 1,200 might be either
        if not found or not lowest <= (value := float(found[1].replace(",", "."))) <= highest:
            raise ChorddError(f"{text!r} will not do: give seconds, from {lowest:g} to {highest:g}, as in 2.5")
        return value

    return read


def words(text: str) -> str:
    if not text.strip() or not text.isprintable():
        raise ChorddError(f"{text!r} will not do: give some text on one line, or leave it out")
    return text


def path(text: str) -> Path:
    """With `~` and variables such as `$HOME` filled in."""
    filled = os.path.expandvars(
        re.sub(r"^\$(HOME\b|\{HOME\})(?=[/\\]|$)", "~", words(text).strip())
    )  # Windows lacks it
    if unknown := re.match(r"(\$\{?\w+\}?|%\w+%)[/\\]", filled):  # anywhere else, a $ may well be part of a name
        log.warning(
            "%r begins with %s, which is not set, so that is a folder's name: write ~ or the full path",
            text,
            unknown[1],
        )
    try:
        return Path(filled).expanduser()
    except RuntimeError:
        raise ChorddError(f"{text!r} begins with the home of an unknown user: write the path in full") from None


def instrument(text: str) -> str:
    name = re.sub(r"[ -]?(flat|♭)", "b", text.strip().lower()).capitalize()
    if name not in WRITTEN_ABOVE_SOUND:
        raise ChorddError(f"{text!r} will not do: give the instrument's key, one of {', '.join(WRITTEN_ABOVE_SOUND)}")
    return name


def instance_name(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,31}", text):
        raise ChorddError(f"{text!r} will not do as an instance name: use up to 32 letters, digits, '-', '_' or '.'")
    return text


def sysex_id(text: str) -> bytes:
    """A manufacturer's ID in hexadecimal: one byte, or three that begin with 00."""
    digits = text.lower().replace("0x", "").replace(",", "").replace(" ", "").removesuffix("h")
    if not re.fullmatch(r"(?!00)[0-7][0-9a-f]|00([0-7][0-9a-f]){2}", digits):
        raise ChorddError(f'{text!r} is not a SysEx ID: write one byte or three in hexadecimal, as "7D" or "00 21 7F"')
    return bytes.fromhex(digits)


def osc_address(text: str) -> tuple[str, int]:
    """Read `HOST:PORT` or `[IPV6]:PORT`."""
    found = re.fullmatch(r"(?:([\w.-]+)|\[([0-9A-Fa-f:.]+)\]):([0-9]{1,5})", text.strip(), re.ASCII)
    if not found or not 1 <= int(found[3]) <= 65535:
        raise ChorddError(f"{text!r} is not an OSC address: write HOST:PORT, as in 127.0.0.1:9000")
    return found[1] or found[2], int(found[3])
