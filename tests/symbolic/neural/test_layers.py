import numpy as np
import pytest

from chordd.symbolic.neural.layers import CircularConv


@pytest.mark.parametrize("steps", [1, 5, 12])
def test_each_root_sees_the_pitch_classes_from_itself_upward(steps):
    rng = np.random.default_rng(steps)
    weight, bias = rng.standard_normal((7, 12 * 3), np.float32), rng.standard_normal(7, np.float32)
    classes, to_all = rng.standard_normal((steps, 12, 3), np.float32), rng.standard_normal((steps, 7), np.float32)
    by_root = [np.roll(classes, -root, axis=1).reshape(steps, -1) @ weight.T + bias + to_all for root in range(12)]
    found = CircularConv({"layer.weight": weight, "layer.bias": bias}, "layer")(classes, to_all)
    np.testing.assert_allclose(found, np.stack(by_root, axis=1), atol=1e-4)
