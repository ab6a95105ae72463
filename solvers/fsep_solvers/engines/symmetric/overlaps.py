"""Symmetric packings: columns of one weight, any two of which share few pools.

If no two columns of weight w share more than s pools, k atoms leave w - ks pools of any other negative.
So a packing is cover-free for any family whose sets are small. It is sought among the
unions of orbits of a random group of pools. That finds Steiner systems, where no local search does.
"""

from typing import NamedTuple

import numpy as np

from ...problem import WORD, Answer, Problem, to_pools, unpack
from .search import Wanted, symmetric_code


class Shape(NamedTuple):
    tests: int
    weight: int
    overlap: int


def johnson(shape: Shape) -> int:
    """Johnson's bound on the columns of a packing (IRE Transactions on Information Theory 8, 1962)."""
    tests, weight, overlap = shape
    most = 1
    for fixed in range(overlap, -1, -1):
        most = most * (tests - fixed) // (weight - fixed)
    return most


def shapes(problem: Problem, low: int, high: int) -> list[Shape]:
    """Those of `low` to `high` tests that could serve the problem, fewest tests first."""
    largest = max(1, int(problem.sizes[-1]))
    found = []
    for tests in range(low, min(high, WORD) + 1):
        heaviest = min(tests // 2, problem.caps.heaviest(tests))
        fitting = (Shape(tests, largest * overlap + problem.distance, overlap) for overlap in range(1, tests))
        found += [shape for shape in fitting if shape.weight <= heaviest and johnson(shape) >= problem.atoms][:2]
    return found


def attempt(problem: Problem, low: int, high: int, effort: int, seed: int) -> Answer | None:
    """Try one shape of `low` to `high` tests: often the smallest, or the largest. None if there is no such shape."""
    rng = np.random.default_rng(seed)
    if not (fitting := shapes(problem, low, high)):
        return None
    tests = rng.choice([fitting[0].tests, fitting[-1].tests, rng.choice([shape.tests for shape in fitting])])
    fitting = [shape for shape in fitting if shape.tests == tests]
    shape = fitting[rng.integers(len(fitting))]
    wanted = Wanted(problem.atoms, [2], caps=problem.caps, weight=shape.weight, overlap=shape.overlap)
    columns = symmetric_code(wanted, shape.tests, effort, seed)
    return Answer(to_pools(unpack(rng.permutation(columns), shape.tests)) if len(columns) == problem.atoms else None)
