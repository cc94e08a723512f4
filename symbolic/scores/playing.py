"""A score as a take: its notes are played as written, repeats and all, and its chord symbols are believed."""

import logging
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from chordd.symbolic.errors import ChorddError
from chordd.symbolic.midi.drums import TENTH
from chordd.symbolic.midi.events import NOTE_OFF, NOTE_ON, MidiEvent
from chordd.symbolic.midi.tempo_map import TempoMap
from chordd.symbolic.reading import ChordChange, Reading
from chordd.symbolic.recognition.recogniser import midi_take
from chordd.symbolic.scores.keys import in_stated_keys
from chordd.symbolic.scores.lyrics import score_words
from chordd.symbolic.scores.parts import Measure
from chordd.symbolic.scores.score import Score, read_score
from chordd.symbolic.scores.unfolding import Turn, Unfolded, key_signatures, rehearsal_marks, unfold
from chordd.symbolic.take import Take
from chordd.symbolic.theory.chord import Chord
from chordd.symbolic.theory.key import Key
from chordd.symbolic.theory.voicing import plain_voicing

_SYMBOLS_CHANNEL = 15
_PART_CHANNELS = [channel for channel in range(_SYMBOLS_CHANNEL) if channel != TENTH]
_VELOCITY = 80
_MOST_BARS_FOR_A_SYMBOL = 8  # fewer symbols than that, over notes, are remarks and not the harmony
_TIE_SLACK_QUARTERS = 0.1

log = logging.getLogger(__name__)


class _Played(NamedTuple):
    """A note; positions are in quarter notes."""

    start: float
    end: float
    pitch: int
    channel: int


def score_take(
    path: Path,
    *,
    engine: str = "default",
    key: Key | None = None,
    channels: Iterable[int] | None = None,
    live: bool = False,
) -> Take:
    """The parts are channels 1, 2 and so on. With `channels`, their notes are heard and the symbols are not."""
    try:
        score = read_score(path)
        unfolded = unfold(score)
    except ChorddError as error:
        raise ChorddError(f"{path}: {error}") from error
    _tell_of_omissions(path, score, unfolded)
    turns, tempo_map = unfolded.turns, unfolded.tempo_map
    end_s = tempo_map.time_s(unfolded.end)
    notes = [
        note
        for at, part in enumerate(score.parts)
        for note in _notes(part, turns, _PART_CHANNELS[at % len(_PART_CHANNELS)])
    ]
    symbols = _symbols(score, turns) if channels is None else {}
    if notes and len(symbols) * _MOST_BARS_FOR_A_SYMBOL < len(turns):
        symbols = {}
    events = _events([*notes, *_block_chords(symbols, unfolded.end)], tempo_map)
    take = midi_take(events, end_s, engine=engine, key=key, channels=channels, live=live)
    if symbols:
        log.info("%s: the names are the score's own chord symbols; --channels 1-15 names its notes instead", path)
        if key:  # then it decides the spelling
            symbols = {at: chord and replace(chord, spelled=None) for at, chord in symbols.items()}
        take = _with_symbols(take, {tempo_map.time_s(at): chord for at, chord in symbols.items()}, end_s)
    signatures = key_signatures(score, unfolded)
    return replace(
        take,
        reading=take.reading if key else in_stated_keys(take.reading, signatures),
        own_keys=len(signatures) > 1 and all(signature for _, signature in signatures),
        title=score.title or path.stem,
        tempo_map=tempo_map,
        sections=tuple(rehearsal_marks(score, unfolded)),
        written=True,
        words=score_words(score, unfolded),
    )


def _tell_of_omissions(path: Path, score: Score, unfolded: Unfolded) -> None:
    if unknown := score.unknown_symbols:
        text = "%s: %d of its chord symbols cannot be read and were left out, the first in bar %s"
        log.warning(text, path, len(unknown), unknown[0])
    if unplayed := set(range(len(score.signs))) - {turn.bar for turn in unfolded.turns}:
        text = "%s: its repeats and jumps never lead to %d of its bars, the first of them bar %s; check those signs"
        log.warning(text, path, len(unplayed), score.parts[0][min(unplayed)].number)


def _notes(part: list[Measure], turns: list[Turn], channel: int) -> list[_Played]:
    notes: list[_Played] = []
    latest: dict[int, int] = {}  # by pitch: the place in `notes`
    for turn in turns:
        for note in sorted(part[turn.bar].notes):
            start, end, at = turn.start + note.start, min(turn.start + note.end, turn.end), latest.get(note.pitch)
            tied = at is not None and note.tied_in and start < notes[at].end + _TIE_SLACK_QUARTERS
            if at is not None and (tied or start == notes[at].start):  # or doubled, in a second voice or in tablature
                notes[at] = notes[at]._replace(end=max(end, notes[at].end))
            elif end > start + 1e-5:
                latest[note.pitch] = len(notes)
                notes.append(_Played(start, end, note.pitch, channel))
    return notes


def _symbols(score: Score, turns: list[Turn]) -> dict[float, Chord | None]:
    """Those of the part that has most. A bar that is gone back to opens with the chord that was held into it."""
    part = max(score.parts, key=lambda part: sum(len(measure.symbols) for measure in part))
    symbols: dict[float, Chord | None] = {}
    for before, turn in zip([turns[0], *turns], turns, strict=False):
        measure = part[turn.bar]
        if turn.bar <= before.bar and measure.held:
            symbols[round(turn.start, 6)] = measure.held
        symbols |= {round(turn.start + at, 6): chord for at, chord in measure.symbols.items()}
    return {at: symbols[at] for at in sorted(symbols) if at < turns[-1].end}


def _block_chords(symbols: dict[float, Chord | None], end: float) -> Iterator[_Played]:
    for (start, chord), stop in zip(symbols.items(), [*list(symbols)[1:], end], strict=False):
        if chord:
            yield from (_Played(start, stop, pitch, _SYMBOLS_CHANNEL) for pitch in plain_voicing(chord))


def _with_symbols(take: Take, symbols: dict[float, Chord | None], end_s: float) -> Take:
    """The recogniser has found the keys; the chords are as written."""
    keys = take.reading.keys

    def key_at(time_s: float) -> Key | None:
        return next((span.key for span in keys if time_s < span.end_s), None)

    changes = (ChordChange(time_s, chord, key_at(time_s)) for time_s, chord in symbols.items())
    written = tuple(each for each in take.notes if each.channel != _SYMBOLS_CHANNEL + 1)
    return replace(take, reading=Reading.from_changes(changes, end_s), notes=written or take.notes)


def _events(notes: list[_Played], tempo_map: TempoMap) -> list[MidiEvent]:
    messages = [(each.start, bytes((NOTE_ON | each.channel, each.pitch, _VELOCITY))) for each in notes]
    messages += [(each.end, bytes((NOTE_OFF | each.channel, each.pitch, 0))) for each in notes]
    rounded = sorted((round(at, 6), data) for at, data in messages)  # releases first, also after triplets
    return [MidiEvent(tempo_map.time_s(at), data) for at, data in rounded]
