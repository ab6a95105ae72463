"""A design in numpy alone, for when the compiled engines have had no time. It is rough, and needs no kernel.

Like `greedy` it adds pools that split the classes of sets still confused. It takes the atoms in a random
order, which lets one pass price every prefix of that order as a pool.
"""

from __future__ import annotations

import itertools
import math
import time
from dataclasses import dataclass

import numpy as np

from ..problem import Array, Pools, Problem

ROUNDS = 64  # So many are made however late it is: a design that stops halfway is no better than a test each.
SORTS = 3  # Passes for each pool: after each, the atoms that helped move to the front.


@dataclass
class Confused:
    """The sets that the pools so far do not tell apart, as one entry for each of their members."""

    class_of: Array  # By set.
    owners: Array
    members: Array

    def split(self, keys: Array) -> Confused:
        """What is left once sets with different keys are told apart."""
        _, class_of, sizes = np.unique(keys, return_inverse=True, return_counts=True)
        kept = sizes[class_of] > 1
        entries = kept[self.owners]
        class_of = (np.cumsum(sizes > 1) - 1)[class_of[kept]]
        return Confused(class_of, (np.cumsum(kept) - 1)[self.owners[entries]], self.members[entries])


def _gains(confused: Confused, order: Array, atoms: int) -> tuple[Array, Array]:
    """For each atom in order, the change in pairs split when it joins the pool; and a class that it is first to hit."""
    class_of, never = confused.class_of, len(order)
    rank = np.full(atoms, never)
    rank[order] = np.arange(never)
    first = np.full(len(class_of), never)
    np.minimum.at(first, confused.owners, rank[confused.members])
    classes, first = np.divmod(np.sort(class_of * (never + 1) + first), never + 1)
    sizes = np.bincount(classes)
    place = np.arange(len(classes)) - (np.cumsum(sizes) - sizes)[classes]
    hit = np.full(never + 1, -1)
    hit[first] = classes
    return np.bincount(first, sizes[classes] - 2 * place - 1, never + 1)[:never], hit[:never]


def _telling_atoms(confused: Confused, atoms: int) -> Array:
    """The atoms that are in some sets of a class, but not in all."""
    pairs, counts = np.unique(confused.class_of[confused.owners] * atoms + confused.members, return_counts=True)
    classes, members = np.divmod(pairs, atoms)
    return np.unique(members[counts < np.bincount(confused.class_of)[classes]])


def _best_pool(confused: Confused, order: Array, atoms: int) -> tuple[Array, Array]:
    """The atoms of a good pool, each with a class that it splits."""
    most = 0.0
    best = order[:0], order[:0]
    for _ in range(SORTS):
        gains, hit = _gains(confused, order, atoms)
        totals = np.cumsum(gains)
        size = int(totals.argmax()) + 1
        if totals[size - 1] > most:
            most = totals[size - 1]
            needed = np.flatnonzero(hit[:size] >= 0)
            best = order[needed], hit[needed]
        order = order[np.argsort(gains <= 0, kind="stable")]
    return best


def _next_pools(problem: Problem, confused: Confused, spare: Array, rng: np.random.Generator) -> list[Array]:
    """One pool, dealt into several where a lab's limits ask for it. None at all if no aliquot is left to help."""
    present = np.flatnonzero(np.bincount(confused.members, minlength=problem.atoms))
    pool = classes = present[:0]
    if not problem.limited and len(present):
        pool, classes = _best_pool(confused, rng.permutation(present), problem.atoms)
    if len(pool):
        return [pool]
    # Any order of these starts with a gain.
    telling = _telling_atoms(confused, problem.atoms)
    left = int(spare[telling].max(initial=0))
    if not left:
        return []
    pool, classes = _best_pool(confused, rng.permutation(telling[spare[telling] >= min(left, 4)]), problem.atoms)
    # With `left` more pools each, the atoms of a class are told apart as in a grid of so many dimensions.
    side = np.bincount(classes).max() ** (1 / left) if left < 20 else 1
    parts = max(math.ceil(len(pool) / problem.caps.pool), round(side))
    dealt = pool[np.argsort(classes, kind="stable")]
    return [dealt[k::parts] for k in range(parts)]


def _keys(confused: Confused, pools: list[Array], atoms: int, rng: np.random.Generator) -> Array:
    """For each set, a hash of its class and these pools' results. A clash only leaves two sets confused."""
    pool_of = np.full(atoms, -1)
    for t, pool in enumerate(pools):
        pool_of[pool] = t
    if len(pools) == 1:
        keys = 2 * confused.class_of
        keys[confused.owners[pool_of[confused.members] == 0]] |= 1
        return keys
    pooled = pool_of[confused.members] >= 0
    hits = np.unique(confused.owners[pooled] * len(pools) + pool_of[confused.members[pooled]])
    keys = rng.integers(1 << 62, size=len(confused.class_of))[confused.class_of]
    np.bitwise_xor.at(keys, hits // len(pools), rng.integers(1 << 62, size=len(pools))[hits % len(pools)])
    return keys


def _separate(problem: Problem, kept_back: int, seed: int, deadline: float) -> Pools | None:
    rng = np.random.default_rng(seed)
    spare = problem.without_errors().caps.splits - kept_back
    everything = Confused(np.zeros(len(problem)), np.repeat(np.arange(len(problem)), problem.sizes), problem.members)
    confused = everything.split(everything.class_of)
    pools: Pools = []
    for round_ in itertools.count():
        late = round_ >= ROUNDS and time.monotonic() > deadline
        if late or not (fresh := _next_pools(problem, confused, spare, rng)):
            break
        for pool in fresh:
            spare[pool] -= 1
            pools.append(sorted(pool.tolist()))
        confused = confused.split(_keys(confused, fresh, problem.atoms, rng))
    # Pools of their own settle all that is left.
    alone = _telling_atoms(confused, problem.atoms)
    if (spare[alone] + kept_back < 1).any():
        return None
    return pools + [[a] for a in alone.tolist()]


def quick(problem: Problem, seed: int, deadline: float) -> Pools | None:
    """Pools that separate the family within its limits, or None. Once it is late, the rest is tested one by one."""
    # If sharing every aliquot leads nowhere, each atom keeps its last for a pool of its own.
    pools = _separate(problem, 0, seed, deadline) or _separate(problem, 1, seed, deadline)
    return pools and problem.repeated(pools)
