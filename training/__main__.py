"""Train one of chordd's models and write its weights. A run that was stopped goes on when it is started again."""

import argparse
import logging
from importlib import import_module
from pathlib import Path

import numpy as np

from chordd.symbolic.neural.layers import load_weights
from training.data import MissingDataError
from training.models import MODELS, PROJECT
from training.run import Run


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"give a whole number from 1, not {text}")
    return int(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m training",
        description=__doc__,
        epilog="models:\n" + "\n".join(f"  {name:10} {model.hears}" for name, model in MODELS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("model", choices=MODELS, metavar="MODEL")
    add("--data", type=Path, default=PROJECT.parent / "shared/data", help="the data folder; only its train/ is read")
    add("--work", type=Path, default=PROJECT / "build/training", help="keeps downloads, examples and checkpoints")
    add("--out", type=Path, metavar="WEIGHTS", help="write here, and leave the shipped weights as they are")
    add("--start", type=Path, metavar="WEIGHTS", help="go on from these weights, not from random ones")
    add("--pace", type=float, default=1.0, help="a share of the learning rates, such as 0.3 after --start")
    add("--keep", type=float, default=0.0, metavar="SHARE", help="blend so much of --start into the result")
    add("--updates", type=_count, help="instead of the model's own number")
    add("--examples", type=_count, help="likewise")
    add("--seed", type=int, default=1)
    return parser


def main(arguments: list[str] | None = None) -> None:
    parser = _parser()
    args = parser.parse_args(arguments)
    model = MODELS[args.model]
    out = args.out or PROJECT / model.weights
    if args.start and not args.start.is_file():
        parser.error(f"--start: there is no file {args.start}")
    if args.keep and not (args.start and 0 < args.keep < 1):
        parser.error("--keep: give a share between 0 and 1, and --start too")
    if not out.parent.is_dir():
        parser.error(f"--out: there is no folder {out.parent}")
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(message)s")
    updates, examples = args.updates or model.updates, args.examples or model.examples
    run = Run(args.model, args.data / "train", args.work, updates, examples, args.seed, args.start, args.pace)
    try:
        weights = import_module(model.module).train(run)
    except MissingDataError as error:
        parser.exit(1, f"{error}\n")
    except KeyboardInterrupt:
        parser.exit(130, "Stopped. The same command goes on from the last checkpoint.\n")
    for name, old in load_weights(args.start).items() if args.keep else ():
        if np.shape(weights.get(name, ())) == old.shape:
            weights[name] = (args.keep * old + (1 - args.keep) * weights[name]).astype(weights[name].dtype)
    with out.open("wb") as file:
        np.savez_compressed(file, allow_pickle=False, **weights)
    run.finish()
    logging.info("wrote %s", out)


if __name__ == "__main__":
    main()
