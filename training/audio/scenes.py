"""Who plays what: the kinds of recording that the network learns from, and how often each comes up."""

import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from chordd.analysis.engine import Samples
from chordd.symbolic.theory.chord import Chord
from chordd.symbolic.theory.harte import harte_label, parse_harte
from training.audio import instruments, lines
from training.audio.bank import Bank
from training.audio.casting import Cast
from training.audio.studio import Part
from training.audio.trio import trio
from training.midi import classical, generated, recorded
from training.music import changes, keyboard, riffs
from training.music.band.arranger import arrangement
from training.music.grooves import grooves
from training.music.part_writing import in_parts
from training.music.performance import Label, Performance, Played, loosened, stretched
from training.music.shapes import shape_rows
from training.music.strumming import HAND_CHANNEL, Guitarist, beat_of

Source = Callable[[Path, random.Random], Iterator[Performance]]

_BACKING = ("piano", "piano", "keys", "keys", "guitar", "driven", "organ", "pad", "pad", "synth")
FAMILIES_OF_ROLE = {  # each as often as it is listed
    "pad": "pad pad pad pad synth synth organ keys piano",
    "stabs": "piano piano piano keys keys keys organ guitar guitar synth synth pad lead",
    "comping": "piano piano piano keys keys keys guitar organ",
    "arpeggio": "synth synth synth lead lead lead piano piano keys pluck guitar",
    "broken": "piano piano piano keys keys pluck guitar synth lead",
    "ballad": "piano piano piano keys",
    "strum": "guitar guitar guitar guitar guitar guitar guitar keys",
    "picking": "guitar guitar guitar guitar pluck keys",
    "power_chords": "driven driven driven driven driven guitar synth",
    "guide_tones": "pad pad solo organ",
    "hook": "synth lead pluck guitar driven solo piano",
}
_PIECES_PER_STYLE = 5
_GUITAR_TYPES = {chord.type for chord, _, _ in shape_rows()}


@dataclass(frozen=True)
class Scene:
    parts: list[Part]
    chords: list[Label]
    triads_only: bool = False  # the labels say nothing of sevenths or the bass
    produced: bool = False
    drums: list[Part] = field(default_factory=list)


class Stage:
    """Draws scenes from a folder of labelled MIDI files, the generators of music and a bank of notes."""

    def __init__(self, midi: Path, bank: Bank, seed: int, beds: Sequence[Samples] = ()) -> None:
        self._midi, self.beds = midi, beds
        self._rng, self._noise = random.Random(seed), np.random.default_rng(seed)
        self._cast = Cast(bank, self._rng, self._noise)
        self._pieces: dict[Source, list[Performance]] = {}
        self._shares: dict[Callable[[], Scene], float] = {
            self.guitar_drill: 11,
            self.keyboard_drill: 6,
            self.synthesiser: 6,
            self.strummed_song: 11,
            self.recorded_guitar: 9,
            self.ensemble: 9,
            self.band: 16,
            self.arranged: 22,
            self.styled: 4,
            self.jazz_trio: 4,
            self.groove_band: 7,
            self.sung_song: 9,
            self.rock_band: 10,
            self.power_riff: 4,
            self.piano_song: 3,
            self.one_line: 7,
            self.no_chord: 3,
        }

    def scene(self) -> tuple[str, Scene]:
        (kind,) = self._rng.choices(list(self._shares), list(self._shares.values()))
        return kind.__name__, kind()

    def guitar_drill(self) -> Scene:
        chords = _playable(changes.drill(self._rng, inverted_share=0.05))
        return Scene(self._cast.guitar(Guitarist(self._rng).strike(chords)), chords)

    def keyboard_drill(self) -> Scene:
        chords = changes.drill(self._rng, inverted_share=self._rng.choice((0.1, 0.5)))
        family = self._rng.choice(("piano",) * 5 + ("keys", "organ", "organ", "organ", "pad", "synth"))
        return Scene([self._cast.part(keyboard.strike(chords, self._rng), family)], chords)

    def synthesiser(self) -> Scene:
        """Some chords are held for longer than an example lasts."""
        rng, slowness = self._rng, self._rng.choice((1, 3, 15, 15))
        drill = changes.drill(rng, inverted_share=0.3)
        chords = [Label(start_s * slowness, end_s * slowness, text) for start_s, end_s, text in drill]
        part = Part(keyboard.strike(chords, rng), instruments.oscillator(self._noise), spread_cents=rng.choice((0, 2)))
        return Scene([part], chords, produced=True)

    def strummed_song(self) -> Scene:
        rng = self._rng
        chords = _playable(changes.song(rng, beat_s := rng.uniform(0.36, 0.85)))
        parts = self._cast.guitar(Guitarist(rng).accompany(chords, beat_s))
        if rng.random() < 0.25:
            parts += self._cast.voices(chords, beat_s, rng.uniform(-5, 7))
        keeping_time = (
            rng.choice((self._cast.drums, self._cast.metronome))(chords, beat_s) if rng.random() < 0.14 else []
        )
        return Scene(parts, chords, drums=keeping_time)

    def recorded_guitar(self) -> Scene:
        piece = self._piece(recorded.guitar)
        notes = [note._replace(velocity=round(self._rng.gauss(80, 10))) for note in piece.notes]
        hand = [Played(n.onset_s, n.onset_s + 0.2, 60, 65, HAND_CHANNEL) for n in notes[::3]]
        return Scene(self._cast.guitar(notes + hand), piece.chords, triads_only=True)

    def ensemble(self) -> Scene:
        rng = self._rng
        piece = self._piece(recorded.chorales if rng.random() < 0.5 else classical.hymns, lambda p: not p.pedals)
        piece = in_parts(stretched(piece, rng.uniform(0.75, 1.1)))
        spread_s, breath_s, family = rng.uniform(0.005, 0.04), rng.uniform(0, 0.07), rng.choice(("pad", "organ"))
        parts, soloists = [], rng.random() < 0.8
        for voice in range(4):
            notes = [
                Played(on + rng.gauss(0, spread_s), off - rng.uniform(0, breath_s), pitch, round(rng.gauss(80, 7)))
                for on, off, pitch, _, channel in piece.notes
                if channel == voice
            ]
            part = self._cast.part(notes, "solo" if soloists else family, rng.gauss(0, 3.5))
            parts.append(replace(part, spread_cents=rng.uniform(3, 13), takes=2))
        return Scene(parts, piece.chords)

    def band(self) -> Scene:
        """A band on the chords and the melody of a real song."""
        rng, piece = self._rng, self._piece(generated.covers, _has_a_channel_to_each_role)
        scene, beat_s = self._cast_roles(piece), beat_of(piece.chords, rng)
        if rng.random() < 0.35:
            scene.parts.append(
                self._cast.guitar(Guitarist(rng).accompany(piece.chords, beat_s), rng.uniform(-10, 0))[0]
            )
        return replace(scene, drums=self._cast.drums(piece.chords, beat_s) if rng.random() < 0.85 else [])

    def arranged(self) -> Scene:
        """Parts as they are made in a DAW, in the full vocabulary: from one arpeggiator to a band with a tune."""
        piece = arrangement(self._rng, 12, drums=self._rng.random() < 0.45)
        if all((chord := parse_harte(label.text)) and chord.type.suffix == "5" for label in piece.chords):
            # A tune would bring thirds, which these labels deny.
            piece = replace(piece, roles={channel: role for channel, role in piece.roles.items() if role != "tune"})
        return self._cast_roles(piece)

    def jazz_trio(self) -> Scene:
        rng, piece = self._rng, trio(self._rng)
        scene = self._cast_roles(piece)
        keeping_time = self._cast.drums(piece.chords, beat_of(piece.chords, rng)) if rng.random() < 0.5 else []
        return replace(scene, drums=keeping_time)

    def styled(self) -> Scene:
        """A chord sheet in one of MMA's styles, sometimes with a singer."""
        rng, piece = self._rng, self._piece(_grooves)
        scene, beat_s = self._cast_roles(piece), piece.beats[1][0] - piece.beats[0][0]
        voices = self._cast.voices(piece.chords, max(beat_s, 0.35), rng.uniform(0, 7)) if rng.random() < 0.5 else []
        return replace(scene, parts=scene.parts + voices)

    def groove_band(self) -> Scene:
        """Many thin parts over a busy bass, which no single moment gives the chord of."""
        rng, beat_s = self._rng, self._rng.uniform(0.35, 0.7)
        chords = rng.choice((changes.vamp, changes.vamp, changes.song))(rng, beat_s)
        chords = _playable(changes.coloured(chords) if rng.random() < 0.3 else chords)
        parts = [self._cast.bass(riffs.riff(chords, beat_s, rng.randint(25, 35), rng))] if rng.random() < 0.9 else []
        for manner in rng.sample(("stabs", "stabs", "pad", "guitar", "guitar"), rng.randint(1, 3)):
            level_db = rng.uniform(-10, 0)
            if manner == "guitar":
                parts += self._cast.guitar(Guitarist(rng).accompany(chords, beat_s), level_db)[:1]
            else:
                notes = keyboard.strike(chords, rng) if manner == "pad" else riffs.stabs(chords, beat_s, rng)
                parts.append(self._cast.part(notes, "pad" if manner == "pad" else rng.choice(_BACKING), level_db))
        for _ in range(rng.randint(0, 2)):
            hook = riffs.riff(chords, beat_s, rng.randint(45, 72), rng)
            parts.append(self._cast.part(hook, rng.choice((*_BACKING, "driven", "solo")), rng.uniform(-12, -1)))
        if rng.random() < 0.75:
            parts += self._cast.voices(chords, beat_s, rng.uniform(-4, 6))
        return Scene(parts, chords, produced=rng.random() < 0.8, drums=self._cast.drums(chords, beat_s))

    def sung_song(self) -> Scene:
        """A record: a loud voice over plain chords, to which only the accompaniment can add a seventh."""
        rng, cast, beat_s = self._rng, self._cast, self._rng.uniform(0.36, 0.85)
        chords = _playable(changes.song(rng, beat_s))
        chords = _renamed(chords, lambda chord: chord.simplified("triads")) if rng.random() < 0.35 else chords
        parts = self._cast.voices(chords, beat_s, rng.uniform(-1, 8))
        parts += [cast.bass(self._bass_line(chords, beat_s))] if rng.random() < 0.9 else []
        for manner in rng.sample(("guitar", "guitar", "guitar", "stabs", "pad"), rng.choice((1, 2, 2))):
            if manner == "guitar":
                strings, _ = cast.guitar(Guitarist(rng).accompany(chords, beat_s), rng.uniform(-6, 0))
                parts.append(replace(strings, drive=10 ** rng.uniform(-0.3, 1)) if rng.random() < 0.3 else strings)
            else:
                notes = keyboard.strike(chords, rng) if manner == "pad" else riffs.stabs(chords, beat_s, rng)
                parts.append(cast.part(notes, rng.choice(_BACKING), rng.uniform(-7, 0)))
        if rng.random() < 0.25:
            parts.append(cast.driven(_power_riff(chords, beat_s, rng), rng.uniform(-5, 3)))
        if rng.random() < 0.3:
            fills = lines.sung(chords, beat_s, rng)[0]
            parts.append(cast.part(fills, rng.choice(("driven", "guitar", "solo", "piano")), rng.uniform(-10, -2)))
        return Scene(parts, chords, produced=True, drums=cast.drums(chords, beat_s) if rng.random() < 0.9 else [])

    def rock_band(self) -> Scene:
        """A wall of power chords, or a riff of single notes. The third comes from a singer or a quieter player."""
        rng, cast, beat_s = self._rng, self._cast, self._rng.uniform(0.3, 0.7)
        chords = _renamed(rng.choice((changes.song, changes.song, changes.vamp))(rng, beat_s), _major_or_minor)
        if rng.random() < 0.75:
            wall = _power_riff(chords, beat_s, rng)
        else:
            wall = riffs.riff(chords, beat_s, rng.randint(38, 48), rng)
        parts = [cast.driven(wall, rng.uniform(-3, 3)) for _ in range(rng.choice((1, 2)))]
        parts.append(cast.bass(self._bass_line(chords, beat_s)))
        tune = lines.on_the_thirds(lines.sung(chords, beat_s, rng)[0], chords, rng)
        if (manner := rng.random()) < 0.8:
            parts.append((cast.singer if manner < 0.5 else cast.soloist)(tune, rng.uniform(-5, 5)))
        if manner > 0.8 or rng.random() < 0.2:
            notes = riffs.stabs(chords, beat_s, rng) if rng.random() < 0.5 else keyboard.strike(chords, rng)
            parts.append(cast.part(notes, rng.choice(_BACKING), rng.uniform(-14, -5)))
        return Scene(parts, chords, produced=True, drums=cast.drums(chords, beat_s))

    def power_riff(self) -> Scene:
        """Nobody plays a third, though the amplifier makes one."""
        rng, cast, beat_s = self._rng, self._cast, self._rng.uniform(0.3, 0.8)
        chords = _renamed(changes.song(rng, beat_s), lambda chord: Chord.of(chord.root, "5"))
        family = rng.choice(("driven",) * 6 + ("guitar", "synth"))
        parts = [cast.part(_power_riff(chords, beat_s, rng), family)]
        parts += [cast.bass(_on_the_bass(chords, beat_s, rng.randint(26, 36), rng))] if rng.random() < 0.65 else []
        drums = cast.drums(chords, beat_s) if rng.random() < 0.6 else []
        return Scene(parts, chords, produced=rng.random() < 0.7, drums=drums)

    def one_line(self) -> Scene:
        """Single strings, a bass alone or a voice alone: no chord, whatever their overtones spell."""
        rng, cast, beat_s = self._rng, self._cast, self._rng.uniform(0.35, 0.9)
        chords, manner = changes.song(rng, beat_s), rng.random()
        if manner < 0.6:
            notes = lines.tuning_up(chords[-1].end_s, rng)
            parts = [cast.part(notes, rng.choice(("guitar",) * 6 + ("piano", "piano", "driven", "solo", "synth")))]
        elif manner < 0.9:
            parts = [cast.bass(self._bass_line(chords, beat_s))]
        else:
            parts = self._cast.voices(chords, beat_s, 0)[:1]
        drums = cast.drums(chords, beat_s) if manner > 0.6 and rng.random() < 0.1 else []
        return Scene(parts, [Label(0.0, chords[-1].end_s, "N")], produced=rng.random() < 0.5, drums=drums)

    def piano_song(self) -> Scene:
        piece = self._piece(recorded.pop if self._rng.random() < 0.6 else generated.blocks)
        notes = _pedalled(loosened(piece, self._rng) if self._rng.random() < 0.3 else piece)
        part = self._cast.part(notes, self._rng.choice(("piano", "piano", "piano", "keys")))
        return Scene([part], piece.chords, produced=self._rng.random() < 0.4)

    def no_chord(self) -> Scene:
        """Drums alone, a tune alone, or nothing but what the recording adds."""
        chords, manner = [Label(0.0, 30.0, "N")], self._rng.random()
        if manner < 0.1:
            piece = self._piece(generated.tunes)
            return Scene([self._cast.part(piece.notes, self._rng.choice(("solo", "piano", "guitar")))], piece.chords)
        keep_time = self._cast.drums if self._rng.random() < 0.85 else self._cast.metronome
        drums = keep_time(chords, self._rng.uniform(0.35, 0.8)) if manner < 0.4 else []
        return Scene([], chords, produced=self._rng.random() < 0.6, drums=drums)

    def _piece(self, source: Source, suits: Callable[[Performance], bool] = bool) -> Performance:
        if source not in self._pieces:
            pieces = source(self._midi, self._rng)
            self._pieces[source] = [piece for piece in pieces if piece.notes and piece.chords and suits(piece)]
        return self._rng.choice(self._pieces[source])

    def _cast_roles(self, piece: Performance) -> Scene:
        rng, cast, parts, drums = self._rng, self._cast, [], []
        for channel, role in piece.roles.items():
            pedals = [pedal for pedal in piece.pedals if pedal.channel == channel]
            notes = [note for note in piece.notes if note.channel == channel]
            if not notes:
                continue
            if role == "drums":
                drums += cast.kit(
                    [note._replace(release_s=note.onset_s + 0.9) for note in notes if 35 <= note.pitch <= 70]
                )
            elif role == "bass":
                parts.append(cast.bass(notes))
            elif role == "tune":
                parts.append(cast.soloist(notes, rng.uniform(-4, 5)))
            else:
                notes = _pedalled(replace(piece, notes=notes, pedals=pedals))
                parts.append(cast.part(notes, rng.choice(FAMILIES_OF_ROLE[role].split()), rng.uniform(-7, 1)))
        return Scene(parts, piece.chords, produced=rng.random() < 0.85, drums=drums)

    def _bass_line(self, chords: list[Label], beat_s: float) -> list[Played]:
        rng = self._rng
        return rng.choice((riffs.riff, _on_the_bass))(chords, beat_s, rng.randint(26, 36), rng)


def _has_a_channel_to_each_role(piece: Performance) -> bool:
    return len(piece.roles) > 1 and len({note.channel for note in piece.notes}) > 1


def _grooves(midi: Path, rng: random.Random) -> Iterator[Performance]:
    return grooves(midi.parent / "mma-styles.txt", rng, _PIECES_PER_STYLE, drums=True)


def _renamed(chords: list[Label], change: Callable[[Chord], Chord]) -> list[Label]:
    return [label._replace(text=harte_label(change(c))) for label in chords if (c := parse_harte(label.text))]


def _major_or_minor(chord: Chord) -> Chord:
    return Chord.of(chord.root, "m" if 3 in chord.type.intervals else "")


def _playable(chords: list[Label]) -> list[Label]:
    """Where the guitarist knows no shape for a chord, its family is what sounds."""
    return _renamed(chords, lambda c: c if c.type in _GUITAR_TYPES else Chord.of(c.root, c.type.family, c.bass))


def _on_the_bass(chords: list[Label], beat_s: float, floor: int, rng: random.Random) -> list[Played]:
    """Each chord's bass, held or in even notes."""
    step_s, legato, notes = beat_s * rng.choice((0.5, 0.5, 1, 2, 4)), rng.uniform(0.6, 1), []
    for start_s, end_s, text in chords:
        if chord := parse_harte(text):
            pitch = floor + (chord.bass - floor) % 12
            onsets_s = np.arange(start_s, end_s - 0.05, step_s).tolist()
            notes += [Played(at, min(at + step_s * legato, end_s), pitch, rng.randint(72, 88)) for at in onsets_s]
    return notes


def _power_riff(chords: list[Label], beat_s: float, rng: random.Random) -> list[Played]:
    roots = _on_the_bass(_renamed(chords, lambda chord: Chord.of(chord.root)), beat_s, rng.randint(38, 46), rng)
    shape = rng.choice(((0, 7), (0, 7, 12), (0, 7, 12)))
    return [note._replace(pitch=note.pitch + step) for note in roots for step in shape]


def _pedalled(piece: Performance) -> list[Played]:
    """The notes, each held until the sustain pedal lets it go."""
    pedals = sorted(piece.pedals)
    times_s, lifts_s = [p.time_s for p in pedals], np.array([*(p.time_s for p in pedals if not p.down), np.inf])
    releases_s = np.array([note.release_s for note in piece.notes])
    down = np.array([False, *(p.down for p in pedals)])[np.searchsorted(times_s, releases_s)]
    ends_s = np.where(down, np.minimum(lifts_s[np.searchsorted(lifts_s, releases_s)], releases_s + 3), releases_s)
    return [note._replace(release_s=end_s) for note, end_s in zip(piece.notes, ends_s.tolist(), strict=True)]
