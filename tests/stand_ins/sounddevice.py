"""sounddevice 0.5 on Windows, with a USB interface and a webcam. Every input is silent.

Each card is listed under each host API, and MME cuts its name to 31 characters. PortAudio's default device is MME's.
ASIO is there only if SD_ENABLE_ASIO is set at the import. The webcam refuses WASAPI. If the file named by
STAND_IN_HANGS_WHILE exists, one start hangs.
"""

import os
import threading
import time
from pathlib import Path
from types import SimpleNamespace

INTERFACE, WEBCAM = "Analogue 1 + 2 (2- Focusrite USB Audio)", "Mikrofon (Caméra intégrée au PC portable)"

_APIS = {
    "MME": ["Microsoft Sound Mapper - Input", INTERFACE[:31], WEBCAM[:31]],
    "Windows DirectSound": ["Primary Sound Capture Driver", INTERFACE, WEBCAM],
    **({"ASIO": ["Focusrite USB ASIO"]} if "SD_ENABLE_ASIO" in os.environ else {}),
    "Windows WASAPI": [WEBCAM, INTERFACE],
    "Windows WDM-KS": ["Analogue 1 + 2 (wc4800_8210)"],
}
_DEVICES = [(api, name) for api, names in _APIS.items() for name in names]

default = SimpleNamespace(device=[1, -1])


class PortAudioError(Exception):
    pass


def _initialize():
    pass


_terminate = _initialize


def query_hostapis():
    defaults = {api: index for index, (api, name) in enumerate(_DEVICES) if INTERFACE.startswith(name)}
    return [{"name": api, "default_input_device": defaults.get(api, -1), "default_output_device": -1} for api in _APIS]


def query_devices():
    return [
        {
            "name": name,
            "index": index,
            "hostapi": list(_APIS).index(api),
            "max_input_channels": 8 if api == "ASIO" else 2,
            "max_output_channels": 0,
            "default_samplerate": 48000.0 if api == "Windows WASAPI" else 44100.0,
        }
        for index, (api, name) in enumerate(_DEVICES)
    ]


class RawInputStream:
    def __init__(self, samplerate, blocksize, device, channels, _dtype, _latency, _settings, callback):
        if _DEVICES[device] == ("Windows WASAPI", WEBCAM):
            raise PortAudioError("Error opening RawInputStream: Invalid device [PaErrorCode -9996]")
        self._block = (bytes(4 * blocksize * channels), blocksize, None, SimpleNamespace(input_overflow=False))
        self._period_s, self._callback = blocksize / samplerate, callback

    def start(self):
        if (once := os.environ.get("STAND_IN_HANGS_WHILE")) and Path(once).exists():
            Path(once).unlink()
            time.sleep(600)
        threading.Thread(target=self._run, daemon=True).start()

    def close(self):
        self._period_s = None

    def _run(self):
        while period_s := self._period_s:
            time.sleep(period_s)
            self._callback(*self._block)
