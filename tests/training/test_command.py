"""The one command, on a model of two weights."""

import sys
from types import SimpleNamespace

import numpy as np
import pytest

torch = pytest.importorskip("torch")

from training.__main__ import main  # noqa: E402
from training.models import MODELS, PROJECT, Model  # noqa: E402
from training.neural import loop  # noqa: E402


@pytest.fixture
def line(monkeypatch, tmp_path):
    """A model that learns y = 2x - 1, counts its work, and can be stopped after some batches."""
    seen = SimpleNamespace(made=0, batches=0, stop_after=None, out=tmp_path / "line.npz")

    def make():
        seen.made += 1
        return torch.linspace(-1, 1, 9)[:, None]

    def train(run):
        run.data("billboard")
        inputs, model = run.kept("points", make), loop.new_model(run, lambda: torch.nn.Linear(1, 1))

        def losses(_):
            while True:
                if seen.batches == seen.stop_after:
                    raise KeyboardInterrupt
                seen.batches += 1
                yield {"error": (model(inputs) - (2 * inputs - 1)).square().mean()}

        loop.fit(run, model, losses, lambda _: False, pace=30)
        return loop.weights_of(model)

    def command(*flags):
        main(["line", "--data", str(tmp_path), "--work", str(tmp_path / "work"), "--out", str(seen.out), *flags])
        with np.load(seen.out) as weights:
            return [weights["weight"].item(), weights["bias"].item()]

    (tmp_path / "train/billboard").mkdir(parents=True)
    monkeypatch.setitem(sys.modules, "line", SimpleNamespace(train=train))
    monkeypatch.setitem(MODELS, "line", Model("a line", "line", "unused.npz", 120, 9))
    monkeypatch.setattr(loop, "CHECKPOINT_S", 0.0)
    monkeypatch.setattr(torch, "set_flush_denormal", lambda _: None)  # it would outlast the test
    seen.command = command
    return seen


def test_a_stopped_run_goes_on_to_the_weights_of_an_unbroken_one(line):
    line.stop_after = 50
    with pytest.raises(SystemExit):
        line.command()
    assert not line.out.exists()
    line.stop_after = None
    resumed = line.command()
    assert (line.made, line.batches) == (1, 120)
    assert resumed == pytest.approx([2, -1], abs=0.05)
    assert line.command() == resumed
    assert (line.made, line.batches) == (1, 240)


def test_a_run_may_start_from_earlier_weights(line, tmp_path):
    np.savez(tmp_path / "old.npz", weight=[[5.0]], bias=[7.0], gone=[1.0])
    assert line.command("--start", str(tmp_path / "old.npz"), "--updates", "1") == pytest.approx([5, 7], abs=0.02)


def test_missing_data_is_named_with_its_source(line, tmp_path, capsys):
    (tmp_path / "train/billboard").rmdir()
    with pytest.raises(SystemExit):
        line.command()
    assert "McGill Billboard" in capsys.readouterr().err


def test_every_row_names_its_module_and_its_shipped_weights():
    for model in MODELS.values():
        assert (PROJECT / model.weights).is_file()
        assert (PROJECT / f"{model.module.replace('.', '/')}.py").is_file()
