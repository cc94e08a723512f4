"""Sound at another speed and pitch, by FFmpeg's own filters."""

from fractions import Fraction
from math import sqrt
from typing import Any

import av
import numpy as np
from numpy.typing import NDArray

_SLOWEST_TEMPO = 0.5  # that one `atempo` takes


def stretched(samples: NDArray[np.int16], rate_hz: int, speed: float, semitones: int) -> NDArray[np.int16]:
    """Of shape (samples, 2). The result lasts 1 / `speed` times as long, to within a few hundredths of a second."""
    raised_hz = round(rate_hz * 2 ** (semitones / 12))
    tempo = speed * rate_hz / raised_hz
    graph = av.filter.Graph()
    graph.link_nodes(
        graph.add_abuffer(sample_rate=raised_hz, format="s16", layout="stereo", time_base=Fraction(1, raised_hz)),
        graph.add("aresample", str(rate_hz)),
        *(graph.add("atempo", str(each)) for each in ([tempo] if tempo >= _SLOWEST_TEMPO else [sqrt(tempo)] * 2)),
        graph.add("abuffersink"),
    ).configure()
    frame = av.AudioFrame.from_ndarray(samples.reshape(1, -1), format="s16", layout="stereo")
    frame.sample_rate, frame.pts = raised_hz, 0
    graph.push(frame)
    graph.push(None)
    blocks: list[NDArray[Any]] = []
    while True:
        try:
            pulled = graph.pull()
        except EOFError:
            return np.concatenate(blocks, dtype=np.int16)
        blocks.append(pulled.to_ndarray().reshape(-1, 2))
