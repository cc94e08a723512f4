import numpy as np
import soundfile

from chordd.analysis.learned.network import shipped_network
from chordd.analysis.learned.spectrum import RATE_HZ
from chordd.symbolic.theory.harte import parse_harte
from tests.analysis.playing import song
from training.audio.recordings import recorded_examples, transcribe


def test_the_labels_of_a_recording_move_with_its_sound(tmp_path):
    soundfile.write(path := tmp_path / "song.wav", np.resize(song(RATE_HZ), 50 * RATE_HZ), RATE_HZ)
    examples = list(recorded_examples([path], [shipped_network()], seed=0))
    assert len({example["labels"].tobytes() for example in examples}) > 1
    for example in examples:
        meant = [example["labels"][number].decode() for number in example["label_of_frame"]]
        heard = transcribe(example["frames"], [shipped_network()])
        pairs = [(meant[int((start_s + end_s) / 2 / 0.04)], text) for start_s, end_s, text in heard]
        roots = [(parse_harte(a).root, parse_harte(b).root) for a, b in pairs if not {a, b} & {"N", "X"}]
        assert sum(a == b for a, b in roots) > 0.8 * len(roots) > 3
        assert not example["notes"].any()
