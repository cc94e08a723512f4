"""A chart as the page mends and plays it. This runs in the worker, and each answer comes back as bytes of JSON.

Names are as the player reads them. Pitches and times are the take's, so that chart and take sound together.
"""

import json
from collections.abc import Sequence
from dataclasses import replace
from math import log

from chordd.daemon.jobs import mending
from chordd.daemon.jobs.charts import copy_notices
from chordd.daemon.jobs.playback import notes_between
from chordd.daemon.jobs.songs import open_song
from chordd.daemon.jobs.words import LineEdit, mend_lines, set_words
from chordd.daemon.store.corrections import list_undone
from chordd.daemon.store.imports import copy_trouble
from chordd.daemon.store.readings import reading_maker
from chordd.daemon.store.sessions import Session
from chordd.daemon.web.words import singers_parts, words_as_json
from chordd.symbolic.chart.chart import Chart, Stretch
from chordd.symbolic.chart.folding import WrittenBar, as_asked
from chordd.symbolic.chart.options import ChartOptions
from chordd.symbolic.chart.timeline import parts_per_beat
from chordd.symbolic.reading import Reading
from chordd.symbolic.song.corrections.correction import Step
from chordd.symbolic.song.corrections.doubt import doubts, next_best
from chordd.symbolic.song.corrections.wording import in_words
from chordd.symbolic.song.song import Song
from chordd.symbolic.songbook.capo import best_capo
from chordd.symbolic.take import Take
from chordd.symbolic.theory.chord import Chord
from chordd.symbolic.theory.key import KEYS
from chordd.symbolic.theory.voicing import plain_voicing
from chordd.symbolic.words.reading import decode_words
from chordd.symbolic.words.words import NO_WORDS

_MOST_OTHER_NAMES = 5
_GROWTH = 1.1  # a running session is read again when it is this much longer, so a long one costs no more than a short


def sheet(session: Session, options: ChartOptions) -> bytes:
    song = open_song(session)
    return _encoded(_sheet(session, song, song.chart(_on_screen(options))))


def mended(session: Session, edit: mending.Edit, options: ChartOptions, seen_s: tuple[float, float] | None) -> bytes:
    return _with_step(session, mending.mend(session, edit, _on_screen(options), seen_s))


def reread(session: Session, options: ChartOptions) -> bytes:
    return _with_step(session, mending.reread(session, _on_screen(options)))


def with_words(session: Session, data: bytes, typed: bool, options: ChartOptions) -> bytes:
    """Typing nothing removes them."""
    words = NO_WORDS if typed and not data.strip() else decode_words(data)
    return _with_step(session, set_words(session, words, _on_screen(options), typed_over=typed))


def with_lines(session: Session, edits: Sequence[LineEdit], options: ChartOptions) -> bytes:
    return _with_step(session, mend_lines(session, edits, _on_screen(options)))


def _with_step(session: Session, mended: mending.Mended) -> bytes:
    return _encoded(_sheet(session, *mended) | {"step": mended.song.steps[-1].id})


def on_stage(session: Session, options: ChartOptions) -> bytes:
    song = open_song(session)
    chart = song.chart(_on_screen(options))
    return _encoded(_sheet(session, song, chart) | {"singer": singers_parts(chart.as_read()), "tempo": chart.tempo_bpm})


def redone(session: Session, step_id: int, options: ChartOptions) -> bytes:
    mending.redo(session, step_id)
    song = open_song(session)
    return _encoded(_sheet(session, song, song.chart(_on_screen(options))) | {"step": step_id})


def notes(session: Session, start_s: float, end_s: float) -> bytes:
    findings = open_song(session).findings
    sounding = notes_between(Take(findings.reading, notes=findings.notes), start_s, end_s)
    return _encoded([[round(n.onset_s, 4), round(n.end_s, 4), n.pitch, n.velocity, n.drum] for n in sounding])


def has_sound(session: Session) -> bool:
    return session.source == "audio" and session.file.exists() and not copy_trouble(session)


def why_no_sound(session: Session) -> str:
    if trouble := copy_trouble(session):
        return f"{trouble}, so only the chords can be played: import it again"
    return "no sound was kept, so only the chords can be played: use 'chordd run --record' to keep it"


def revision(session: Session, steps: Sequence[Step]) -> str:
    """A text that changes whenever a page must draw the chart again. No step's number is used twice."""
    grown = int(log(1 + session.length_s, _GROWTH))
    corrected = hash(tuple(step.id for step in steps))
    return f"{len(steps)} {corrected} {grown} {session.finished} {session.running} {session.name}"


def _encoded(value: object) -> bytes:
    return json.dumps(value, separators=(",", ":")).encode()


def _on_screen(options: ChartOptions) -> ChartOptions:
    return replace(options, melody=None, diagrams=None, insisted=options.insisted | {"melody", "diagrams"})


def _sheet(session: Session, song: Song, chart: Chart) -> dict[str, object]:
    findings, steps, options = song.findings, song.steps, chart.options
    maker = reading_maker(session.id, song.reading_number)
    read = chart.as_read()
    written = as_asked(read, by_default=True)
    bars = _Bars(read, findings.reading)
    key = chart.key and chart.key.transposed(-options.transpose)
    take = "notes" if findings.notes else "sound" if has_sound(session) else None
    return {
        "id": session.id,
        "name": session.name,
        "title": chart.title,
        "running": session.running,
        "revision": revision(session, steps),
        "barring": str(hash(tuple(bar.start_s for bar in chart.grid.bars))),
        "arrangement": song.arrangement,
        "above_take": options.transpose + options.written_above_sound,
        "notation": options.naming.notation,
        "read_by": maker and maker.release,
        "rereadable": bool(maker and maker.outdated),
        "key": read.key and str(read.key),
        "played_key": key and str(key),
        "keys": [str(each) for each in KEYS],
        "tempo": round(chart.grid.tempo_bpm, 1),
        "remark": read.remark,
        "provenance": chart.provenance,
        "notices": [*chart.grid.notices, *copy_notices(session, song)],
        "take": take,
        "why_no_take": None if take else why_no_sound(session),
        "channels": sorted({note.channel for note in findings.notes if not note.drum}),
        "parts": dict(findings.draft.parts),
        "steps": _listed(steps, chart),
        "undone": _listed(list_undone(session.id), chart),
        "bars": [bars.bar(index) for index in range(len(read.bars))],
        "voicings": bars.voicings,
        "lines": [[_written(each, chart) for each in line] for line in written.lines()],
        "order": written.order,
        "words": words_as_json(chart),
        "best_capo": best_capo(chart),
    }


def _listed(steps: Sequence[Step], chart: Chart) -> list[dict[str, object]]:
    return [{"step": step.id, "text": text} for step, text in zip(steps, in_words(steps, chart), strict=True)]


class _Bars:
    def __init__(self, read: Chart, reading: Reading) -> None:
        options = read.options
        self.voicings: dict[int, list[int]] = {}  # by the number that a name comes with
        self._chart = read
        self._reading = reading
        self._above_take = options.transpose + options.written_above_sound
        self._doubted = doubts(read.transposed(-self._above_take), reading)
        self._numbers: dict[Chord, int] = {}

    def bar(self, index: int) -> dict[str, object]:
        bar, played = self._chart.bars[index], self._chart.played[index]
        return {
            "number": bar.number,
            "meter": str(bar.meter),
            "beats": bar.meter.beats,
            "parts": parts_per_beat(bar.meter),
            "section": bar.section,
            "note": bar.note,
            "times": played and [round(time_s, 4) for time_s in (*played.beats_s, played.end_s)],
            "chords": [self._stretch(index, stretch) for stretch in bar.stretches],
        }

    def _stretch(self, index: int, stretch: Stretch) -> dict[str, object]:
        return {
            "beat": round(float(stretch.beat), 4),
            "end": round(float(stretch.end_beat), 4),
            "name": stretch.name,
            "voicing": stretch.chord and self._voicing(stretch.chord),
            "new": stretch.new,
            "mended": stretch.mended,
            "doubted": (index, stretch.beat) in self._doubted,
            "others": self._others(index, stretch),
        }

    def _others(self, index: int, stretch: Stretch) -> list[dict[str, object]]:
        start_s, end_s = (self._chart.take_time_s(index, beat) for beat in (stretch.beat, stretch.end_beat))
        if start_s is None or end_s is None:
            return []
        naming, key = self._chart.options.naming, self._chart.bars[index].key
        heard = next_best(self._reading, start_s, end_s)
        chords = dict.fromkeys(each.simplified(naming.detail).transposed(self._above_take) for each in heard)
        others = [chord for chord in chords if chord != stretch.chord][:_MOST_OTHER_NAMES]
        return [{"name": naming.name(chord, key), "voicing": self._voicing(chord)} for chord in others]

    def _voicing(self, chord: Chord) -> int:
        if chord not in self._numbers:
            number = self._numbers[chord] = len(self._numbers)
            self.voicings[number] = plain_voicing(chord.transposed(-self._above_take))
        return self._numbers[chord]


def _written(written: WrittenBar, chart: Chart) -> dict[str, object]:
    return {
        "played": written.played,
        "starts": [index for index in written.played if chart.bars[index].section],
        "label": written.bar.section,
        "struck": written.bar.stretches[0].new,
        "opens_repeat": written.opens_repeat,
        "times": written.times,
        "ending": written.ending_label,
        "opens_ending": written.opens_ending,
        "closes_ending": written.closes_ending,
        "changes": written.changes,
    }
