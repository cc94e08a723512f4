"""Every part that the generators write must have an instrument, or a run of training stops in its first minutes."""

import random

import numpy as np
import pytest

from chordd.analysis.learned.spectrum import SILENT_DB, unpack
from training.audio.bank import BANK_RATE_HZ
from training.audio.examples import make_example
from training.audio.scenes import FAMILIES_OF_ROLE, Stage
from training.music.band.arranger import arrangement

GENERATED = (
    "guitar_drill keyboard_drill synthesiser strummed_song arranged jazz_trio groove_band sung_song rock_band "
    "power_riff one_line"
)


def test_every_role_of_an_arrangement_has_instruments():
    rng = random.Random(0)
    roles = {role for _ in range(150) for role in arrangement(rng, 4).roles.values()}
    assert {"comping", "hook", "guide_tones"} <= roles <= {*FAMILIES_OF_ROLE, "bass", "tune"}


@pytest.mark.parametrize("kind", GENERATED.split())
def test_a_generated_scene_sounds_and_has_labels(kind, tmp_path):
    middle_c = np.sin(np.arange(BANK_RATE_HZ, dtype=np.float32) * (2 * np.pi * 261.6 / BANK_RATE_HZ))
    families = "piano keys guitar driven bass organ pad lead pluck solo drums"
    stage = Stage(tmp_path, {family: {"sine": {60: [middle_c]}} for family in families.split()}, seed=1)
    stage.scene = lambda: (kind, getattr(stage, kind)())
    example = make_example(stage, np.random.default_rng(1))
    assert np.median(unpack(example["frames"]).levels_db) > SILENT_DB
    assert example["label_of_frame"].any() == (kind != "one_line")
