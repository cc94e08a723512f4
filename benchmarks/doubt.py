"""How many of a chart's wrong bars the page's marks of doubt catch, and how many bars they mark.

    python -m benchmarks.doubt ../shared/data/dev

A bar is wrong if, late in any of its beats, root or third differ from the label. Bars are the chart's own, as played.
Only sets with beats count: the others have no bars to speak of.
"""

import argparse
import sys
from pathlib import Path

import mir_eval
import numpy as np
from numpy.typing import NDArray

from chordd.daemon.jobs.files import take_of_file
from chordd.symbolic.chart.chart import Chart
from chordd.symbolic.chart.making import make_chart
from chordd.symbolic.song.corrections.doubt import doubts
from chordd.symbolic.take import Take
from chordd.symbolic.theory.harte import harte_label

_LATE_IN_THE_BEAT = 0.75  # after a change on its "and"


def wrong_bars(chart: Chart, labels: Path) -> dict[int, bool]:
    """By the index of each bar that has a labelled chord."""
    spans, truth = mir_eval.io.load_labeled_intervals(str(labels))
    wrong = {}
    for index, bar in enumerate(chart.bars):
        pairs = []
        for beat in np.arange(int(bar.first_beat), bar.meter.beats) + _LATE_IN_THE_BEAT:
            time_s = chart.take_time_s(index, beat) or 0.0
            at = int(np.searchsorted(spans[:, 0], time_s, side="right")) - 1
            if at >= 0 and time_s < spans[at, 1] and truth[at] not in ("N", "X"):
                pairs.append((truth[at], harte_label(bar.chord_at(beat))))
        if pairs:
            wrong[index] = bool((mir_eval.chord.thirds(*map(list, zip(*pairs, strict=True))) == 0).any())
    return wrong


def marks(take: Take, labels: Path) -> NDArray[np.bool_]:
    """For each bar, whether it is wrong and whether it is marked."""
    if not any(span.chord for span in take.reading.chords):
        print(f"{labels.stem} has no chart, and is left out", file=sys.stderr)
        return np.zeros((0, 2), np.bool_)
    chart = make_chart(take)
    marked = {doubt.bar_index for doubt in doubts(chart, take.reading)}
    return np.array([(wrong, index in marked) for index, wrong in wrong_bars(chart, labels).items()]).reshape(-1, 2)


def print_row(name: str, bars: NDArray[np.bool_]) -> None:
    wrong, marked = bars.T.astype(bool)
    shares = (wrong.mean(), marked.mean(), (wrong & marked).sum() / max(wrong.sum(), 1))
    print(f"| {name} | {len(bars)} | {' | '.join(f'{100 * share:.1f} %' for share in shares)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description="The share of wrong bars that the marks of doubt catch.")
    parser.add_argument("folder", type=Path, help="a set, or a folder of sets")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take only every Nth piece")
    args = parser.parse_args()
    print("| Set | Bars | Wrong | Marked | Wrong bars that are marked |\n|---|---|---|---|---|")
    all_bars = []
    for folder in sorted({path.parent for path in args.folder.rglob("*.beats")}):
        pieces = sorted([*folder.glob("*.mid"), *folder.glob("*.ogg")])[:: args.every]
        all_bars.append(np.concatenate([marks(take_of_file(path), path.with_suffix(".lab")) for path in pieces]))
        print_row(f"{folder.parent.name}/{folder.name}", all_bars[-1])
    print_row("all", np.concatenate(all_bars))


if __name__ == "__main__":
    main()
