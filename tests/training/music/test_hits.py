import numpy as np

from training.key.examples import hit_keys
from training.music.hits import read_hits

TEXT = """# title: Made Up
# artist: Nobody
# metre: 4/4
# tonic: A

0.0\tsilence
1.0\tA, intro, | A:min | x2
5.0\tB', verse, | A:min | (2/4) E:1/1 |, (voice
# tonic: C
8.0\t| C:maj | C:maj |, voice)
12.0\tC, solo, | C:maj |, (guitar)
14.0\tend
"""


def test_a_hit_has_its_bars_sections_voice_and_keys(tmp_path):
    (tmp_path / "1.txt").write_text(TEXT)
    (tmp_path / "1.lab").write_text("0 1 N\n1 7 A:min\n7 8 E:1/1\n8 14 C:maj\n")
    np.savez(tmp_path / "1.npz", chroma=np.tile(8 * (np.arange(24) == 0), (150, 1)).astype(np.uint8))
    (hit,) = read_hits(tmp_path)
    lines = [(bar.start_s, bar.meter.beats) for phrase in hit.phrases for bar in phrase.bars]
    assert lines == [(1, 4), (3, 4), (5, 4), (7, 2), (8, 4), (10, 4), (12, 4)]
    sections = [(phrase.letter, phrase.name, phrase.sung) for phrase in hit.phrases]
    assert sections == [("A", "intro", False), ("B", "verse", True), ("", "", True), ("C", "solo", False)]
    assert hit_keys(hit) == [(1, 8, "A minor"), (8, 14, "C major")]
    assert np.flatnonzero(hit.chroma[-1]).tolist() == [9]
