import random

import numpy as np
import pytest

from chordd.symbolic.chart.form.network import pair_cues, shipped_network
from chordd.symbolic.chart.form.sections import sections_of
from chordd.symbolic.chart.form.sound import lettered

torch = pytest.importorskip("torch")


def test_the_shipped_network_computes_what_its_twin_is_trained_to():
    from training.form.examples import sheet_examples
    from training.form.fit import as_network
    from training.form.model import FormModel

    torch.manual_seed(0)
    model, cues = FormModel().eval(), next(sheet_examples(random.Random(0))).cues
    wanted = model(torch.from_numpy(pair_cues(cues.likeness)), torch.from_numpy(cues.traits)).detach()
    marks = as_network(model).marks(cues)
    assert np.allclose(np.stack(marks[:2], axis=1), wanted[:, :2], atol=1e-4)
    assert np.allclose(marks.roles, wanted[:, 2:].sigmoid(), atol=1e-4)


def test_fresh_made_up_songs_get_their_form():
    from training.form.examples import sheet_examples
    from training.form.fit import scores

    rng = random.Random(99)
    found = [
        scores(example, sections_of(example.cues, shipped_network()))
        for _ in range(25)
        for example in sheet_examples(rng)
    ]
    assert (np.mean(found, axis=0) > 0.75).all()


def test_fresh_made_up_songs_get_their_form_from_their_sound():
    from training.form.fit import scores
    from training.form.records import sheet_examples

    rng, network = np.random.default_rng(99), shipped_network(of_sound=True)
    found = [scores(example, lettered(example.cues, network)[0]) for _ in range(25) for example in sheet_examples(rng)]
    assert (np.mean(found, axis=0) > 0.75).all()
