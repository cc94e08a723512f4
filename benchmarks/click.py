"""How evenly the click comes out of a real JACK server. It needs jackd and PortAudio.

python -m benchmarks.click
"""

import os
import tempfile
from pathlib import Path

import numpy as np
import soundfile

from tests.rig.daemon import Daemon
from tests.rig.jack import JackServer

_TEMPO_BPM = 150
_SECONDS = 20


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, JackServer() as jack:
        os.environ.update(XDG_DATA_HOME=folder, XDG_CONFIG_HOME=folder, XDG_RUNTIME_DIR=folder)
        flags = "--midi-api", "jack", "--click", "system", "--tempo", _TEMPO_BPM
        with Daemon(*flags, environment=jack.environment).wait_for_log("click is connected"):
            port = next(port for port in jack.ports() if port.startswith("PortAudio") and "out" in port)
            jack.run("jack_rec", "-f", Path(folder, "click.wav"), "-d", _SECONDS, port)
        sound, rate_hz = soundfile.read(Path(folder, "click.wav"))
    loud = np.flatnonzero(np.abs(sound) > 0.1)
    beats_ms = 1000 * np.diff(loud[np.diff(loud, prepend=-rate_hz) > rate_hz // 10]) / rate_hz
    print(f"a beat of {60_000 / _TEMPO_BPM:.0f} ms took {beats_ms.min():.1f} to {beats_ms.max():.1f} ms")


if __name__ == "__main__":
    main()
