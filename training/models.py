"""The table of the models that `python -m training` trains."""

from pathlib import Path
from typing import NamedTuple

PROJECT = Path(__file__).resolve().parents[1]


class Model(NamedTuple):
    hears: str
    module: str  # has `train(run: Run) -> Weights`
    weights: str  # the shipped file, from the top of the project
    updates: int
    examples: int  # how many are made up or cut from the data; the module says of what


MODELS = {
    "midi": Model("chords from notes", "training.midi.fit", "symbolic/recognition/weights.npz", 26000, 35000),
    "audio": Model("chords from sound", "training.audio.fit", "analysis/learned/weights.npz", 1800, 4800),
    "beats": Model("beats from notes", "training.rhythm.fit", "symbolic/rhythm/evidence/weights.npz", 7500, 12000),
    "counting": Model(
        "which way to count those beats", "training.rhythm.counting", "symbolic/rhythm/playing/counting.npz", 500, 8000
    ),
    "pulse": Model("beats from sound", "training.pulse.fit", "symbolic/rhythm/evidence/sound.npz", 9000, 1600),
    "downbeats": Model(
        "bar lines from chords", "training.pulse.downbeats", "symbolic/rhythm/evidence/harmonic_rhythm.npz", 1500, 1200
    ),
    "key": Model("the key, with hindsight", "training.key.fit", "symbolic/keys/weights.npz", 2000, 1500),
    "form": Model("sections from notes", "training.form.fit", "symbolic/chart/form/weights.npz", 2500, 1800),
    "form-sound": Model(
        "sections and roles from sound", "training.form.fit_sound", "symbolic/chart/form/sound.npz", 4000, 1000
    ),
}
