"""All the examples of a run. They are kept a shelf at a time, so that a stop loses little."""

from functools import cache, partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from training.audio.bank import load_bank, record_bank
from training.audio.beds import beds
from training.audio.examples import EXAMPLE, make_example
from training.audio.real import lone_riffs, record_examples
from training.audio.scenes import Stage
from training.audio.teachers import ask_crema
from training.data import need_program
from training.records.music import records
from training.run import Run

_EXAMPLES_PER_SHELF = 100
_RECORD_TURNS = 2  # to each of a synthesised example, so that half of all that is heard is real
_EXAMPLES_PER_RECORD = 10  # synthesised ones: a short trial hears only a few records


def shelves(run: Run) -> list[NDArray[np.void]]:
    """`run.examples` counts the synthesised ones."""
    folder, real = run.work / run.model, records(run.work)[: run.examples // _EXAMPLES_PER_RECORD + 1]
    riffs = lone_riffs(run)
    ask_crema(real + riffs, run.work / "crema", folder / "crema")

    @cache
    def stage() -> Stage:
        need_program("mma", "mma")
        if not (bank := folder / "bank").exists():
            record_bank(Path("/usr/share/sounds"), run.data("samples"), part := bank.with_suffix(".part"))
            part.rename(bank)
        run.data("mma-styles.txt")
        seed = run.seed + len(list(run.folder.glob("scenes-*.pickle")))  # after a stop, other scenes than before
        return Stage(run.data("midi"), load_bank(bank), seed, run.kept("beds", partial(beds, real)))

    def synthesised(first: int) -> NDArray[np.void]:
        count, rng = min(_EXAMPLES_PER_SHELF, run.examples - first), np.random.default_rng((run.seed, first))
        return np.array([make_example(stage(), rng) for _ in range(count)], EXAMPLE)

    made = [run.kept(f"scenes-{at}", partial(synthesised, at)) for at in range(0, run.examples, _EXAMPLES_PER_SHELF)]
    stage.cache_clear()
    for place, path in enumerate(real + riffs):
        crema = folder / "crema" / f"{path.stem}.npz"
        cut = partial(record_examples, path, crema, run.seed * len(real) + place, lone_riff=path in riffs)
        made += _RECORD_TURNS * [run.kept(path.stem, cut)]
    return made
