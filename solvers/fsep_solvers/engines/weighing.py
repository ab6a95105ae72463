"""Pools for a few weighted sets, scored exactly under the best decoder: exhaustive, or annealed."""

from math import comb

import numpy as np

from ..problem import Array, Pools, Problem, pack, to_matrix, to_pools, unpack
from .bits import below, generator, kernel, popcount, uniform

MOST_TESTS = 20


@kernel
def _cost(
    starts: Array, members: Array, mass: Array, sizes: Array, by_errors: bool, reserved: bool,
    columns: Array, first: Array, notes: Array, share: Array,
) -> float:  # fmt: skip
    """Expected misclassified people under majority decoding, or the mass that the likeliest set misses."""
    outcomes, after, cost = notes[0], notes[1], 0.0
    for s in range(len(mass)):
        outcome = 0
        for k in range(starts[s], starts[s + 1]):
            outcome |= columns[members[k]]
        outcomes[s], after[s] = outcome, first[outcome]
        first[outcome] = s
    for head in range(len(mass)):
        if first[outcomes[head]] != head:
            continue
        first[outcomes[head]] = -1
        nobody = reserved and outcomes[head] == 0
        if after[head] < 0 and not nobody:
            continue
        s, total, top = head, 0.0, 0.0
        while s >= 0:
            total, top = total + mass[s], max(top, mass[s])
            for k in range(starts[s], starts[s + 1] if by_errors else 0):
                share[members[k]] += mass[s]
            s = after[s]
        cost += 0.0 if by_errors else total if nobody else total - top
        s = head if by_errors else -1
        while s >= 0:
            for k in range(starts[s], starts[s + 1]):
                a = members[k]
                cost += sizes[a] * (share[a] if nobody else min(share[a], total - share[a]))
                share[a] = 0.0
            s = after[s]
    return cost


@kernel
def _explore(
    starts: Array, members: Array, mass: Array, sizes: Array, by_errors: bool, reserved: bool, capacity: Array,
    max_pool: int, columns: Array, best: Array, first: Array, notes: Array, share: Array, rows: Array,
    exhaustive: bool, steps: int, rng: Array,
) -> None:  # fmt: skip
    """Leave in `best` the cheapest columns met: of all sorted choices of rows, or along an annealing walk."""
    tests, atoms = len(rows), len(columns)
    least = now = _cost(starts, members, mass, sizes, by_errors, reserved, columns, first, notes, share)
    a = old = 0
    for step in range(steps):
        if exhaustive:
            t = 0
            while t + 1 < tests and rows[t] == rows[t + 1]:
                rows[t] = 0
                t += 1
            rows[t] += 1
            for a in range(atoms):
                columns[a] = 0
                for t in range(tests):
                    columns[a] |= (rows[t] >> a & 1) << t
        else:
            a = below(rng, atoms)
            old = columns[a]
            columns[a] ^= 1 << below(rng, tests) | below(rng, 2) << below(rng, tests)
        fits = True
        for b in range(atoms):
            fits &= popcount(columns[b]) <= capacity[b]
        for t in range(tests if max_pool < atoms else 0):
            fill = 0
            for b in range(atoms):
                fill += columns[b] >> t & 1
            fits &= fill <= max_pool
        cost = (
            _cost(starts, members, mass, sizes, by_errors, reserved, columns, first, notes, share) if fits else np.inf
        )
        if cost < least - 1e-13:
            least = cost
            for b in range(atoms):
                best[b] = columns[b]
        if not exhaustive:
            heat = least / atoms * 0.4 * 0.02 ** (step / steps)
            if cost <= now - heat * np.log(uniform(rng)):
                now = cost
            else:
                columns[a] = old


def choices(problem: Problem, tests: int) -> int:
    """How many designs there are, up to the order of their pools."""
    return comb((1 << min(problem.atoms, 40)) + tests - 1, tests)


def step_cost(problem: Problem, tests: int) -> int:
    return 3 * len(problem.members) + 4 * len(problem) + problem.atoms * tests


def weigh(
    problem: Problem, mass: Array, sizes: Array, by_errors: bool, reserved: bool, tests: int, start: Pools,
    effort: int, seed: int,
) -> tuple[Pools, bool]:  # fmt: skip
    """Pools at least as good as `start`, and whether every design was tried. Atom a is `sizes[a]` people."""
    steps = effort // step_cost(problem, tests)
    exhaustive = choices(problem, tests) <= steps
    columns = pack(to_matrix(start, problem.atoms))
    best = columns.copy()
    _explore(
        problem.starts, problem.members, mass, sizes, by_errors, reserved, problem.capacity, problem.max_pool,
        columns, best, np.full(1 << tests, -1, np.int64), np.zeros((2, len(problem)), np.int64),
        np.zeros(problem.atoms), np.zeros(tests, np.int64), exhaustive,
        choices(problem, tests) - 1 if exhaustive else steps, generator(seed),
    )  # fmt: skip
    return to_pools(unpack(best, tests)), exhaustive
