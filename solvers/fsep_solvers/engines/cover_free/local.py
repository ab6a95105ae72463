"""The local search for cover-free pools: where each attempt starts."""

from math import comb

import numpy as np

from ...problem import Array, Pools, Problem, to_matrix, to_pools
from .walk import uncover

MOST_PAIRS = 400_000_000  # Atoms times sets: the work to start.
MOST_CELLS = 50_000_000  # Tests times sets, atoms or tests: the tables that an attempt must hold.


def strategies(problem: Problem, trees_only: bool) -> list[str]:
    """The starts that suit this family, the most promising first."""
    if trees_only or problem.atoms * len(problem) > MOST_PAIRS:
        return []
    return ["grouped", "random", "drop"] if problem.sizes[-1] > 2 else ["random", "drop"]


def _weight(problem: Problem, tests: int, share: float) -> int:
    """About so large a share of the pools for each atom, within the limits."""
    wanted = min(round(share * tests), problem.caps.pool * tests // problem.atoms)
    return min(tests, int(problem.caps.splits.min()), max(problem.distance, wanted))


def _grouped(problem: Problem, tests: int, rng: np.random.Generator) -> Array:
    """The atoms of a large set start within a few more pools than each is in, so that the set leaves many negative."""
    weight = _weight(problem, tests, rng.uniform(0.3, 0.45))
    matrix = np.zeros((tests, problem.atoms), bool)
    placed = np.zeros(problem.atoms, bool)
    for members in [*reversed(problem.sets), *((a,) for a in range(problem.atoms))]:
        if fresh := [a for a in members if not placed[a]]:
            width = next((w for w in range(weight, tests) if comb(w, weight) >= len(fresh)), tests)
            pools = rng.permutation(tests)[:width]
            for a in fresh:
                matrix[rng.permutation(pools)[:weight], a] = True
            placed[fresh] = True
    return matrix


def _start(problem: Problem, tests: int, strategy: str, best: Pools, rng: np.random.Generator) -> Array:
    if strategy == "grouped":
        return _grouped(problem, tests, rng)
    if strategy == "drop" and tests <= len(best):
        return to_matrix([best[t] for t in rng.permutation(len(best))[:tests]], problem.atoms)
    weight = _weight(problem, tests, 1 / (1 + max(1, problem.sizes.mean())))
    return rng.permuted(np.tile(np.arange(tests) < weight, (problem.atoms, 1)), axis=1).T


def finish(problem: Problem, matrix: Array, effort: int, rng: np.random.Generator) -> Pools | None:
    """Search from a matrix that keeps each atom's capacity."""
    tests, sets, atoms = len(matrix), len(problem), problem.atoms
    if not tests or atoms * sets > MOST_PAIRS or tests * max(sets, atoms, tests) > MOST_CELLS:
        return None
    patience = int(atoms * 10 ** rng.uniform(-0.3, 1.5)) + 1
    found = uncover(problem, matrix, patience, effort, int(rng.integers(1 << 62)))
    return None if found is None else to_pools(found)


def attempt(problem: Problem, tests: int, best: Pools, effort: int, seed: int, strategy: str) -> Pools | None:
    """One run at a fixed number of tests. `effort` counts table look-ups, so runs repeat exactly."""
    if tests * problem.atoms > MOST_CELLS:
        return None
    rng = np.random.default_rng(seed)
    return finish(problem, _start(problem, tests, strategy, best, rng), effort, rng)
