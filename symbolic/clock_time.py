"""Times of a take as people read and type them."""

import re

from chordd.symbolic.errors import ChorddError


def clock_time(time_s: float) -> str:
    """As in `4:05` or `1:02:30`."""
    minutes, seconds = divmod(round(max(time_s, 0)), 60)
    return f"{minutes}:{seconds:02}" if minutes < 60 else f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"


def parse_clock_time(text: str) -> float:
    """The seconds in `90s`, `1:30` or `1:02:30.5`."""
    if not re.fullmatch(r"[0-9]{1,6}(\.[0-9]+)?s|[0-9]{1,4}(:[0-5][0-9]){1,2}(\.[0-9]+)?", text.strip()):
        raise ChorddError(f"{text!r} is not a time: write it as 90s or 1:30")
    parts = reversed(text.strip().removesuffix("s").split(":"))
    return float(sum(float(part) * 60**power for power, part in enumerate(parts)))
