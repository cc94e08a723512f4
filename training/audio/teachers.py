"""What a record's chords are, by two opinions: crema's, which has heard records, and the shipped model's own."""

import subprocess
from pathlib import Path

import numpy as np

from chordd.analysis.engine import Frames
from chordd.analysis.learned.hindsight import final_evidence
from chordd.analysis.learned.spectrum import HOP_S
from chordd.symbolic.decoding.vocabulary import NO_TRIAD, TRIADS, triad_class
from chordd.symbolic.neural.layers import Floats
from chordd.symbolic.theory.harte import parse_harte
from training.data import MissingDataError
from training.records.music import RECORD_RATE_HZ

_PACKAGES = "crema==0.2.0 tensorflow==2.11.1 librosa==0.9.2 'numpy<1.24' 'scikit-learn<1.2' 'setuptools<70' jams==0.3.4"
_CREMA_SHARE = 0.6
_SHARPNESS = 2  # a mean of two opinions is less sure than it is right
_DOUBT = 1e-4
_MINOR_ODDS = (1 / 3) ** _SHARPNESS  # by the chords of McGill Billboard
_IS_SUSPENDED = np.isin(TRIADS, ("sus2", "sus4"))


def ask_crema(records: list[Path], environment: Path, folder: Path) -> None:
    """Leave its opinion of each record in `folder`, under the record's name."""
    folder.mkdir(parents=True, exist_ok=True)
    if not (unheard := [path for path in records if not (folder / f"{path.stem}.npz").exists()]):
        return
    if not (python := environment / "bin/python").exists():
        raise MissingDataError(
            "Training needs crema, in an environment of its own:\n"
            f"python3.10 -m venv {environment} && {python} -m pip install {_PACKAGES} mir_eval==0.7"
        )
    script = Path(__file__).with_name("ask_crema.py")
    subprocess.run([python, script, str(RECORD_RATE_HZ), folder, *unheard], check=True)


def taught_chances(frames: Frames, crema: Path) -> Floats:
    """(frames, triads)"""
    firsts, evidence = final_evidence(frames)
    return agreed(np.repeat(evidence.triads, np.diff(firsts, append=len(frames)), axis=0), _cremas(crema, len(frames)))


def agreed(own: Floats, cremas: Floats) -> Floats:
    """Each teacher misses chords that the other hears, so there is no chord only where both say so.

    Crema hardly knows a suspension, so on a root where the model hears one, it has a say in the root alone.
    """
    ours, theirs = _by_root(own), _by_root(cremas)
    suspended = ours * _IS_SUSPENDED
    theirs = theirs * (1 - suspended.sum(axis=2, keepdims=True)) + suspended * theirs.sum(axis=2, keepdims=True)
    chords = ((1 - _CREMA_SHARE) * ours + _CREMA_SHARE * theirs + _DOUBT).reshape(-1, NO_TRIAD) ** _SHARPNESS
    none = np.minimum(own[:, NO_TRIAD:], cremas[:, NO_TRIAD:])
    return np.asarray(np.c_[(1 - none) * chords / chords.sum(axis=1, keepdims=True), none], np.float32)


def leaning_to_major(chances: Floats) -> Floats:
    """Games' music is minor as often as major, and hits a third as often. A doubtful third should follow the hits."""
    leaning, majors, minors = chances.copy(), *(slice(TRIADS.index(kind), NO_TRIAD, len(TRIADS)) for kind in ("", "m"))
    both, minor = chances[:, majors] + chances[:, minors], _MINOR_ODDS * chances[:, minors]
    leaning[:, minors] = both * minor / np.maximum(chances[:, majors] + minor, 1e-9)
    leaning[:, majors] = both - leaning[:, minors]
    return leaning


def as_power_chords(chances: Floats) -> Floats:
    """The same roots with no thirds."""
    bare = _by_root(chances).sum(axis=2, keepdims=True) * (np.array(TRIADS) == "5")
    return np.asarray(np.c_[bare.reshape(-1, NO_TRIAD), chances[:, NO_TRIAD]], np.float32)


def _by_root(chances: Floats) -> Floats:
    return chances[:, :NO_TRIAD].reshape(-1, 12, len(TRIADS))


def _cremas(path: Path, frames: int) -> Floats:
    """Crema's frames and ours both have the chord at their end."""
    with np.load(path) as kept:
        chances, labels, hop_s = kept["chances"].astype(np.float32), kept["labels"].tolist(), float(kept["hop_s"])
    sums = np.array([np.eye(NO_TRIAD + 1)[triad_class(parse_harte(text))] for text in labels if text != "X"])
    triads = chances[:, [text != "X" for text in labels]] @ sums
    ends_s, own_ends_s = hop_s * np.arange(1, len(triads) + 1), HOP_S * np.arange(1, frames + 1)
    return np.array([np.interp(own_ends_s, ends_s, column) for column in triads.T], np.float32).T
