"""Warnings for a user who sees no terminal."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from logging.handlers import BufferingHandler

_MOST_WARNINGS = 100


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """What is logged meanwhile goes to this list, and nowhere else. It is filled at the end of the block."""
    log, collector = logging.getLogger("chordd"), BufferingHandler(_MOST_WARNINGS)
    before, log.handlers = log.handlers, [collector]
    warnings: list[str] = []
    try:
        yield warnings
    finally:
        log.handlers = before
    warnings += (record.getMessage() for record in collector.buffer)
