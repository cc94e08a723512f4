"""The least that listening can cost: take a device's blocks from PortAudio and drop them.

With a block of 0 s, it takes them as sounddevice gives them by default: as arrays, in the sound server's own periods.
"""

import sys
import threading

import sounddevice


def main(name: str, block_s: float) -> None:
    device = sounddevice.query_devices(name, "input")
    rate_hz, channels = device["default_samplerate"], device["max_input_channels"]
    block = round(block_s * rate_hz)
    stream = sounddevice.RawInputStream if block else sounddevice.InputStream
    with stream(rate_hz, block, device["index"], channels, "float32", block_s or None, None, _take):
        print("ready", flush=True)
        threading.Event().wait()


def _take(samples: bytes, *_rest: object) -> None:
    bytes(samples)


if __name__ == "__main__":
    main(sys.argv[1], float(sys.argv[2]))
