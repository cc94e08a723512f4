"""CPU time and peak memory for MIDI files of growing size and past the limits, under a cap on memory.

python -m benchmarks.limits              # a song, ten songs, and the refusals
python -m benchmarks.limits 240 1440     # these many minutes as well
"""

import argparse
import os
import resource
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

from benchmarks.long_export import performance
from chordd.symbolic.midi.events import MidiEvent

_SONG_MINUTES = 4
_TICKS_PER_S = 1000
_TWO_NOTES = bytes.fromhex("00 90 3c 50 00 40 50 64 3c 00 00 40 00")


def _delta(ticks: int) -> bytes:
    high = [0x80 | ticks >> shift & 0x7F for shift in (21, 14, 7) if ticks >> shift]
    return bytes((*high, ticks & 0x7F))


def _file(track: bytes) -> bytes:
    track += bytes.fromhex("00 ff 2f 00")
    return b"MThd\0\0\0\6\0\0\0\1" + (_TICKS_PER_S // 2).to_bytes(2) + b"MTrk" + len(track).to_bytes(4) + track


def _played(events: Iterable[MidiEvent]) -> bytes:
    track, last = bytearray(), 0
    for time_s, data in sorted(events):
        tick = round(_TICKS_PER_S * time_s)
        track += _delta(tick - last) + data
        last = tick
    return _file(bytes(track))


def measure(arguments: list[str], folder: str, cap_mb: int) -> str:
    def cap() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (cap_mb << 20, cap_mb << 20))

    command = [str(Path(sys.executable).with_name("chordd")), *arguments]
    with subprocess.Popen(
        command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, preexec_fn=cap, text=True
    ) as child:
        said = child.stderr.read() if child.stderr else ""
        _, child.returncode, usage = os.wait4(child.pid, 0)
    outcome = "refused in " if "over the limit" in said else f"FAILED ({said[-80:]}) " if child.returncode else ""
    return f"{outcome}{usage.ru_utime + usage.ru_stime:.1f} s, {usage.ru_maxrss / 1024:.0f} MB"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("minutes", nargs="*", type=int)
    parser.add_argument("--cap", type=int, default=1024, metavar="MB", help="on the address space")
    args = parser.parse_args()
    files = {
        f"{minutes} min": _played(performance(60.0 * minutes))
        for minutes in (_SONG_MINUTES, 10 * _SONG_MINUTES, *args.minutes)
    }
    files["a million notes"] = _file(_TWO_NOTES * 500_000)
    files["three million controller moves"] = _file(b"\0\xb0\1\0" + b"\1\1\1" * 3_000_000)
    files["a note a minute for three days"] = _file((_TWO_NOTES + _delta(60 * _TICKS_PER_S) + b"\xb0\1\0") * 4320)
    files["a beat a microsecond"] = _file(
        bytes.fromhex("00 ff 51 03 00 00 01") + (_TWO_NOTES + _delta(10**8) + b"\xb0\1\0") * 8
    )
    files["23 hours between two chords"] = _file(
        _TWO_NOTES + _delta(23 * 3600 * _TICKS_PER_S) + b"\xb0\1\0" + _TWO_NOTES
    )
    print("| MIDI file | `label` | `export -o out.txt` |\n|---|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(XDG_DATA_HOME=folder, XDG_CONFIG_HOME=folder)
        for name, data in files.items():
            Path(folder, "in.mid").write_bytes(data)
            commands = (["label", "in.mid"], ["export", "in.mid", "-o", "out.txt"])
            print(f"| {name} | {' | '.join(measure(each, folder, args.cap) for each in commands)} |", flush=True)


if __name__ == "__main__":
    main()
