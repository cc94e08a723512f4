"""DPF, the framework that the plug-in is built on: the system's copy, or else its makers' release."""

import hashlib
import io
import logging
import os
import re
import tarfile
import zlib
from collections.abc import Mapping
from http.client import HTTPException
from pathlib import Path
from urllib.request import urlopen

from chordd.daemon.system import places
from chordd.symbolic.errors import ChorddError

# DPF has no releases of its own. This one of its makers holds it, and is what Debian 12's dpf-source is made from.
RELEASE_URL = "https://github.com/DISTRHO/DPF-Plugins/archive/refs/tags/v1.6.tar.gz"
RELEASE_DIGEST = "7f95cedd2aeb0d2d223f99011392eed41c6af5ec214add9fc90e9176736a174e"
SYSTEM_FOLDERS = (Path("/usr/share/dpf"), Path("/usr/local/share/dpf"))

_NEEDED = re.compile(
    r"[^/]+/dpf/(distrho/(?:extra/|src/(?:clap/(?:ext/|private/)?|lv2/|travesty/)?)?[\w-]+\.(?:h|[ch]pp))"
)
_TIMEOUT_S = 30
_CURE = "install the package dpf-source, or download DPF and name its folder in CHORDD_DPF"

log = logging.getLogger(__name__)


def find_dpf() -> Path:
    """The folder that holds `distrho`."""
    if named := os.environ.get("CHORDD_DPF"):
        if not _is_dpf(Path(named)):
            raise ChorddError(f"CHORDD_DPF is {named}, where there is no DPF: name the folder that holds 'distrho'")
        return Path(named).absolute()
    fetched = places.cache_folder() / f"dpf-{RELEASE_DIGEST[:8]}"
    return next(filter(_is_dpf, (*SYSTEM_FOLDERS, fetched)), None) or _fetch(fetched)


def digest(files: Mapping[str, bytes]) -> str:
    """Of the sources themselves, for an archive that is packed anew does not keep its bytes."""
    hashes = (f"{name} {hashlib.sha256(files[name]).hexdigest()}\n" for name in sorted(files))
    return hashlib.sha256("".join(hashes).encode()).hexdigest()


def _is_dpf(folder: Path) -> bool:
    return (folder / "distrho" / "src" / "DistrhoPluginCLAP.cpp").exists()


def _fetch(folder: Path) -> Path:
    log.info("fetching DPF from %s", RELEASE_URL)
    try:
        with urlopen(RELEASE_URL, timeout=_TIMEOUT_S) as answer:
            files = _sources(answer.read())
    except (OSError, EOFError, HTTPException, tarfile.TarError, zlib.error) as error:
        raise ChorddError(f"cannot fetch DPF, which the plug-in is built on ({error}): {_CURE}") from error
    if digest(files) != RELEASE_DIGEST:
        raise ChorddError(f"what came from {RELEASE_URL} is not the DPF that chordd expects: {_CURE}")
    for name in sorted(files, key=lambda name: "CLAP" in name):  # the file that `_is_dpf` looks for comes last
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(files[name])
    return folder


def _sources(archive: bytes) -> dict[str, bytes]:
    files = {}
    with tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        for member in tar:
            needed = member.isfile() and "JACK" not in member.name and _NEEDED.fullmatch(member.name)
            if needed and (file := tar.extractfile(member)):
                files[needed[1]] = file.read()
    return files
