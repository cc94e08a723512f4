"""Read a Standard MIDI File as people have them, mending what can be mended and saying so.

mido and symusic refuse many everyday files, and mido misreads SMPTE time, so the reader is our own.
"""

import re
from bisect import bisect_right
from dataclasses import dataclass
from functools import partial
from operator import itemgetter
from pathlib import Path

import numpy as np

from chordd.symbolic import limits
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.midi.events import NOTE_ON, MidiEvent
from chordd.symbolic.midi.smf_drums import merged_with_drums_on_tenth
from chordd.symbolic.midi.smf_markers import marked_sections
from chordd.symbolic.midi.smf_ports import on_one_port
from chordd.symbolic.midi.smf_track import TAKE_A_PART, Track, TrackReader
from chordd.symbolic.midi.stuck_notes import missing_releases
from chordd.symbolic.midi.tempo_map import Tempo, TempoMap, TimeSignature
from chordd.symbolic.take import Mark
from chordd.symbolic.theory.key import Key

HEADER_WITHIN_BYTES = 4096  # RMID and MacBinary put a wrapper in front
_STRAY_AFTER_S = 3600.0  # what follows so long a pause, out past the limit, is damage rather than music
_DEFAULT_QUARTER_S = 0.5
_DEFAULT_TICKS_PER_QUARTER = 480
_LONGEST_PART_NAME = 60  # bytes
_TEMPO, _TIME_SIGNATURE, _KEY_SIGNATURE = 0x51, 0x58, 0x59
_TEXT, _LYRIC, _MARKER = 0x01, 0x05, 0x06
_NO_TITLE = re.compile(  # what programs call a track that nobody has named
    r"(untitled|unnamed|soft karaoke|words|lyrics|melody|chords|(midi|tempo|conductor|control|master)?[ _]?(track)?"
    r"|sequence|staff|inst(rument)?|(acoustic |electric )?(grand )?(piano|guitar|bass)|keys|synth)([ _-]*\d{1,2})?",
    re.IGNORECASE,
)
_event = partial(tuple.__new__, MidiEvent)  # as `MidiEvent._make`, with no call through Python


@dataclass(frozen=True)
class MidiFile:
    events: list[MidiEvent]
    end_s: float
    tempo_map: TempoMap | None  # None in SMPTE time, which has no beats
    title: str
    warnings: tuple[str, ...]
    sections: tuple[Mark, ...]
    texts: list[tuple[int, float, int, bytes]]  # text and lyric events, track by track: its index, time, type and body
    parts: tuple[tuple[int, str], ...]  # each channel, from 1, with the names of its tracks


def looks_like_midi(start: bytes) -> bool:
    """Whether a file that begins with these bytes has a MIDI header."""
    return b"MThd\0\0\0" in start[:HEADER_WITHIN_BYTES] or start.startswith(b"MThd")


def read_midi_file(path: Path | str) -> MidiFile:
    try:
        with Path(path).open("rb") as file:
            return parse_midi(file.read(limits.MIDI_FILE_BYTES + 1))
    except OSError as error:
        raise ChorddError(f"cannot read {path}: {error.strerror}; check the path and its permissions") from error
    except ChorddError as error:
        raise ChorddError(f"{path}: {error}") from error


def parse_midi(data: bytes) -> MidiFile:
    if len(data) > limits.MIDI_FILE_BYTES:
        raise ChorddError(f"over the limit of {limits.MIDI_FILE_BYTES // 10**6} MB for a MIDI file; {TAKE_A_PART}")
    header = data.find(b"MThd", 0, HEADER_WITHIN_BYTES)
    if header < 0 or len(data) < header + 14:
        raise ChorddError("not a MIDI file; export the track from your DAW as a Standard MIDI File (.mid)")
    kind, track_count, division = (int.from_bytes(data[header + at : header + at + 2]) for at in (8, 10, 12))
    reader = TrackReader()
    tracks = _read_tracks(data, header + 14, reader, one_after_another=kind == 2)
    warnings = list(reader.warnings)
    if not tracks:
        raise ChorddError("a MIDI header with no tracks; the file is cut off, so copy or export it again")
    if len(tracks) < track_count:
        warnings.append(f"only {len(tracks)} of its {track_count} tracks are there")

    metas = sorted((meta for track in tracks for meta in track.metas), key=itemgetter(0))
    ticks_per_quarter, tempo_map = _time_base(division, metas, warnings)

    def time_s(tick: int) -> float:
        return tempo_map.time_s(tick / ticks_per_quarter)

    end_s = time_s(max(track.end_tick for track in tracks))
    ports = [_timed(messages, ticks_per_quarter, tempo_map) for messages in merged_with_drums_on_tenth(tracks)]
    events = on_one_port(ports, end_s)
    if end_s > 3600 * limits.MIDI_HOURS:
        events = _within_the_hours(events)
        end_s = events[-1].time_s if events else 0.0
        warnings.append(
            f"what lies beyond the limit of {limits.MIDI_HOURS} hours was left out; to have it, {TAKE_A_PART}"
        )
    if releases := missing_releases(events, end_s):
        events = sorted(releases + events, key=itemgetter(0))
        warnings.append("notes that are never released were ended where their channel plays on")
    return MidiFile(
        events,
        end_s,
        None if division & 0x8000 else tempo_map,
        _title(tracks),
        tuple(dict.fromkeys(warnings)),
        marked_sections([(time_s(tick), body) for tick, kind, body in metas if kind == _MARKER]),
        [
            (index, time_s(tick), kind, body)
            for index, track in enumerate(tracks)
            for tick, kind, body in track.metas
            if kind in (_TEXT, _LYRIC)
        ],
        _parts(tracks),
    )


def _within_the_hours(events: list[MidiEvent]) -> list[MidiEvent]:
    """Music that runs on past the limit is refused. Strays, as one damaged delta time makes them, are left out."""
    longest_s = 3600.0 * limits.MIDI_HOURS
    cut = bisect_right(events, longest_s, key=itemgetter(0))
    notes_s = [time_s for time_s, data in events if data[0] & 0xF0 == NOTE_ON and data[2]]
    inside = bisect_right(notes_s, longest_s)
    if inside < len(notes_s) and (not inside or notes_s[inside] - notes_s[inside - 1] < _STRAY_AFTER_S):
        raise ChorddError(f"over the limit of {limits.MIDI_HOURS} hours; {TAKE_A_PART}")
    return events[:cut]


def _read_tracks(data: bytes, at: int, reader: TrackReader, *, one_after_another: bool) -> list[Track]:
    tracks: list[Track] = []
    while at < len(data):
        start = at + 8
        end = start + int.from_bytes(data[at + 4 : start])
        fits = end == len(data) or data[end : end + 4] == b"MTrk"
        if data[at : at + 4] == b"MTrk":
            if not fits and (following := data.find(b"MTrk", start)) >= 0:
                end = following  # the stated length is wrong, or an unknown chunk follows
            elif not fits:
                end = len(data)
            first_tick = tracks[-1].end_tick if tracks and one_after_another else 0
            tracks.append(reader.read(data[start:end], first_tick))
            if len(tracks) > limits.MIDI_TRACKS:
                raise ChorddError(f"over the limit of {limits.MIDI_TRACKS:,} tracks; {TAKE_A_PART}")
            at = end
        else:
            at = end if fits else data.find(b"MTrk", at + 1)
            if at < 0:
                break
    return tracks


def _time_base(division: int, metas: list[tuple[int, int, bytes]], warnings: list[str]) -> tuple[float, TempoMap]:
    """Ticks per quarter note, and the map. In SMPTE time a second stands in for the quarter note."""
    if division & 0x8000:
        frames, ticks_per_frame = 256 - (division >> 8), max(division & 0xFF, 1)
        return (30000 / 1001 if frames == 29 else frames) * ticks_per_frame, TempoMap((Tempo(0.0, 0.0, 1.0),))
    if not division:
        division = _DEFAULT_TICKS_PER_QUARTER
        warnings.append(f"it gives no ticks per beat, so {division} were assumed")
    tempos = [Tempo(0.0, 0.0, _DEFAULT_QUARTER_S)]
    signatures: dict[int, TimeSignature] = {}
    keys: list[Key] = []
    for tick, kind, body in metas:
        quarters = tick / division
        if kind == _TEMPO and (microseconds := int.from_bytes(body[:3])) and len(body) >= 3:
            last = tempos.pop() if tempos[-1].quarters == quarters else tempos[-1]
            tempos.append(
                Tempo(quarters, last.time_s + (quarters - last.quarters) * last.quarter_s, microseconds / 1e6)
            )
        elif kind == _TIME_SIGNATURE and len(body) >= 2 and body[0] and body[1] <= 6:
            signatures[tick] = TimeSignature(quarters, body[0], 2 ** body[1])
        elif (
            kind == _KEY_SIGNATURE
            and len(body) >= 2
            and abs(signs := int.from_bytes(body[:1], signed=True)) <= 7
            and body[1] <= 1
        ):
            keys.append(Key(signs + 3 * body[1], bool(body[1])))
        elif kind in (_TEMPO, _TIME_SIGNATURE, _KEY_SIGNATURE):
            warnings.append("an impossible tempo, metre or key signature was ignored")
    return division, TempoMap(tuple(tempos), tuple(signatures.values()), keys[0] if keys else None)


def _timed(messages: list[tuple[int, bytes]], ticks_per_quarter: float, tempo_map: TempoMap) -> list[MidiEvent]:
    times_s = tempo_map.times_s(np.array([tick for tick, _ in messages], np.float64) / ticks_per_quarter)
    return list(map(_event, zip(times_s.tolist(), map(itemgetter(1), messages), strict=True)))


def _parts(tracks: list[Track]) -> tuple[tuple[int, str], ...]:
    """Of the first port, since only that is sure to keep its channels. A lone track bears the song's name."""
    playing = [track for track in tracks if track.channels]
    first_port = min((track.port for track in playing), default=None)
    names: dict[int, dict[str, None]] = {}
    for track in playing:
        name = " ".join(track.name[:_LONGEST_PART_NAME].decode("utf-8", "ignore").replace("\0", " ").split())
        for channel in track.channels if name and len(playing) > 1 and track.port == first_port else ():
            names.setdefault(channel + 1, {})[name] = None
    return tuple((channel, ", ".join(own)) for channel, own in sorted(names.items()))


def _title(tracks: list[Track]) -> str:
    """The first track's name, unless it is in a legacy code page: a file does not say which, and a guess is garbage."""
    if len(tracks) > 1 and tracks[0].channels:  # then it names an instrument
        return ""
    try:
        name = tracks[0].name.decode("utf-8").strip("\0 \t\r\n")
    except UnicodeDecodeError:
        return ""
    return "" if _NO_TITLE.fullmatch(name) and not name.isdigit() else name
