"""Found tries against the true ones."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from scipy.optimize import linear_sum_assignment

from benchmarks.ideas.takes import Try


def counts(truth: Sequence[Try], groups: Sequence[Sequence[tuple[float, float]]]) -> Counter[str]:
    """A try is in the right group if the found try that covers most of it is, with groups matched one to one."""
    found = [(start_s, end_s, number) for number, group in enumerate(groups) for start_s, end_s in group]
    near = np.array([[abs(start_s - one.start_s) <= one.bar_s for start_s, _, _ in found] for one in truth])
    shared = np.zeros((1 + max(one.idea for one in truth), len(groups)), int)
    for one in truth:
        overlap_s, number = max((min(end_s, one.end_s) - max(start_s, one.start_s), n) for start_s, end_s, n in found)
        shared[one.idea, number] += overlap_s > 0
    return Counter(
        true=len(truth),
        found=len(found),
        true_starts_found=int(near.any(axis=1).sum()),
        found_starts_true=int(near.any(axis=0).sum()),
        grouped=int(shared[linear_sum_assignment(shared, maximize=True)].sum()),
    )
