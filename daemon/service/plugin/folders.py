"""The user's own plug-in folders, which need no administrator."""

import os
import shutil
import tempfile
from pathlib import Path

from chordd.daemon.service.plugin import building
from chordd.daemon.service.plugin.building import BUNDLES, Bundle
from chordd.daemon.service.plugin.dpf import find_dpf
from chordd.daemon.system import places
from chordd.symbolic.errors import ChorddError


def place(bundle: Bundle) -> Path:
    home, kind = Path.home(), bundle.format
    if building.SYSTEM == "darwin":
        folder = home / "Library" / "Audio" / "Plug-Ins" / kind.upper()
    elif building.SYSTEM != "win32":
        folder = home / f".{kind}"
    elif kind == "lv2":
        folder = Path(os.environ.get("APPDATA", home / "AppData" / "Roaming"), "LV2")
    else:
        folder = Path(os.environ.get("LOCALAPPDATA", home / "AppData" / "Local"), "Programs", "Common", kind.upper())
    return folder / bundle.file_name


def installed() -> list[Path]:
    return [path for bundle in BUNDLES if (path := place(bundle)).exists()]


def is_current() -> bool:
    """Whether all of it is there, as this chordd would build it."""
    stamp = _stamp_path()
    return len(installed()) == len(BUNDLES) and stamp.exists() and stamp.read_bytes() == building.edition().encode()


def install() -> list[Path]:
    """What was installed before stays until all is built."""
    compiler = building.find_compiler()
    try:
        with tempfile.TemporaryDirectory() as folder:
            building.build(compiler, find_dpf(), Path(folder))
            remove()
            for bundle in BUNDLES:
                place(bundle).parent.mkdir(parents=True, exist_ok=True)
                shutil.move(Path(folder, bundle.file_name), place(bundle))
        places.create_private(_stamp_path())
        _stamp_path().write_text(building.edition())
    except OSError as error:
        raise ChorddError(f"cannot install the plug-in ({error}): check that folder's disk and permissions") from error
    return installed()


def remove() -> list[Path]:
    """A DAW that has it open keeps the old one, except on Windows, where it cannot be removed then."""
    paths = installed()
    try:
        for path in paths:
            if path.is_dir() and not path.is_symlink():
                shutil.rmtree(path)
            else:
                path.unlink()
        _stamp_path().unlink(missing_ok=True)
    except OSError as error:
        raise ChorddError(f"cannot remove the plug-in ({error}): close the DAW, and try again") from error
    return paths


def _stamp_path() -> Path:
    return places.data_folder() / "plugin-edition"
