"""Real drums and the wash of a real mix, with the notes taken out, to lie under music whose chords are known."""

from pathlib import Path

import numpy as np
import soxr
from scipy import ndimage, signal

from chordd.analysis.engine import Samples
from chordd.analysis.learned.spectrum import RATE_HZ
from training.records.music import RECORD_RATE_HZ, read_record

_LENGTH_S = 8
_WINDOW_SAMPLES = 1024
_MEDIAN_CELLS = 15
_MARGIN = 1.5  # how much more a sound must be a hit than a tone, to stay by half
_LEAST_SHARE = 0.05  # of the power; a record that keeps less has no drums


def beds(records: list[Path]) -> list[Samples]:
    """From the middle of each record that has drums."""
    found = []
    for path in records:
        sound = read_record(path)
        middle = soxr.resample(sound[len(sound) // 2 :][: _LENGTH_S * RECORD_RATE_HZ], RECORD_RATE_HZ, RATE_HZ)
        if (bed := without_notes(middle)).var() > _LEAST_SHARE * middle.var():
            found.append(bed)
    return found


def without_notes(sound: Samples) -> Samples:
    """By medians along time and along frequency, after FitzGerald (2010)."""
    layout = {"nperseg": _WINDOW_SAMPLES, "noverlap": _WINDOW_SAMPLES * 3 // 4}
    spectra = signal.stft(sound, **layout)[2]
    hits, tones = (ndimage.median_filter(np.abs(spectra), _MEDIAN_CELLS, axes=axis) ** 4 for axis in (0, 1))
    return np.asarray(signal.istft(spectra * hits / (hits + _MARGIN**4 * tones + 1e-30), **layout)[1], np.float32)
