"""How soon a correction shows, and whether live names wait meanwhile: the real daemon on JACK, and headless Chromium.

    python -m benchmarks.mending

The song lasts five minutes, with every bar written out. The browser times each correction, from the request to the
frame after the one that draws it. Names are timed from the player's port to the player's port, first with the page at
rest, then while it mends and imports without a pause.
"""

import argparse
import os
import threading
import time
from collections.abc import Sequence
from itertools import count, cycle, islice
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.daemon_bench import PERIOD, cpu_s, first_note_to_name_ms, own_home, start_daemon
from chordd.daemon.system import places
from tests.daemon.web.browser import drop, find, open_chromium, page_url, set_screen
from tests.rig.jack import JackServer
from tests.rig.player import Player
from tests.rig.songs import midi_song

Edit = dict[str, object]

_BARS = 150  # at 120 bpm
_SONG = "C Am7 F,G C,E7 Am Dm7 G7 C F G Em7,Am Dm,G C Bb F,Fm C"
_UNTIL_IDLE_S = 22.0  # by then the worker that imported has ended, and no longer counts
_NAMES = ("Bbm7", "F#ø", "c/e", "G7b9")

_CORRECT = """
const [edit, done] = arguments;
const { model } = await import("/static/song/model.js");
while (!model.now.sheet) await new Promise(requestAnimationFrame); // a song that was dropped is opening
const [{ song }, started] = [model.now, performance.now()];
await (edit ? song.edit({ request: () => ({ method: "POST", route: "/corrections", body: edit }) }) : song.undo());
requestAnimationFrame(() => setTimeout(() => done(performance.now() - started)));
"""


def correct(browser: Any, edit: Edit | None) -> float:
    """Milliseconds. Without an edit, the last one is undone."""
    return float(browser.execute_async_script(_CORRECT, edit))


def chord_edit(number: int) -> Edit:
    return {"bars": [1 + 7 * number % 60], "chord": _NAMES[number % len(_NAMES)]}


def name_delays(player: Any, chords: int) -> list[float]:
    return [first_note_to_name_ms(player, turn, 0.0) for turn in range(chords)]


def name_delays_while_mending(player: Any, chords: int, browser: Any, song: Path) -> list[float]:
    delays: list[float] = []
    playing = threading.Thread(target=lambda: delays.extend(name_delays(player, chords)))
    playing.start()
    for number in count():
        if not playing.is_alive():
            break
        if number % 20 == 0:
            drop(browser, song)
        correct(browser, chord_edit(number))
    return delays


def print_row(what: str, milliseconds: list[float], cost: str = "") -> None:
    figures = " | ".join(f"{ms:.0f} ms" for ms in np.percentile(milliseconds, (50, 95, 100), method="higher"))
    print(f"| {what} | {len(milliseconds)} | {figures} | {cost} |", flush=True)


def print_corrections(what: str, edits: Sequence[Edit | None], browser: Any, daemon: Any) -> None:
    """Processor time, unlike the wait, is much the same on a busy machine."""
    pids = (daemon.process.pid, browser.service.process.pid)
    before_s = [cpu_s(pid) for pid in pids]
    waits = [correct(browser, edit) for edit in edits]
    costs = (1000 * (cpu_s(pid) - start_s) / len(edits) for pid, start_s in zip(pids, before_s, strict=True))
    print_row(f"{what} shows", waits, " + ".join(f"{ms:.0f} ms" for ms in costs))


def main() -> None:
    parser = argparse.ArgumentParser(description="Time corrections in the page, and live names meanwhile.")
    parser.add_argument("--song", type=Path, help="a MIDI or audio file of 60 bars or more, in place of the made one")
    parser.add_argument("--times", type=int, default=30, help="how many corrections, and how many live chords")
    args = parser.parse_args()
    with own_home(), JackServer(PERIOD) as jack, start_daemon(jack) as daemon, open_chromium() as browser:
        made = places.runtime_folder() / "song.mid"
        song = (args.song or midi_song(made, " ".join(islice(cycle(_SONG.split()), _BARS)))).absolute()
        set_screen(browser, 1280, 800)
        browser.get(page_url(daemon))
        drop(browser, song)
        find(browser, "#sheet .measure")
        find(browser, "#sheet .chosen").send_keys("r")
        time.sleep(_UNTIL_IDLE_S)
        print(f"| What | Times | Median | 95th percentile | Longest | CPU of chordd + browser |\n{'|---' * 6}|")
        numbers = range(args.times)
        kinds: dict[str, Sequence[Edit | None]] = {
            "a chord": [chord_edit(number) for number in numbers],
            "a section": [{"bars": [number + 2], "section": f"Part {number}"} for number in numbers],
            "an undo": [None for _ in numbers],
            "a key": [{"key": key} for key in ("F", "Gm", "Eb", "")],
            "a shift, tempo or metre": [{"shift_beats": 1}, {"shift_beats": 1}, {"tempo": 60}, {"meter": "3/4"}],
        }
        for what, edits in kinds.items():
            print_corrections(what, edits, browser, daemon)
        correct(browser, {"shift_beats": 0, "tempo": "", "meter": ""})
        with Player(jack) as player:
            print_row("a live name, with the page at rest", name_delays(player, args.times))
            print_row("a live name, while it mends", name_delays_while_mending(player, args.times, browser, song))
    print(f"\nLoad average {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores")


if __name__ == "__main__":
    main()
