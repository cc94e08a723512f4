"""The order in which a musician plays the bars of a score. Bars are indexes.

A repeat with no opening sign goes back to the end of the one before. After D.C. or D.S., what was repeated is played
once, with its last ending, as far as Fine or the coda.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from chordd.symbolic import limits
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.scores.signs import Jump, Signs


@dataclass(eq=False)
class _Ending:
    passes: set[int]
    bars: range


@dataclass(eq=False)
class _Repeat:
    start: int
    closes: list[int] = field(default_factory=list)
    endings: list[_Ending] = field(default_factory=list)
    times: int = 1
    now: int = 1  # the pass
    wanted: _Ending | None = None  # by a jump, whatever the pass

    def ending(self, number: int | None) -> _Ending | None:
        return next((each for each in self.endings if number in each.passes), None)


def playing_order(bars: Sequence[Signs]) -> list[int]:
    order = []
    for index in _Player(bars).play():
        order.append(index)
        if len(order) > limits.BARS:
            raise ChorddError(f"with its repeats it is over the limit of {limits.BARS:,} bars; export a part of it")
    return order


def _repeats(bars: Sequence[Signs]) -> list[_Repeat]:
    repeats: list[_Repeat] = []
    unclosed: list[_Repeat] = []
    bracketed: _Repeat | None = None  # the last one that has endings
    free = 0  # where a repeat with no opening sign begins

    def opened(start: int) -> _Repeat:
        repeats.append(_Repeat(start))
        return repeats[-1]

    for index, bar in enumerate(bars):
        if bar.movement:
            unclosed, free = [], index
        if bar.opens:
            unclosed.append(opened(index))
        if bar.ending:
            passes = set(bar.ending)
            if (
                bracketed
                and bracketed.endings[-1].bars.stop == index
                and not bar.opens
                and bracketed.ending(min(passes))
            ):
                passes = {max(bracketed.endings[-1].passes) + 1}  # the same number twice
            if not bracketed or 1 in passes or bracketed.ending(min(passes)):
                if 1 not in passes and index and bars[index - 1].closes:  # a second ending with no first
                    bracketed = next(each for each in reversed(repeats) if index - 1 in each.closes)
                else:
                    bracketed = (unclosed := unclosed or [opened(free)])[-1]
            bracketed.endings.append(_Ending(passes, range(index, _last_of_ending(bars, index) + 1)))
        inside = bracketed if bracketed and index in bracketed.endings[-1].bars else None
        if bar.closes:
            own = inside if inside and not bar.opens else unclosed[-1] if unclosed else opened(free)
            own.closes.append(index)
            unclosed = [each for each in unclosed if each is not own]
        if bar.closes or inside:
            free = index + 1
    for repeat in repeats:
        _count(repeat, bars)
    return repeats


def _last_of_ending(bars: Sequence[Signs], first: int) -> int:
    """An early ending lasts until its repeat sign, even if its bracket is drawn over one bar, as iReal Pro does."""
    marked = None
    for index in range(first, len(bars)):
        if index > first and (bars[index].ending or bars[index].opens or bars[index].movement):
            break
        following = bars[index + 1].ending if index + 1 < len(bars) else set()
        if bars[index].closes:
            early = 1 in bars[first].ending or min(following, default=0) > max(bars[first].ending)
            return index if marked is None or early else marked
        if marked is None and bars[index].ending_stops:
            marked = index
    return first if marked is None else marked


def _count(repeat: _Repeat, bars: Sequence[Signs]) -> None:
    """Settle how often a repeat is played, and give each pass its ending."""
    endings = repeat.endings
    if not repeat.closes and not any(bars[at].jump for ending in endings for at in ending.bars):
        repeat.closes = [ending.bars[-1] for ending, after in pairwise(endings) if ending.bars.stop == after.bars.start]
    if not repeat.closes:
        return
    early = [ending for ending in endings if ending.bars[-1] in repeat.closes]
    numbers = [max(ending.passes) + (ending in early) for ending in endings if ending.bars.start <= repeat.closes[-1]]
    stated = max(bars[at].times for at in repeat.closes) or bars[repeat.start].times
    repeat.times = max([stated or 2, *numbers])
    if early:
        if last := next((ending for ending in endings if ending.bars.start > repeat.closes[-1]), None):
            repeat.times = max(repeat.times, min(last.passes))
            last.passes = {each for each in last.passes if each > repeat.times} | {repeat.times}
        early[-1].passes |= {each for each in range(1, repeat.times) if not repeat.ending(each)}


class _Player:
    def __init__(self, bars: Sequence[Signs]) -> None:
        self._bars = bars
        self._repeats = _repeats(bars)
        self._closed_at = {at: repeat for repeat in self._repeats for at in repeat.closes}
        self._endings = {each.bars.start: (repeat, each) for repeat in self._repeats for each in repeat.endings}
        self._jumps = {at: bar.jump for at, bar in enumerate(bars) if bar.jump}  # those not yet taken
        self._exits: dict[int, int] = {}  # from the end of a bar, to the coda or past the end
        if not self._jumps:  # then the coda is for the last pass of a repeat
            inside = {at for each in self._repeats if each.closes for at in range(each.start, each.closes[-1] + 1)}
            codas = {at: self._next_coda(at) for at in inside if bars[at].to_coda is not None}
            self._exits = {at: coda for at, coda in codas.items() if coda}

    def play(self) -> Iterator[int]:
        at = 0
        while at < len(self._bars):
            if at in self._endings:
                repeat, ending = self._endings[at]
                if (due := repeat.wanted or repeat.ending(repeat.now)) is not ending:
                    at = due.bars.start if due and due.bars.start > at else ending.bars.stop
                    continue
            yield at
            at = self._after(at)

    def _after(self, at: int) -> int:
        if (repeat := self._closed_at.get(at)) and repeat.now < repeat.times:
            repeat.now += 1
            for inner in (self._closed_at.get(each) for each in range(repeat.start, at)):
                if inner and inner is not repeat:
                    inner.now = 1
            return repeat.start
        if (at in self._exits or at in self._jumps) and self._is_last_time(at):
            if at in self._exits:
                following, self._exits = self._exits[at], {}
                return following
            return self._jump(at, self._jumps.pop(at))
        return at + 1

    def _is_last_time(self, at: int) -> bool:
        for repeat in self._repeats:
            if repeat.closes and repeat.start <= at <= repeat.closes[-1] and repeat.now < repeat.times:
                ending = repeat.ending(repeat.now)
                if not (ending and at in ending.bars and repeat.now == max(ending.passes)):
                    return False
        return True

    def _jump(self, at: int, jump: Jump) -> int:
        target = self._target(at, jump)
        self._exits = self._exits_for(range(target, at + 1), jump)
        for repeat in self._repeats:
            if repeat.start > at:
                continue
            if jump.with_repeats or any(self._bars[each].after_jump for each in repeat.closes):
                repeat.now, repeat.wanted = 1, None
                continue
            repeat.now += bool(repeat.ending(repeat.now + 1))
            leading_out = (each for each in reversed(repeat.endings) if not self._exits.keys().isdisjoint(each.bars))
            repeat.wanted = repeat.ending(jump.ending) or next(leading_out, None)
        return target

    def _target(self, at: int, jump: Jump) -> int:
        back = [(index, self._bars[index]) for index in range(at, -1, -1)]
        if jump.segno is not None and (signs := [each for each in back if each[1].segno is not None]):
            return next((index for index, bar in signs if bar.segno == jump.segno), signs[0][0])
        fine = next((index for index, bar in back if bar.fine), at) if "fine" in jump.words else at
        return next((index for index, bar in back if bar.movement and index <= fine), 0)  # a trio may count from 1

    def _exits_for(self, again: range, jump: Jump) -> dict[int, int]:
        """Where the bars that are played again are left."""
        bars, exits = self._bars, {}
        if "coda" in jump.words or "fine" not in jump.words:
            coda = self._next_coda(again[-1]) or again.stop
            leaving = [at for at in again if bars[at].to_coda is not None]
            leaving = [at for at in leaving if coda < len(bars) and bars[at].to_coda == bars[coda].coda] or leaving
            # Some write the coda sign at both ends.
            exits = dict.fromkeys(leaving or [at - 1 for at in again[1:] if bars[at].coda is not None][:1], coda)
        if not exits or "coda" not in jump.words:
            end = next((at for at in range(again.stop, len(bars)) if bars[at].movement), len(bars))
            exits |= {at: end for at in range(again.start, end) if bars[at].fine}
        return exits

    def _next_coda(self, after: int) -> int | None:
        return next((at for at in range(after + 1, len(self._bars)) if self._bars[at].coda is not None), None)
