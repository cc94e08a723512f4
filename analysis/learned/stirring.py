"""Tells, at a small part of the network's cost, whether a frame holds anything new."""

import numpy as np

from chordd.analysis.learned.spectrum import QUICK, SLOW, Spectra

# Chosen on the development sets, as the largest saving that leaves the lag as it is.
_NEW_SHARE = 0.16  # of the quick spectrum, that was not there in either of two frames before
_FALL_DB = 5.0  # in one frame: the sound is being damped
_STIRRED_FRAMES = 3  # a new sound takes this long to fill the windows
_LOUDNESS_PER_DB = np.float32(np.log(10) / 20)
_ONES = np.ones(QUICK.bins, np.float32)  # a product is quicker than a sum


class Stirring:
    """Follows one stream."""

    def __init__(self) -> None:
        self._level_db = 0.0
        self._before = np.zeros((2, QUICK.bins), np.float32)
        self._calm_frames = 0

    def hear(self, spectra: Spectra) -> list[bool]:
        """For each of these further frames, whether it or one just before it is new."""
        sizes = np.exp((spectra.bins_db[:, SLOW.bins :] + spectra.levels_db[:, None]) * _LOUDNESS_PER_DB)
        row = np.concatenate((self._before, sizes))
        self._before, stirs = row[-2:], []
        totals, olds = sizes.dot(_ONES), np.minimum(sizes, np.maximum(row[:-2], row[1:-1])).dot(_ONES)
        for total, old, level_db in zip(totals.tolist(), olds.tolist(), spectra.levels_db.tolist(), strict=True):
            stirred = total - old > _NEW_SHARE * total or level_db < self._level_db - _FALL_DB
            self._level_db, self._calm_frames = level_db, 0 if stirred else self._calm_frames + 1
            stirs.append(self._calm_frames < _STIRRED_FRAMES)
        return stirs
