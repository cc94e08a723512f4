"""Single lines that name no chord and add nothing to one: a singer's, and the strings of an instrument being tuned."""

import random

from chordd.symbolic.theory.harte import parse_harte
from chordd.symbolic.theory.key import Key
from training.music.lines import next_pitch
from training.music.performance import Label, Played, label_at
from training.music.shapes import OPEN_STRINGS

_TUNINGS = (OPEN_STRINGS, OPEN_STRINGS, OPEN_STRINGS, (38, 45, 50, 55, 59, 64), (28, 33, 38, 43), (55, 62, 69, 76))


def sung(chords: list[Label], beat_s: float, rng: random.Random) -> list[list[Played]]:
    """Phrases in the key, and perhaps a second voice. Long notes often sit on a chord's sixth, seventh or ninth."""
    key = _key_of(chords)
    scale = {(key.tonic + step) % 12 for step in (0, 2, 4, 7, 9)} if rng.random() < 0.5 else key.scale
    centre, heed, pace = rng.randint(52, 72), rng.uniform(0.1, 0.8), rng.choice((0.5, 0.5, 1))
    pitch, time_s, notes = next_pitch(centre, scale, 1), chords[0].start_s, []
    while time_s < chords[-1].end_s:
        lengths = [pace * rng.choice((0.5, 1, 1, 1, 2, 3)) for _ in range(rng.randint(3, 10))]
        for beats in (*lengths, rng.choice((1, 2, 3, 4))):
            text = label_at(chords, time_s + beat_s / 2) or "X"
            tones = chord.tones if text != "X" and (chord := parse_harte(text)) else ()
            way = 1 if rng.gauss(centre, 5) > pitch else -1
            if rng.random() < 0.7:
                pitch = next_pitch(pitch, scale, way)
            clashes = pitch % 12 not in tones and (pitch - 1) % 12 in tones
            if tones and beats >= 1 and pitch % 12 not in tones and rng.random() < (0.85 if clashes else heed):
                pitch = next_pitch(pitch, tones, -1 if clashes else way)
            notes.append(Played(time_s, time_s + beats * beat_s * rng.uniform(0.85, 1), pitch, rng.randint(68, 92)))
            time_s += beats * beat_s
        time_s += beat_s * rng.choice((0.5, 1, 2, 4))
    if rng.random() < 0.75:
        return [notes]
    return [notes, [note._replace(pitch=next_pitch(note.pitch + 2, key.scale, 1)) for note in notes]]


def on_the_thirds(notes: list[Played], chords: list[Label], rng: random.Random) -> list[Played]:
    """The same line with some notes moved to the nearest third of their chord."""
    share, moved = rng.uniform(0.15, 0.45), []
    for note in notes:
        chord = parse_harte(label_at(chords, (note.onset_s + note.release_s) / 2) or "N")
        step = (chord.tones[1] - note.pitch + 6) % 12 - 6 if chord and rng.random() < share else 0
        moved.append(note._replace(pitch=note.pitch + step))
    return moved


def tuning_up(seconds: float, rng: random.Random) -> list[Played]:
    """One string, or any one note, at a time: too slowly for a figure."""
    strings = list(rng.choice(_TUNINGS))[:: rng.choice((1, 1, -1))]
    if rng.random() < 0.35:
        strings = [rng.randint(30, 80) for _ in range(12)]
    time_s, notes, ringing_s = 0.1, [], rng.choice((0, 0.3, 1.5, 3, 3))
    for pitch in strings * 8:
        for _ in range(rng.choice((1, 1, 2, 3))):
            length_s = rng.uniform(1.1, 3.2)
            notes.append(Played(time_s, time_s + length_s + rng.uniform(-0.2, ringing_s), pitch, rng.randint(65, 95)))
            time_s += length_s
    return [note for note in notes if note.onset_s < seconds]


def _key_of(chords: list[Label]) -> Key:
    """A major key that has most of the chords' tones."""
    tones = [tone for label in chords if label.text != "X" and (c := parse_harte(label.text)) for tone in c.tones]
    return max(map(Key.of, range(12)), key=lambda key: sum(tone in key.scale for tone in tones))
