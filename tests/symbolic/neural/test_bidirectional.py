import numpy as np

from chordd.symbolic.neural.bidirectional import with_hindsight
from chordd.symbolic.neural.gru import Gru


def test_a_recurrent_layer_gives_the_same_in_batches_and_passages():
    rng = np.random.default_rng(0)
    shapes = {"weight_ih": (12, 5), "weight_hh": (12, 4), "bias_ih": 12, "bias_hh": 12}
    layer = Gru(
        {f"gru.{part}_l0": rng.normal(0, 0.3, shape).astype(np.float32) for part, shape in shapes.items()}, "gru"
    )
    inputs = rng.normal(size=(4203, 12, 5)).astype(np.float32)
    whole = layer.run(inputs[::-1])[::-1]
    found = np.full_like(whole, np.nan)
    for batch, past, future in with_hindsight(len(inputs), lambda batch: (inputs[batch], -inputs[batch]), layer):
        np.testing.assert_array_equal(past, -inputs[batch])
        found[batch] = future
    np.testing.assert_allclose(found, whole, atol=1e-5)


def test_huge_inputs_shut_the_gates_without_a_warning():
    shapes = {"weight_ih": (6, 1), "weight_hh": (6, 2), "bias_ih": 6, "bias_hh": 6}
    layer = Gru({f"gru.{part}_l0": np.ones(shape, np.float32) for part, shape in shapes.items()}, "gru")
    with np.errstate(over="raise"):
        np.testing.assert_array_equal(layer.run(np.full((3, 12, 1), -1e4, np.float32)), -np.ones((3, 12, 2)))
