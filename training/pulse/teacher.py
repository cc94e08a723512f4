"""A first opinion on real music, from the first model of BeatNet (Heydari, Cwitkowitz and Duan, 2021; CC BY 4.0).

Its package pins old libraries, so only its weights are taken, and its layers and input are laid out again here.
Its other two models have heard GTZAN, on which we measure.
"""

import io
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import torch
from scipy import fft
from torch import nn
from torch.nn import functional

from chordd.analysis.engine import Samples
from chordd.analysis.sound.windows import windows_of
from chordd.symbolic.neural.layers import Floats
from training.data import MissingDataError
from training.records.music import RECORD_RATE_HZ

_RELEASE = "1.1.3"
_WEIGHTS = "BeatNet/models/model_1_weights.pt"
_WINDOW_SAMPLES, _HOP_SAMPLES = 1411, 441
_LINES = _WINDOW_SAMPLES // 2
_WIDTH = 150


class Teacher(nn.Module):
    def __init__(self, folder: Path) -> None:
        super().__init__()
        self.conv1 = nn.Conv1d(1, 2, 10)
        self.linear0 = nn.Linear(262, _WIDTH)
        self.lstm = nn.LSTM(_WIDTH, _WIDTH, num_layers=2)
        self.linear = nn.Linear(_WIDTH, 3)
        self._filters = _filters()
        with zipfile.ZipFile(_wheel(folder)) as wheel:
            self.load_state_dict(torch.load(io.BytesIO(wheel.read(_WEIGHTS)), "cpu", weights_only=True))

    @torch.no_grad()
    def chances(self, sound: Samples) -> Floats:
        """Of a beat and of a downbeat, 50 times a second: shape (frames, 2). `sound` is at RECORD_RATE_HZ."""
        windows = windows_of(np.pad(sound / sound.std() * np.float32(0.15), _LINES), _WINDOW_SAMPLES, _HOP_SAMPLES)
        spectra = abs(fft.rfft(windows * np.hanning(_WINDOW_SAMPLES).astype(np.float32)))
        levels = np.log10(1 + spectra[:, :_LINES] @ self._filters)
        rises = np.diff(levels, axis=0, prepend=levels[:1]).clip(0)
        inputs = torch.from_numpy(np.hstack((levels, rises)))[:, None]
        hidden = self.linear0(functional.max_pool1d(self.conv1(inputs).relu_(), 2).flatten(1))
        other, first, _ = self.linear(self.lstm(hidden)[0]).softmax(dim=1).numpy().T
        return np.stack((other + first, first), axis=1)


def _wheel(folder: Path) -> Path:
    wheel = folder / f"BeatNet-{_RELEASE}-py3-none-any.whl"
    command = [sys.executable, "-m", "pip", "download", "-q", "--no-deps", "-d", str(folder), f"BeatNet=={_RELEASE}"]
    if not wheel.exists() and subprocess.run(command, check=False).returncode:
        raise MissingDataError(f"pip could not fetch BeatNet {_RELEASE}. Put its wheel at {wheel}.")
    return wheel


def _filters() -> Floats:
    """Triangles of area 1, two to a semitone from 30 Hz up, as far as the lines tell them apart."""
    corners_hz = 440 * 2 ** (np.arange(-92, 127) / 24)
    corners = np.unique(np.minimum(np.round(corners_hz * 2 * _LINES / RECORD_RATE_HZ), _LINES - 1))
    peaks = np.eye(len(corners))[1:-1]
    triangles = np.array([np.interp(np.arange(_LINES), corners, peak) for peak in peaks], np.float32)
    return np.asarray((triangles / triangles.sum(axis=1, keepdims=True)).T)
