"""Train the audio network, in the steps that docs/developers/model-audio.md lists."""

import argparse
import logging
import tempfile
from pathlib import Path

import numpy as np
import torch

from chordd.analysis.learned.network import WEIGHTS_PATH
from chordd.symbolic.neural.layers import load_weights
from training.audio.bank import load_bank, record_bank
from training.audio.batches import batches
from training.audio.examples import make_example
from training.audio.fit import fit
from training.audio.model import Scorer
from training.audio.scenes import Stage
from training.audio.shelves import open_shelves, shelve
from training.neural import gru_bfloat16


def synthesise(options: argparse.Namespace) -> None:
    """Make examples from generated music and the labelled MIDI files."""
    with tempfile.TemporaryDirectory() as folder:
        record_bank(options.soundfonts, options.data / "train/samples", Path(folder))
        stage = Stage(options.data / "train/midi", load_bank(Path(folder)), options.seed)
    rng = np.random.default_rng(options.seed)
    shelve((make_example(stage, rng) for _ in range(options.examples)), options.shelves, f"synthesised-{options.seed}")


def train(options: argparse.Namespace) -> None:
    """Train the network on all the examples in some folders, and write its weights."""
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(options.seed)
    model = Scorer()
    if options.start:
        start = {name: torch.from_numpy(weight) for name, weight in load_weights(options.start).items()}
        model.load_state_dict(model.state_dict() | start)
    shelves = [shelf for folder in options.shelves for shelf in open_shelves(folder)]
    dtype = torch.bfloat16 if gru_bfloat16.available() else torch.float32
    fit(model, batches(shelves, np.random.default_rng(options.seed)), options.updates, dtype)
    np.savez(options.out, allow_pickle=False, **model.shipped())


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training.audio", description=__doc__)
    steps = parser.add_subparsers(required=True)

    step = steps.add_parser("synthesise", help=synthesise.__doc__)
    step.add_argument("shelves", type=Path, help="the folder of examples")
    step.add_argument("data", type=Path, help="the data folder; only train/ is read")
    step.add_argument("--soundfonts", type=Path, default=Path("/usr/share/sounds"), help="holds sf2/ and sf3/")
    step.add_argument("--examples", type=int, default=6000, help="of 20 s each")
    step.add_argument("--seed", type=int, default=0)
    step.set_defaults(run=synthesise)

    step = steps.add_parser("train", help=train.__doc__)
    step.add_argument("shelves", type=Path, nargs="+", help="folders of examples")
    step.add_argument("--start", type=Path, metavar="WEIGHTS", help="go on from these weights, not from random ones")
    step.add_argument("--out", type=Path, default=WEIGHTS_PATH)
    step.add_argument("--updates", type=int, default=8000)
    step.add_argument("--seed", type=int, default=0)
    step.set_defaults(run=train)

    options = parser.parse_args()
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(message)s")
    options.run(options)


if __name__ == "__main__":
    main()
