"""Notices an audio input that is silent or clips, and says so without nagging. Times in seconds of sound."""

import logging
from math import inf
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from chordd.daemon.devices import microphone

_SILENT_DB = -80.0  # below the noise of a live microphone or pick-up
_SILENT_FOR_S = 3.0
_FULL_SCALE = 0.999
_CLIPPED_SAMPLES = 6  # in the third of a second that is fed at a time; a normalised mix may touch full scale once
_CLIPPING_SHOWN_S = 2.0
_CLIPPING_TOLD_EVERY_S = 300.0

log = logging.getLogger(__name__)


class LevelWatch:
    def __init__(self, start_s: float) -> None:
        self.problem: Literal["silent", "clipping"] | None = None
        self._sound_s = start_s
        self._clip_s = self._clip_told_s = -inf
        self._silence_told = False
        self._only_zeros = True

    def feed(self, time_s: float, samples: NDArray[np.float32], level_db: float) -> None:
        self._only_zeros = self._only_zeros and not samples.any()
        if level_db > _SILENT_DB:
            self._sound_s = time_s
        if np.count_nonzero(np.abs(samples) >= _FULL_SCALE) >= _CLIPPED_SAMPLES:
            self._clip_s = time_s
        if time_s - self._clip_s < _CLIPPING_SHOWN_S:
            self.problem = "clipping"
            if time_s - self._clip_told_s >= _CLIPPING_TOLD_EVERY_S:
                log.warning("the audio input is clipping: turn its gain down")
                self._clip_told_s = time_s
        elif time_s - self._sound_s >= _SILENT_FOR_S:
            self.problem = "silent"
            if not self._silence_told:
                log.warning("the audio input is silent: if you are playing, check its cable, gain and --audio-channel")
                if self._only_zeros and microphone.needs_permission():
                    log.warning("%s", microphone.NO_PERMISSION)
                self._silence_told = True
        else:
            self.problem = None
