"""A Standard MIDI File that lines up when dropped at the start of the DAW project.

Each chord has a marker, a text event, an XF event and a plain voicing, all on one tick: MuseScore reads an XF event
only where a note begins. Type 1 has a track for tempo and markers, one for chords, and one per channel that was played.
Ardour shows markers only from a track that has notes, so unless a type is asked for, the first two tracks are one.
"""

import io
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

import mido

from chordd.symbolic.chart.chart import Chart
from chordd.symbolic.midi.events import Note
from chordd.symbolic.midi.tempo_map import TempoMap
from chordd.symbolic.theory.voicing import plain_voicing
from chordd.symbolic.theory.yamaha import yamaha_bytes
from chordd.symbolic.writers.project import Project, Region
from chordd.symbolic.writers.wording import short_key

_TICKS_PER_QUARTER = 480
_XF_VERSION = (0x43, 0x7B, 0x00, *b"XF02", 0x00, 0x02)  # the last two bytes say that the file has chord names
_XF_CHORD = (0x43, 0x7B, 0x01)
_VELOCITY = 80
_DRUM_CHANNEL = 10

_Timed = tuple[int, Any]  # a tick and a mido message


def write(chart: Chart) -> bytes:
    project = Project(chart)
    regions = project.regions()
    tempos = project.tempos()
    played: dict[int, list[Note]] = defaultdict(list)
    for note in chart.notes:
        played[_DRUM_CHANNEL if note.drum else note.channel].append(note)
    free = next((channel for channel in range(1, 17) if channel not in {*played, _DRUM_CHANNEL}), 16)
    names = [(region.start, region.symbol.name) for region in regions]
    version = []
    if chart.options.midi_type != 1:  # which is the layout of the first release, to the byte
        version = [(0, mido.MetaMessage("sequencer_specific", data=_XF_VERSION))]
        names = project.named_sections() + names
    markers = [(_tick(start), mido.MetaMessage("marker", text=name)) for start, name in names]
    tracks = [
        (chart.title, [*version, *_signatures(project), *_tempo_events(tempos), *markers]),
        ("Chords", list(_chords(regions, free))),
        *((f"Channel {channel}", list(_performance(played[channel], channel, tempos))) for channel in sorted(played)),
    ]
    joined = {0: len(tracks), 1: 1, None: 2}[chart.options.midi_type]
    tracks[:joined] = [(chart.title, [event for _, events in tracks[:joined] for event in events])]
    file = mido.MidiFile(type=int(len(tracks) > 1), ticks_per_beat=_TICKS_PER_QUARTER, charset="utf-8")
    file.tracks = [_track(name, events, _tick(project.bars[-1].end)) for name, events in tracks]
    data = io.BytesIO()
    file.save(file=data)
    return data.getvalue()


def _tick(quarters: float | Fraction) -> int:
    return max(round(quarters * _TICKS_PER_QUARTER), 0)


def _track(name: str, events: list[_Timed], end_tick: int) -> Any:
    track = mido.MidiTrack([mido.MetaMessage("track_name", name=name)])
    last_tick = 0
    for tick, message in sorted(events, key=lambda event: (event[0], event[1].type != "note_off")):
        message.time, last_tick = tick - last_tick, tick
        track.append(message)
    track.append(mido.MetaMessage("end_of_track", time=max(end_tick - last_tick, 0)))
    return track


def _tempo_events(tempos: TempoMap) -> Iterator[_Timed]:
    for tempo in tempos.tempos:
        yield _tick(tempo.quarters), mido.MetaMessage("set_tempo", tempo=round(tempo.quarter_s * 1e6))


def _signatures(project: Project) -> Iterator[_Timed]:
    meter = key = None
    for start, bar_meter, bar, _ in project.bars:
        if bar_meter != meter:
            meter = bar_meter
            yield (
                _tick(start),
                mido.MetaMessage(
                    "time_signature",
                    numerator=meter.numerator,
                    denominator=meter.denominator,
                    clocks_per_click=max(round(24 * meter.beat_quarters), 1),
                ),
            )
        if bar and bar.key and bar.key != key:
            yield _tick(start) if key else 0, mido.MetaMessage("key_signature", key=short_key(bar.key))
            key = bar.key


def _chords(regions: list[Region], channel: int) -> Iterator[_Timed]:
    for start, end, symbol, bar in regions:
        yield _tick(start), mido.MetaMessage("text", text=symbol.name)
        yield (
            _tick(start),
            mido.MetaMessage("sequencer_specific", data=(*_XF_CHORD, *yamaha_bytes(symbol.chord, bar.key))),
        )
        for pitch in plain_voicing(symbol.chord) if symbol.chord else ():
            yield from _note(_tick(start), _tick(end), pitch, _VELOCITY, channel)


def _performance(notes: Sequence[Note], channel: int, tempos: TempoMap) -> Iterator[_Timed]:
    """Each note for as long as it sounded, pedal included, but not past its next stroke."""
    next_stroke: dict[int, int] = {}
    for note in sorted(notes, reverse=True):
        start = _tick(tempos.quarters(note.onset_s))
        end = max(_tick(tempos.quarters(note.end_s)), start + 1)
        end = min(end, next_stroke.get(note.pitch, end))
        if end > start and 0 <= note.pitch <= 127:
            next_stroke[note.pitch] = start
            yield from _note(start, end, note.pitch, note.velocity, channel)


def _note(start: int, end: int, pitch: int, velocity: int, channel: int) -> Iterator[_Timed]:
    yield start, mido.Message("note_on", channel=channel - 1, note=pitch, velocity=velocity)
    yield end, mido.Message("note_off", channel=channel - 1, note=pitch, velocity=0)
