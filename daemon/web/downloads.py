"""A file for the browser to save: its name, and the warnings that came up while it was written."""

import json
from collections.abc import Callable
from typing import ParamSpec
from urllib.parse import quote

from chordd.daemon.jobs.warned import collected_warnings
from chordd.daemon.system.file_names import words_of
from chordd.daemon.web.exchange import Reply
from chordd.symbolic.writers.formats import FORMATS, Format

P = ParamSpec("P")

_LONGEST_STEM = 60
_MOST_WARNINGS, _LONGEST_WARNING = 5, 300  # they travel in a header


def file_name(title: str, otherwise: str, chosen: Format) -> str:
    """Of two formats with one extension, the second has its own name added."""
    stem = "-".join(words_of(title))[:_LONGEST_STEM] or otherwise
    first = next(each for each in FORMATS.values() if each.extension == chosen.extension)
    return f"{stem}{'' if chosen == first else f'-{chosen.name}'}{chosen.extension}"


def download(name: str, chosen: Format, write: Callable[P, bytes], /, *args: P.args, **kwargs: P.kwargs) -> Reply:
    """For a worker to call. It is an attachment, because one format is HTML and must never run as part of this site."""
    with collected_warnings() as warnings:
        data = write(*args, **kwargs)
    headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name)}"}
    if told := [warning[:_LONGEST_WARNING] for warning in dict.fromkeys(warnings)][:_MOST_WARNINGS]:
        headers["Chordd-Warnings"] = json.dumps(told)
    return Reply(data, chosen.media_type, headers=headers)
