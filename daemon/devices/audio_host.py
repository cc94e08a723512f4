"""The child processes that hold PortAudio streams: one listens, one plays the metronome.

PortAudio's list of devices is frozen when it starts, so it is started afresh for each look for a missing device.
A stream that stalls, or a call to PortAudio that hangs, ends the process, and the next one opens it again.
"""

import math
import os
import threading
import time
from array import array
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, cast

from chordd.daemon.devices.child import LOOKS_PER_CHILD, RETRY_S, Found, Missing, Notice, Opened, Parent, ask_child
from chordd.daemon.devices.jack_watch import JackWatch, system_jack
from chordd.daemon.devices.sound_cards import (
    Device,
    channel_doubt,
    channels_to_open,
    find_card,
    load_portaudio,
    offered_cards,
    wants_asio,
)
from chordd.symbolic.errors import ChorddError

AUDIO, CLICK = "audio", "click"
BLOCK_S = 0.04  # one frame of the default engine: shorter blocks cost CPU time and name nothing sooner
QUEUED_BLOCKS = 256  # ten seconds

_CLICK_LATENCY_S = 0.02
_STALL_S = 1.0
_HUNG_S = (
    10.0  # Bluetooth and ASIO drivers take some seconds; on a JACK server that is starting, PortAudio can take 600
)
_LOOK_S = 2 * RETRY_S  # starting PortAudio probes every card, so look half as often as for MIDI
_CLICK_S, _CLICK_DECAY_S, _CLICK_GAIN = 0.03, 0.005, 0.5
_DOWNBEAT_HZ, _BEAT_HZ = 3000.0, 2400.0  # above the notes that chords are named from, for a microphone may hear it

_OpenStream = Callable[[Any, Device, Callable[[], None]], Any]  # given sounddevice, and what each callback must call
_OPENED = Opened("PortAudio")


class Sound(NamedTuple):
    """A block of float32 samples, channels interleaved."""

    time_s: float  # when its last sample came in
    pcm: bytes
    rate_hz: int
    channels: int
    overrun: bool = False  # sound was lost just before it


class AudioInput(NamedTuple):
    name: str
    rate_hz: int
    channels: int
    default: bool


def list_audio_inputs(*, asio: bool = False) -> list[AudioInput]:
    """Raises `ChorddError` if PortAudio is missing."""
    return cast(list[AudioInput], ask_child(partial(_list_inputs, asio)))


def _list_inputs(asio: bool, parent: Parent) -> None:
    portaudio = load_portaudio(asio=asio)
    parent.report(
        [
            AudioInput(card["name"], round(card["default_samplerate"]), card["max_input_channels"], card["default"])
            for card in offered_cards(portaudio, "input")
        ]
    )
    portaudio._terminate()


@dataclass(frozen=True)
class AudioPlan:
    device: str
    channel: int | None = None  # from 1; the stream must reach this far

    def __call__(self, parent: Parent) -> None:
        def open_stream(portaudio: Any, device: Device, note_call: Callable[[], None]) -> Any:
            rate_hz, channels = round(device["default_samplerate"]), channels_to_open(device, self.channel)
            if doubt := channel_doubt(device["name"], self.channel):
                parent.report_change("channel", Notice(doubt))

            def copy(samples: Any, _count: int, _times: Any, flags: Any) -> None:
                note_call()
                parent.report(Sound(time.perf_counter(), bytes(samples), rate_hz, channels, flags.input_overflow))

            block = round(BLOCK_S * rate_hz)
            return portaudio.RawInputStream(rate_hz, block, device["index"], channels, "float32", BLOCK_S, None, copy)

        _Stream(parent, AUDIO, "input", self.device).run(open_stream)


@dataclass(frozen=True)
class ClickPlan:
    device: str
    downbeat_s: float
    beat_s: float
    beats: int  # in a bar

    def __call__(self, parent: Parent) -> None:
        def open_stream(portaudio: Any, device: Device, note_call: Callable[[], None]) -> Any:
            rate_hz, channels = round(device["default_samplerate"]), min(device["max_output_channels"], 2)
            ticks = [_tick(pitch_hz, rate_hz, channels) for pitch_hz in (_DOWNBEAT_HZ, _BEAT_HZ)]
            frame_bytes = 4 * channels
            coming = bytearray()
            last_beat = -1

            def fill(samples: Any, count: int, _times: Any, _flags: Any) -> None:
                nonlocal last_beat
                note_call()
                # Each tick is placed by the system's clock, as the session's grid is, so the two never drift apart.
                heard_s = time.perf_counter() + stream.latency - self.downbeat_s
                number = math.floor((heard_s + count / rate_hz) / self.beat_s)
                wait_s = number * self.beat_s - heard_s
                if number > last_beat and wait_s > -_CLICK_S:
                    last_beat = number
                    rest = bytes(max(round(wait_s * rate_hz), 0) * frame_bytes)
                    coming[:] = rest + ticks[number % self.beats > 0]
                samples[:] = bytes(coming[: len(samples)]).ljust(len(samples), b"\0")
                del coming[: len(samples)]

            stream = portaudio.RawOutputStream(
                rate_hz, 0, device["index"], channels, "float32", _CLICK_LATENCY_S, None, fill
            )
            return stream

        _Stream(parent, CLICK, "output", self.device).run(open_stream)


def _tick(pitch_hz: float, rate_hz: int, channels: int) -> bytes:
    times = (n / rate_hz for n in range(round(_CLICK_S * rate_hz)) for _ in range(channels))
    wave = (_CLICK_GAIN * math.sin(math.tau * pitch_hz * t) * math.exp(-t / _CLICK_DECAY_S) for t in times)
    return array("f", wave).tobytes()


@contextmanager
def _ending_if_hung() -> Iterator[None]:
    timer = threading.Timer(_HUNG_S, os._exit, (1,))
    timer.daemon = True
    timer.start()
    try:
        yield
    finally:
        timer.cancel()


class _Stream:
    """A stream on a device that is waited for, and watched once it runs."""

    def __init__(self, parent: Parent, role: str, direction: str, wanted: str) -> None:
        self._parent, self._role, self._direction, self._wanted = parent, role, direction, wanted
        with _ending_if_hung():
            self._portaudio = load_portaudio(asio=wants_asio(wanted))
        self._last_call_s = 0.0
        self._jack: JackWatch | None = None
        self._jack_ports: set[str] = set()

    def run(self, open_stream: _OpenStream) -> None:
        for _ in range(LOOKS_PER_CHILD):
            try:
                with _ending_if_hung():
                    device, stream = self._start_card(open_stream)
            except ChorddError as error:
                self._parent.report_change("system", _OPENED)
                self._parent.report_change(self._role, Missing(self._role, str(error)))
            else:
                self._watch(stream, f"the audio {self._direction} {device['name']!r}")
                return
            self._close()
            if self._parent.gone.wait(_LOOK_S):
                return
            with _ending_if_hung():
                self._portaudio._initialize()

    def _start_card(self, open_stream: _OpenStream) -> tuple[Device, Any]:
        failures = []
        for device in find_card(self._portaudio, self._direction, self._wanted):
            try:
                return device, self._start(device, open_stream)
            except ChorddError as error:
                failures.append(error)
        raise failures[0]

    def _start(self, device: Device, open_stream: _OpenStream) -> Any:
        try:
            if "JACK" in device["api"] and (library := system_jack()):
                self._jack = JackWatch(library)
            others = self._jack.ports() if self._jack else set()
            stream = open_stream(self._portaudio, device, self._note_call)
            self._jack_ports = self._jack.ports() - others if self._jack else set()
            self._parent.report_change("system", _OPENED)  # only now, so that "ready" means that the device is heard
            stream.start()
        except (ChorddError, OSError, self._portaudio.PortAudioError) as error:
            name = device["name"]
            raise ChorddError(f"the audio {self._direction} {name!r} does not open: {error}; trying again") from error
        self._parent.report_change(self._role, Found(self._role, device["name"]))
        return stream

    def _note_call(self) -> None:
        self._last_call_s = time.perf_counter()

    def _watch(self, stream: Any, what: str) -> None:
        self._note_call()
        while not self._parent.gone.wait(_STALL_S / 4):
            if time.perf_counter() - self._last_call_s > _STALL_S:
                self._parent.report(Missing(self._role, f"{what} has stalled: opening it again"))
                return  # closing a stalled stream may hang
            # When a JACK client quits, the stream runs on with no cable, and hears silence for ever.
            ours = [name for name in self._jack_ports if name.startswith("PortAudio")]
            if self._jack and ours and not any(map(self._jack.is_connected, ours)):
                self._parent.report(Missing(self._role, f"{what} has gone: waiting for it to return"))
                break
        with _ending_if_hung():
            stream.close()
        self._close()

    @_ending_if_hung()
    def _close(self) -> None:
        if self._jack:
            self._jack.close()
        self._jack = None
        self._portaudio._terminate()
