"""The one table of settings. A row gives a key of the TOML file and the flag of `chordd run` with the same name."""

# ruff: noqa: RUF009 (`_row` gives a dataclass field)

from collections.abc import Callable, Collection
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, get_args

from chordd.daemon.settings import values
from chordd.daemon.settings.values import one_of, some_of, whole_number
from chordd.daemon.system.control import DEFAULT_INSTANCE
from chordd.symbolic.chart.options import HIGHEST_CAPO, WIDEST_TRANSPOSITION, WRITTEN_ABOVE_SOUND, Instrument
from chordd.symbolic.midi.events import SongPosition, parse_channels
from chordd.symbolic.rhythm.grid import Meter, parse_tempo
from chordd.symbolic.theory.chord import Detail
from chordd.symbolic.theory.key import Key
from chordd.symbolic.theory.names import Naming, Notation

STDIN = "-"
MIDI_APIS = ("auto", "alsa", "jack", "coremidi", "winmm")
CARRIERS = ("cc", "text", "yamaha")
PCM_FORMATS = ("s16le", "s24le", "s32le", "f32le")


@dataclass(frozen=True)
class Row:
    group: str
    help: str
    example: str  # as TOML
    metavar: str = ""
    read: Callable[[str], object] | None = None  # a switch has none
    bare: str | None = None  # what the flag means with no value, and `true` in the file
    can_be_off: bool = False  # by `false` in the file


def _row(
    default: Any,
    group: str,
    text: str,
    example: str,
    metavar: str = "",
    read: Callable[[str], object] | None = None,
    bare: str | None = None,
) -> Any:
    row = Row(group, text, example, metavar, read, bare, can_be_off=default is None or bare is not None)
    return field(default=default, metadata={"row": row})


def _engines() -> Collection[str]:
    from chordd.analysis.recogniser import AUDIO_ENGINES
    from chordd.symbolic.recognition.recogniser import MIDI_ENGINES

    return {**MIDI_ENGINES, **AUDIO_ENGINES}


def _formats() -> Collection[str]:
    from chordd.symbolic.writers.formats import FORMATS

    return FORMATS


_MIDI, _AUDIO, _MUSIC, _OUT, _PAGE, _SESSIONS = "MIDI input", "audio input", "music", "outputs", "page", "sessions"


# fmt: off
@dataclass(frozen=True)
class Settings:
    instance: str = DEFAULT_INSTANCE

    midi: str | None = _row(
        None, _MIDI, "also listen to this port, by part of its name", '"Keystation"', "PORT", values.words)
    midi_api: str = _row(
        "auto", _MIDI, "the MIDI system: auto (the usual one, or else JACK), alsa, jack, coremidi or winmm", '"auto"',
        "API", one_of(lambda: MIDI_APIS))
    channels: frozenset[int] | None = _row(
        None, _MIDI, "the MIDI channels to listen to (default: all but drums)", '"1,3-4"', "1,3-4", parse_channels)
    song_position: SongPosition = _row(
        "auto", _MIDI, "what the DAW's song position counts: auto, sixteenths, or clocks as in Ardour before 7.4",
        '"auto"', "UNIT", one_of(lambda: get_args(SongPosition)))

    audio: str | None = _row(
        None, _AUDIO, "listen to sound instead: the default input, one by part of its name, or - for PCM on stdin",
        '"Scarlett"', "DEVICE|-", values.words, bare="default")
    audio_channel: int | None = _row(
        None, _AUDIO, "listen to this channel alone (default: all, mixed)", "1", "N", whole_number(1, 256))
    pcm_rate: int = _row(
        44100, _AUDIO, "the sample rate of raw PCM on stdin", "44100", "HZ", whole_number(8000, 192000))
    pcm_channels: int = _row(2, _AUDIO, "the channel count of raw PCM on stdin", "2", "N", whole_number(1, 256))
    pcm_format: str = _row(
        "s16le", _AUDIO, "the samples of raw PCM on stdin: s16le, s24le, s32le or f32le", '"s16le"',
        "FORMAT", one_of(lambda: PCM_FORMATS))
    record: bool = _row(False, _AUDIO, "keep each session's sound as a WAV file", "false")
    compact: bool = _row(False, _AUDIO, "keep each session's sound as a small Opus file, unless record is on", "false")
    compact_limit_mb: int = _row(
        2000, _AUDIO, "the most that those files may take together, in MB; the oldest go first", "2000",
        "MB", whole_number(1, 10_000_000))

    engine: str = _row(
        "default", _MUSIC, "default, or a published method: rocher (MIDI); fujishima, lee, stark, belhouchat (audio)",
        '"default"', "NAME", one_of(_engines))
    key: Key | None = _row(
        None, _MUSIC, "the key, which decides spelling and numerals (default: found)", '"Eb"', "KEY", Key.parse)
    tempo: float | None = _row(
        None, _MUSIC, "beats per minute: a hint for the chart, and the click's tempo", "120", "BPM", parse_tempo)
    meter: Meter | None = _row(
        None, _MUSIC, "the metre, which MIDI clock does not carry", '"3/4"', "3/4", Meter.parse)
    click: str | None = _row(
        None, _MUSIC, "play a metronome at the tempo, on the default output or this one; its beats are the chart's",
        "true", "DEVICE", values.words, bare="default")
    detail: Detail = _row(
        "full", _MUSIC, "how much of each chord to name: triads, sevenths or full", '"full"',
        "DETAIL", one_of(lambda: get_args(Detail)))
    notation: Notation = _row(
        "letters", _MUSIC, "how to write the names: letters, roman or nashville", '"letters"',
        "NOTATION", one_of(lambda: get_args(Notation)))
    transpose: int = _row(
        0, _MUSIC, "show the names this many semitones higher, or lower if negative", "0",
        "N", whole_number(-WIDEST_TRANSPOSITION, WIDEST_TRANSPOSITION))
    capo: int = _row(
        0, _MUSIC, "show the shapes that are played with a capo at this fret", "0",
        "FRET", whole_number(0, HIGHEST_CAPO))
    instrument: Instrument = _row(
        "C", _MUSIC, "show the names that an instrument in Bb or Eb reads", '"C"', "C|Bb|Eb", values.instrument)

    midi_out: str | None = _row(
        None, _OUT, "also send the chords to this port, by part of its name", '"VirMIDI 1-1"', "PORT", values.words)
    carriers: tuple[str, ...] = _row(
        CARRIERS, _OUT, "the messages that carry a chord: any of cc, text and yamaha, or none",
        '["cc", "text", "yamaha"]', "LIST", some_of(lambda: CARRIERS))
    out_channel: int = _row(1, _OUT, "the MIDI channel of the control changes", "1", "N", whole_number(1, 16))
    first_cc: int = _row(102, _OUT, "the first of the six control changes", "102", "N", whole_number(0, 114))
    sysex_id: bytes = _row(
        b"\x7d", _OUT, "the ID of the text SysEx, in hexadecimal; 7D is the non-commercial one", '"7D"',
        "HEX", values.sysex_id)
    thru: bool = _row(False, _OUT, "pass the input on, unchanged, to the output port", "false")
    notes: bool = _row(False, _OUT, "open a further port that plays plain block chords", "false")
    osc: tuple[str, int] | None = _row(
        None, _OUT, "send each chord as OSC to this address", '"127.0.0.1:9000"',
        "HOST:PORT", values.osc_address)
    text_file: Path | None = _row(
        None, _OUT, "keep the current name in this file", '"~/chord.txt"', "FILE", values.path)

    web: int | None = _row(
        8765, _PAGE, "the port of the live page; 0 takes any that is free", "8765", "PORT", whole_number(0, 65535),
        bare="8765")
    web_host: str = _row(
        "127.0.0.1", _PAGE, "the address that the page listens on; any but loopback needs a token", '"127.0.0.1"',
        "HOST", values.words)
    web_token: str | None = _row(
        None, _PAGE, "the secret that opens the page", '"a-long-secret-of-your-own"', "TOKEN", values.words)

    split_after: float = _row(
        30.0, _SESSIONS, "the silence that ends a session, in seconds", "30", "SECONDS", values.seconds(0.5, 3600))
    split_cc: int | None = _row(
        None, _SESSIONS, "a control change that ends the session, as from a footswitch", "80",
        "N", whole_number(0, 119))
    star_cc: int | None = _row(
        None, _SESSIONS, "a control change that stars what was just played, as from a footswitch", "81",
        "N", whole_number(0, 119))
    keep_sessions: int | None = _row(
        None, _SESSIONS, "delete the oldest beyond this many, unless named, mended, starred or imported (default: keep "
        "all)", "500", "N", whole_number(1, 1_000_000))
    export_folder: Path | None = _row(
        None, _SESSIONS, "export each session to this folder as it ends", '"~/Music/charts"', "FOLDER", values.path)
    export_formats: tuple[str, ...] = _row(
        ("musicxml",), _SESSIONS, "the formats of those exports", '["musicxml"]', "LIST", some_of(_formats))

    @property
    def naming(self) -> Naming:
        return Naming(self.detail, self.notation)

    @property
    def keeps_sound(self) -> bool:
        return self.record or self.compact

    @property
    def written_above_sound(self) -> int:
        """The semitones, 0 to 11, from a chord as it sounds to the chord that the player reads."""
        return (self.transpose - self.capo + WRITTEN_ABOVE_SOUND[self.instrument]) % 12

    @property
    def asks_for_ports(self) -> bool:
        """If not, the plug-in alone will do."""
        return bool(self.midi or self.midi_out) or self.midi_api != "auto"

    @property
    def client_name(self) -> str:
        """What stands before the colon in the names of the daemon's ports."""
        return "chordd" if self.instance == DEFAULT_INSTANCE else f"chordd-{self.instance}"
# fmt: on


ROWS: dict[str, Row] = {setting.name: setting.metadata["row"] for setting in fields(Settings) if setting.metadata}
