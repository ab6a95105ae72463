"""Cover-free pools one at a time, each clearing as many atoms of as many sets as it can.

This is the greedy rule for set cover (Johnson, JCSS 9, 1974), with the pairs of a set and an outsider to be covered.
"""

import numpy as np

from ..problem import Array, Pools, Problem

MOST_PAIRS = 100_000_000  # Atoms times sets.
TRIES = 4_000_000  # Smaller problems get several runs, up to about so many pairs in all.


def _next_pool(problem: Problem, needs: Array, order: Array) -> tuple[list[int], Array]:
    """A pool, and the sets that leave it negative. An atom joins if it gains more than the pool's others lose."""
    holder_starts, holders = problem.incidence.holder_starts, problem.incidence.holders
    negative = np.ones(len(problem), bool)
    served = np.zeros(len(problem), np.int64)  # By set: what it owes to the atoms in the pool.
    pool: list[int] = []
    for a in order.tolist():
        own = holders[holder_starts[a] : holder_starts[a + 1]]
        if needs[a].sum(where=negative) > served[own].sum(where=negative[own]):
            pool.append(a)
            negative[own] = False
            served += needs[a]
            if len(pool) == problem.caps.pool:
                break
    return pool, negative


def _run(problem: Problem, rng: np.random.Generator) -> Pools:
    needs = np.full((problem.atoms, len(problem)), problem.distance, np.uint8)  # The pools that a pair still lacks.
    needs[problem.members, np.repeat(np.arange(len(problem)), problem.sizes)] = 0
    owed = needs.sum(axis=1, dtype=np.int64)
    spare = problem.caps.splits.copy()
    pools: Pools = []
    while owed.any():
        order = np.argsort(-owed * rng.uniform(1, 2, problem.atoms))[: np.count_nonzero(owed)]
        if spare.min() <= problem.distance:
            # An atom keeps as many aliquots as it may need for pools of its own, each of which clears it of all.
            order = np.array([a for a in order if spare[a] > needs[a].max()] or order[:1])
        pool, negative = _next_pool(problem, needs, order)
        for a in pool:
            met = negative & (needs[a] > 0)
            needs[a] -= met
            owed[a] -= np.count_nonzero(met)
        spare[pool] -= 1
        pools.append(sorted(pool))
    return pools


def greedy(problem: Problem, seed: int) -> Pools | None:
    """Cover-free pools within the limits; None for a problem that is too large."""
    pairs = problem.atoms * len(problem)
    if pairs > MOST_PAIRS:
        return None
    rng = np.random.default_rng(seed)
    return min((_run(problem, rng) for _ in range(1 + min(7, TRIES // pairs))), key=len)
