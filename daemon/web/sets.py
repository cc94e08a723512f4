"""The routes of set lists. A change answers with the whole set, whose charts the worker makes."""

import json
from http import HTTPStatus
from typing import Any, Literal

from chordd.daemon.jobs.books import entry_options, set_as_json, set_charts
from chordd.daemon.store import sets
from chordd.daemon.store.sets import Entry, NoSetError, SetList
from chordd.daemon.system.worker import Worker
from chordd.daemon.web import sheet
from chordd.daemon.web.access import RefusalError
from chordd.daemon.web.downloads import download, file_name
from chordd.daemon.web.exchange import Reply, Request, Routes, bad, found
from chordd.symbolic.chart.options import HIGHEST_CAPO, WIDEST_TRANSPOSITION, ChartOptions
from chordd.symbolic.theory.key import Key
from chordd.symbolic.theory.names import Naming
from chordd.symbolic.writers.formats import FORMATS

_SET = "/api/sets/([0-9]{1,18})"
_NUMBERS = {
    "session": range(10**18),
    "position": range(sets.MOST_SONGS),
    "transpose": range(-WIDEST_TRANSPOSITION, WIDEST_TRANSPOSITION + 1),
    "capo": range(HIGHEST_CAPO + 1),
}
_CHOICES: tuple[Literal["transpose", "capo"], ...] = ("transpose", "capo")
_NEAREST_KEYS = range(-6, 6)  # semitones


class Sets:
    def __init__(self, worker: Worker, naming: Naming) -> None:
        self._worker, self._naming = worker, naming
        self.routes: Routes = {
            "/api/sets": {"GET": self._list, "POST": self._create},
            _SET: {"GET": self._show, "PATCH": self._rename, "DELETE": self._delete},
            f"{_SET}/songs": {"POST": self._add},
            f"{_SET}/songs/([0-9]{{1,18}})": {"GET": self._song, "PATCH": self._change, "DELETE": self._remove},
            f"{_SET}/export/({'|'.join(FORMATS)})": {"GET": self._export},
        }

    def _list(self, _: Request) -> Reply:
        return Reply.of([_listed(each) for each in sets.list_sets()])

    def _create(self, request: Request) -> Reply:
        return Reply.of(_listed(sets.new_set(_name(request))), HTTPStatus.CREATED)

    def _show(self, _: Request, set_id: str) -> Reply:
        return self._whole(_set(set_id))

    def _rename(self, request: Request, set_id: str) -> Reply:
        return self._whole(sets.rename_set(_set(set_id).id, _name(request)))

    def _delete(self, _: Request, set_id: str) -> Reply:
        sets.delete_set(_set(set_id).id)
        return Reply.of({})

    def _add(self, request: Request, set_id: str) -> Reply:
        body = _numbers(request)
        set_list = sets.put_songs(_set(set_id).id, [found(str(body.get("session"))).id], add=True)
        return self._whole(_changed(set_list, set_list.entries[-1], body))

    def _change(self, request: Request, set_id: str, entry_id: str) -> Reply:
        return self._whole(_changed(_set(set_id), _entry(set_id, entry_id), _numbers(request)))

    def _remove(self, _: Request, set_id: str, entry_id: str) -> Reply:
        return self._whole(sets.remove_entry(int(set_id), _entry(set_id, entry_id).id))

    def _song(self, request: Request, set_id: str, entry_id: str) -> Reply:
        entry = _entry(set_id, entry_id)
        return Reply(
            self._worker.call(sheet.on_stage, entry.session, entry_options(entry, request.options(self._naming)))
        )

    def _export(self, request: Request, set_id: str, format_name: str) -> Reply:
        set_list, chosen = _set(set_id), FORMATS[format_name]
        player = (request.query.get("instrument"), "words" * ("words" in request.query), request.query.get("notation"))
        name = file_name(" ".join(filter(None, (set_list.name, *player))), f"set-{set_list.id}", chosen)
        return self._worker.call(download, name, chosen, _book, set_list, format_name, request.options(self._naming))

    def _whole(self, set_list: SetList) -> Reply:
        return Reply(self._worker.call(_described, set_list))


def _described(set_list: SetList) -> bytes:
    described = set_as_json(set_list)
    for song in described["songs"]:
        played = song["key"] and Key.parse(song["key"]).transposed(-song["semitones"])
        choices = sorted({*_NEAREST_KEYS, song["transpose"] or 0})
        song["keys"] = [(semitones, str(played.transposed(semitones))) for semitones in choices if played]
    return json.dumps(described).encode()


def _book(set_list: SetList, format_name: str, options: ChartOptions) -> bytes:
    from chordd.symbolic.writers.book import write_book  # the daemon itself needs no writer

    return write_book(set_list.name, set_charts(set_list, options), FORMATS[format_name])


def _listed(set_list: SetList) -> dict[str, object]:
    return {"id": set_list.id, "name": set_list.name, "sessions": [entry.session.id for entry in set_list.entries]}


def _changed(set_list: SetList, entry: Entry, body: dict[str, Any]) -> SetList:
    if body.get("position") is not None:
        set_list = sets.move_entry(set_list.id, entry.id, body["position"])
    for choice in _CHOICES:
        if choice in body:
            set_list = sets.arrange_entry(set_list.id, entry.id, choice, body[choice])
    return set_list


def _set(set_id: str) -> SetList:
    try:
        return sets.find_set(int(set_id))
    except NoSetError:
        raise RefusalError(HTTPStatus.NOT_FOUND, "this set list has been deleted, or never was") from None


def _entry(set_id: str, entry_id: str) -> Entry:
    if entry := next((each for each in _set(set_id).entries if each.id == int(entry_id)), None):
        return entry
    raise RefusalError(HTTPStatus.NOT_FOUND, "that song is not in the set list any more")


def _name(request: Request) -> str:
    if isinstance(name := request.json().get("name"), str):
        return name
    raise bad('send the name as JSON: {"name": "Friday"}')


def _numbers(request: Request) -> dict[str, Any]:
    body = request.json()
    if not body or not all(
        name in _NUMBERS and (value is None or (type(value) is int and value in _NUMBERS[name]))
        for name, value in body.items()
    ):
        raise bad('send whole numbers as JSON, such as {"session": 3, "position": 0, "transpose": -2, "capo": null}')
    return body
