"""For REAPER's Region/Marker Manager: a region per chord and a marker per section, as measure.beat.hundredths.

REAPER counts the notes of the metre's lower number, so 6/8 has six beats. The bars are those of the exported MIDI file.
"""

import csv
import io
from bisect import bisect_right
from fractions import Fraction

from chordd.symbolic.chart.chart import Chart
from chordd.symbolic.writers.project import Project, ProjectBar


def write(chart: Chart) -> bytes:
    project = Project(chart)
    text = io.StringIO()
    rows = csv.writer(text, lineterminator="\n")
    rows.writerow(("#", "Name", "Start", "End", "Length"))
    for number, region in enumerate(project.regions(), 1):
        first, start = _place(project.bars, region.start)
        last, end = _place(project.bars, region.end)
        length = (last - first, end - start)
        if end < start:
            length = (last - first - 1, end - start + 100 * project.bars[first].meter.numerator)
        start_text, end_text = _text(first + 1, start + 100), _text(last + 1, end + 100)
        rows.writerow((f"R{number}", region.symbol.name, start_text, end_text, _text(*length)))
    for number, (position, name) in enumerate(project.named_sections(), 1):
        bar, start = _place(project.bars, position)
        rows.writerow((f"M{number}", name, _text(bar + 1, start + 100), "", ""))
    return text.getvalue().encode()


def _place(bars: list[ProjectBar], position: Fraction) -> tuple[int, int]:
    """Bars and hundredths of a beat, both from 0."""
    if position >= bars[-1].end:
        return len(bars), 0
    index = bisect_right(bars, position, key=lambda bar: bar.start) - 1
    return index, round((position - bars[index].start) * bars[index].meter.denominator * 25)


def _text(bars: int, hundredths: int) -> str:
    return f"{bars}.{hundredths // 100}.{hundredths % 100:02}"
