"""When sessions begin and end, and what goes into them. Times are the listener's, in seconds.

A session lasts from its first sound to its last. What arrives long after the last sound, such as a DAW's endless clock,
is held back: it is saved if the playing goes on, and forgotten if the session ends.
"""

import time
from collections import defaultdict
from dataclasses import replace

from chordd.daemon.settings.schema import Settings
from chordd.daemon.store.sessions import FIRST_CHORDS, Session
from chordd.daemon.store.writer import Draft, Item, Writer
from chordd.daemon.system.status import Source
from chordd.symbolic import limits
from chordd.symbolic.midi.events import NOTE_ON, MidiEvent
from chordd.symbolic.reading import ChordChange
from chordd.symbolic.theory.key import Key

_TAIL_S = 4.0  # kept after the last sound, so that the last bar has all its beats
_MOST_HELD_BACK = 8192  # items


class Recorder:
    def __init__(self, writer: Writer, settings: Settings, name: str = "") -> None:
        self.settings = settings
        self.device = ""
        self.draft: Draft | None = None  # of the running session
        self.latest: Draft | None = None  # the same, but it stays when the session ends
        self.origin_s = 0.0  # the running session's time 0
        self._writer = writer
        self._name = name
        self._last_sound_s = 0.0
        self._notes = self._messages = 0
        self._held_back: list[Item] = []
        self._last_change = ChordChange(0.0, None)
        self._seconds_in_key: defaultdict[Key, float] = defaultdict(float)

    @property
    def deadline_s(self) -> float | None:
        """When silence ends the running session, or its length does."""
        if not self.draft:
            return None
        hours = limits.MIDI_HOURS if self.draft.session.source == "midi" else limits.AUDIO_HOURS
        return min(self._last_sound_s + self.settings.split_after, self.origin_s + 3600 * hours)

    @property
    def is_full(self) -> bool:
        """Whether the running session holds as much as an export should have to read."""
        return bool(self.draft) and (self._notes >= limits.MIDI_NOTES or self._messages >= limits.MIDI_MESSAGES)

    def begin(self, source: Source, origin_s: float, now_s: float, click_s: float | None) -> None:
        settings = self.settings
        self.origin_s, self._last_sound_s = origin_s, now_s
        self._last_change = ChordChange(now_s, None)
        self._seconds_in_key.clear()
        self._notes = self._messages = 0
        session = Session(
            id=0,
            name=self._name,
            instance=settings.instance,
            source=source,
            device=self.device,
            started_at=time.time(),
            engine=settings.engine,
            given_key=str(settings.key) if settings.key else None,
            channels=",".join(map(str, sorted(settings.channels))) if settings.channels else None,
            tempo_bpm=settings.tempo,
            meter=str(settings.meter) if settings.meter else None,
            click_s=None if click_s is None else click_s - origin_s,
            length_s=now_s - origin_s,
        )
        self.draft = self.latest = Draft(session, None if settings.record else settings.compact_limit_mb)

    def star(self) -> None:
        """Mark what was played last, also if its session has ended."""
        if self.latest:
            self._writer.star(self.latest, self.latest.session.length_s)

    def sound(self, time_s: float) -> None:
        """Music sounded up to this time."""
        if self.draft and time_s > self._last_sound_s:
            self._last_sound_s = time_s
            self._save(self.draft, replace(self.draft.session, length_s=time_s - self.origin_s))

    def add_event(self, event: MidiEvent) -> None:
        self._messages += 1
        self._notes += event.data[0] & 0xF0 == NOTE_ON and event.data[-1] > 0
        self.add(event.time_s, MidiEvent(max(event.time_s - self.origin_s, 0.0), event.data))

    def add(self, time_s: float, item: Item) -> None:
        """Keep an item whose own times count from `origin_s`."""
        if self.draft:
            self._held_back.append(item)
            near_sound = time_s <= self._last_sound_s + _TAIL_S
            if near_sound or self.settings.keeps_sound or len(self._held_back) >= _MOST_HELD_BACK:
                self._save(self.draft, self.draft.session)

    def chord(self, change: ChordChange) -> None:
        """Follow the live reading, for the list of sessions and for searching it."""
        if not self.draft:
            return
        self._end_chord(self.draft, change.time_s)
        self._last_change = change
        labels = self.draft.session.first_chords.split()
        if change.chord and len(labels) < FIRST_CHORDS and labels[-1:] != [change.harte]:
            labels.append(change.harte)
        session = replace(self.draft.session, first_chords=" ".join(labels), heard_key=self._main_key())
        self._writer.put(self.draft, session, [])

    def advance(self, time_s: float) -> None:
        if (deadline_s := self.deadline_s) is not None and time_s >= deadline_s:
            self.end()

    def end(self) -> Draft | None:
        draft, self.draft = self.draft, None
        self._held_back = []
        if draft:
            self._end_chord(draft, self._last_sound_s)
            self._writer.put(draft, replace(draft.session, finished=True, heard_key=self._main_key()), [])
        return draft

    def _save(self, draft: Draft, session: Session) -> None:
        self._writer.put(draft, session, self._held_back)
        self._held_back = []

    def _end_chord(self, draft: Draft, until_s: float) -> None:
        last = self._last_change
        draft.progression.add(last.time_s - self.origin_s, until_s - self.origin_s, last.chord)
        if last.chord and last.key:
            self._seconds_in_key[last.key] += max(until_s - last.time_s, 0.0)

    def _main_key(self) -> str | None:
        key = max(self._seconds_in_key, key=self._seconds_in_key.__getitem__, default=self._last_change.key)
        return str(key) if key else None
