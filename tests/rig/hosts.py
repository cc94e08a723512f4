"""Programs that load the plug-in: DawDreamer, which is built on JUCE, and a CLAP host of our own."""

import json
import os
import pickle
import subprocess
import sys
from pathlib import Path

from chordd.daemon.service.plugin.building import find_compiler
from chordd.daemon.service.plugin.dpf import find_dpf
from tests.rig.waiting import PATIENCE_S, wait_for

RATE_HZ = 48000
_HERE = Path(__file__).parent


def render(tracks, seconds, tempos):
    """Bounce in DawDreamer, which knows only 4/4, and return the sound that left each plug-in.

    A track is a plug-in's path, its notes as (pitch, start, length) in quarter notes, and its stereo sound or None.
    `tempos` has one for each quarter note.
    """
    job = pickle.dumps(([(str(path), notes, sound) for path, notes, sound in tracks], seconds, tempos))
    result = Path(os.environ["HOME"], "rendered")
    command = [sys.executable, "-P", _HERE / "dawdreamer_render.py", result]
    log = result.with_suffix(".log")
    with log.open("wb") as said:  # under Wine, the desktop that it starts would hold a pipe open
        done = subprocess.run(command, input=job, stdout=said, stderr=said, timeout=3 * PATIENCE_S)
    assert done.returncode == 0, log.read_text(errors="replace")
    return pickle.loads(result.read_bytes())


def build_clap_host(folder):
    program = folder / "clap_host"
    flags = (
        "-std=c++17",
        "-O1",
        "-Wall",
        "-Wextra",
        "-Werror",
        "-rdynamic",
        "-pthread",
        f"-isystem{find_dpf() / 'distrho'}",
    )
    subprocess.run([*find_compiler(), *flags, _HERE / "clap_host.cpp", "-ldl", "-o", program], check=True)
    return program


class ClapHost:
    """`clap_host.cpp` has its commands."""

    def __init__(self, program, plugin):
        self.process = subprocess.Popen([program, plugin], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        try:
            self.process.communicate(timeout=PATIENCE_S)
        finally:
            self.process.kill()
        assert self.process.returncode == 0

    def begin(self, *words):
        print(*words, file=self.process.stdin, flush=True)

    def finish(self):
        """What the plug-in shows, and what the host has counted."""
        answer = self.process.stdout.readline()
        assert answer, f"the host has ended with {self.process.wait()}"
        return json.loads(answer)

    def do(self, *words):
        self.begin(*words)
        return self.finish()

    def hold(self, chords, quarters):
        """Put each chord into the project, one after the other."""
        for index, pitches in enumerate(chords):
            for pitch in pitches:
                self.do("midi", index * quarters, 0x90, pitch, 90)
                self.do("midi", (index + 1) * quarters - 0.05, 0x80, pitch, 0)

    def wait_until_it_shows(self, **wanted):
        wait_for(lambda: wanted.items() <= self.do("show").items(), lambda: self.do("show"))
