"""From what a user asks of the whole song to corrections. A tempo or a metre is tried, to say what became of it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from math import isclose, log2
from statistics import mode

import numpy as np

from chordd.symbolic.chart.chart import Chart
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.rhythm.grid import MOST_NOTES_PER_BAR, Grid, Meter, parse_tempo
from chordd.symbolic.song.arrangement import choice
from chordd.symbolic.song.corrections.bars import octaves
from chordd.symbolic.song.corrections.correction import Correction
from chordd.symbolic.song.corrections.lines import share_on_lines
from chordd.symbolic.song.song import Song
from chordd.symbolic.theory.key import Key

_GUESSED = 0.08  # share of a tempo; as near as one is tapped
_UNCHANGED = 0.02
_STRUCK_S = 0.07
_STRUCK_SHARE = 0.6  # of the beats; a chord on every second beat and nothing else stays below it


@dataclass(frozen=True, kw_only=True)
class SongEdit:
    """An empty text, or a shift of 0, gives back what chordd found."""

    tempo: str | None = None
    meter: str | None = None
    key: str | None = None
    shift_beats: float | None = None
    to_key: str | None = None
    choices: Mapping[str, str] = field(default_factory=dict)  # of the arrangement


def song_corrections(edit: SongEdit, song: Song, chart: Chart) -> Iterator[Correction]:
    put_back = [Correction(kind, "") for kind in ("tempo", "meter") if getattr(edit, kind) == ""]
    yield from put_back
    if edit.tempo or edit.meter:
        tempo_bpm = parse_tempo(edit.tempo) if edit.tempo else None
        yield from _counted(song.after(put_back), tempo_bpm, Meter.parse(edit.meter) if edit.meter else None)
    key = Key.parse(edit.key) if edit.key else None
    if edit.key is not None:
        yield Correction("key", str(key or ""))
    if edit.shift_beats is not None:
        yield Correction("shift", f"{_checked_shift(edit.shift_beats):g}" if edit.shift_beats else "", 0.0)
    if edit.choices.get("melody"):
        song.after([choice("melody", edit.choices["melody"])]).chart()  # so that no kept choice makes every export fail
    yield from (choice(name, text) for name, text in edit.choices.items())
    if edit.to_key:
        played_in = key or (chart.key and chart.key.transposed(-chart.options.transpose))
        semitones, written = transposition(played_in, Key.parse(edit.to_key))
        yield choice("transpose", str(semitones))
        yield Correction("to key", str(written))


def parse_shift(text: str) -> float:
    try:
        beats = float(text.replace(",", "."))
    except ValueError:
        raise ChorddError(f"{text!r} is not a number of beats: write it as in 1, -2 or 0.5") from None
    return beats if beats.is_integer() else _checked_shift(beats)


def _checked_shift(beats: float) -> float:
    if not abs(beats) <= MOST_NOTES_PER_BAR:
        raise ChorddError(f"no bar has {abs(beats):g} beats: shift by {MOST_NOTES_PER_BAR} at most")
    if 2 * beats % 1:
        raise ChorddError(f"the bar lines cannot move by {beats:g} beats: give whole or half ones, as in 1 or -0.5")
    return beats


def transposition(key: Key | None, to_key: Key) -> tuple[int, Key]:
    """The nearest way to a tonic, in semitones, and the key there. No transposition makes a minor song major."""
    if key is None:
        raise ChorddError("no key was found to transpose from: give one with --key, or use --transpose")
    written = Key.parse(str(Key(to_key.tonic_fifths, key.minor)))  # which has no more than seven signs
    return (to_key.tonic - key.tonic + 6) % 12 - 6, written


def _counted(song: Song, tempo_bpm: float | None, meter: Meter | None) -> list[Correction]:
    """The kept beats serve where they can. Otherwise the readers look for others, in the metre that the song has."""
    before = song.grid
    values = {"tempo": tempo_bpm and f"{tempo_bpm:g}", "meter": meter and str(meter)}
    corrections = [Correction(kind, value, 0.0) for kind, value in values.items() if value]
    if not (_beats_serve_tempo(before, tempo_bpm) and _beats_serve_meter(song, corrections, meter)):
        corrections = [each._replace(start_s=None) for each in corrections]
        corrections += [] if meter else [Correction("kept meter", str(_usual_meter(before)))]
    now_bpm = song.after(corrections).grid.tempo_bpm
    unchanged = isclose(now_bpm, before.tempo_bpm, rel_tol=_UNCHANGED)
    in_meter = f"; metre {meter}" if meter else ""
    if not tempo_bpm:
        return corrections + ([] if unchanged else [Correction("said", f"metre {meter}, at {now_bpm:.0f} bpm")])
    if unchanged and not meter and not isclose(now_bpm, tempo_bpm, rel_tol=_GUESSED):
        return [
            Correction(
                "said", f"tempo left at {before.tempo_bpm:.0f} bpm: the playing has no beat near {values['tempo']}"
            )
        ]
    if abs(now_bpm - tempo_bpm) >= 1:
        said = f"tempo {now_bpm:.0f} bpm, as {tempo_bpm:g} does not fit the playing{in_meter}"
        corrections.append(Correction("said", said))
    return corrections


def _usual_meter(grid: Grid) -> Meter:
    return mode(bar.meter for bar in grid.bars)


def _beats_serve_tempo(grid: Grid, tempo_bpm: float | None) -> bool:
    """Twice or half as fast needs no other beats. A tempo near the song's own may show the readers better ones."""
    if not tempo_bpm:
        return True
    doublings = octaves(tempo_bpm, grid)
    off = abs(log2(tempo_bpm / grid.tempo_bpm) - doublings)
    return abs(doublings) <= 2 and off < log2(1 + (_GUESSED if doublings else _UNCHANGED / 4))


def _beats_serve_meter(song: Song, corrections: list[Correction], meter: Meter | None) -> bool:
    """Not if they are other notes than the metre counts, or were only guessed between the chords."""
    grid = song.grid
    if not meter or all(bar.meter == meter for bar in grid.bars):
        return True
    usual = _usual_meter(grid)
    if meter == usual or meter.beat_quarters != usual.beat_quarters:
        return False
    if grid.source not in ("playing", "tempo"):
        return True
    onsets_s = np.sort([note.onset_s for note in song.findings.notes])
    beats_s = np.array([time_s for bar in grid.bars for time_s in bar.beats_s])
    struck = np.searchsorted(onsets_s, beats_s + _STRUCK_S) > np.searchsorted(onsets_s, beats_s - _STRUCK_S)
    changes_s = [span.start_s for span in song.findings.reading.chords if span.chord]
    fits = share_on_lines(song.after(corrections).grid.bars, changes_s) >= share_on_lines(grid.bars, changes_s)
    return fits or bool(struck.mean() >= _STRUCK_SHARE)
