"""A DAW's transport, followed through its MIDI clock messages (MIDI 1.0 Detailed Specification, pages 27 to 32).

Positions are in clocks from the start of the song, 24 to the quarter note. No message carries the metre.
"""

from collections import deque
from statistics import linear_regression

from chordd.symbolic.midi.events import SongPosition
from chordd.symbolic.rhythm.daw.messages import CLOCK_STATE, DAW_POSITION, ClockState
from chordd.symbolic.rhythm.grid import Meter

SONG_POSITION = 0xF2
CLOCK = 0xF8
START = 0xFA
CONTINUE = 0xFB
STOP = 0xFC
TRANSPORT_STATUSES = frozenset((SONG_POSITION, CLOCK, START, CONTINUE, STOP, DAW_POSITION, CLOCK_STATE))

CLOCKS_PER_QUARTER = 24
CLOCKS_PER_SIXTEENTH = 6  # the unit of a song position
LONGEST_CLOCK_GAP_S = 0.5  # four clocks at the slowest tempo; after a longer gap the clock has been away
_TEMPO_WINDOW_CLOCKS = 2 * CLOCKS_PER_QUARTER + 1
_LEAST_PAUSE_S = 0.1  # a shorter stop is part of a jump


def song_position_of(data: bytes) -> int:
    return (data[2] & 0x7F) << 7 | data[1] & 0x7F


class Transport:
    """Feed it every message in turn; those that are not about the transport change nothing.

    A song position counts sixteenths, but some DAWs count clocks. Unless `song_position` says which, a pause shows it:
    the position that follows a stop is where the DAW stopped, in one unit or the other.
    """

    def __init__(self, meter: Meter | None = None, song_position: SongPosition = "auto") -> None:
        self.meter = meter or Meter()
        self.running = False
        self.clocks = 0  # the position of the latest clock, or where play will begin
        self.pass_number = 0  # rises when play first begins, and after each jump back
        self.state = ClockState(song_position, song_position != "auto", 0, 0)  # before the next clock
        self._played_clocks: int | None = None
        self._stopped_s: float | None = None  # if nothing has moved the position since
        self._clock_times: deque[float] = deque(maxlen=_TEMPO_WINDOW_CLOCKS)

    @property
    def unit(self) -> SongPosition:
        """What the song position counts; `auto` while nothing has shown it."""
        return self.state.unit

    def feed(self, time_s: float, data: bytes) -> bool:
        """Whether the message was a clock that played the position now in `clocks`."""
        status = data[0] if data else None
        if status == CLOCK:
            return self._clock(time_s)
        if status == START:
            self._locate(self.state._replace(song_position=0, clocks_since=0))
        elif status == SONG_POSITION and len(data) == 3:
            sent = song_position_of(data)
            self._locate(ClockState(self._unit_shown(time_s, sent), self.state.given, sent, 0))
        elif state := ClockState.read(data):
            self._locate(state._replace(unit=self.unit, given=True) if self.state.given else state)
        elif status == STOP and self.running:
            self._stopped_s = time_s
        if status in (START, CONTINUE, STOP):
            self.running = status != STOP
            self._clock_times.clear()  # a sender may restart its clock out of step
        return False

    @property
    def bar(self) -> int:
        """The DAW's bar number, from 1."""
        return int(self.clocks / CLOCKS_PER_QUARTER // self.meter.bar_quarters) + 1

    @property
    def beat(self) -> int:
        """The beat within the bar, from 1."""
        return int(self.clocks / CLOCKS_PER_QUARTER % self.meter.bar_quarters // self.meter.beat_quarters) + 1

    @property
    def tempo_bpm(self) -> float | None:
        """Quarter notes per minute, as the DAW shows them, over the latest clocks. None until enough have come."""
        count = len(self._clock_times)
        if count <= CLOCKS_PER_SIXTEENTH:
            return None
        clock_s = linear_regression(range(count), self._clock_times).slope
        return 60 / (clock_s * CLOCKS_PER_QUARTER) if clock_s > 0 else None

    def ticking(self, time_s: float) -> bool:
        """Whether clocks are still arriving. A DAW that quits or is unplugged sends no Stop."""
        return bool(self._clock_times) and time_s - self._clock_times[-1] <= LONGEST_CLOCK_GAP_S

    def _position(self, unit: SongPosition) -> int:
        return self.state.song_position * (1 if unit == "clocks" else CLOCKS_PER_SIXTEENTH) + self.state.clocks_since

    def _locate(self, state: ClockState) -> None:
        self.state, self._stopped_s = state, None
        self.clocks = self._position(state.unit)

    def _unit_shown(self, time_s: float, sent: int) -> SongPosition:
        """A DAW that counts clocks names whole sixteenths, up to the next beat, as it sets off again."""
        if self.state.given:
            return self.unit
        if sent % CLOCKS_PER_SIXTEENTH:
            return "sixteenths"
        if self._stopped_s is None or not sent:
            return self.unit
        if abs(sent * CLOCKS_PER_SIXTEENTH - self._position("sixteenths")) <= CLOCKS_PER_QUARTER:
            return "sixteenths"
        resumes = -CLOCKS_PER_SIXTEENTH <= sent - self._position("clocks") <= CLOCKS_PER_QUARTER + 2
        return "clocks" if resumes and time_s - self._stopped_s > _LEAST_PAUSE_S else self.unit

    def _clock(self, time_s: float) -> bool:
        if not self.ticking(time_s):
            self._clock_times.clear()
        self._clock_times.append(time_s)
        if not self.running:
            return False
        unit, given, sent, since = self.state
        self.clocks, self.state = self._position(unit), ClockState(unit, given, sent, since + 1)
        self._stopped_s = None
        # On stopping, a DAW rounds its position to a sixteenth: that step back is no jump.
        if self._played_clocks is None or self.clocks < self._played_clocks - CLOCKS_PER_SIXTEENTH:
            self.pass_number += 1
        self._played_clocks = self.clocks
        return True
