"""The timbre of a sound, as a take keeps it: 64 mel bands from 30 to 5,000 Hz."""

import numpy as np
from numpy.typing import NDArray

MEL_BANDS = 64
MEL_SILENCE_DB = -130.0  # against full scale

Mel = NDArray[np.uint8]  # shape (frames, MEL_BANDS): whole decibels above MEL_SILENCE_DB
