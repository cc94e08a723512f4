"""The choices for printing that are kept with a song. Each is a text, and an empty one gives the default back."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, get_args

from chordd.symbolic.chart.options import HIGHEST_CAPO, WIDEST_TRANSPOSITION, ChartOptions, Fretted, Instrument
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.song.corrections.correction import Correction
from chordd.symbolic.theory.chord import Detail
from chordd.symbolic.theory.names import Naming, Notation


def _written_out(values: Iterable[object]) -> dict[str, Any]:
    return {str(value): value for value in values}


# By the field of `ChartOptions` or of its `Naming`: the value of each text.
CHOICES: dict[str, dict[str, Any]] = {
    "transpose": _written_out(range(-WIDEST_TRANSPOSITION, WIDEST_TRANSPOSITION + 1)),
    "capo": _written_out(range(HIGHEST_CAPO + 1)),
    "instrument": _written_out(get_args(Instrument)),
    "notation": _written_out(get_args(Notation)),
    "detail": _written_out(get_args(Detail)),
    "melody": _written_out(("top", *range(1, 17))),
    "diagrams": _written_out(get_args(Fretted)),
    "repeats": {"true": True, "false": False},
}
_OF_NAMING = ("detail", "notation")
_OF_FRETS = ("capo", "diagrams")
_PLAIN = ChartOptions()


def choice(name: str, text: str) -> Correction:
    text = text.strip().removeprefix("+")
    if name not in CHOICES:
        raise ChorddError(f"{name!r} is no choice for printing: give one of {', '.join(CHOICES)}")
    if text and text not in CHOICES[name]:
        first, *_, last = texts = list(CHOICES[name])
        allowed = f"{first} to {last}" if name in ("transpose", "capo") else f"one of {', '.join(texts)}"
        raise ChorddError(f"{name} cannot be {text!r}: give {allowed}")
    return Correction(name, "" if text and CHOICES[name][text] == getattr(_PLAIN, name, None) else text)


def arrangement(corrections: Iterable[Correction]) -> dict[str, str]:
    """The choices in force. A horn has no frets, so of an instrument and a capo or diagrams the later one stays."""
    chosen: dict[str, str] = {}
    for kind, value, *_ in corrections:
        if kind in CHOICES:
            dropped = (kind, *_rivals(kind)) if value else (kind,)
            chosen = {name: text for name, text in chosen.items() if name not in dropped}
            chosen |= {kind: value} if value else {}
    return chosen


def arranged(options: ChartOptions, chosen: Mapping[str, str]) -> ChartOptions:
    """The options, with the song's choices wherever they leave one open."""
    own = {name for name in CHOICES if name not in _OF_NAMING and getattr(options, name) != getattr(_PLAIN, name)}
    settled = options.insisted | own | {rival for name in own for rival in _rivals(name)}
    settled |= {"melody"} if options.words else set()  # a tune would take the place of the singer's sheet
    values = {name: CHOICES[name][text] for name, text in chosen.items() if name not in settled}
    naming = Naming(*(values.pop(name, getattr(options.naming, name)) for name in _OF_NAMING))
    return replace(options, naming=naming, **values)


def _rivals(name: str) -> tuple[str, ...]:
    return _OF_FRETS if name == "instrument" else ("instrument",) if name in _OF_FRETS else ()
