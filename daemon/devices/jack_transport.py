"""Asks JACK where its transport stands, and reports that as messages among the MIDI input."""

import ctypes
import threading
import time
from collections.abc import Callable

from chordd.symbolic.midi.events import MidiEvent
from chordd.symbolic.rhythm.daw.messages import DawPosition, stated_meter

_ROLLING_POLL_S = 0.04
_STOPPED_POLL_S = 0.08  # a start is seen within half a beat at any tempo
_OLDEST_CYCLE_S = 0.2  # a cycle that began longer ago has stalled, and the transport with it
_ROLLING = 1
_HAS_BAR_AND_BEAT = 0x10


class _JackPosition(ctypes.Structure):
    """`jack_position_t`, with room for the fields that are not read."""

    _pack_ = 1
    _layout_ = "ms"  # for these fields the same as any other; newer Pythons want it said
    _fields_ = (
        ("unique", ctypes.c_uint64),
        ("usecs", ctypes.c_uint64),
        ("frame_rate", ctypes.c_uint32),
        ("frame", ctypes.c_uint32),
        ("valid", ctypes.c_int32),
        ("bar", ctypes.c_int32),
        ("beat", ctypes.c_int32),
        ("tick", ctypes.c_int32),
        ("bar_start_tick", ctypes.c_double),
        ("beats_per_bar", ctypes.c_float),
        ("beat_type", ctypes.c_float),
        ("ticks_per_beat", ctypes.c_double),
        ("beats_per_minute", ctypes.c_double),
        ("rest", ctypes.c_byte * 128),
    )


def follow_transport(
    jack: ctypes.CDLL, client: ctypes.c_void_p, report: Callable[[MidiEvent], None], gone: threading.Event
) -> None:
    """Until `gone`. Nothing is reported while the transport stands still or tells no bar and beat."""
    jack.jack_get_time.restype = ctypes.c_uint64
    raw, latest = _JackPosition(), None
    while not gone.is_set():
        time.sleep(_ROLLING_POLL_S if latest else _STOPPED_POLL_S)  # half the cost of waiting on the event
        rolling = jack.jack_transport_query(client, ctypes.byref(raw)) == _ROLLING
        if not rolling and not latest:
            continue
        now_s, age_s = time.perf_counter(), (jack.jack_get_time() - raw.usecs) / 1e6
        position = _position(raw, age_s if 0 <= age_s < _OLDEST_CYCLE_S else 0.0) if rolling else None
        if told := position or (latest and latest._replace(rolling=False)):
            report(MidiEvent(now_s, told.message()))
        latest = position


def _position(raw: _JackPosition, age_s: float) -> DawPosition | None:
    """JACK tells where its cycle began, which was `age_s` ago."""
    meter = stated_meter(raw.beats_per_bar, raw.beat_type)
    if not (raw.valid & _HAS_BAR_AND_BEAT and raw.ticks_per_beat > 0 and meter):
        return None
    beats = raw.beat - 1 + raw.tick / raw.ticks_per_beat + age_s * raw.beats_per_minute / 60
    position = DawPosition(True, raw.bar, beats * meter.denominator / raw.beat_type, meter, raw.beats_per_minute)
    return position if position.sound else None
