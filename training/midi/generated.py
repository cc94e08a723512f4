"""Generated music as a port or a file would bring it: on one channel or many, and with keyswitches."""

import random
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from chordd.symbolic.theory.harte import parse_harte
from chordd.symbolic.theory.key import Key
from training.music import grooves
from training.music.band import single_notes, songs, two_hands
from training.music.band.arranger import arranged, arrangement
from training.music.band.feel import Feel
from training.music.band.records import record
from training.music.band.sheets import any_sheet, with_colour
from training.music.band.voicings import Hands, at_or_above
from training.music.harmony import Harmony
from training.music.hits import read_hits, sheet_of
from training.music.lines import Line, Placed, next_pitch, timed
from training.music.performance import (
    Label,
    Performance,
    Played,
    label_at,
    loosened,
    on_one_channel,
    pedalled,
    read_performance,
)

_PIANO_CHANNEL = 2  # in POP909, after the melody and the counter-melody
_KEYSWITCHES = range(21, 36)  # lower ones never reach the scorer
_KEYSWITCH_GAP = 22  # semitones


def parts(_folder: Path, rng: random.Random) -> Iterator[Performance]:
    for _ in range(11000):
        yield _routed(arrangement(rng, rng.choice((8, 12, 16))), rng)


def sketches(_folder: Path, rng: random.Random) -> Iterator[Performance]:
    for _ in range(11000):
        piece = songs.sketch(rng)
        soloist = "bass" not in piece.roles.values() and rng.random() < 0.5
        yield on_one_channel(piece) if soloist else _routed(piece, rng)


def vamps(_folder: Path, rng: random.Random) -> Iterator[Performance]:
    """Thin figures, in which every note is the harmony's."""
    for _ in range(3000):
        yield _routed(songs.riff(rng) if rng.random() < 0.3 else songs.sketch(rng, two_hands.in_halves), rng)


def combos(_folder: Path, rng: random.Random) -> Iterator[Performance]:
    for _ in range(3000):
        piece = songs.combo(rng)
        yield on_one_channel(piece) if rng.random() < 0.15 else piece


def styles(folder: Path, rng: random.Random) -> Iterator[Performance]:
    for piece in grooves.grooves(folder.parent / "mma-styles.txt", rng, 110):
        yield on_one_channel(piece) if rng.random() < 0.15 else piece


def blocks(_folder: Path, rng: random.Random) -> Iterator[Performance]:
    """One chord after another, each voiced afresh and held for any time."""
    for _ in range(2500):
        feel, line = Feel(4, 2, rng.uniform(0.15, 0.6)), []
        sheet, roll = any_sheet(feel, rng, rng.choice((4, 16, 24))), rng.choice((0, 0, 0, 0.05, 0.2))
        for start, end, harmony in sheet:
            pitches = Hands(rng, own_bass=True, floor=rng.randint(52, 66)).voicing(harmony.chord)
            gap = min(roll, (end - start) / 10)
            line += [(start + n * gap, end - start - n * gap, pitch) for n, pitch in enumerate(pitches)]
        piece = replace(timed([line], sheet, feel.beat_s), roles={0: "pad"})
        piece = loosened(piece, rng, detaching=0.2) if rng.random() < 0.3 else piece
        yield pedalled(piece, rng) if rng.random() < 0.3 else _routed(piece, rng)


def keyswitched(folder: Path, rng: random.Random) -> Iterator[Performance]:
    """Block chords and other parts, high above their keyswitches."""
    for block in blocks(folder, rng):
        piece = block if rng.random() < 0.7 else arrangement(rng, 8)
        if (lowest := min(note.pitch for note in piece.notes)) not in _KEYSWITCHES:
            up = max(at_or_above(rng.randint(46, 58), lowest) - lowest, 0)
            notes = [note._replace(pitch=note.pitch + up) for note in piece.notes]
            yield _with_keyswitches(replace(piece, notes=notes), rng)


def tunes(_folder: Path, rng: random.Random) -> Iterator[Performance]:
    """A line that moves by step, with nothing under it, is no chord."""
    for _ in range(400):
        key, pitch, beat, line = Key.of(rng.randrange(12)), rng.randint(55, 80), 0.0, []
        direction, turning, lengths = 1, rng.choice((0.1, 0.4)), rng.choice(((1,), (0.5,), (0.5, 0.5, 1, 2)))
        for _ in range(rng.choice((8, 16, 40))):
            direction *= -1 if rng.random() < turning or abs(pitch + 4 * direction - 68) > 20 else 1
            pitch = next_pitch(pitch + direction * rng.choice((0, 0, 0, 0, 0, 2)), key.scale, direction)
            line.append((beat, length := rng.choice(lengths), pitch))
            beat += length
        beat_s = rng.uniform(0.4, 0.8)
        yield replace(timed([line], [], beat_s), chords=[Label(0.0, beat * beat_s, "N")], roles={0: "tune"})


def covers(folder: Path, rng: random.Random) -> Iterator[Performance]:
    """The band plays the training songs, under their own melodies."""
    for sheet, melodies, feel in _excerpts(folder, rng):
        yield _routed(arranged(sheet, feel, rng, players=rng.randint(1, 4), tunes=melodies), rng)


def records(folder: Path, rng: random.Random) -> Iterator[Performance]:
    """Likewise, as fully as on a record."""
    for sheet, melodies, feel in _excerpts(folder, rng):
        yield record(sheet, feel, melodies, rng)


def hits(folder: Path, rng: random.Random) -> Iterator[Performance]:
    """The same band plays the chords of old hits, under a tune that is made up."""
    phrases = [
        (hit.reading, hit.phrases[at : at + 3]) for hit in read_hits(folder.parent / "billboard") for at in (0, 3, 6, 9)
    ]
    for reading, some in rng.sample(phrases, len(phrases)):
        if len(sheet := sheet_of(reading, some)) > 1:
            feel = Feel(4, rng.choice((2, 4)), rng.uniform(0.35, 0.75))
            yield record(sheet, feel, [single_notes.song(sheet, feel, rng, rng.randint(55, 70))], rng)


def _excerpts(folder: Path, rng: random.Random) -> Iterator[tuple[Placed, list[Line], Feel]]:
    paths = sorted(folder.glob("pop-played/*.mid"))
    for path in rng.sample(paths, len(paths)):
        if not path.with_suffix(".beats").exists():
            continue
        song, beats = read_performance(path, triads_only=False), np.loadtxt(path.with_suffix(".beats"), ndmin=2)
        for _ in range(3):
            sheet, melodies = _excerpt(song, beats, rng)
            if sheet:
                yield with_colour(sheet, rng), melodies, Feel(4, rng.choice((2, 4)), rng.uniform(0.33, 0.8))


def _excerpt(song: Performance, beats: np.ndarray, rng: random.Random) -> tuple[Placed, list[Line]]:
    """The chords and the melodies of 16 bars, in beats."""
    first = rng.choice(np.flatnonzero(beats[: max(len(beats) - 64, 8), 1] == 1).tolist() or [0])

    def beat(time_s: float) -> float:
        return round(4 * float(np.interp(time_s, beats[:, 0], np.arange(len(beats)))) - 4 * first) / 4

    sheet = []
    for start_s, end_s, text in song.chords:
        chord, key = None if text == "X" else parse_harte(text), label_at(song.keys, end_s - 0.01)
        if chord and key and 0 <= (start := beat(start_s)) < 64 and start < beat(end_s):
            sheet.append((start, beat(end_s), Harmony(chord, Key.parse(key), 1)))
    melodies: list[Line] = [[] for _ in range(_PIANO_CHANNEL)]
    for onset_s, release_s, pitch, _, channel in song.notes if sheet else ():
        if channel < _PIANO_CHANNEL and sheet[0][0] <= (onset := beat(onset_s)) < sheet[-1][1]:
            melodies[channel].append((onset, max(beat(release_s) - onset, 0.25), pitch))
    return sheet, melodies


def _routed(piece: Performance, rng: random.Random) -> Performance:
    route = rng.random()
    if len(piece.roles) == 1 and route < 0.12 and not piece.pedals:  # a channel for each string, or each note
        notes = [
            n._replace(channel=min(max(n.pitch - 40, 0) // 5, 5) if route < 0.07 else k % 8)
            for k, n in enumerate(piece.notes)
        ]
        return replace(piece, notes=notes)
    if min(note.pitch for note in piece.notes) >= _KEYSWITCHES.start + _KEYSWITCH_GAP and rng.random() < 0.2:
        piece = _with_keyswitches(piece, rng)
    return on_one_channel(piece) if route > (0.65 if len(piece.roles) < 4 else 0.9) else piece


def _with_keyswitches(piece: Performance, rng: random.Random) -> Performance:
    """A few low keys, tapped or held at some of the changes."""
    highest = min(min(note.pitch for note in piece.notes) - _KEYSWITCH_GAP, _KEYSWITCHES.stop - 1)
    keys = [rng.randint(_KEYSWITCHES.start, highest) for _ in range(rng.randint(2, 4))]
    early_s, length_s, share = (
        rng.choice((0, 0.02, 0.04, 0.1)),
        rng.choice((0.03, 0.06, 0.1, 0.2, 0)),
        rng.uniform(0.3, 1.3),
    )
    velocity = rng.choice((1, 64, 90, 100))
    switches = [
        Played(
            onset_s := max(start_s - early_s, 0), onset_s + (length_s or end_s - start_s), rng.choice(keys), velocity
        )
        for start_s, end_s, _ in piece.chords
        if rng.random() < share
    ]
    return replace(piece, notes=piece.notes + switches)
