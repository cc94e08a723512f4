"""What is trained must be what is shipped."""

import numpy as np
import pytest

from chordd.analysis.learned.features import FeatureTracker
from chordd.analysis.learned.network import Network
from chordd.analysis.learned.spectrum import RATE_HZ, FrontEnd, unpack
from tests.analysis.playing import song

torch = pytest.importorskip("torch", reason="needs the training extra")

from training.audio.model import Scorer  # noqa: E402
from training.neural import gru_bfloat16  # noqa: E402
from training.neural.gru import recur  # noqa: E402


def test_numpy_gives_the_answers_of_torch():
    torch.manual_seed(0)
    model, features = Scorer(), FeatureTracker().features(unpack(FrontEnd().frames(song(RATE_HZ))))
    inputs = (torch.from_numpy(each[:, None]) for each in features)
    live, final, *_ = model(*inputs, torch.zeros(12, model.onward.hidden_size))
    network = Network({name: weight.numpy() for name, weight in model.state_dict().items()})
    roots = network.roots(features)
    past, future = network.onward.run(roots), network.backward.run(roots[::-1])[::-1]
    np.testing.assert_allclose(network.live(past), live[:, 0].detach(), atol=1e-4)
    np.testing.assert_allclose(network.final(past, future), final[:, 0].detach(), atol=1e-4)


@pytest.mark.parametrize("backward", [False, True])
def test_the_written_out_gradient_is_that_of_torch(backward):
    torch.manual_seed(0)
    layer, inputs, state = torch.nn.GRU(5, 4), torch.randn(7, 3, 5, requires_grad=True), torch.randn(3, 4)
    order, slopes = [0] if backward else [], torch.randn(7, 3, 4)
    expected = layer(inputs.flip(order), state[None])[0].flip(order)
    found = recur(layer, inputs, state, backward=backward)
    torch.testing.assert_close(found, expected)
    gradients = (torch.autograd.grad(each, [inputs, *layer.parameters()], slopes) for each in (found, expected))
    torch.testing.assert_close(*gradients)


@pytest.mark.parametrize(("size", "backward"), [(32, False), (64, True), (96, False), (128, True)])
def test_bfloat16_gives_nearly_the_same_states_and_gradients(size, backward):
    """Where the processor allows, that is the steps in C."""
    torch.manual_seed(0)
    layer, inputs = torch.nn.GRU(16, size), torch.randn(20, 8, 16, requires_grad=True)
    state, slopes = torch.randn(8, size) / 2, torch.randn(20, 8, size)
    results = []
    for dtype in (torch.float32, torch.bfloat16):
        states = recur(layer.to(dtype), inputs.to(dtype), state.to(dtype), backward=backward)
        results.append([states.clone(), *torch.autograd.grad(states, [inputs, *layer.parameters()], slopes.to(dtype))])
    assert gru_bfloat16.suits(inputs.bfloat16(), state) == gru_bfloat16.available()
    assert max((exact - rough).norm() / exact.norm() for exact, rough in zip(*results, strict=True)) < 0.03
