"""The routes by which a chart is heard and mended.

They have a worker of their own. It remembers the song, and no export or import stands in a correction's way.
"""

from collections.abc import Mapping
from dataclasses import replace
from http import HTTPStatus
from typing import Any

from chordd.daemon.jobs import mending
from chordd.daemon.jobs.playback import LONGEST_PIECE_S, sound_between
from chordd.daemon.store.corrections import list_steps
from chordd.daemon.system.worker import Worker
from chordd.daemon.web import sheet
from chordd.daemon.web.access import RefusalError
from chordd.daemon.web.exchange import SESSION, Reply, Request, Routes, bad, found
from chordd.daemon.web.words import line_edits, words_body
from chordd.symbolic.song.corrections.edits import BarEdit
from chordd.symbolic.song.editing import SongEdit
from chordd.symbolic.theory.names import Naming

_IDLE_S = 900.0  # a musician may listen and think for a long time between two corrections
_LARGEST_NUMBER = 1e9
_PERCENTS = range(50, 126)  # of the speed at which it was played
_NUMBER = (int, float)
_OF_A_BAR = {
    "bars": list,
    "beat": _NUMBER,
    "chord": str,
    "section": str,
    "remove": bool,
    "move": _NUMBER,
    "bar_line": bool,
    "bar_meter": str,
    "note": str,
    "same_as": int,
}
_OF_THE_SONG = {"tempo": (str, *_NUMBER), "meter": str, "key": str, "shift_beats": _NUMBER, "to_key": str}


class Desk:
    def __init__(self, naming: Naming) -> None:
        self._naming = naming
        self.worker = Worker(_IDLE_S)
        self.routes: Routes = {
            f"{SESSION}/sheet": {"GET": self._sheet},
            f"{SESSION}/corrections": {"GET": self._steps, "POST": self._mend, "DELETE": self._reset},
            f"{SESSION}/corrections/([0-9]{{1,18}})": {"DELETE": self._undo},
            f"{SESSION}/corrections/([0-9]{{1,18}})/redo": {"POST": self._redo},
            f"{SESSION}/arrangement": {"PUT": self._arrange},
            f"{SESSION}/reread": {"POST": self._reread},
            f"{SESSION}/words": {"PUT": self._set_words, "PATCH": self._mend_lines},
            f"{SESSION}/notes": {"GET": self._notes},
            f"{SESSION}/sound": {"GET": self._sound},
        }

    def close(self) -> None:
        self.worker.close()

    def _sheet(self, request: Request, reference: str) -> Reply:
        return Reply(self.worker.call(sheet.sheet, found(reference), request.options(self._naming)))

    def _steps(self, _: Request, reference: str) -> Reply:
        session = found(reference)
        steps = list_steps(session.id)
        listed = [{"step": step.id, "corrections": [each._asdict() for each in step.corrections]} for step in steps]
        return Reply.of({"title": session.title, "revision": sheet.revision(session, steps), "steps": listed})

    def _mend(self, request: Request, reference: str) -> Reply:
        edit, options = _edit(request.json()), request.options(self._naming)
        if isinstance(edit, BarEdit) and "above_take" in request.query:
            edit = replace(edit, above_take=request.number("above_take", 0, range(-48, 49)))
        seen_s = (request.seconds("from"), request.seconds("to")) if "from" in request.query else None
        return Reply(self.worker.call(sheet.mended, found(reference), edit, options, seen_s))

    def _undo(self, _: Request, reference: str, step: str) -> Reply:
        self.worker.call(mending.undo, found(reference), int(step))
        return Reply.of({})

    def _redo(self, request: Request, reference: str, step: str) -> Reply:
        return Reply(self.worker.call(sheet.redone, found(reference), int(step), request.options(self._naming)))

    def _arrange(self, request: Request, reference: str) -> Reply:
        choices = request.json()
        if not choices or not all(isinstance(text, str) for text in choices.values()):
            raise bad('send the choices as JSON texts, such as {"capo": "2"}; an empty one gives the default back')
        edit = SongEdit(to_key=choices.pop("to_key", None), choices=choices)
        return Reply(self.worker.call(sheet.mended, found(reference), edit, request.options(self._naming), None))

    def _reread(self, request: Request, reference: str) -> Reply:
        return Reply(self.worker.call(sheet.reread, found(reference), request.options(self._naming)))

    def _set_words(self, request: Request, reference: str) -> Reply:
        typed, options = request.query.get("typed") == "true", request.options(self._naming)
        return Reply(self.worker.call(sheet.with_words, found(reference), words_body(request), typed, options))

    def _mend_lines(self, request: Request, reference: str) -> Reply:
        edits, options = line_edits(request), request.options(self._naming)
        return Reply(self.worker.call(sheet.with_lines, found(reference), edits, options))

    def _reset(self, _: Request, reference: str) -> Reply:
        self.worker.call(mending.reset, found(reference))
        return Reply.of({})

    def _notes(self, request: Request, reference: str) -> Reply:
        return Reply(self.worker.call(sheet.notes, found(reference), *piece_of(request)))

    def _sound(self, request: Request, reference: str) -> Reply:
        session = found(reference)
        if not sheet.has_sound(session):
            raise RefusalError(HTTPStatus.NOT_FOUND, sheet.why_no_sound(session))
        speed, semitones = request.number("speed", 100, _PERCENTS) / 100, request.number("semitones", 0, range(-12, 13))
        return Reply(self.worker.call(sound_between, session.file, *piece_of(request), speed, semitones), "audio/wav")


def piece_of(request: Request) -> tuple[float, float]:
    start_s, end_s = request.seconds("from"), request.seconds("to")
    if not 0 < end_s - start_s <= LONGEST_PIECE_S:
        raise bad(f"to must come after from, by {LONGEST_PIECE_S:g} seconds at most")
    return start_s, end_s


def _edit(body: dict[str, Any]) -> mending.Edit:
    if _fits(body, _OF_A_BAR) and body.get("bars") and all(type(number) is int for number in body["bars"]):
        body["bars"] = tuple(body["bars"])
        return BarEdit(**body)
    if body and _fits(body, _OF_THE_SONG):
        if "tempo" in body:
            body["tempo"] = str(body["tempo"])
        return SongEdit(**body)
    raise bad('send a correction as JSON, such as {"bars": [5], "beat": 3, "chord": "Am7"} or {"meter": "3/4"}')


def _fits(body: dict[str, Any], types: Mapping[str, Any]) -> bool:
    return all(
        isinstance(value, types.get(name, ())) and (not isinstance(value, _NUMBER) or abs(value) < _LARGEST_NUMBER)
        for name, value in body.items()
    )
