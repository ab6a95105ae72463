"""Pools for weighted sets that cannot all be told apart: simulated annealing on a smooth score.

Each set has a `mass`, its probability, and a `merit`. The score adds, over outcomes, their sets'
merit divided by their mass. With merit = mass squared, this is the chance that a guess drawn from
the posterior is right. Unlike the best decoder's own score, it changes in constant time when a set
changes outcome. An outcome's slot is the XOR of one key for each positive pool, so any number of
tests fits.
"""

import time

import numpy as np

from ..problem import Array, Pools, Problem, to_pools
from .bits import below, generator, kernel, uniform

SLOT_BITS = 23
STAGES = 60
HEAT = 0.03  # At the start, in units of one atom's share of the mass.
FLOOR = 1e-13


@kernel
def _flip(mine: Array, counts: Array, step: int, key: int, slots: Array, weights: Array, table: Array) -> float:
    """Add or remove an atom, whose sets are `mine`, in one pool. Return the change in score."""
    gain = 0.0
    for s in mine:
        counts[s] += step
        if counts[s] == (step > 0):
            for sign in (-1.0, 1.0):
                slot = slots[s]
                table[slot, 0] += sign * weights[s, 0]
                table[slot, 1] += sign * weights[s, 1]
                worth = table[slot, 1] / table[slot, 0] if table[slot, 0] > FLOOR else 0.0
                gain, table[slot, 2] = gain + worth - table[slot, 2], worth
                if sign < 0:
                    slots[s] ^= key
    return gain


@kernel
def _stage(
    holder_starts: Array, holders: Array, capacity: Array, max_pool: int, matrix: Array, fill: Array, splits: Array,
    counts: Array, keys: Array, slots: Array, weights: Array, table: Array, heat: float,
    even: bool, effort: int, rng: Array,
) -> None:  # fmt: skip
    tests, atoms = matrix.shape
    while effort > 0:
        a, on, off = below(rng, atoms), below(rng, tests), -1
        mine = holders[holder_starts[a] : holder_starts[a + 1]]
        effort -= 30
        if matrix[on, a]:
            on, off = -1, on
        elif fill[on] >= max_pool:
            continue
        elif splits[a] and (splits[a] >= capacity[a] or below(rng, 4)):
            off = below(rng, tests)
            while not matrix[off, a]:
                off = below(rng, tests)
        if even and min(on, off) < 0:
            continue
        gain = 0.0
        for undo in (1, -1):
            for t, step in ((off, -undo), (on, undo)):
                if t >= 0:
                    gain += _flip(mine, counts[t], step, keys[t], slots, weights, table)
                    matrix[t, a] = step > 0
                    fill[t] += step
                    splits[a] += step
                    effort -= len(mine)
            if gain >= heat * np.log(uniform(rng)):
                break


def _even_start(problem: Problem, tests: int, weight: int, rng: np.random.Generator) -> Array:
    """Columns of one weight, as far as the limits let them be."""
    matrix, fill = np.zeros((tests, problem.atoms), bool), np.zeros(tests)
    for a in rng.permutation(problem.atoms):
        rows = np.argsort(rng.random(tests) + (fill >= problem.max_pool))[: min(weight, problem.capacity[a])]
        rows = rows[fill[rows] < problem.max_pool]
        matrix[rows, a] = True
        fill[rows] += 1
    return matrix


def anneal(
    problem: Problem, weights: Array, reserved: bool, tests: int, weight: int, even: bool,
    effort: int, seconds: float, seed: int,
) -> Pools:  # fmt: skip
    """`weights` holds each set's mass and merit. If `reserved`, the zero outcome names no set.

    Columns start at `weight`, and keep it if `even`: when sampled sets seldom collide, the score
    cannot see what other weights would do to the sets it has not met.

    The run follows `effort`, and so repeats exactly, unless the machine is too slow for `seconds`.
    """
    began, rng, state = time.monotonic(), np.random.default_rng(seed), generator(seed)
    matrix = _even_start(problem, tests, weight, rng)
    counts = np.stack([np.add.reduceat(row[problem.members], problem.starts[:-1], dtype=np.int32) for row in matrix])
    bits = min(tests, SLOT_BITS)
    keys = 1 << np.arange(tests) if bits == tests else rng.integers(1 << bits, size=tests)
    slots = np.zeros(len(problem), np.int64)
    for key, row in zip(keys, counts):
        slots ^= key * (row > 0)
    table = np.zeros((1 << bits, 3))
    np.add.at(table[:, :2], slots, weights)
    table[0, 0] += reserved
    used = np.flatnonzero(table[:, 0] > FLOOR)
    table[used, 2] = table[used, 1] / table[used, 0]
    fill, splits, stage = matrix.sum(axis=1), matrix.sum(axis=0), 0
    while stage < STAGES:
        heat = HEAT / problem.atoms * 0.03 ** (stage / STAGES)
        _stage(
            *problem.holders, problem.capacity, problem.max_pool, matrix, fill, splits, counts, keys, slots,
            weights, table, heat, even, effort // STAGES, state,
        )  # fmt: skip
        late = (time.monotonic() - began) / max(seconds, 1e-3) - 0.3
        stage = max(stage + 1, int(STAGES * late / 0.7))
    return to_pools(matrix)
