"""Where the training data comes from. Debian's packages are fetched; the other sets are named when they are missing."""

import logging
import shutil
import subprocess
import tempfile
from pathlib import Path

# What lies in the data's train/. docs/developers/training.md gives the layout of each.
SETS = {
    "midi/pop-played": "POP909 (music-x-lab), with POP909-CL's labels and Dai, Zhang and Dannenberg's phrases",
    "midi/guitar-played": "the notes of GuitarSet (Xi, Bittner, Pauwels, Ye, Bello)",
    "midi/chorales": "the chorales of When in Rome (Gotham, Tymoczko and others)",
    "midi/lieder": "OpenScore Lieder, with the analyses of When in Rome (Gotham, Tymoczko and others)",
    "billboard": "McGill Billboard (Burgoyne, Wild, Fujinaga): chords, sections and chroma",
    "samples": "single notes from FreePats, Jeff Learman and Alexander Holm's Salamander Grand Piano",
    "mma-styles.txt": "the names of those styles of MMA's stdlib that are not kept for measuring",
}

log = logging.getLogger(__name__)


class MissingDataError(Exception):
    """The message says what is missing and how to get it."""


def data_set(train: Path, name: str) -> Path:
    """`name` is a set, or a folder of sets such as "midi"."""
    within = [each for each in SETS if Path(each).is_relative_to(name)]
    if not within:
        raise KeyError(f"{name} has no row in training.data.SETS")
    if missing := [
        f"There is no {train / each}. It is {SETS[each]}." for each in within if not (train / each).exists()
    ]:
        raise MissingDataError("\n".join([*missing, "Give --data the folder that holds train/."]))
    return train / name


def need_program(program: str, package: str) -> None:
    if not shutil.which(program):
        raise MissingDataError(f"Training needs the program {program}: sudo apt install {package}")


def debian_package(folder: Path, package: str) -> Path:
    """Unpacked into a folder of its own, with nothing installed."""
    unpacked = folder / package
    if not unpacked.is_dir():
        log.info("fetching %s", package)
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            try:
                subprocess.run(["apt-get", "-qq", "download", package], cwd=scratch, check=True)
                subprocess.run(["dpkg-deb", "-x", next(Path(scratch).glob("*.deb")), "files"], cwd=scratch, check=True)
            except (OSError, subprocess.CalledProcessError) as error:
                raise MissingDataError(
                    f"Debian's package {package} could not be fetched. Run apt-get update, or unpack it as {unpacked}."
                ) from error
            Path(scratch, "files").rename(unpacked)
    return unpacked
