"""What all the plug-ins tell, merged in the order of its time: notes, the DAW's position, and sound.

Notes come before sound, for they name a chord better: sound is left out while any are played. Times are the loop's.
"""

import logging
from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import count
from math import inf

from chordd.daemon.devices.audio_host import BLOCK_S, Sound
from chordd.daemon.devices.child import Ended
from chordd.daemon.inputs.plugin.bars import BarCounter
from chordd.daemon.inputs.plugin.channels import Channels, is_strike
from chordd.daemon.inputs.plugin.mix import Mix
from chordd.daemon.inputs.plugin.timeline import PATIENCE_S, Place, Timeline
from chordd.daemon.inputs.plugin.wire import Block, Flag
from chordd.daemon.settings.schema import Settings
from chordd.symbolic.midi.events import NOTE_OFF, PITCH_BEND, PROGRAM_CHANGE, SYSEX, MidiEvent
from chordd.symbolic.rhythm.daw.messages import DawPosition, Gap

Heard = MidiEvent | Sound | Ended
"""`Ended` follows the last sound."""

_POSITION_EVERY_S = 0.03
_HANDOVER_S = 0.25  # another track tells the position when the one that did has not for this long
_LATEST_SOUND_S = 0.25  # the mix waits no longer for a track that lags
_HAIR_S = 1e-6

log = logging.getLogger(__name__)


@dataclass(eq=False)
class _Track(Place):
    bars: BarCounter = field(default_factory=BarCounter)
    position: tuple[float, DawPosition] | None = None  # the latest, and its time
    position_told_s: float = -inf
    event_s: float = -inf
    lost_s: float = -inf  # the end of the latest gap
    notes_s: float = -inf  # the latest note of any track, while this one was there
    has_sound: bool = False


class Tracks:
    """`real_s` is the loop's time without its lead."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.gaps = 0
        self._timeline = Timeline()
        self._tracks: dict[object, _Track] = {}
        self._channels = Channels()
        self._mix: Mix | None = None
        self._waiting: list[tuple[float, int, Heard, _Track | None]] = []  # a position has its track
        self._order = count()
        self._teller: _Track | None = None  # of the position
        self._told_s = self._port_notes_s = -inf

    def __len__(self) -> int:
        return len(self._tracks)

    @property
    def lead_s(self) -> float:
        return self._timeline.lead_s

    @property
    def deadline_s(self) -> float | None:
        return self._waiting[0][0] if self._waiting else None

    def tell_the_position(self, time_s: float) -> bool:
        return time_s < self._told_s + PATIENCE_S

    def hear(self, plugin: object, blocks: list[Block] | None, real_s: float) -> None:
        """No blocks at all mean that the plug-in has gone."""
        if plugin not in self._tracks:
            notes_s = max((each.notes_s for each in self._tracks.values()), default=-inf)
            self._tracks[plugin] = _Track(notes_s=notes_s)
            self._timeline.places.add(self._tracks[plugin])
        track = self._tracks[plugin]
        if blocks is None:
            self._let_go(track, track.end_s)
            self._stop(track, track.end_s)
            self._channels.forget(track)
            self._timeline.places.remove(self._tracks.pop(plugin))
        elif blocks:
            for block in blocks:
                self._hear_block(track, block, real_s)
            self._timeline.heard(track, real_s)

    def give_way(self, time_s: float) -> None:
        """A note has come through a port."""
        self._port_notes_s, self._mix = time_s, None

    def due(self, real_s: float) -> list[Heard]:
        """What no track can come before any more."""
        for track in self._tracks.values():
            if track.run and track.heard_real_s < real_s - PATIENCE_S:  # as after a bounce
                self._stop(track, track.end_s)
                track.run = None
        now_s = self._timeline.now_s(real_s) + _HAIR_S
        if self._mix:
            self._take_sound(self._mix, now_s)
        due = []
        while self._waiting and self._waiting[0][0] <= now_s:
            time_s, _, item, teller = heappop(self._waiting)
            if teller and teller is not self._teller and time_s < self._told_s + _HANDOVER_S:
                continue
            if teller:
                self._teller, self._told_s = teller, time_s
            due.append(item)
        return due

    def _put(self, time_s: float, item: bytes | Sound | Ended, teller: _Track | None = None) -> None:
        heard = MidiEvent(time_s, item) if isinstance(item, bytes) else item
        heappush(self._waiting, (time_s, next(self._order), heard, teller))

    def _hear_block(self, track: _Track, block: Block, real_s: float) -> None:
        run, end_s = track.run, track.end_s
        told_to_s = block.frame / block.rate_hz + track.offset_s  # with the silent blocks that were left out
        start_s = self._timeline.place(track, block, real_s)
        lost = block.flags & Flag.LOST and -inf < end_s < start_s
        if lost or (block.flags & Flag.MUTED and end_s > -inf):
            self._note_gap(track, end_s, start_s if lost else track.end_s)
        if lost or block.flags & Flag.FRESH:
            self._let_go(track, end_s)
        played_into = run is not None and track.run is run and not lost
        if run and not played_into:
            self._stop(track, min(told_to_s if end_s < told_to_s <= end_s + BLOCK_S else end_s, start_s))
        self._follow_position(track, start_s, track.bars.position(block, played_into=played_into))
        for frame, data in block.events:
            if _is_whole(data):
                self._hear_event(track, start_s + frame / block.rate_hz, data)
        if block.channels and start_s > max(track.notes_s, self._port_notes_s) + self.settings.split_after:
            self._hear_sound(track, start_s, block)

    def _hear_event(self, track: _Track, time_s: float, data: bytes) -> None:
        track.event_s = time_s = max(time_s, track.event_s)
        if is_strike(data, self.settings.channels):
            track.has_notes = True
            self._end_sound(time_s)
            for each in self._tracks.values():
                each.notes_s = max(time_s, each.notes_s)
        for moved in self._channels.moved(track, data, self.settings.channels):
            self._put(time_s, moved)

    def _let_go(self, track: _Track, time_s: float) -> None:
        for data in self._channels.let_go(track):
            self._put(max(time_s, track.event_s), data)

    def _note_gap(self, track: _Track, start_s: float, end_s: float) -> None:
        if start_s > track.lost_s + PATIENCE_S:
            self.gaps += 1
            log.warning("the plug-in has to drop what comes faster than chordd takes it: bounce in real time")
        track.lost_s = end_s
        self._put(start_s, Gap(end_s - start_s).message())

    def _follow_position(self, track: _Track, time_s: float, position: DawPosition | None) -> None:
        before, track.position = track.position, (time_s, position) if position else None
        if not position or (before and position == before[1]):
            return
        if not before or not before[1].rolling or time_s >= track.position_told_s + _POSITION_EVERY_S:
            track.position_told_s = time_s
            self._put(time_s, position.message(), track)

    def _stop(self, track: _Track, end_s: float) -> None:
        """The track's run ends here."""
        latest, track.position = track.position, None
        if latest and latest[1].rolling:
            last = latest[1].later(end_s - latest[0])
            self._put(end_s, last.message(), track)
            self._put(end_s, last._replace(rolling=False).message(), track)

    def _hear_sound(self, track: _Track, start_s: float, block: Block) -> None:
        if self.settings.audio:
            return
        track.has_sound = True
        if block.flags & Flag.FRESH and self._mix and self._mix.rate_hz != block.rate_hz:
            self._end_sound(start_s)
        self._mix = self._mix or Mix(start_s, block.rate_hz)
        self._mix.add(start_s, block)

    def _take_sound(self, mix: Mix, now_s: float) -> None:
        """As far as every track with sound has told, for the clock may be set back."""
        ends_s = [track.end_s for track in self._tracks.values() if track.has_sound]
        last_s = mix.loud_s + (self.settings.split_after if ends_s else BLOCK_S)
        told_s = max(min(ends_s), min(max(ends_s), now_s - _LATEST_SOUND_S)) if ends_s else last_s
        over = now_s >= (last_s if ends_s else mix.loud_s)
        for sound in mix.take(min(told_s, last_s, inf if over else now_s)):
            self._put(min(sound.time_s, now_s), sound)
        if over:
            self._end_sound(now_s)

    def _end_sound(self, time_s: float) -> None:
        if self._mix:
            self._mix = None
            self._put(time_s, Ended())


def _is_whole(data: bytes) -> bool:
    """A host may hand on anything. Of the system messages, only SysEx bears on a chord."""
    if data[0] == SYSEX:
        return True
    size = 2 if PROGRAM_CHANGE <= data[0] < PITCH_BEND else 3
    return NOTE_OFF <= data[0] < SYSEX and len(data) == size and max(data[1:]) < NOTE_OFF
