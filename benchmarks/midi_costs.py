"""Search for the MIDI decoder's costs, and print them as `symbolic/recognition/learned.py` has them.

python -m benchmarks.midi_costs DATA live|final

It moves one cost at a time, up or down, and keeps a move that raises the mean over the sets of `majmin` and `notes`,
less fines for flicker and for what any one set loses. Every Nth piece takes part in the choice; the pieces after those
show whether it holds.
"""

import argparse
import runpy
from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from functools import cache
from itertools import pairwise
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import numpy as np
from mir_eval import chord

from chordd.symbolic.decoding.evidence import Costs, Evidence
from chordd.symbolic.midi.smf import read_midi_file
from chordd.symbolic.reading import ChordChange
from chordd.symbolic.recognition.learned import FINAL_COSTS, LIVE_COSTS, LearnedMidiEngine
from chordd.symbolic.recognition.recogniser import segments_of
from chordd.symbolic.recognition.segments import Segment, Segmenter
from chordd.symbolic.theory.chord import Chord
from chordd.symbolic.theory.harte import harte_label
from chordd.symbolic.theory.key import Key

_STRIDE = 1.6  # a move multiplies or divides a cost by this
_LEAST_GAIN = 0.02  # points
_CALM, _FLICKER_FINE = 1.1, 25.0  # changes for each true one, and the points lost for each one beyond that
_LOSS_FINE = 2.0  # for each point of `majmin` or `notes` that a set had at the start
_ENOUGH_S = 100.0  # of each piece


class Scores(NamedTuple):
    majmin: float
    notes: float
    changes: float

    def __str__(self) -> str:
        return f"{self.majmin:.1f} / {self.notes:.1f} / {self.changes:.2f}"


class Piece:
    """The network hears it once, and the decoder as often as it is asked."""

    def __init__(self, path: Path, enough_s: float) -> None:
        file = read_midi_file(path)
        rows = [line.split() for line in path.with_suffix(".lab").read_text().splitlines()]
        rows = [row for row in rows if float(row[0]) < enough_s]
        self.edges_s = np.array([*(float(row[0]) for row in rows), float(rows[-1][1])])
        self.labels = [row[2] for row in rows]
        events = [event for event in file.events if event.time_s <= self.edges_s[-1]]
        self.segments = list(segments_of(events, self.edges_s[-1], Segmenter()))
        self.heard: dict[tuple[int, int], Evidence] = {}

    def names(self, costs: Costs, *, live: bool) -> list[tuple[float, Chord | None]]:
        engine = _Replay(self, costs)
        changes = filter(None, map(engine.follow, self.segments)) if live else engine.final(self.segments)
        return [(-np.inf, None), *((change.time_s, change.chord) for change in changes)]


class _Replay(LearnedMidiEngine):
    def __init__(self, piece: Piece, costs: Costs) -> None:
        super().__init__(Key.of(0), costs, costs)  # the key has no say in the chords
        self._kept = piece.heard

    def final(self, segments: Sequence[Segment]) -> list[ChordChange]:
        return self._read(segments)[0]

    def _hear(self, segment: Segment) -> Evidence:
        return self._once((id(segment), 0), lambda: LearnedMidiEngine._hear(self, segment))

    def _hear_all(self, struck: Sequence[Segment]) -> Evidence:
        return self._once((0, len(struck)), lambda: LearnedMidiEngine._hear_all(self, struck))

    def _once(self, name: tuple[int, int], hear: Callable[[], Evidence]) -> Evidence:
        if name not in self._kept:
            self._kept[name] = hear()
        return Evidence._make(None if part is None else part.copy() for part in self._kept[name])


class Judge:
    """The measures of the `score.py` that lies beside the data."""

    def __init__(self, data: Path) -> None:
        scorer = runpy.run_path(str(data.resolve().parent / "score.py"))
        self._changes = cache(scorer["count_changes"])
        self._verdicts = cache(
            lambda true, named: [
                measure([true], [harte_label(named)])[0] for measure in (chord.majmin, scorer["same_notes"])
            ]
        )

    def scores(self, pieces: list[Piece], costs: Costs, *, live: bool) -> Scores:
        right, judged, shown, true = np.zeros(2), np.zeros(2), 0, 0
        for piece in pieces:
            times_s, names = zip(*piece.names(costs, live=live), strict=True)
            edges_s = np.union1d(piece.edges_s, np.clip(times_s, *piece.edges_s[[0, -1]]))
            labels, ours = (np.searchsorted(each, edges_s[:-1], "right") - 1 for each in (piece.edges_s, times_s))
            verdicts = np.array([self._verdicts(piece.labels[a], names[b]) for a, b in zip(labels, ours, strict=True)])
            right += np.diff(edges_s) @ (verdicts > 0)
            judged += np.diff(edges_s) @ (verdicts >= 0)
            shown += sum(names[a] != names[b] for a, b in pairwise(ours))
            true += self._changes(tuple(piece.labels))
        majmin, notes = 100 * right / judged
        return Scores(majmin, notes, shown / true)


def merit(now: Scores, start: Scores) -> float:
    lost = max(start.majmin - now.majmin, 0) + max(start.notes - now.notes, 0)
    return (now.majmin + now.notes) / 2 - _FLICKER_FINE * max(now.changes - _CALM, 0) - _LOSS_FINE * lost


def search(start: Costs, worth: Callable[[Costs], float], rounds: int, *, live: bool) -> Costs:
    best, most = start, worth(start)
    for name in [name for name in asdict(start) if live or name != "growth_s"] * rounds:
        for factor in (_STRIDE, 1 / _STRIDE):
            before = best
            while (tried := _moved(best, name, factor)) != best and (gain := worth(tried) - most) > _LEAST_GAIN:
                best, most = tried, most + gain
                print(f"{name} {getattr(best, name)}: {most:.2f}", flush=True)
            if best != before:
                break
    return best


def _moved(costs: Costs, name: str, factor: float) -> Costs:
    value = getattr(costs, name)
    value = 1 - (1 - value) * factor if name == "onset_discount" else value * factor
    return replace(costs, **{name: float(f"{value if name.endswith('_s') else np.clip(value, 0, 1):.2g}")})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path, help="the data folder; score.py must lie beside it")
    parser.add_argument("reading", choices=("live", "final"))
    parser.add_argument("--every", type=int, default=2, metavar="N")
    parser.add_argument("--rounds", type=int, default=1)
    args = parser.parse_args()
    live, judge = args.reading == "live", Judge(args.data)
    folders = [*sorted(args.data.glob("dev/midi/*")), args.data / "cases/sketches"]
    choosing, others = (
        [[Piece(path, _ENOUGH_S) for path in sorted(folder.glob("*.mid"))[first :: args.every]] for folder in folders]
        for first in (0, 1)
    )
    start = LIVE_COSTS if live else FINAL_COSTS
    scores = cache(lambda costs: [judge.scores(pieces, costs, live=live) for pieces in choosing])
    best = search(start, lambda costs: fmean(map(merit, scores(costs), scores(start))), args.rounds, live=live)
    print(best, "majmin / notes / changes on pieces that chose nothing, before and after:", sep="\n")
    for folder, pieces in zip(folders, others, strict=True):
        print(folder.name, *(judge.scores(pieces, costs, live=live) for costs in (start, best)), sep="\t")


if __name__ == "__main__":
    main()
