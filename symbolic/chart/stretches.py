"""Put another chord into part of a bar, and then set the symbols right."""

from collections.abc import Sequence
from dataclasses import replace

from chordd.symbolic.chart.chart import ChartBar, Stretch
from chordd.symbolic.theory.chord import Detail


def overlaid(bar: ChartBar, stretch: Stretch) -> ChartBar:
    """The bar with the stretch in it. A pickup does not grow."""
    stretch = stretch._replace(beat=max(stretch.beat, bar.first_beat))
    if stretch.beat >= stretch.end_beat:
        return bar
    start, end = stretch.beat, stretch.end_beat
    before = (each._replace(end_beat=min(each.end_beat, start)) for each in bar.stretches if each.beat < start)
    after = (each._replace(beat=max(each.beat, end)) for each in bar.stretches if each.end_beat > end)
    return replace(bar, stretches=(*before, stretch, *after))


def simplified(bars: list[ChartBar], detail: Detail) -> list[ChartBar]:
    if detail == "full":
        return bars

    def plainer(stretch: Stretch) -> Stretch:
        return stretch._replace(chord=stretch.chord and stretch.chord.simplified(detail))

    return restruck([replace(bar, stretches=tuple(map(plainer, bar.stretches))) for bar in bars])


def restruck(bars: Sequence[ChartBar]) -> list[ChartBar]:
    """The bars with like neighbours joined and a symbol at each change. The silence at the end gets none, unasked."""
    struck = []
    sounding = None
    last = max((index for index, bar in enumerate(bars) if any(each.chord for each in bar.stretches)), default=-1)
    for index, bar in enumerate(bars):
        stretches: list[Stretch] = []
        for stretch in bar.stretches:
            if stretches and stretch.chord == sounding:
                surer = max(stretches[-1], stretch, key=lambda each: (each.mended, each.confidence))
                stretches[-1] = surer._replace(
                    beat=stretches[-1].beat, end_beat=stretch.end_beat, new=stretches[-1].new
                )
            else:
                stretches.append(stretch._replace(new=stretch.chord != sounding))
            sounding = stretch.chord
        if index >= last and not sounding and not stretches[-1].mended:
            stretches[-1] = stretches[-1]._replace(new=False)
        struck.append(bar if tuple(stretches) == bar.stretches else replace(bar, stretches=tuple(stretches)))
    return struck
