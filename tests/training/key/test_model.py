import numpy as np
import pytest

from chordd.symbolic.keys.cues import CUES
from chordd.symbolic.keys.network import KeyNetwork


def test_the_shipped_network_computes_what_its_twin_is_trained_to_across_windows():
    torch = pytest.importorskip("torch")
    from training.key.model import KeyModel

    torch.manual_seed(0)
    model, cues = KeyModel().eval(), 20 * torch.randn(1200, 1, 12, CUES)
    network = KeyNetwork({name: weight.numpy() for name, weight in model.state_dict().items()})
    assert np.allclose(network.chances(cues[:, 0].numpy()), model(cues)[:, 0].softmax(dim=1).detach(), atol=1e-4)
