"""Fetch the music and decode it, once for all models. Each package's `copyright` file names its composers."""

import logging
import subprocess
import zipfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from chordd.analysis.engine import Samples
from training.data import debian_package, need_program

PACKAGES = (
    "drascula-music",
    "hedgewars-data",
    "lincity-ng-data",
    "marsshooter-data",
    "nexuiz-music",
    "starfighter-data",
    "supertux-data",
    "supertuxkart-data",
    "xmoto-data",
    "zaz-data",
)
RECORD_RATE_HZ = 22050

_LEAST_BYTES = 400_000  # smaller files are jingles and effects
_NO_MUSIC = {"sfx", "speech", "sounds"}  # folders
_FULL_SCALE = np.float32(2**15)

_log = logging.getLogger(__name__)


def records(work: Path) -> list[Path]:
    """The pieces, for `read_record`. What is there already is not made again."""
    out = work / "records"
    out.mkdir(parents=True, exist_ok=True)
    for package in PACKAGES:
        if not (done := out / f"{package}.done").exists():
            need_program("ffmpeg", "ffmpeg")
            _log.info("decoding the music of %s", package)
            for name, coded in _pieces(debian_package(work / "debian", package)):
                if not (path := out / f"{package}-{name}.npy").exists():
                    with (part := path.with_suffix(".part")).open("wb") as file:
                        np.save(file, _decoded(coded))
                    part.replace(path)
            done.touch()
    return sorted(out.glob("*.npy"))


def read_record(path: Path) -> Samples:
    """Mono, at RECORD_RATE_HZ."""
    return np.asarray(np.load(path) / _FULL_SCALE, np.float32)


def _pieces(files: Path) -> Iterator[tuple[str, bytes]]:
    for path in sorted(files.rglob("*.ogg")):
        folders = {part.lower() for part in path.relative_to(files).parts}
        if not path.is_symlink() and path.stat().st_size >= _LEAST_BYTES and not folders & _NO_MUSIC:
            yield path.stem, path.read_bytes()
    for path in sorted(files.rglob("*.pk3")):
        with zipfile.ZipFile(path) as archive:
            for entry in archive.infolist():
                if entry.filename.endswith(".ogg") and entry.file_size >= _LEAST_BYTES:
                    yield Path(entry.filename).stem, archive.read(entry)


def _decoded(coded: bytes) -> NDArray[np.int16]:
    command = ["ffmpeg", "-v", "error", "-threads", "1", "-i", "-", "-ac", "1", "-ar", str(RECORD_RATE_HZ)]
    done = subprocess.run([*command, "-f", "s16le", "-"], input=coded, capture_output=True, check=True)
    return np.frombuffer(done.stdout, "<i2")
