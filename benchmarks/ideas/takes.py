"""Long takes joined from labelled pieces: tries that differ a little, false starts, returns and pauses."""

import random
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import mido
import numpy as np
import soundfile
import soxr

from chordd.analysis.sound.reader import open_sound
from chordd.symbolic.midi.events import Note
from chordd.symbolic.recognition.files import midi_file_take

_RATE_HZ = 22050
_TICKS_PER_S = 960  # at the default tempo
_NO_PAUSE = 0.15  # of the changes from one idea to another


class Try(NamedTuple):
    """An excerpt of a piece, and where it lies in the take."""

    idea: int
    piece: Path
    from_s: float
    to_s: float
    slower: float
    start_s: float
    bar_s: float

    @property
    def end_s(self) -> float:
        return self.start_s + (self.to_s - self.from_s) * self.slower


def plan(pieces: Sequence[Path], chance: random.Random) -> list[Try]:
    """Each piece gives one idea of 8 to 24 bars."""
    order: list[tuple[int, list[float]]] = []
    played: list[tuple[int, list[float]]] = []
    for idea, piece in enumerate(pieces):
        lines_s, bars = _bar_lines(piece), chance.choice((8, 8, 12, 16, 16, 24))
        first = 4 * chance.randrange(max((len(lines_s) - bars) // 4, 1))
        lines_s = lines_s[first : first + bars + 1]
        order += [(idea, lines_s[: chance.randint(2, 5)]) for _ in range(chance.choice((0, 0, 0, 1, 1, 2)))]
        order += [(idea, lines_s)] * chance.choice((1, 1, 2))
        if played and chance.random() < 0.25:
            order.append(chance.choice(played))
        played.append((idea, lines_s))
    tries: list[Try] = []
    for idea, lines_s in order:
        slower, start_s = chance.uniform(0.95, 1.05), 1.0
        if tries:
            whole = min(tries[-1].to_s - tries[-1].from_s, lines_s[-1] - lines_s[0]) > 12
            straight_on = tries[-1].idea != idea and whole and chance.random() < _NO_PAUSE
            start_s = tries[-1].end_s + (0 if straight_on else 20 ** chance.random())
        bar_s = float(np.median(np.diff(lines_s))) * slower
        tries.append(Try(idea, pieces[idea], lines_s[0], lines_s[-1], slower, start_s, bar_s))
    return tries


def lengthened(tries: Sequence[Try], least_s: float) -> list[Try]:
    longer = list(tries)
    while longer[-1].end_s < least_s:
        rounds, at = divmod(len(longer), len(tries))
        longer.append(tries[at]._replace(start_s=tries[at].start_s + rounds * (tries[-1].end_s + 5)))
    return longer


def write_midi(tries: Sequence[Try], chance: random.Random, path: Path) -> None:
    events = sorted(event for one in tries for event in _played(one, chance))
    track, tick = mido.MidiTrack(), 0
    for time_s, velocity, channel, pitch in events:
        delta = max(round(time_s * _TICKS_PER_S) - tick, 0)
        track.append(mido.Message("note_on", channel=channel, note=pitch, velocity=velocity, time=delta))
        tick += delta
    mido.MidiFile(tracks=[track], ticks_per_beat=_TICKS_PER_S // 2).save(path)


def write_sound(tries: Sequence[Try], chance: random.Random, path: Path) -> None:
    """Each try rings out for a moment, in a room that hisses. A small change of speed detunes it, too."""
    hiss = np.random.default_rng(chance.randrange(2**32))
    with soundfile.SoundFile(path, "w", _RATE_HZ, 1, "PCM_16") as file:
        for one, following in zip(tries, [*tries[1:], None], strict=True):
            end_s = following.start_s if following else one.end_s + 2
            room = hiss.normal(0, 1e-3, round(end_s * _RATE_HZ) - file.tell())
            at = max(round(one.start_s * _RATE_HZ) - file.tell(), 0)
            sound = _sound(one.piece)[round(one.from_s * _RATE_HZ) : round((one.to_s + 0.3) * _RATE_HZ)]
            sound = soxr.resample(sound, _RATE_HZ, _RATE_HZ * one.slower)[: len(room) - at] * chance.uniform(0.3, 0.7)
            sound *= np.minimum(np.arange(len(sound))[::-1] / (0.3 * _RATE_HZ), 1) if end_s > one.end_s else 1
            room[at : at + len(sound)] += sound
            file.write(room)


def in_tune(tries: Sequence[Try]) -> list[Try]:
    """The same plan for sound, whose speed can hardly change without its pitch."""
    moved: list[Try] = []
    for before, one in zip([None, *tries], tries, strict=False):
        start_s = moved[-1].end_s + one.start_s - before.end_s if before else one.start_s
        moved.append(one._replace(slower=1 + (one.slower - 1) / 10, start_s=start_s))
    return moved


def _played(one: Try, chance: random.Random) -> Iterator[tuple[float, int, int, int]]:
    """With uneven hands, and one note in thirty missed or wrong."""
    for note in _notes(one.piece):
        if one.from_s - 0.1 <= note.onset_s < one.to_s - 0.1 and chance.random() > 0.02:
            pitch = min(note.pitch + (not note.drum and chance.random() < 0.015), 127)
            onset_s = one.start_s + (note.onset_s - one.from_s) * one.slower + chance.gauss(0, 0.012)
            end_s = one.start_s + (min(note.end_s, one.to_s) - one.from_s) * one.slower - 0.03
            channel = 9 if note.drum else 15 if note.channel == 10 else note.channel - 1
            yield onset_s, max(min(note.velocity + chance.randint(-8, 8), 127), 1), channel, pitch
            yield max(end_s, onset_s + 0.02), 0, channel, pitch


def _bar_lines(piece: Path) -> list[float]:
    beats = np.loadtxt(piece.with_suffix(".beats"))
    return [float(time_s) for time_s in beats[beats[:, 1] == 1, 0]]


@cache
def _notes(piece: Path) -> tuple[Note, ...]:
    return midi_file_take(piece).notes


@cache
def _sound(piece: Path) -> "np.typing.NDArray[np.float32]":
    with open_sound(piece) as sound:
        mono = np.concatenate([block.reshape(len(block), -1).mean(axis=1) for block in sound.blocks])
    return np.asarray(soxr.resample(mono, sound.rate_hz, _RATE_HZ), np.float32)
