"""A quick design for any family: one pool at a time, each splitting as many confused pairs as it can."""

from dataclasses import replace

import numpy as np

from ..problem import UNLIMITED, Array, Pools, Problem
from .bits import kernel


@kernel
def _toggle(
    a: int, step: int, holder_starts: Array, holders: Array, group: Array, size: Array, hits: Array, lit: Array
) -> int:
    """Put atom a in the pool (step 1) or take it out (-1). Return the change in pairs split."""
    gain = 0
    for k in range(holder_starts[a], holder_starts[a + 1]):
        s = holders[k]
        hits[s] += step
        if hits[s] == (step > 0):
            g = group[s]
            gain += step * (size[g] - 2 * lit[g]) - 1
            lit[g] += step
    return gain


@kernel
def _fill(
    holder_starts: Array, holders: Array, group: Array, size: Array, hits: Array, lit: Array,
    order: Array, room: int, gains: Array, pool: Array,
) -> None:  # fmt: skip
    """Offer each atom in turn the change that `pool` lacks. With no room, only note the gains."""
    for a in order:
        step = -1 if pool[a] else 1
        gains[a] = _toggle(a, step, holder_starts, holders, group, size, hits, lit)
        if gains[a] > 0 and room >= step:
            pool[a] = step > 0
            room -= step
        else:
            _toggle(a, -step, holder_starts, holders, group, size, hits, lit)


def _separate(problem: Problem, seed: int) -> Pools | None:
    rng, pools = np.random.default_rng(seed), list[list[int]]()
    spare, group = problem.capacity.copy(), np.zeros(len(problem), np.int64)
    while (size := np.bincount(group)).max() > 1:
        hits, gains = np.zeros(len(problem), np.int64), np.zeros(problem.atoms, np.int64)
        pool = np.zeros(problem.atoms, bool)
        state = (*problem.holders, group, size, hits, np.zeros_like(size))
        _fill(*state, np.arange(problem.atoms), 0, gains, pool)
        # An atom keeps its last aliquot for a pool of its own, which settles all that it can settle.
        order = np.argsort(-gains * rng.uniform(1, 1.2, problem.atoms))
        sharing, alone = order[spare[order] > 1], order[(spare[order] > 0) & (gains[order] > 0)][:1]
        for offered in (sharing, sharing, alone):
            if offered is sharing or not pool.any():
                _fill(*state, offered, problem.max_pool - int(pool.sum()), gains, pool)
        if not pool.any() or len(pools) >= problem.atoms:
            return None
        spare -= pool
        pools.append(np.flatnonzero(pool).tolist())
        key = 2 * group + (hits > 0)
        group = (np.cumsum(np.bincount(key) > 0) - 1)[key]
    return pools


def greedy(problem: Problem, seed: int) -> Pools | None:
    """Pools that separate the family, or None where this does no better than one pool each."""
    repeats = problem.distance  # Repeating every pool multiplies every distance.
    capacity = np.where(problem.capacity < UNLIMITED, problem.capacity // repeats, UNLIMITED)
    pools = _separate(replace(problem, capacity=capacity), seed)
    return None if pools is None else [pool for pool in pools for _ in range(repeats)]
