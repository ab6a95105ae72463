"""Symmetric codes for the classical families, which hold every set of certain sizes.

There any atom can take any column, so a design is just a set of codes. Asking that it be invariant
under a group of row permutations leaves a few orbits to choose in place of many codes, and makes
collisions come in whole orbits, so there are fewer chances of one. The groups are drawn at random;
those that do well get more time.
"""

from math import comb
from typing import NamedTuple

import numpy as np

from ..problem import Array, Problem
from .bits import below, generator, uniform
from .compiling import kernel, step
from .groups import random_group

MOST_TESTS = 26  # The table of outcomes has 2^T bytes.
SAMPLE = 12_000


def classical_sizes(problem: Problem) -> list[int]:
    """The sizes k for which the family holds all k-subsets, if it holds nothing else."""
    sizes, counts = np.unique(problem.sizes, return_counts=True)
    if problem.limited or problem.distance > 1 or not 2 <= sizes[-1] <= min(5, problem.atoms // 4):
        return []
    complete = all(comb(problem.atoms, k) == count for k, count in zip(sizes.tolist(), counts.tolist()))
    return sizes.tolist() if complete else []


class Unions(NamedTuple):
    """The ORs of the chosen codes' subsets. Row k of `table` holds those of the k-subsets, `held[k]` of them."""

    table: Array
    held: Array
    wanted: Array  # By size: whether such subsets must have distinct ORs.
    seen: Array  # By outcome.


@step
def _retract(unions: Unions, mark: Array) -> None:
    """Go back to when `held` was `mark`."""
    for k in range(1, len(mark)):
        if unions.wanted[k]:
            for j in range(mark[k], unions.held[k]):
                unions.seen[unions.table[k, j]] = 0
        unions.held[k] = mark[k]


@step
def _extend(unions: Unions, code: int) -> bool:
    """Add a code. Stop at the first collision."""
    table, held, wanted, seen = unions
    for k in range(len(held) - 1, 0, -1):
        for j in range(held[k - 1]):
            outcome = table[k - 1, j] | code
            if wanted[k]:
                if seen[outcome]:
                    return False
                seen[outcome] = 1
            table[k, held[k]] = outcome
            held[k] += 1
    return True


@step
def _add_orbit(unions: Unions, codes: Array, goal: int, mark: Array) -> tuple[bool, int]:
    """Add an orbit's codes, up to `goal` in all, if they fit. Return whether they did, and the work."""
    for k in range(len(mark)):
        mark[k] = unions.held[k]
    fits = True
    for code in codes:
        if unions.held[1] < goal and not _extend(unions, code):
            fits = False
            break
    work = 12 + 2 * (unions.held[-1] - mark[-1])
    if not fits:
        _retract(unions, mark)
    return fits, work


@kernel
def _pack(starts: Array, codes: Array, unions: Unions, best: Array, heat: float, effort: int, rng: Array) -> int:
    """Anneal a choice of orbits: drop one or two, then add whatever fits. Return the codes in `best`."""
    held = unions.held
    orbits = len(starts) - 1
    goal = len(best)
    mark, empty = np.zeros((2, len(held)), np.int64)
    kept, trial = np.zeros((2, goal + 1), np.int64)
    count = size = most = 0
    while effort > 0 and most < goal:
        effort -= 12 + held[-1]
        _retract(unions, empty)
        dropped = below(rng, count)
        also_dropped = below(rng, 3 * count)
        barred = kept[dropped] if count else -1
        first = below(rng, orbits)
        taken = 0
        for k in range(count + orbits):
            orbit = kept[k] if k < count else (first + k) % orbits
            if (k < count and k == also_dropped) or orbit == barred or held[1] >= goal:
                continue
            fits, work = _add_orbit(unions, codes[starts[orbit] : starts[orbit + 1]], goal, mark)
            effort -= work
            if fits:
                trial[taken] = orbit
                taken += 1
        if held[1] >= size + heat * np.log(uniform(rng)):
            kept, trial = trial, kept
            count = taken
            size = held[1]
        if held[1] > most:
            most = held[1]
            for k in range(most):
                best[k] = unions.table[1, k]
    _retract(unions, empty)
    return most


def _orbits(group: Array, weights: list[int], rng: np.random.Generator) -> tuple[Array, Array]:
    """The orbits of random codes of the given weights, packed end to end in random order."""
    tests = group.shape[1]
    draws = min(SAMPLE, 4 * sum(comb(tests, w) for w in weights) // len(group) + 200)
    bits = rng.permuted(np.arange(tests) < rng.choice(weights, draws)[:, None], axis=1)
    images = np.sort((bits @ 2.0**group.T).astype(np.int64), axis=1)
    images = images[rng.permutation(np.unique(images[:, 0], return_index=True)[1])]
    distinct = np.diff(images, axis=1, prepend=-1) > 0
    return np.concatenate(([0], np.cumsum(distinct.sum(axis=1)))), images[distinct]


def symmetric_code(atoms: int, sizes: list[int], tests: int, effort: int, seed: int) -> Array:
    """As many columns as could be found, up to `atoms`, whose subsets of these sizes have distinct ORs."""
    rng = np.random.default_rng(seed)
    deepest = max(sizes)
    unions = Unions(
        table=np.zeros((deepest + 1, comb(atoms, deepest)), np.int64),
        held=np.zeros(deepest + 1, np.int64),
        wanted=np.isin(np.arange(deepest + 1), sizes),
        seen=np.zeros(1 << tests, np.uint8),
    )
    unions.held[0] = 1  # The empty subset.
    unions.seen[0] = unions.wanted[0]
    ideal = tests * (1 - 0.5 ** (1 / deepest))  # The weight at which a full set's outcome is half ones.
    best = np.zeros(0, np.int64)

    def score(orbits: tuple[Array, Array], work: int) -> int:
        nonlocal best
        if len(best) == atoms:
            return 0
        found = np.zeros(atoms, np.int64)
        heat = len(orbits[1]) / len(orbits[0]) * rng.uniform(0.1, 0.3)
        count = _pack(*orbits, unions, found, heat, work, generator(int(rng.integers(1 << 62))))
        best = found[:count] if count > len(best) else best
        return count

    # Many groups get a short run; the best few, then the best of those, share the rest of the effort.
    work = 40 * unions.table.shape[1] + 1_000_000
    field: list[tuple[int, tuple[Array, Array]]] = []
    for _ in range(max(4, effort // (3 * work))):
        weight = max(2, round(ideal + rng.uniform(-0.7, 1.2)))
        weights = [weight, weight + 1, weight - 1][: rng.integers(1, 4)]
        orbits = _orbits(random_group(tests, rng), weights, rng)
        field = sorted([*field, (score(orbits, work), orbits)], key=lambda entry: -entry[0])[:24]
        if len(best) == atoms:
            return best
    for kept in (24, 3):
        field = sorted(field, key=lambda entry: -entry[0])[:kept]
        field = [(score(orbits, effort // (6 * len(field))), orbits) for _, orbits in field]
    return best
