"""The daemon at one moment: listeners fill it in, and displays and the control socket show it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from chordd.symbolic.reading import ChordChange
from chordd.symbolic.theory.key import Key
from chordd.symbolic.theory.names import Naming

Source = Literal["midi", "audio"]

PLUGIN = "the plug-in"  # as a device


class Position(NamedTuple):
    """Where the DAW's transport stands. Bars and beats count from 1."""

    bar: int
    beat: int
    tempo_bpm: float | None
    running: bool


@dataclass(frozen=True)
class Status:
    """The daemon at one moment."""

    instance: str
    source: Source
    device: str  # the port or audio input that is listened to, or waited for
    connected: bool
    change: ChordChange  # the latest
    key: Key | None = None
    sounding: tuple[int, ...] = ()  # MIDI: the pitches that sound
    level_db: float | None = None  # audio: relative to full scale
    pitch_classes: tuple[float, ...] = ()  # audio: twelve strengths from C, 0 to 1
    tuning_hz: float | None = None  # audio
    input_problem: Literal["silent", "clipping"] | None = None  # audio
    session_id: int | None = None  # of the running session, once it is in the store
    latest_session_id: int | None = None  # the same, also when it has ended
    saving: bool = True  # false while the store cannot be written
    position: Position | None = None  # once the DAW has told it
    delay_ms: float | None = None  # from the input that decided a chord to its sending; the median of the last few
    drops: Mapping[str, int] = field(default_factory=dict)  # by queue
    plugins: int = 0  # that are connected
    keeps_sound: Literal["wav", "compact"] | None = None

    def as_json(self, naming: Naming) -> dict[str, object]:
        return {
            "instance": self.instance,
            "source": self.source,
            "device": self.device,
            "connected": self.connected,
            "chord": naming.name(self.change.chord, self.change.key),
            "harte": self.change.harte,
            "key": str(self.key) if self.key else None,
            "notes": list(self.sounding),
            "level_db": self.level_db,
            "tuning_hz": self.tuning_hz,
            "input_problem": self.input_problem,
            "session": self.session_id,
            "saving": self.saving,
            "position": self.position._asdict() if self.position else None,
            "delay_ms": self.delay_ms,
            "drops": dict(self.drops),
            "plugins": self.plugins,
            "keeps_sound": self.keeps_sound,
        }
