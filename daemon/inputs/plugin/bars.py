"""The bar and the beat, from what a host states. LV2 and CLAP give the bar's number; VST3 leaves it to be counted."""

from math import ceil, floor, isfinite

from chordd.daemon.inputs.plugin.wire import Block, Flag
from chordd.symbolic.rhythm.daw.messages import LAST_BAR, DawPosition, stated_meter
from chordd.symbolic.rhythm.daw.runs import Signature
from chordd.symbolic.rhythm.grid import Meter

_HAIR = 2e-3  # quarter notes; hosts round to their own ticks


class BarCounter:
    """It learns where the metre changes as the DAW plays through."""

    def __init__(self) -> None:
        self._signatures: list[Signature] = []

    def position(self, block: Block, *, played_into: bool) -> DawPosition | None:
        """At the block's start. `played_into` says that it follows the last with no stop and no jump."""
        meter = stated_meter(block.numerator, block.denominator)
        beats = block.beats + block.age / block.rate_hz * block.tempo_bpm / 60
        if not meter or not (isfinite(beats) and abs(beats) < LAST_BAR * meter.bar_quarters):
            return None
        if block.flags & Flag.BAR_AND_BEAT:
            later, notes = divmod(beats * meter.denominator / block.denominator, meter.numerator)
            bar = block.bar + int(later)
        elif beats < -_HAIR:  # a count-in
            return None
        else:
            bar, line = self._bar(block, beats, meter, played_into=played_into)
            notes = max(beats - line, 0) * meter.denominator / 4
        position = DawPosition(block.playing, bar, notes, meter, block.tempo_bpm, by_plugin=True)
        return position if position.sound else None

    def _bar(self, block: Block, quarters: float, meter: Meter, *, played_into: bool) -> tuple[int, float]:
        """Its number, and where it begins."""
        length = meter.bar_quarters
        stated = block.bar_line if -_HAIR <= quarters - block.bar_line < length + _HAIR else None
        if stated is not None and block.bar > 0:
            return block.bar, stated
        if stated == 4 * (quarters // length + 1):  # Ardour 7 states four times the bar's number
            stated = None
        earlier = [each for each in self._signatures if each.quarters <= quarters + _HAIR]
        if not earlier or (earlier[-1].meter != meter and not played_into):
            earlier = self._signatures = [Signature(0.0, 1, meter)]  # nothing better is known of the bars before
        since, number, known = earlier[-1]
        counted = since + floor((quarters + _HAIR - since) / known.bar_quarters) * known.bar_quarters
        line = counted if stated is None else stated
        number += ceil((line - since - _HAIR) / known.bar_quarters)
        if known != meter:
            self._signatures = [*earlier, Signature(line, number, meter)]
        return number, line
