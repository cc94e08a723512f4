"""Exports each session to a folder as it ends, in a child process, so that the playing goes on undisturbed."""

import logging
from pathlib import Path

from chordd.daemon.settings.schema import Settings
from chordd.daemon.store.sessions import find_session
from chordd.daemon.system.file_names import words_of
from chordd.daemon.system.lane import Lane
from chordd.daemon.system.worker import Worker
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.theory.names import Naming

_MOST_WAITING = 256  # sessions
_CLOSING_S = 20.0  # within the 30 s that the service's unit allows for stopping
_LONGEST_NAME = 40  # characters, which may take four bytes each

log = logging.getLogger(__name__)


class AutoExport:
    """`settings` may be replaced at any time."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self._worker = Worker()
        self._lane: Lane[int] = Lane("exports", self._export, _MOST_WAITING)

    @property
    def drops(self) -> dict[str, int]:
        return {"exports": self._lane.dropped} if self.settings.export_folder else {}

    def session_saved(self, session_id: int) -> None:
        if self.settings.export_folder:
            self._lane.put(session_id)

    def close(self) -> None:
        self._lane.close(_CLOSING_S)
        self._worker.close()

    def _export(self, session_ids: list[int]) -> None:
        for session_id in session_ids:
            settings = self.settings
            if folder := settings.export_folder:
                try:
                    for path in self._worker.call(_write, session_id, folder, settings.export_formats, settings.naming):
                        log.info("session %d is exported as %s", session_id, path)
                except ChorddError as error:
                    log.warning("session %d is saved, but not exported: %s", session_id, error)


def _write(session_id: int, folder: Path, formats: tuple[str, ...], naming: Naming) -> list[Path]:
    from chordd.daemon.jobs.charts import session_chart
    from chordd.daemon.system.writing import save
    from chordd.symbolic.chart.options import ChartOptions
    from chordd.symbolic.writers.formats import FORMATS

    session = find_session(session_id)
    if not session.first_chords:
        return []
    chart = session_chart(session_id, ChartOptions(naming=naming))
    name = words_of(session.name[:_LONGEST_NAME])
    stem = "-".join([f"{session.started:%Y-%m-%d-%H%M}", str(session.id), *name])
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ChorddError(f"cannot make {folder} ({error.strerror}): choose another export_folder") from error
    paths: list[Path] = []
    for chosen in (FORMATS[name] for name in formats):
        path = folder / f"{stem}{chosen.extension}"
        paths.append(folder / f"{stem}-{chosen.name}{chosen.extension}" if path in paths else path)  # two are .txt
        save(paths[-1], chosen.write(chart))
    return paths
