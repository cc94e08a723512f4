"""The plug-in's bundles, straight from the compiler: a user needs no build system."""

import hashlib
import json
import os
import platform
import plistlib
import shlex
import shutil
import subprocess
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

from chordd.daemon.inputs.plugin.wire import BASSES, ROOTS, TYPES
from chordd.symbolic.errors import ChorddError

_FLAGS = ("-std=c++17", "-O2", "-DNDEBUG", "-Wall", "-Wextra", "-fvisibility=hidden", "-pthread")
_SYSTEM_FLAGS = {
    "linux": ("-fPIC",),
    "darwin": ("-fPIC",),
    "win32": ("-static",),  # a DAW would not find the compiler's own libraries
}
_COMPILER_CURES = {
    "linux": "install g++, as with 'sudo apt install g++' or 'sudo dnf install gcc-c++'",
    "darwin": "run 'xcode-select --install'",
    "win32": "run 'winget install BrechtSanders.WinLibs.POSIX.UCRT', and open a new terminal",
}
_LIBRARY_ENDINGS = {"linux": ".so", "darwin": ".dylib", "win32": ".dll"}
_WRITE_TTL = "import ctypes, sys; ctypes.CDLL(sys.argv[1]).lv2_generate_ttl(b'chordd')"
_POSITION_PORT = """
<urn:chordd:effect> lv2:port [
    a lv2:InputPort, atom:AtomPort ;
    lv2:index {index} ;
    lv2:name "Position" ;
    lv2:symbol "position" ;
    lv2:portProperty lv2:connectionOptional ;
    atom:bufferType atom:Sequence ;
    atom:supports <http://lv2plug.in/ns/ext/time#Position> ;
] .
"""
_LINES_SHOWN = 12

SYSTEM = sys.platform if sys.platform in _SYSTEM_FLAGS else "linux"


class Bundle(NamedTuple):
    name: str
    format: str
    instrument: bool = False  # LV2 needs none: its hosts give notes to any plug-in

    @property
    def file_name(self) -> str:
        return f"{self.name}.{self.format}"


BUNDLES = (
    Bundle("chordd", "vst3"),
    Bundle("chordd", "clap"),
    Bundle("chordd", "lv2"),
    Bundle("chordd-notes", "vst3", instrument=True),
    Bundle("chordd-notes", "clap", instrument=True),
)


def sources_folder() -> Path:
    return Path(str(files("chordd.plugin")))


def labels_header() -> str:
    lists = {"kRoots": ROOTS, "kTypes": TYPES, "kBasses": BASSES}
    lines = (f"constexpr const char* {name}[] = {{{json.dumps(labels)[1:-1]}}};\n" for name, labels in lists.items())
    return "#pragma once\n" + "".join(lines)


def edition() -> str:
    """It changes whenever the plug-in that would be built does."""
    sources = (
        path.read_bytes() for path in sorted(sources_folder().iterdir()) if path.suffix in (".h", ".hpp", ".cpp")
    )
    return hashlib.sha256(b"".join(sources) + labels_header().encode()).hexdigest()


def find_compiler() -> list[str]:
    """The command, with any flags of `CXXFLAGS`."""
    named, flags = (shlex.split(os.environ.get(name, ""), posix=SYSTEM != "win32") for name in ("CXX", "CXXFLAGS"))
    for command in [named] if named else [["c++"], ["g++"], ["clang++"]]:
        # macOS has the command before it has the compiler.
        if shutil.which(command[0]) and not subprocess.run([*command, "--version"], capture_output=True).returncode:
            return command + flags
    cure = f"CXX names {named[0]}, so correct or unset it" if named else _COMPILER_CURES[SYSTEM]
    raise ChorddError(f"the plug-in is built on this computer, and there is no C++ compiler: {cure}")


def build(
    compiler: Sequence[str], dpf: Path, folder: Path, bundles: Sequence[Bundle] = BUNDLES, system: str = SYSTEM
) -> None:
    """Each bundle goes into the folder, under its file name."""
    sources, line = sources_folder(), folder / "line.o"
    (folder / "labels.hpp").write_text(labels_header())
    command = [*compiler, *_FLAGS, *_SYSTEM_FLAGS[system], f"-I{folder}", f"-I{sources}", f"-isystem{dpf / 'distrho'}"]
    _run([*command, "-c", sources / "line.cpp", "-o", line], folder)

    def make(bundle: Bundle) -> None:
        library = _lay_out(bundle, folder / bundle.file_name, system)
        defined = [f"-DDISTRHO_PLUGIN_TARGET_{bundle.format.upper()}", *["-DCHORDD_INSTRUMENT"] * bundle.instrument]
        linked = ["-ldl"] * (system == "linux")
        _run([*command, *defined, "-shared", sources / "plugin.cpp", line, *linked, "-o", library], folder)
        if bundle.format == "lv2":
            _describe(library)

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(make, bundles))


def _describe(library: Path) -> None:
    """An LV2 writes its own description, which lacks the port of `lv2_position.hpp`."""
    _run([sys.executable, "-c", _WRITE_TTL, library], library.parent)
    path = library.with_suffix(".ttl")
    text = path.read_text().replace("lv2:extensionData opts:interface ;", "")
    path.write_text(text + _POSITION_PORT.format(index=text.count("lv2:index ")))


def _lay_out(bundle: Bundle, path: Path, system: str) -> Path:
    """Returns the place of its library."""
    machine = platform.machine().lower().replace("amd64", "x86_64")
    if bundle.format == "lv2":
        library = path / f"{bundle.name}{_LIBRARY_ENDINGS[system]}"
    elif system == "darwin":
        library = path / "Contents" / "MacOS" / bundle.name
    elif bundle.format == "clap":
        library = path
    elif system == "win32":
        library = path / "Contents" / f"{machine}-win" / path.name
    else:
        library = path / "Contents" / f"{machine}-linux" / f"{bundle.name}.so"
    library.parent.mkdir(parents=True, exist_ok=True)
    if library.parent.name == "MacOS":
        facts = {"CFBundleExecutable": bundle.name, "CFBundleIdentifier": path.name, "CFBundlePackageType": "BNDL"}
        (path / "Contents" / "Info.plist").write_bytes(plistlib.dumps(facts))
    return library


def _run(command: Sequence[str | Path], folder: Path) -> None:
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    if result.returncode:
        said = "\n".join(result.stderr.splitlines()[:_LINES_SHOWN])
        raise ChorddError(f"the plug-in did not build: it needs GCC 9 or Clang 9, or later. {command[0]} said:\n{said}")
