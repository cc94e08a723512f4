"""Train the beat network and the scorer of counts: `python -m training.rhythm.fit DATA/train`."""

import argparse
from pathlib import Path

import numpy as np
import torch

from training.rhythm.counting import fit_counting, make_choices
from training.rhythm.examples import Examples, make_examples, read_music
from training.rhythm.model import BeatModel, loss

SEED = 1
EXAMPLES = 12000
UPDATES = 7500
CHOICES = 2000
_BATCH = 8
_WEIGHTS = Path(__file__).parents[2] / "symbolic" / "rhythm" / "evidence" / "weights.npz"


def fit(examples: Examples, updates: int) -> BeatModel:
    torch.manual_seed(SEED)
    torch.set_num_threads(1)
    model = BeatModel()
    inner = [weight for weight in model.layers.parameters() if weight.ndim == 2]
    outer = [weight for weight in model.parameters() if not any(weight is other for other in inner)]
    optimisers = torch.optim.Muon(inner, lr=0.01, weight_decay=0.03, ns_steps=3), torch.optim.AdamW(outer, lr=0.006)
    schedules = [
        torch.optim.lr_scheduler.LambdaLR(each, lambda done: min((done + 1) / 50, 1, 1.5 * (1 - done / updates)))
        for each in optimisers
    ]
    recent = torch.zeros(3)
    for update in range(1, updates + 1):
        chosen = torch.randint(len(examples.cues), (_BATCH,)).numpy()
        cues, beats, tempos_bpm = (torch.from_numpy(array[chosen]).float() for array in examples)
        errors = loss(model(cues), beats, tempos_bpm)
        model.zero_grad()
        torch.autograd.backward(errors.sum())
        torch.nn.utils.clip_grad_norm_(model.parameters(), 1.0)
        for optimiser, schedule in zip(optimisers, schedules, strict=True):
            optimiser.step()
            schedule.step()
        recent += errors.detach()
        if update % 200 == 0:
            print(update, "beat {:.4f} downbeat {:.4f} tempo {:.4f}".format(*recent / 200), flush=True)
            recent.zero_()
    return model


def save(model: BeatModel, path: Path) -> None:
    weights = {name: weight.numpy().astype(np.float16) for name, weight in model.state_dict().items()}
    np.savez_compressed(path, allow_pickle=False, **weights)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="the training data, with midi/ and samples/")
    parser.add_argument("--only-counting", action="store_true", help="keep the beat network as it is")
    args = parser.parse_args()
    music = read_music(args.folder, np.random.default_rng(SEED))
    samples = args.folder / "samples"
    if not args.only_counting:
        save(fit(make_examples(music, samples, EXAMPLES, np.random.default_rng(SEED)), UPDATES), _WEIGHTS)
    torch.manual_seed(SEED)
    weights = fit_counting(make_choices(music, samples, CHOICES, np.random.default_rng(SEED + 1)))
    np.savez_compressed(_WEIGHTS.parents[1] / "playing" / "counting.npz", allow_pickle=False, **weights)


if __name__ == "__main__":
    main()
