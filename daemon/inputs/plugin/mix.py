"""The sound of all tracks, added up and cut into the blocks that an audio input would give. Times are the loop's."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from chordd.daemon.devices.audio_host import BLOCK_S, Sound
from chordd.daemon.inputs.plugin.wire import Block

_CHANNELS = 2
_LOUDEST = 1e3  # far above any mix; a faulty plug-in before ours may give anything
_LONGEST_SILENCE_S = 60.0  # is filled with zeros at one go


class Mix:
    def __init__(self, start_s: float, rate_hz: float) -> None:
        self.loud_s = start_s  # the end of the latest sound
        self._start_s, self.rate_hz = start_s, rate_hz
        self._frames = round(BLOCK_S * rate_hz)
        self._blocks: dict[int, NDArray[np.float32]] = {}  # by number
        self._next = 0

    def add(self, start_s: float, block: Block) -> None:
        """Sound at another rate is another program's, and is left out, as is what comes too late."""
        if block.rate_hz != self.rate_hz:
            return
        samples = np.frombuffer(block.pcm, "<f4").reshape(block.channels, -1).T
        first = round((start_s - self._start_s) * self.rate_hz)
        for number in range(max(first // self._frames, self._next), (first + len(samples) - 1) // self._frames + 1):
            if number not in self._blocks:
                self._blocks[number] = np.zeros((self._frames, _CHANNELS), np.float32)
            at = first - number * self._frames
            part = samples[max(-at, 0) : self._frames - at]
            with np.errstate(all="ignore"):
                self._blocks[number][max(at, 0) : max(at, 0) + len(part)] += part
        self.loud_s = max(start_s + len(samples) / self.rate_hz, self.loud_s)

    def take(self, until_s: float) -> Iterator[Sound]:
        """The blocks that end by then."""
        block_s = self._frames / self.rate_hz
        end = int((until_s - self._start_s) / block_s + 1e-6)
        while self._next < end:
            coming = min(self._blocks, default=end) if self._next not in self._blocks else self._next
            if (min(coming, end) - self._next) * block_s > _LONGEST_SILENCE_S:
                self._next = min(coming, end - 1)
            samples = self._blocks.pop(self._next, None)
            if samples is None:
                samples = np.zeros((self._frames, _CHANNELS), np.float32)
            self._next += 1
            pcm = np.nan_to_num(samples).clip(-_LOUDEST, _LOUDEST).tobytes()
            yield Sound(self._start_s + self._next * block_s, pcm, round(self.rate_hz), _CHANNELS)
