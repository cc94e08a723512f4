"""A guard against input whose cost runs away. It counts bytes, which are the same on every machine."""

import tracemalloc
from contextlib import contextmanager


@contextmanager
def bounded(what, *, memory_bytes):
    tracemalloc.start()
    try:
        yield
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak <= memory_bytes, f"{peak} bytes for {what!r}"
