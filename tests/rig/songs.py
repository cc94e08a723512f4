"""Songs as files, to import and to mend: a chord to a bar at 120 bpm, so that bar N begins at 2(N - 1) seconds."""

import json
from itertools import cycle, islice

import mido
import soundfile

from chordd.daemon.cli.main import main
from chordd.symbolic.theory.names import parse_chord
from chordd.symbolic.theory.voicing import plain_voicing
from tests.rig.music import plucked

VERSE, CHORUS = "C Am F G C Am Dm G", "F G Em Am Dm G C E7"
SONG = f"{VERSE} {VERSE} {CHORUS}"

_BEAT_TICKS = 480


def midi_song(path, names=SONG):
    """Block chords on each beat. A bar such as `C,G` has two."""
    track = mido.MidiTrack([mido.MetaMessage("set_tempo", tempo=500_000), mido.MetaMessage("time_signature")])
    for chords in (bar.split(",") for bar in names.split()):
        for beat in range(4):
            pitches = plain_voicing(parse_chord(chords[beat * len(chords) // 4]))
            track += (mido.Message("note_on", note=pitch, velocity=70 if beat else 100) for pitch in pitches)
            track += (mido.Message("note_off", note=p, time=0 if n else _BEAT_TICKS) for n, p in enumerate(pitches))
    mido.MidiFile(tracks=[track], ticks_per_beat=_BEAT_TICKS).save(path)
    return path


def with_lines(path, lines):
    """Four bars of chords, and for each name a track on the next channel that repeats its pitches, one to a beat."""
    file = mido.MidiFile(midi_song(path, "C Am F G"))
    for channel, (name, pitches) in enumerate(lines.items(), 1):
        track = file.add_track(name)
        for pitch in islice(cycle(pitches), 16):
            track.append(mido.Message("note_on", channel=channel, note=pitch))
            track.append(mido.Message("note_off", channel=channel, note=pitch, time=_BEAT_TICKS))
    file.save(path)
    return path


def sound_song(path, names="C Am F G", rate_hz=22050):
    soundfile.write(path, plucked([plain_voicing(parse_chord(name)) for name in names.split()], 2, rate_hz), rate_hz)
    return path


def command(*arguments):
    """Run a command in this process, and give its exit status."""
    try:
        return main(list(map(str, arguments)))
    except SystemExit as refusal:
        return refusal.code


def exported(folder, source="last", *flags):
    path = folder / "exported.json"
    assert command("export", source, "-o", path, *flags) == 0
    return json.loads(path.read_text())
