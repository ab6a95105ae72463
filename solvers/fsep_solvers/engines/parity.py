"""Add pools to a design until all outcomes lie far enough apart, as parity bits are added to a message.

Only the pairs that are still too close matter, and they soon become few. So this serves families of any size.
"""

from __future__ import annotations

from itertools import chain
from typing import NamedTuple

import numpy as np

from ..problem import Array, Incidence, Pools, Problem
from .bits import generator, holders_of, uniform
from .closeness import close_pairs, outcomes_of
from .compiling import kernel, step
from .constructions.starts import for_core

MOST_WORDS = 50_000_000  # In the table of outcomes.
URGENCY = 2  # Each pool that a pair lacks multiplies its weight by 2^URGENCY.
POOL_EFFORT = 20_000_000


class Pairs(NamedTuple):
    """The close pairs. Those of set s are entries `starts[s]` to `starts[s + 1]`, so each has two entries."""

    starts: Array
    partners: Array
    lacking: Array  # By entry: how many more pools must tell the two apart.
    hits: Array  # By set: its atoms in the pool being built.
    pool: Array  # By atom.


@step
def _toggle(family: Incidence, pairs: Pairs, a: int) -> int:
    """Put atom a in the pool or take it out. Return the change in the weight of the pairs that the pool splits."""
    pairs.pool[a] = not pairs.pool[a]
    gain = 0
    for s in holders_of(family, a):
        pairs.hits[s] += 1 if pairs.pool[a] else -1
        if pairs.hits[s] == pairs.pool[a]:
            for k in range(pairs.starts[s], pairs.starts[s + 1]):
                weight = (1 << URGENCY * min(pairs.lacking[k], 12)) >> URGENCY
                gain += weight if (pairs.hits[pairs.partners[k]] > 0) != pairs.pool[a] else -weight
    return gain


@kernel
def _anneal(family: Incidence, pairs: Pairs, atoms: Array, sweeps: int, heat: float, rng: Array) -> None:
    """Fill the pool from these atoms."""
    size = 0
    for sweep in range(sweeps):
        temperature = heat * max(0.0, 1 - (sweep + 2) / sweeps)
        for a in atoms:
            if pairs.pool[a] or size < family.caps.pool:
                thrift = 0.5 if pairs.pool[a] else -0.5  # An atom that adds nothing is left out.
                if _toggle(family, pairs, a) + thrift > temperature * np.log(uniform(rng)):
                    size += 1 if pairs.pool[a] else -1
                else:
                    _toggle(family, pairs, a)


def _index(problem: Problem, close: Array, distance: int) -> Pairs:
    owners = np.append(close[:, 0], close[:, 1])
    order = np.argsort(owners, kind="stable")
    starts = np.append(0, np.cumsum(np.bincount(owners, minlength=len(problem))))
    partners = np.append(close[:, 1], close[:, 0])[order]
    lacking = np.tile(distance - close[:, 2], 2)[order]
    return Pairs(starts, partners, lacking, np.zeros(len(problem), np.int64), np.zeros(problem.atoms, bool))


def _next_pool(problem: Problem, pairs: Pairs, spare: Array, rng: np.random.Generator) -> Array:
    """From the atoms of the close pairs' sets that have an aliquot left."""
    entries = np.bincount(problem.members, np.repeat(np.diff(pairs.starts), problem.sizes), problem.atoms)
    atoms = rng.permutation(np.flatnonzero((entries > 0) & (spare > 0)))
    work = int(entries.sum() + problem.degrees[atoms].sum()) + 1
    share = min(1.0, 2 * problem.caps.pool / problem.atoms)
    sweeps = int(np.clip(share * POOL_EFFORT // work, 2, 300))
    heat = np.sqrt(np.square(2.0 ** (URGENCY * (np.minimum(pairs.lacking, 12) - 1))).sum() / max(len(atoms), 1))
    _anneal(problem.incidence, pairs, atoms, sweeps, heat, generator(int(rng.integers(1 << 62))))
    return np.flatnonzero(pairs.pool)


def _split(problem: Problem, close: Array, distance: int, spare: Array, rng: np.random.Generator) -> Pools | None:
    """Pools that take these pairs to this distance. None if the aliquots run out."""
    pools = []
    while len(close):
        pairs = _index(problem, close, distance)
        pool = _next_pool(problem, pairs, spare, rng)
        split = (pairs.hits[close[:, 0]] > 0) != (pairs.hits[close[:, 1]] > 0)
        if not split.any():
            return None
        pools.append(pool.tolist())
        spare[pool] -= 1
        close[:, 2] += split
        close = close[close[:, 2] < distance]
    return pools


def extended(problem: Problem, start: Pools, most: int, seed: int) -> Pools | None:
    """The pools of `start`, which must keep the limits, and as many more as the problem needs. None past `most`."""
    rng = np.random.default_rng(seed)
    spare = problem.caps.splits - np.bincount(np.fromiter(chain(*start), np.int64), minlength=problem.atoms)
    pools = list(start)
    while len(pools) <= most and len(problem) * (len(pools) // 64 + 1) <= MOST_WORDS:
        outcomes = outcomes_of(problem, pools)
        # Where the close pairs are too many to hold, the closest come first.
        for distance in range(problem.distance, 0, -1):
            close, complete = close_pairs(outcomes, distance, rng)
            if complete:
                break
        finished = complete and distance == problem.distance
        if not (len(close) or finished):
            distance += 1
            close, _ = close_pairs(outcomes, distance, rng)
        if (more := _split(problem, close, distance, spare, rng)) is None:
            return None
        pools += more
        if finished:
            return pools if len(pools) <= most else None
    return None


def from_core(problem: Problem, most: int, seed: int) -> Pools | None:
    """The union of a construction for the small sets and of pools for what that leaves confused."""
    start = for_core(problem)
    # Neighbouring words are alike, and so would be the unions of neighbouring people.
    atoms = np.random.default_rng(seed).permutation(problem.atoms)
    return start and extended(problem, [sorted(atoms[pool].tolist()) for pool in start], most, seed)
