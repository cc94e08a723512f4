"""One run of training: its settings, its data, and what it keeps on disk so that it can go on after a stop."""

import logging
import pickle
import shutil
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar, cast

from training.data import data_set, debian_package

Made = TypeVar("Made")

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Run:
    model: str
    train: Path  # the folder of the training sets
    work: Path
    updates: int
    examples: int
    seed: int = 1
    start: Path | None = None
    pace: float = 1.0

    def data(self, name: str) -> Path:
        """A set of `training.data.SETS`. If it is missing, the run stops and says where it comes from."""
        return data_set(self.train, name)

    def debian(self, package: str) -> Path:
        """The folder that stands for / to a Debian package's files. They are fetched once, for all models."""
        return debian_package(self.work / "debian", package)

    @property
    def folder(self) -> Path:
        """For this model's examples. Runs with the same seed and number of examples share it."""
        folder = self.work / self.model / f"seed-{self.seed}-examples-{self.examples}"
        folder.mkdir(parents=True, exist_ok=True)
        return folder

    def kept(self, name: str, make: Callable[[], Made]) -> Made:
        """What `make` returns, made only once. Delete its file in `folder` when the code that makes it changes."""
        path = self.folder / f"{name}.pickle"
        if path.exists():
            log.info("reading %s", path)
            return cast(Made, read_kept(path))
        log.info("making %s", path)
        made = make()
        keep(path, made)
        return made

    def checkpoint(self, stage: str) -> Path:
        """Only a run with the same settings finds it."""
        return self._checkpoints / f"{stage}.pickle"

    def finish(self) -> None:
        """The next run learns afresh, from the same examples."""
        shutil.rmtree(self._checkpoints, ignore_errors=True)

    @property
    def _checkpoints(self) -> Path:
        return self.folder / f"updates-{self.updates}-pace-{self.pace}-from-{self.start.stem if self.start else 'new'}"


def keep(path: Path, thing: object) -> None:
    """A stop at any moment leaves the old file or the new one."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_suffix(".partial")
    with partial.open("wb") as file:
        pickle.dump(thing, file, pickle.HIGHEST_PROTOCOL)
    partial.replace(path)


def read_kept(path: Path) -> object:
    with path.open("rb") as file:
        return pickle.load(file)
