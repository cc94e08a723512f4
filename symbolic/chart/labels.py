"""What a section is called in print. A sung part is numbered as it comes, and has that number in every format."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import count, groupby, pairwise
from string import ascii_lowercase

from chordd.symbolic.chart.chart import ChartBar

_UNSUNG = re.compile(r"[A-Z]{1,2}[0-9]*'*|Intro|Ending|Pause")
_VERSE = re.compile(r"verse|vers|verso|strophe|strofa|estrofa|couplet|куплет", re.IGNORECASE)
_MOST_RUNS = 4  # of numbers in one label


class Labels:
    """Verses are always numbered, for their words differ. Another sung part is if its passes differ."""

    def __init__(self, bars: Sequence[ChartBar]) -> None:
        self._names = {index: bar.role or bar.section for index, bar in enumerate(bars) if bar.section}
        passes: defaultdict[str, list[range]] = defaultdict(list)
        for start, end in pairwise([*self._names, len(bars)]):
            passes[re.sub(r" [0-9]+$", "", self._names[start])].append(range(start, end))
        self._numbers = {
            each.start: number
            for name, own in passes.items()
            if len(own) > 1 and not _UNSUNG.fullmatch(name)
            if _VERSE.fullmatch(name) or len({_chords(bars[each.start : each.stop]) for each in own}) > 1
            for number, each in enumerate(own, 1)
            if self._names[each.start] == name  # one that the user has numbered counts, and keeps its own
        }

    def numbered(self, index: int) -> bool:
        return index in self._numbers

    def of(self, indexes: Sequence[int]) -> str:
        """For what is written once and stands for these bars, the first of which it shows: `Verse 1+2`."""
        name = self._names.get(indexes[0], "")
        numbers = [self._numbers[at] for at in sorted(indexes) if at in self._numbers and self._names[at] == name]
        return f"{name} {_listed(numbers)}" if numbers else name


def distinct(names: Sequence[str]) -> list[str]:
    """A part that is written again, because it differs, gets a number: A2."""
    taken, seen, labels = set(names), set(), []
    numbers = {name: count(2) for name in names}
    for name in names:
        label = name
        while name and name in seen and label in taken:
            label = f"{name}{' ' * (len(name) > 2 or not name.isalpha())}{next(numbers[name])}"
        seen.add(name)
        taken.add(label)
        labels.append(label)
    return labels


def by_tune(labels: Iterable[str]) -> list[str]:
    """A part that is written again only for its tune keeps its number, and gets a letter: A2 (b)."""
    seen: defaultdict[str, int] = defaultdict(int)
    told_apart = []
    for label in labels:
        times, letter = divmod(seen[label], len(ascii_lowercase))
        told_apart.append(f"{label} ({ascii_lowercase[letter] * (times + 1)})" if label and seen[label] else label)
        seen[label] += 1
    return told_apart


def _chords(bars: Sequence[ChartBar]) -> Hashable:
    return tuple((bar.meter, tuple((each.beat, each.chord) for each in bar.stretches)) for bar in bars)


def _listed(numbers: list[int]) -> str:
    runs = [[number for _, number in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    texts = ["+".join(map(str, run)) if len(run) < 3 else f"{run[0]}-{run[-1]}" for run in runs]
    return "+".join(texts[:_MOST_RUNS]) + "+..." * (len(texts) > _MOST_RUNS)
