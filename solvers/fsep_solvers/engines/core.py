"""The classical core of a family: its small sets, where those are every subset of their size."""

from math import comb
from typing import NamedTuple

import numpy as np

from ..problem import Problem

MOST_SIZE = 5


class Core(NamedTuple):
    sizes: list[int]  # Empty if there is no core, or if it is less than a third of the family.
    whole: bool  # Whether the family holds nothing else.


def core_of(problem: Problem) -> Core:
    counts = np.bincount(problem.sizes).tolist()
    complete = [k for k, count in enumerate(counts[: MOST_SIZE + 1]) if k and count == comb(problem.atoms, k)]
    largest = max((k for k in complete if k <= max(1, problem.atoms // 4)), default=0)
    if not largest or 3 * sum(counts[: largest + 1]) < len(problem):
        return Core([], False)
    return Core([k for k in range(largest + 1) if counts[k]], largest == len(counts) - 1)
