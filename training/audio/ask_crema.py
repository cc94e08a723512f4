"""Crema's chances of each chord in some records: ask_crema.py RATE_HZ OUT_FOLDER RECORD.npy...

Crema needs old libraries, so this runs in an environment of its own and imports nothing of ours.
"""

import sys
from pathlib import Path

import librosa
import numpy as np
import tensorflow
from crema.models.chord import ChordModel
from scipy import signal

_RATE_HZ, _HOP_SAMPLES = 11025, 1024  # a quarter of crema's own: the same frames, for a tenth of the work
_OCTAVE_BINS, _OCTAVES = 36, 6
_SHIFTS = (0, -2, 2)  # semitones; what it hears in other keys is a second and a third opinion
_ROOTS = "C C# D D# E F F# G G# A A# B".split()  # noqa: SIM905


def _inputs(sound: np.ndarray) -> np.ndarray:
    """(shifts, frames, bins, 2): a constant-Q spectrum, and the same from an octave higher."""
    margin, bins = 3 * max(_SHIFTS), _OCTAVES * _OCTAVE_BINS
    sizes = np.abs(
        librosa.cqt(
            sound,
            sr=_RATE_HZ,
            hop_length=_HOP_SAMPLES,
            fmin=librosa.note_to_hz("C1") * 2 ** (-margin / _OCTAVE_BINS),
            n_bins=bins + _OCTAVE_BINS + 2 * margin,
            bins_per_octave=_OCTAVE_BINS,
            res_type="polyphase",
        )
    ).T
    firsts = [[margin - 3 * shift + up for up in (0, _OCTAVE_BINS)] for shift in _SHIFTS]
    return np.array(
        [np.dstack([librosa.amplitude_to_db(sizes[:, at : at + bins], ref=np.max) for at in two]) for two in firsts]
    )


def _moved(label: str, shift: int) -> str:
    root, _, kind = label.partition(":")
    return f"{_ROOTS[(_ROOTS.index(root) + shift) % 12]}:{kind}" if kind else label


def main(rate_hz: int, out: Path, records: list[Path]) -> None:
    tensorflow.config.threading.set_intra_op_parallelism_threads(1)
    tensorflow.config.threading.set_inter_op_parallelism_threads(1)
    crema = ChordModel()
    labels = crema.pump["chord_tag"].encoder.classes_.tolist()
    orders = [[labels.index(_moved(label, shift)) for label in labels] for shift in _SHIFTS]
    for record in records:
        sound = signal.resample_poly(np.load(record).astype(np.float32), _RATE_HZ, rate_hz)
        tags = crema.model.predict_on_batch(_inputs(sound))[0]
        chances = np.mean([each[:, order] for each, order in zip(tags, orders, strict=True)], axis=0)
        with (part := out / f"{record.stem}.part").open("wb") as file:
            np.savez(file, chances=chances.astype(np.float16), labels=labels, hop_s=_HOP_SAMPLES / _RATE_HZ)
        part.replace(part.with_suffix(".npz"))


if __name__ == "__main__":
    main(int(sys.argv[1]), Path(sys.argv[2]), [Path(each) for each in sys.argv[3:]])
