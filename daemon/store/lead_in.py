"""What came before a session's first note and still matters: where the DAW stands, pedals, keys, tuning and drums.

It is put at the head of the session as messages, so that the session reads like any other performance.
"""

import logging
from collections import deque

from chordd.daemon.system.status import Position
from chordd.symbolic.midi.events import (
    CONTROL_CHANGE,
    NOTE_OFF,
    NOTE_ON,
    PROGRAM_CHANGE,
    SYSEX,
    MidiEvent,
    SongPosition,
)
from chordd.symbolic.midi.tuning import Tuning
from chordd.symbolic.rhythm.daw.messages import COUNTS_CLOCKS, ClockState, DawPosition, Gap
from chordd.symbolic.rhythm.daw.miscounts import recounted
from chordd.symbolic.rhythm.daw.transport import (
    CLOCK,
    CLOCKS_PER_QUARTER,
    CONTINUE,
    LONGEST_CLOCK_GAP_S,
    TRANSPORT_STATUSES,
    Transport,
)
from chordd.symbolic.rhythm.grid import Meter

_LASTING_CONTROLS = frozenset((0, 32, 64, 66))  # bank, which may choose drums; sustain; sostenuto
_PEDALS = (64, 66)
_ALL_SOUND_OFF, _RESET_CONTROLLERS, _ALL_NOTES_OFF = 120, 121, 123
_LONGEST_SETUP_SYSEX = 12  # bytes; the messages that choose drum parts are no longer
_MOST_SETTINGS = 256
_CLOCKS_KEPT = 4 * CLOCKS_PER_QUARTER
_POSITIONS_KEPT = 50  # of JACK transport or the plug-in: two seconds

log = logging.getLogger(__name__)


class LeadIn:
    def __init__(self, meter: Meter | None = None, song_position: SongPosition | None = None) -> None:
        """`song_position` is a listener's setting. A session that is read again has none, and logs nothing."""
        self.transport = Transport(meter, song_position or "auto")
        self._live = song_position is not None
        self._played: deque[tuple[float, ClockState]] = deque(maxlen=_CLOCKS_KEPT)  # each clock, and what it found
        self._last_transport_s: float | None = None
        self._rolled: deque[tuple[float, DawPosition]] = deque(maxlen=_POSITIONS_KEPT)
        self._lasting: dict[bytes, bytes] = {}  # the latest message of each kind, in the order of their coming
        self._tuning = Tuning()
        self._keys: dict[tuple[int, int], bytes] = {}  # note-ons by channel and pitch

    def feed(self, event: MidiEvent) -> None:
        time_s, data = event
        kind, channel = data[0] & 0xF0, data[0] & 0x0F
        if kind not in (NOTE_ON, NOTE_OFF) and data[0] <= SYSEX:
            self._tuning.feed(data)
        if position := DawPosition.read(data):
            if self._rolled and not self._rolled[-1][1].rolling:
                self._rolled.clear()
            self._rolled.append((time_s, position))
        elif data[0] in TRANSPORT_STATUSES and not Gap.read(data):
            self._follow_clock(time_s, data)
        elif kind in (NOTE_ON, NOTE_OFF) and len(data) == 3:
            self._keys.pop((channel, data[1]), None)
            if kind == NOTE_ON and data[2]:
                self._keys[channel, data[1]] = data
        elif kind == CONTROL_CHANGE and len(data) == 3:
            self._control(channel, data)
        elif kind == PROGRAM_CHANGE or (data[0] == SYSEX and len(data) <= _LONGEST_SETUP_SYSEX):
            self._keep(data[:1] if kind == PROGRAM_CHANGE else data, data)

    def state(self, sounding: tuple[int, ...]) -> list[bytes]:
        """Messages that set the scene, ending with those keys that are down and among the `sounding` ones."""
        keys = (data for data in self._keys.values() if data[1] in sounding)
        return [*self._lasting.values(), *self._tuning.messages(), *keys]

    def clock(self, since_s: float, now_s: float) -> list[MidiEvent]:
        """The last that the DAW has said of its play, behind a message that says where its clock stood then."""
        rolled = self._rolled if self._jack_rolls(now_s) else ()
        events = [MidiEvent(time_s, position.message()) for time_s, position in rolled if time_s >= since_s]
        if self._last_transport_s is not None or self.transport.state.given:
            playing = self.transport.running and now_s - (self._last_transport_s or 0) <= LONGEST_CLOCK_GAP_S
            played = [clock for clock in self._played if clock[0] >= since_s] if playing else []
            time_s, state = played[0] if played else (now_s, self.transport.state)
            head = [state.message(), *([bytes((CONTINUE,))] if self.transport.running else [])]
            events += [*(MidiEvent(time_s, data) for data in head), *(MidiEvent(t, bytes((CLOCK,))) for t, _ in played)]
        return sorted(events, key=lambda event: event.time_s)

    def position(self, now_s: float) -> Position | None:
        """Where the DAW stands, if it has said. JACK transport comes before the clock, unless only the clock runs."""
        clock = self.transport
        running = clock.running and clock.ticking(now_s)
        if self._rolled and (self._jack_rolls(now_s) or not running):
            place = recounted([position for _, position in self._rolled])[-1]
            bars, beat = divmod(int(place.quarters / place.meter.beat_quarters), place.meter.beats)
            return Position(place.bar + bars, beat + 1, round(place.tempo_bpm, 1) or None, self._jack_rolls(now_s))
        if not clock.pass_number and not clock.ticking(now_s):
            return None
        tempo_bpm = clock.tempo_bpm
        return Position(clock.bar, clock.beat, round(tempo_bpm, 1) if tempo_bpm else None, running)

    def _jack_rolls(self, now_s: float) -> bool:
        return bool(self._rolled) and self._rolled[-1][1].rolling and now_s - self._rolled[-1][0] <= LONGEST_CLOCK_GAP_S

    def _follow_clock(self, time_s: float, data: bytes) -> None:
        before, self._last_transport_s = self.transport.state, time_s
        if self.transport.feed(time_s, data):
            self._played.append((time_s, before))
            if self._rolled and time_s - self._rolled[-1][0] > LONGEST_CLOCK_GAP_S:
                self._rolled.clear()
        elif data[0] != CLOCK:
            self._played.clear()
        if self._live and before.unit != self.transport.unit == "clocks":
            log.warning("%s", COUNTS_CLOCKS)

    def _control(self, channel: int, data: bytes) -> None:
        if data[1] in _LASTING_CONTROLS:
            self._keep(data[:2], data)
        elif data[1] == _RESET_CONTROLLERS:
            for pedal in _PEDALS:
                self._lasting.pop(bytes((data[0], pedal)), None)
        elif data[1] == _ALL_SOUND_OFF or data[1] >= _ALL_NOTES_OFF:
            self._keys = {key: note_on for key, note_on in self._keys.items() if key[0] != channel}

    def _keep(self, kind: bytes, data: bytes) -> None:
        self._lasting.pop(kind, None)
        self._lasting[kind] = data
        if len(self._lasting) > _MOST_SETTINGS:
            del self._lasting[next(iter(self._lasting))]
