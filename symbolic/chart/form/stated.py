"""The sections that a file states, in its rehearsal marks or markers."""

from bisect import bisect_right
from collections.abc import Sequence

from chordd.symbolic.chart.titles import LONGEST_SECTION_NAME, one_line
from chordd.symbolic.rhythm.grid import Bar
from chordd.symbolic.take import Mark


def stated_sections(marks: Sequence[Mark], timed: Sequence[Bar]) -> dict[int, str]:
    """The name of each bar that opens a section, by its index. A mark goes to the nearest bar line."""
    middles_s = [(bar.start_s + bar.end_s) / 2 for bar in timed]
    names = {bisect_right(middles_s, time_s): one_line(text, LONGEST_SECTION_NAME) for time_s, text in marks}
    return {index: name for index, name in names.items() if name and index < len(timed)}
