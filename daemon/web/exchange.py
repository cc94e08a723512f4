"""A request and its reply, and the checked values that a request can carry."""

import json
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from http import HTTPStatus
from math import isfinite
from typing import Any, Literal, TypeVar, get_args

from chordd.daemon.store.sessions import NoSessionError, Session, find_session
from chordd.daemon.web.access import RefusalError
from chordd.symbolic.chart.options import HIGHEST_CAPO, ChartOptions, Fretted, Instrument
from chordd.symbolic.theory.chord import Detail
from chordd.symbolic.theory.names import Naming, Notation

T = TypeVar("T")

SESSION = "/api/sessions/([0-9]{1,18}|last)"

_JSON = "application/json"
_LONGEST_JSON = 16384  # bytes
_YES_OR_NO = {"true": True, "false": False}
_MELODIES: dict[str, Literal["top"] | int] = {"top": "top", **{str(channel): channel for channel in range(1, 17)}}


def bad(message: str) -> RefusalError:
    return RefusalError(HTTPStatus.BAD_REQUEST, message)


@dataclass(frozen=True)
class Request:
    method: str
    path: str
    query: Mapping[str, str]
    length: int  # of the body, in bytes
    blocks: Iterable[bytes]  # the body, which is read only when it is asked for

    def json(self) -> dict[str, Any]:
        """The body; empty if it is no JSON object."""
        if self.length > _LONGEST_JSON:
            raise RefusalError(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, f"a body may have {_LONGEST_JSON} bytes at most")
        try:
            value = json.loads(b"".join(self.blocks))
        except (ValueError, RecursionError):
            return {}
        return value if isinstance(value, dict) else {}

    def number(self, name: str, default: int, allowed: range) -> int:
        text = self.query.get(name, str(default)).strip()  # a plus sign arrives as a space
        if not re.fullmatch(r"[+-]?[0-9]{1,9}", text) or int(text) not in allowed:
            raise bad(f"{name} takes a whole number, {allowed[0]} to {allowed[-1]}")
        return int(text)

    def seconds(self, name: str) -> float:
        text = self.query.get(name, "")
        if not re.fullmatch(r"-?[0-9]{1,7}(\.[0-9]+)?", text) or not isfinite(float(text)):
            raise bad(f"{name} takes a time in seconds, such as 12.5")
        return float(text)

    def choice(self, name: str, choices: Mapping[str, T]) -> T | None:
        if name in self.query and self.query[name] not in choices:
            raise bad(f"{name} takes one of {', '.join(choices)}")
        return choices.get(self.query.get(name, ""))

    def naming(self, default: Naming) -> Naming:
        detail, notation = self.choice("detail", _words(Detail)), self.choice("notation", _words(Notation))
        return Naming(detail or default.detail, notation or default.notation)

    def options(self, naming: Naming) -> ChartOptions:
        return ChartOptions(
            naming=self.naming(naming),
            transpose=self.number("transpose", 0, range(-12, 13)),
            capo=self.number("capo", 0, range(HIGHEST_CAPO + 1)),
            instrument=self.choice("instrument", _words(Instrument)) or "C",
            melody=self.choice("melody", _MELODIES),
            diagrams=self.choice("diagrams", _words(Fretted)),
            repeats=self.choice("repeats", _YES_OR_NO),
            words=bool(self.choice("words", _YES_OR_NO)),
            insisted=frozenset(self.query),
        )


@dataclass(frozen=True)
class Reply:
    body: bytes
    media_type: str = _JSON
    status: HTTPStatus = HTTPStatus.OK
    headers: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, value: object, status: HTTPStatus = HTTPStatus.OK) -> "Reply":
        return cls(json.dumps(value).encode(), status=status)


Routes = dict[str, dict[str, Callable[..., Reply]]]  # by a pattern for the path, and by method


def found(reference: str) -> Session:
    try:
        return find_session(int(reference) if reference.isdecimal() else reference)
    except NoSessionError as error:
        raise RefusalError(HTTPStatus.NOT_FOUND, str(error)) from error


def _words(literal: object) -> dict[str, Any]:
    return {word: word for word in get_args(literal)}
