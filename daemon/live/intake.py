"""What comes in from ports, sound cards and plug-ins, each on its way to the right listener. Times are the loop's."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from chordd.daemon.devices.audio_host import AUDIO, CLICK, Sound
from chordd.daemon.devices.child import Dropped, Ended, Failed, Found, Missing, Opened
from chordd.daemon.devices.midi_host import IN, OUT
from chordd.daemon.devices.midi_systems import has_virtual_ports, loopback_name
from chordd.daemon.inputs.connections import Connections, Report
from chordd.daemon.inputs.inbox import Inbox, Reports
from chordd.daemon.inputs.listener import Announce, Listener
from chordd.daemon.inputs.plugin.channels import is_strike
from chordd.daemon.inputs.plugin.door import Told
from chordd.daemon.inputs.plugin.timeline import PATIENCE_S
from chordd.daemon.inputs.plugin.tracks import Tracks
from chordd.daemon.settings.schema import STDIN, Settings
from chordd.daemon.store.recorder import Recorder
from chordd.daemon.store.writer import Draft
from chordd.daemon.system.status import PLUGIN, Status
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.midi.events import CONTROL_CHANGE, MidiEvent
from chordd.symbolic.reading import ChordChange
from chordd.symbolic.rhythm.daw.messages import DAW_POSITION

_SWITCH_ON = 64
# Input that has waited this long is only saved, not named, until the loop is about on time again. With the store's own
# wait, that keeps what a kill can lose well under a second.
_TOO_LATE_S, _ON_TIME_S = 0.2, 0.05
_SAMPLE_BYTES = 4
_LISTENER_SETTINGS = ("audio", "audio_channel", "engine", "key", "channels", "tempo", "meter", "click", "song_position")


class Intake:
    """`admit` says whether a message is playing rather than an echo. `found_output` hears of the MIDI output."""

    def __init__(
        self,
        inbox: Inbox,
        settings: Settings,
        recorder: Recorder,
        announce: Announce,
        admit: Callable[[bytes], bool],
        found_output: Callable[[], None],
    ) -> None:
        self.settings = settings
        self._inbox = inbox
        self._recorder = recorder
        self._announce = announce
        self._admit = admit
        self._found_output = found_output
        self.listener = self._new_listener(settings)
        self.listener_start_s = 0.0  # each listener counts a pipe's time from its own first sample
        self._connections = Connections()
        self._tracks = Tracks(settings)
        self._from_plugin = False  # the latest note or sound
        self._dropped: Counter[str] = Counter()
        self._footswitches: dict[int | None, bool] = {}  # whether each is down, by its control
        self._behind = False
        self._sound_channels: int | None = None  # of the audio input, once it has been heard
        self._piped_s = 0.0  # the length of all the sound that has come through a pipe

    @property
    def deadlines_s(self) -> tuple[float | None, ...]:
        """When to call `advance` if no input comes first."""
        tracks_s = self._tracks.deadline_s
        return self.listener.deadline_s, None if tracks_s is None else self._on_our_clock(tracks_s)

    def advance(self) -> None:
        """Let time pass. No input may be waiting."""
        self._behind = False
        self._hear_tracks(self._inbox.now_s() - self._inbox.lead_s)
        self.listener.advance(self._inbox.now_s())

    def finish(self) -> Draft | None:
        self._hear_tracks(self._inbox.now_s() - self._inbox.lead_s + PATIENCE_S)  # no track is waited for
        return self._end_session()

    def configure(self, settings: Settings) -> None:
        if any(getattr(settings, name) != getattr(self.settings, name) for name in _LISTENER_SETTINGS):
            channels = self._sound_channels if settings.audio == self.settings.audio else None
            if channels and (settings.audio_channel or 1) > channels:
                raise ChorddError(f"there is no channel {settings.audio_channel}: the audio input has {channels}")
            listener = self._new_listener(settings)
            self.finish()
            self._from_plugin = False
            self.listener, self.listener_start_s, self._sound_channels = listener, self._piped_s, channels
        elif self.listener.source == "audio" and settings.compact != self.settings.compact:
            self.listener.split(self._inbox.now_s())  # a compact recording is of a whole session
        self.settings = self._tracks.settings = settings
        self._footswitches = dict.fromkeys((settings.split_cc, settings.star_cc), False)
        self._describe_input()

    def take(self, reports: Reports) -> None:
        started_s = self._inbox.started_s - self._inbox.lead_s
        for report in reports.batch:
            if isinstance(report, MidiEvent):
                self._hear_port(MidiEvent(report.time_s - started_s, report.data))
            elif isinstance(report, Sound):
                self._hear_sound(report._replace(time_s=report.time_s - started_s))
            elif isinstance(report, Dropped):
                self._dropped[reports.role] += report.count
                if reports.role == self._source_role and not self._from_plugin:
                    self.listener.miss_input()
            elif isinstance(report, Opened | Failed | Found | Missing | Ended):
                self._follow_device(reports.role, report)

    def hear_plugin(self, told: Told) -> None:
        real_s = told.arrival_s - self._inbox.started_s
        self._tracks.hear(told.plugin, told.blocks, real_s)
        self._hear_tracks(real_s)

    def forget_device(self, system: str) -> None:
        """The child process of this role has been ended on purpose."""
        self._connections.forget(system)
        self._follow_device(system, Ended())

    def status(self, change: ChordChange) -> Status:
        """Without what concerns the store and the outputs."""
        settings, device, drops = self.settings, self._device(), {"midi in": self._dropped[IN]}
        if settings.audio:
            drops |= {"audio blocks": self._dropped[AUDIO], "overruns": self.listener.overruns}
        if self._tracks or self._tracks.gaps:
            drops |= {"plug-in gaps": self._tracks.gaps}
        connected = bool(settings.audio) or self._midi_is_there() or (device == PLUGIN and bool(self._tracks))
        status = Status(
            settings.instance, self.listener.source, device, connected, change, drops=drops, plugins=len(self._tracks)
        )
        return self.listener.describe(status, self._inbox.now_s())

    def _end_session(self) -> Draft | None:
        draft = self.listener.split(self._inbox.now_s())
        self.listener.lose(self._inbox.now_s())
        return draft

    def _on_our_clock(self, tracks_s: float) -> float:
        return tracks_s - self._tracks.lead_s + self._inbox.lead_s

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
        only_plugins = self._connections.found_no_midi and not settings.asks_for_ports
        if only_plugins or (self._tracks and (self._from_plugin or not self._midi_is_there())):
            return PLUGIN
        wanted = self._wanted_port()
        return devices.get(IN, wanted) if wanted else f"{settings.client_name}:{IN}"

    def _describe_input(self) -> None:
        """To the recorder and the listener."""
        self._recorder.settings = _for_plugin_sound(self.settings) if self._hears_plugin_sound else self.settings
        self._recorder.device = PLUGIN if self._from_plugin else self._device()
        clicks = CLICK in self._connections.devices and self.settings.click
        self.listener.downbeat_s = self._inbox.lead_s if clicks else None

    def _midi_is_there(self) -> bool:
        return IN in self._connections.systems and (not self._wanted_port() or IN in self._connections.devices)

    def _wanted_port(self) -> str | None:
        """The MIDI port to wait for, if any."""
        if self.settings.midi or has_virtual_ports(self._connections.midi_system):
            return self.settings.midi
        return loopback_name(self.settings.client_name, IN)

    def _hear_sound(self, sound: Sound) -> None:
        if self.settings.audio == STDIN:
            self._piped_s += len(sound.pcm) / (_SAMPLE_BYTES * sound.channels * sound.rate_hz)
        elif (self.settings.audio_channel or 1) > sound.channels:
            return  # from the device that a reload has just replaced
        self._sound_channels = sound.channels
        self.listener.hear_sound(sound)

    @property
    def _hears_plugin_sound(self) -> bool:
        return self.listener.source == "audio" and not self.settings.audio

    def _hear_tracks(self, real_s: float) -> None:
        """Beside an audio input, which keeps real time, the plug-ins give only the DAW's position."""
        due = self._tracks.due(real_s)
        if not self.settings.audio:
            self._inbox.lead_s = self._tracks.lead_s
        for item in due:
            if isinstance(item, MidiEvent):
                if self._is_playing(item, from_plugin=True):
                    self.listener.hear_midi(MidiEvent(self._on_our_clock(item.time_s), item.data))
            elif isinstance(item, Ended):
                self._turn(to_sound=False)
            elif not self.settings.audio:
                self._turn(to_sound=True)
                self.listener.hear_sound(item)

    def _turn(self, *, to_sound: bool) -> None:
        """Between notes and the plug-ins' sound. A session is of the one or the other."""
        if to_sound != self._hears_plugin_sound:
            listener = self._new_listener(
                _for_plugin_sound(self.settings) if to_sound else self.settings, for_sound=to_sound
            )
            self._end_session()
            listener.take_over(self.listener)
            self.listener, self._from_plugin = listener, True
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
            self.listener.hear_late_midi(event)
        else:
            self.listener.hear_midi(event)

    def _follow_footswitch(self, control: int, value: int, time_s: float) -> None:
        was_down, self._footswitches[control] = self._footswitches[control], value >= _SWITCH_ON
        if value >= _SWITCH_ON and (not was_down or value == 127):  # some switches never send their release
            if control == self.settings.star_cc:
                self._recorder.star()
            if control == self.settings.split_cc:
                self.listener.split(time_s)

    def _follow_device(self, system: str, report: Report) -> None:
        self._connections.follow(system, report)
        self._describe_input()
        role = report.role if isinstance(report, Found | Missing) else system
        if isinstance(report, Missing | Ended) and role == self._source_role and not self._from_plugin:
            self.listener.lose(self._inbox.now_s())
        elif isinstance(report, Found) and role == OUT:
            self._found_output()


def _for_plugin_sound(settings: Settings) -> Settings:
    """The engine that was chosen is one for notes, and the plug-in has two channels."""
    channel = settings.audio_channel if settings.audio_channel in (1, 2) else None
    return replace(settings, engine="default", audio_channel=channel)
