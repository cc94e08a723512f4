"""The run loop: one thread that takes input from the inbox to a listener, and its chords to the outputs.

It sleeps until input comes or the nearest deadline does, and never waits for a device, a disk or an output.
"""

import logging
import threading
import time
from collections import Counter, deque
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import replace
from statistics import median
from typing import TypeVar

from chordd.daemon.devices.audio_host import AUDIO, CLICK, Sound
from chordd.daemon.devices.child import Dropped, Ended, Failed, Found, Missing, Opened
from chordd.daemon.devices.midi_host import IN, OUT
from chordd.daemon.devices.midi_systems import has_virtual_ports, loopback_name
from chordd.daemon.inputs.connections import Connections, Report
from chordd.daemon.inputs.inbox import Inbox, Reports
from chordd.daemon.inputs.listener import Listener
from chordd.daemon.inputs.plugin.channels import is_strike
from chordd.daemon.inputs.plugin.door import Told
from chordd.daemon.inputs.plugin.timeline import PATIENCE_S
from chordd.daemon.inputs.plugin.tracks import Tracks
from chordd.daemon.outputs.fan_out import FanOut
from chordd.daemon.settings.schema import STDIN, Settings
from chordd.daemon.store.recorder import Recorder
from chordd.daemon.store.writer import Draft, Writer
from chordd.daemon.system.notify import Notifier
from chordd.daemon.system.status import Status
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.midi.events import CONTROL_CHANGE, MidiEvent
from chordd.symbolic.reading import ChordChange
from chordd.symbolic.rhythm.daw.messages import DAW_POSITION

T = TypeVar("T")

MIDI_OUTPUT = "midi out"
PLUGIN = "the plug-in"

_LONGEST_SLEEP_S = 1.0  # how soon the status shows what other threads did, such as a failed save
_ASKING_S = 5.0
_DELAYS_KEPT = 15
_SWITCH_ON = 64
_LEAST_SUSPEND_S = 1.0
# Input that has waited this long is only saved, not named, until the loop is about on time again. With the store's own
# wait, that keeps what a kill can lose well under a second.
_TOO_LATE_S, _ON_TIME_S = 0.2, 0.05
_SAMPLE_BYTES = 4
_LISTENER_SETTINGS = ("audio", "audio_channel", "engine", "key", "channels", "tempo", "meter", "click", "song_position")

log = logging.getLogger(__name__)


class Loop:
    """Only `stop`, `ask` and `request_split` may be called from another thread.

    `admit` sees each incoming message first, and says whether it is playing rather than an echo. `other_drops` counts
    for the queues that the loop does not know.
    """

    def __init__(
        self,
        inbox: Inbox,
        settings: Settings,
        writer: Writer,
        session_name: str = "",
        *,
        admit: Callable[[bytes], bool] = lambda _data: True,
        other_drops: Callable[[], dict[str, int]] = dict,
    ) -> None:
        self.fan_out = FanOut()
        self.settings = settings
        self._admit = admit
        self._other_drops = other_drops
        self._inbox = inbox
        self._writer = writer
        self._recorder = Recorder(writer, settings, session_name)
        self._listener = self._new_listener(settings)
        self._connections = Connections()
        self._tracks = Tracks(settings)
        self._from_plugin = False  # the latest note or sound
        self._change = ChordChange(0.0, None, settings.key)
        self._delays_s: deque[float] = deque(maxlen=_DELAYS_KEPT)
        self._dropped: Counter[str] = Counter()
        self._footswitches: dict[int | None, bool] = {}  # whether each is down, by its control
        self._behind = False
        self._told_of_no_key = False
        self._sound_channels: int | None = None  # of the audio input, once it has been heard
        self._piped_s = 0.0  # the length of all the sound that has come through a pipe
        self._listener_start_s = 0.0  # each listener counts a pipe's time from its own first sample
        self._asleep_s = _time_asleep_s()
        self._stopped = threading.Event()
        self.configure(settings)

    def run(self, notifier: Notifier) -> None:
        """Until `stop`."""
        status_due_s, status_stale = 0.0, True
        while not self._stopped.is_set():
            wake_s = self._inbox.now_s() + min(notifier.interval_s or _LONGEST_SLEEP_S, _LONGEST_SLEEP_S)
            status_s = status_due_s + self._listener.status_patience_s if status_stale else None
            deadlines = (wake_s, self._listener.deadline_s, status_s, self._tracks_deadline_s())
            item = self._inbox.get(min(time_s for time_s in deadlines if time_s is not None))
            self._notice_suspend()
            if isinstance(item, Reports):
                self._take(item)
            elif item:
                item()
            if not self._inbox.has_backlog:  # or else earlier input is still to come, and moves the listener on itself
                self._behind = False
                self._hear_tracks(self._inbox.now_s() - self._inbox.lead_s)
                self._listener.advance(self._inbox.now_s())
            now_s = self._inbox.now_s()
            status_stale = now_s < status_due_s <= now_s + _LONGEST_SLEEP_S
            if not status_stale:
                self.fan_out.status(self.status())
                status_due_s = now_s + self._listener.status_every_s
            notifier.alive()
        self._stopped.clear()

    def finish(self) -> Draft | None:
        """End the session, and send no chord."""
        self._hear_tracks(self._inbox.now_s() - self._inbox.lead_s + PATIENCE_S)  # no track is waited for
        draft = self.split()
        self._listener.lose(self._inbox.now_s())
        return draft

    def stop(self) -> None:
        self._inbox.command(self._stopped.set)

    def ask(self, question: Callable[[], T]) -> T:
        """Have the loop call this between two inputs, and wait for the result."""
        answer: Future[T] = Future()
        self._inbox.command(lambda: answer.set_result(question()))
        try:
            return answer.result(_ASKING_S)
        except TimeoutError:
            raise ChorddError("the daemon is too busy to answer: try again") from None

    def request_split(self) -> int | None:
        """End the session and wait until it is saved. Returns its number, if one was running and has got one."""
        draft = self.ask(self.split)
        if draft and self._writer.saving:
            draft.saved.wait(_ASKING_S / 2)
        return draft.id if draft else None

    def split(self) -> Draft | None:
        return self._listener.split(self._inbox.now_s())

    def configure(self, settings: Settings) -> None:
        """Go on with these settings. If they change what is heard, the session ends. A bad one changes nothing."""
        if any(getattr(settings, name) != getattr(self.settings, name) for name in _LISTENER_SETTINGS):
            channels = self._sound_channels if settings.audio == self.settings.audio else None
            if channels and (settings.audio_channel or 1) > channels:
                raise ChorddError(f"there is no channel {settings.audio_channel}: the audio input has {channels}")
            listener = self._new_listener(settings)
            self.finish()
            self._from_plugin = False
            self._listener, self._listener_start_s, self._sound_channels = listener, self._piped_s, channels
        elif self._listener.source == "audio" and settings.compact != self.settings.compact:
            self.split()  # a compact recording is of a whole session
        self.settings = self._tracks.settings = settings
        self._footswitches = dict.fromkeys((settings.split_cc, settings.star_cc), False)
        self._writer.keep_sessions = settings.keep_sessions
        self._describe_input()

    def hear_plugin(self, told: Told) -> None:
        real_s = told.arrival_s - self._inbox.started_s
        self._tracks.hear(told.plugin, told.blocks, real_s)
        self._hear_tracks(real_s)

    def forget_device(self, system: str) -> None:
        """The child process of this role has been ended on purpose."""
        self._connections.forget(system)
        self._follow_device(system, Ended())

    def status(self) -> Status:
        settings, draft = self.settings, self._recorder.draft
        drops = {"midi in": self._dropped[IN]}
        if settings.audio:
            drops |= {"audio blocks": self._dropped[AUDIO], "overruns": self._listener.overruns}
        if self._tracks or self._tracks.gaps:
            drops |= {"plug-in gaps": self._tracks.gaps}
        status = Status(
            settings.instance,
            self._listener.source,
            self._device(),
            connected=bool(settings.audio) or self._midi_is_there() or self._device() == PLUGIN,
            plugins=len(self._tracks),
            change=self._change,
            session_id=draft.id if draft else None,
            latest_session_id=self._recorder.latest.id if self._recorder.latest else None,
            saving=self._writer.saving,
            delay_ms=round(1000 * median(self._delays_s), 1) if self._delays_s else None,
            drops=drops | {"store": self._writer.dropped} | self.fan_out.drops | self._other_drops(),
        )
        return self._listener.describe(status, self._inbox.now_s())

    def _new_listener(self, settings: Settings, *, for_sound: bool = False) -> Listener:
        if settings.audio or for_sound:
            from chordd.daemon.inputs.audio import AudioListener

            return AudioListener(settings, self._recorder, self._announce)
        from chordd.daemon.inputs.midi import MidiListener

        return MidiListener(settings, self._recorder, self._announce)

    @property
    def _source_role(self) -> str:
        return AUDIO if self.settings.audio else IN

    def _device(self) -> str:
        settings, devices = self.settings, self._connections.devices
        if settings.audio:
            return "standard input" if settings.audio == STDIN else devices.get(AUDIO, settings.audio)
        if self._tracks and (self._from_plugin or not self._midi_is_there()):
            return PLUGIN
        wanted = self._wanted_port()
        return devices.get(IN, wanted) if wanted else f"{settings.client_name}:{IN}"

    def _describe_input(self) -> None:
        """To the recorder and the listener."""
        self._recorder.settings = _for_plugin_sound(self.settings) if self._hears_plugin_sound else self.settings
        self._recorder.device = PLUGIN if self._from_plugin else self._device()
        clicks = CLICK in self._connections.devices and self.settings.click
        self._listener.downbeat_s = self._inbox.lead_s if clicks else None

    def _midi_is_there(self) -> bool:
        return IN in self._connections.systems and (not self._wanted_port() or IN in self._connections.devices)

    def _wanted_port(self) -> str | None:
        """The MIDI port to wait for, if any."""
        if self.settings.midi or has_virtual_ports(self._connections.midi_system):
            return self.settings.midi
        return loopback_name(self.settings.client_name, IN)

    def _take(self, reports: Reports) -> None:
        started_s = self._inbox.started_s - self._inbox.lead_s
        for report in reports.batch:
            if isinstance(report, MidiEvent):
                self._hear_port(MidiEvent(report.time_s - started_s, report.data))
            elif isinstance(report, Sound):
                self._hear_sound(report._replace(time_s=report.time_s - started_s))
            elif isinstance(report, Dropped):
                self._dropped[reports.role] += report.count
                if reports.role == self._source_role and not self._from_plugin:
                    self._listener.miss_input()
            elif isinstance(report, Opened | Failed | Found | Missing | Ended):
                self._follow_device(reports.role, report)

    def _hear_sound(self, sound: Sound) -> None:
        if self.settings.audio == STDIN:
            self._piped_s += len(sound.pcm) / (_SAMPLE_BYTES * sound.channels * sound.rate_hz)
        elif (self.settings.audio_channel or 1) > sound.channels:
            return  # from the device that a reload has just replaced
        self._sound_channels = sound.channels
        self._listener.hear_sound(sound)

    @property
    def _hears_plugin_sound(self) -> bool:
        return self._listener.source == "audio" and not self.settings.audio

    def _tracks_deadline_s(self) -> float | None:
        deadline_s = self._tracks.deadline_s
        return None if deadline_s is None else deadline_s - self._tracks.lead_s + self._inbox.lead_s

    def _hear_tracks(self, real_s: float) -> None:
        """Beside an audio input, which keeps real time, the plug-ins give only the DAW's position."""
        due = self._tracks.due(real_s)
        if not self.settings.audio:
            self._inbox.lead_s = self._tracks.lead_s
        for item in due:
            if isinstance(item, MidiEvent):
                if self._is_playing(item, from_plugin=True):
                    self._listener.hear_midi(
                        item._replace(time_s=item.time_s - self._tracks.lead_s + self._inbox.lead_s)
                    )
            elif isinstance(item, Ended):
                self._turn(to_sound=False)
            elif not self.settings.audio:
                self._turn(to_sound=True)
                self._listener.hear_sound(item)

    def _turn(self, *, to_sound: bool) -> None:
        """Between notes and the plug-ins' sound. A session is of the one or the other."""
        if to_sound != self._hears_plugin_sound:
            listener = self._new_listener(
                _for_plugin_sound(self.settings) if to_sound else self.settings, for_sound=to_sound
            )
            self.split()
            self._listener.lose(self._inbox.now_s())
            listener.take_over(self._listener)
            self._listener, self._from_plugin = listener, True
            self._describe_input()

    def _is_playing(self, event: MidiEvent, *, from_plugin: bool) -> bool:
        """An echo is not, nor is a footswitch, which is obeyed here."""
        data = event.data
        if not data or not self._admit(data):
            return False
        if len(data) == 3 and data[0] & 0xF0 == CONTROL_CHANGE and data[1] in self._footswitches:
            self._follow_footswitch(data[1], data[2], event.time_s)
            return False
        if not self.settings.audio and is_strike(data, self.settings.channels):
            if not from_plugin:
                self._tracks.give_way(event.time_s)
            self._turn(to_sound=False)
            if from_plugin != self._from_plugin or not self._recorder.draft:
                self._from_plugin = from_plugin
                self._describe_input()
        return True

    def _hear_port(self, event: MidiEvent) -> None:
        told_twice = event.data[:1] == bytes((DAW_POSITION,)) and self._tracks.tell_the_position(event.time_s)
        if told_twice or not self._is_playing(event, from_plugin=False):
            return
        self._behind = self._inbox.now_s() - event.time_s > (_ON_TIME_S if self._behind else _TOO_LATE_S)
        if self._behind:
            self._listener.hear_late_midi(event)
        else:
            self._listener.hear_midi(event)

    def _follow_footswitch(self, control: int, value: int, time_s: float) -> None:
        was_down, self._footswitches[control] = self._footswitches[control], value >= _SWITCH_ON
        if value >= _SWITCH_ON and (not was_down or value == 127):  # some switches never send their release
            if control == self.settings.star_cc:
                self._recorder.star()
            if control == self.settings.split_cc:
                self._listener.split(time_s)

    def _follow_device(self, system: str, report: Report) -> None:
        self._connections.follow(system, report)
        self._describe_input()
        role = report.role if isinstance(report, Found | Missing) else system
        if isinstance(report, Missing | Ended) and role == self._source_role and not self._from_plugin:
            self._listener.lose(self._inbox.now_s())
        elif isinstance(report, Found) and role == OUT:
            self.fan_out.repeat(MIDI_OUTPUT)

    def _announce(self, change: ChordChange, cause_s: float) -> None:
        chord = change.chord and change.chord.simplified(self.settings.detail)
        if chord != self._change.chord:
            self._change = replace(change, time_s=self._listener_start_s + change.time_s, chord=chord)
            self.fan_out.chord(self._change)
            if chord:
                self._delays_s.append(self._inbox.now_s() - cause_s)
            if chord and not change.key and self.settings.notation != "letters" and not self._told_of_no_key:
                self._told_of_no_key = True
                log.warning("no key has been found yet, and until then the names are in letters: or give --key")

    def _notice_suspend(self) -> None:
        """The loop's clock stands still while the machine sleeps, so a take must not run on across that."""
        asleep_s, self._asleep_s = self._asleep_s, _time_asleep_s()
        if self._asleep_s - asleep_s > _LEAST_SUSPEND_S:
            self.finish()


def _for_plugin_sound(settings: Settings) -> Settings:
    """The engine that was chosen is one for notes, and the plug-in has two channels."""
    channel = settings.audio_channel if settings.audio_channel in (1, 2) else None
    return replace(settings, engine="default", audio_channel=channel)


def _time_asleep_s() -> float:
    """A clock that counts only suspend, from some arbitrary start. On Windows the loop's own clock counts it."""
    if not hasattr(time, "clock_gettime"):
        return 0.0
    with_sleep = getattr(time, "CLOCK_BOOTTIME", time.CLOCK_MONOTONIC)  # on macOS the monotonic clock counts sleep
    return time.clock_gettime(with_sleep) - time.perf_counter()
