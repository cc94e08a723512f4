"""Write a release's folder with the chordd that this Python imports: `python -m tests.promises.record 0.2.0`.

What is there is never written again. 0.1.0 is commit 456977b, and 0.2.0 is 75e3cc7.
It needs JACK, jack_midi_clock, and FluidSynth with the FluidR3 soundfont (by Frank Wen, MIT licence).
"""

import json
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import mido

from tests.promises import contents, surface
from tests.promises.outside import RELEASED, data_folder, json_of, output_of
from tests.rig import timebase
from tests.rig.daemon import Daemon
from tests.rig.jack import JackServer
from tests.rig.player import Player
from tests.rig.songs import midi_song
from tests.rig.waiting import wait_for

C, AM, F, G = (48, 60, 64, 67), (45, 57, 60, 64), (41, 57, 60, 65), (43, 55, 59, 62)
FM7, BB7, EBMAJ7, AB_OVER_C = (41, 56, 60, 63), (46, 56, 62, 65), (39, 55, 58, 62), (48, 56, 60, 63)
SOUNDFONT = "/usr/share/sounds/sf2/FluidR3_GM.sf2"
FIXES = {
    1: ["--bar 3 Am7", "--bar 6 --section Hook"],
    6: [
        *("--bar 2 A#7", "--bar 3 --beat 3 Dm7", "--bar 4 N.C.", "--bar 1 --section Verse", "--bar 9 --section ''"),
        *("--bar 17 --section Chorus", "--key Am", "--shift-beats 2", "--shift-beats 0"),
    ],
    7: ["--tempo 240", "--meter 2/4", "--shift-beats 1", "--bar 6 E7"],
    8: ["--bar 1 Fmaj7"],
}


@contextmanager
def fresh_home():
    with tempfile.TemporaryDirectory() as home:
        for name in ("HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_RUNTIME_DIR"):
            os.environ[name] = str(Path(home, name.lower()))
            Path(os.environ[name]).mkdir(0o700)
        yield Path(os.environ["HOME"])


def play_to_a_clock(jack):
    """Eight bars at 100 bpm, from the DAW's second bar."""
    clock = jack.spawn("jack_midi_clock", "--resync-delay", 0.2, "chordd:in")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with jack.spawn(sys.executable, "-P", timebase.__file__, 100, **pipes) as daw:
        daw.stdout.readline()
        with Player(jack, listen="mclk_out") as player:
            print("play", file=daw.stdin, flush=True)
            held = ()
            for beat, pitches in {4: C, 8: AM, 12: F, 16: G, 20: C, 24: AM, 28: F, 30: G, 32: C, 36: ()}.items():
                wait_for(lambda beat=beat: player.messages.count(b"\xf8") > 24 * beat)
                player.release(*held)
                player.press(*(held := pitches))
            print("stop", file=daw.stdin, flush=True)
            time.sleep(0.5)
    clock.kill()
    clock.wait()


def piano(path, chords, rate_hz):
    """A WAV file of each chord, struck twice in two seconds."""
    track = mido.MidiTrack()
    for pitches in (pitches for pitches in chords for _ in range(2)):
        track += [mido.Message("note_on", note=pitch, velocity=90) for pitch in pitches]
        track += [mido.Message("note_off", note=pitch, time=960 * (pitch == pitches[0])) for pitch in pitches]
    mido.MidiFile(tracks=[track]).save(path.with_suffix(".mid"))
    render = ["fluidsynth", "-qni", "-g", "1", "-r", str(rate_hz), "-F", path, SOUNDFONT, path.with_suffix(".mid")]
    subprocess.run(render, check=True)
    return path


def hear(jack, sound, *flags):
    with sound.open("rb") as pcm:
        daemon = Daemon("--midi-api", "jack", "--audio", "-", *flags, environment=jack.environment, stdin=pcm)
        assert daemon.wait() == 0, daemon.log


def record_store(jack, home, folder):
    with Daemon("--midi-api", "jack", environment=jack.environment).wait_until_ready():
        play_to_a_clock(jack)
    hear(jack, piano(home / "take.wav", [C, AM, F, G, C], 44100))
    with Daemon("--midi-api", "jack", "--key", "Eb", environment=jack.environment).wait_until_ready():  # noqa: SIM117
        with Player(jack) as player:
            player.play(FM7, BB7, EBMAJ7, AB_OVER_C, seconds=1.5)
            player.wait_for_chord("N.C.")
    output_of("sessions", "name", 3, "Café Blues")
    hear(jack, piano(home / "short.wav", [F, G], 8000), "--record", "--instance", "guitar")
    hear(jack, home / "take.wav", "--engine", "stark")
    record_mended(home, folder)
    (folder / "sessions.json").write_text(output_of("sessions", "--json"))
    shutil.copytree(data_folder(), folder / "data")


def record_mended(home, folder):
    """Two imports and the clocked session, with every kind of correction, and the charts that they then gave."""
    output_of("import", midi_song(home / "Tram.mid"), midi_song(home / "Waltz.mid", "C G C F C G"), home / "short.wav")
    charts = {}
    for session, fixes in FIXES.items():
        for words in fixes:
            output_of("fix", session, *shlex.split(words))
        charts[session] = json_of("export", session, "-o", "-", "--format", "json")["bars"]
    (folder / "mended.json").write_text(json.dumps(charts))


def record_service(home, folder):
    """The units, with `@PROGRAM@` for the path of the command. With no PATH, no service manager is asked."""
    program = Path(sys.executable).with_name("chordd")
    subprocess.run([program, "service", "install"], env={"HOME": str(home), "PATH": ""}, capture_output=True)
    for unit in (home / ".config/systemd/user").iterdir():
        (folder / unit.name).write_text(unit.read_text().replace(str(program), "@PROGRAM@"))


def main():
    folder = RELEASED / sys.argv[1]
    folder.mkdir(exist_ok=True)
    with JackServer() as jack:
        if not (folder / "data").exists():
            with fresh_home() as home:
                record_store(jack, home, folder)
                record_service(home, folder)
        parts = (surface.commands, surface.python, surface.printed, surface.running, contents.values, contents.layouts)
        for part in parts:
            if not (path := folder / f"{part.__name__}.txt").exists():
                with fresh_home():
                    lines = sorted({*(part(jack) if part is surface.running else part())})
                path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")


if __name__ == "__main__":
    main()
