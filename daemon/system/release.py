"""Which release this is. Each has a number of its own, which a kept reading carries."""

import zlib
from functools import cache
from importlib.util import find_spec
from pathlib import Path

VERSION = "0.3.0"


@cache
def models() -> str:
    """A short text that changes with any of the shipped weights."""
    checksum = 0
    for spec in map(find_spec, ("chordd.symbolic", "chordd.analysis")):
        for path in sorted(Path(spec.origin).parent.rglob("*.npz")) if spec and spec.origin else ():
            checksum = zlib.crc32(path.read_bytes(), checksum)
    return f"{checksum:08x}"
