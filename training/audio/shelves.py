"""Examples on disk, a few hundred to a file, so that making them and learning from them are separate steps."""

import logging
from collections.abc import Iterable
from itertools import count, islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from training.audio.examples import EXAMPLE

_EXAMPLES_PER_SHELF = 250

logger = logging.getLogger(__name__)


def shelve(examples: Iterable[np.void], folder: Path, name: str) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    rest = iter(examples)
    for number in count():
        if not (shelf := list(islice(rest, _EXAMPLES_PER_SHELF))):
            return
        np.save(folder / f"{name}-{number:03}", np.array(shelf, EXAMPLE))
        logger.info("%s: %d examples", name, number * _EXAMPLES_PER_SHELF + len(shelf))


def open_shelves(folder: Path) -> list[NDArray[np.void]]:
    if not (paths := sorted(folder.glob("*.npy"))):
        raise FileNotFoundError(f"{folder} holds no examples; make them with the command `synthesise`")
    return [np.asarray(np.load(path, mmap_mode="r")) for path in paths]
