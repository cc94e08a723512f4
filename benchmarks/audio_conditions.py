"""How the default audio engine stands up to tuning, gain, noise and strumming, on the real guitars of `triads`.

python -m benchmarks.audio_conditions ../shared/data
"""

import argparse
import runpy
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import soundfile
import soxr

from chordd.analysis.engine import Samples
from chordd.analysis.learned.engine import LearnedAudioEngine
from chordd.analysis.learned.spectrum import RATE_HZ
from chordd.symbolic.reading import Reading

Rows = list[tuple[float, float, str]]
Condition = Callable[[Samples, Rows], tuple[Samples, Rows]]

_STRUMS = ((0, 1.0), (1, 0.8), (1.5, 0.6), (2.5, 0.6), (3, 0.8), (3.5, 0.6))  # beat and strength
_BEAT_S = 0.6
_DAMPING_S = 0.04


def retuned(a_hz: float, sound: Samples, rows: Rows) -> tuple[Samples, Rows]:
    slower = 440 / a_hz
    return soxr.resample(sound, RATE_HZ, RATE_HZ * slower), [(a * slower, b * slower, text) for a, b, text in rows]


def quieter(sound: Samples, rows: Rows) -> tuple[Samples, Rows]:
    return (np.round(sound / 100 * 2**15) / 2**15).astype(np.float32), rows


def noisy(sound: Samples, rows: Rows) -> tuple[Samples, Rows]:
    return sound + np.random.default_rng(0).normal(0, sound.std() / 10**0.5, len(sound)).astype(np.float32), rows


def humming(sound: Samples, rows: Rows) -> tuple[Samples, Rows]:
    hum = sum(np.sin(2 * np.pi * 50 * n * np.arange(len(sound)) / RATE_HZ) / n for n in range(1, 12))
    return np.asarray(sound + hum * sound.std() / np.std(hum) / 10, np.float32), rows


def strummed(sound: Samples, rows: Rows) -> tuple[Samples, Rows]:
    """Each recorded chord struck again and again, for two bars."""
    chords, beat = [row for row in rows if row[2] != "N"][:12], round(_BEAT_S * RATE_HZ)
    made = np.zeros((8 * len(chords) + 1) * beat, np.float32)
    for bar in range(2 * len(chords)):
        start_s, end_s, _ = chords[bar // 2]
        for (onset, strength), (following, _) in zip(_STRUMS, (*_STRUMS[1:], (4, 0)), strict=True):
            stroke = sound[round(start_s * RATE_HZ) : round(end_s * RATE_HZ)][: beat + beat // 2]
            late_s = np.maximum(np.arange(len(stroke)) - (following - onset) * beat, 0) / RATE_HZ
            at = round((4 * bar + onset) * beat)
            made[at : at + len(stroke)] += strength * stroke * np.exp(-late_s / _DAMPING_S)
    return made, [(8 * n * _BEAT_S, 8 * (n + 1) * _BEAT_S, text) for n, (_, _, text) in enumerate(chords)]


CONDITIONS: dict[str, Condition] = {
    "as recorded": lambda sound, rows: (sound, rows),
    "slowed from A=440 to 430": partial(retuned, 430),
    "sped up from A=440 to 450": partial(retuned, 450),
    "40 dB quieter, in 16 bits": quieter,
    "white noise 10 dB under": noisy,
    "50 Hz hum 20 dB under": humming,
    "each chord strummed by script for two bars": strummed,
}


def _recordings(folder: Path) -> Iterator[tuple[str, Samples, Rows]]:
    for path in sorted(folder.glob("guitar*.ogg")):
        sound, rate_hz = soundfile.read(path, dtype="float32")
        words = map(str.split, path.with_suffix(".lab").read_text().splitlines())
        yield path.stem, soxr.resample(sound, rate_hz, RATE_HZ), [(float(a), float(b), text) for a, b, text in words]


def _write(folder: Path, name: str, rows: Rows) -> None:
    folder.mkdir(exist_ok=True)
    (folder / f"{name}.lab").write_text("".join(f"{start:.3f} {end:.3f} {text}\n" for start, end, text in rows))


def measure(data: Path, condition: Condition, out: Path) -> str:
    tunings_hz = []
    for name, recorded, labels in _recordings(data / "dev/audio/triads"):
        sound, rows = condition(recorded, labels)
        engine = LearnedAudioEngine()
        frames = engine.frames(sound)
        live = Reading.from_changes(engine.follow(frames), len(sound) / RATE_HZ)
        _write(out / "truth", name, rows)
        for folder, reading in (("live", live), ("final", engine.read(frames))):
            _write(out / folder, name, [(span.start_s, span.end_s, span.harte) for span in reading.chords])
        tunings_hz.append(engine.tuning_hz or np.nan)
    score = partial(runpy.run_path(str(data.parent / "score.py"))["score"], out / "truth")
    final, shown = score(out / "final"), score(out / "live")
    return f"{final['majmin']:.1f} | {shown['majmin']:.1f} | {shown['changes']:.2f} | {np.median(tunings_hz):.1f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    data = parser.parse_args().data
    print("| Condition | final majmin | live majmin | live changes | median A reported, Hz |\n|---|---|---|---|---|")
    for name, condition in CONDITIONS.items():
        with tempfile.TemporaryDirectory() as out:
            print(f"| {name} | {measure(data, condition, Path(out))} |", flush=True)


if __name__ == "__main__":
    main()
