"""Pools for weighted sets that cannot all be told apart: simulated annealing on a smooth score.

Each set has a `mass`, its probability, and a `merit`. The score adds, over outcomes, their sets'
merit divided by their mass. With merit = mass squared, this is the chance that a guess drawn from
the posterior is right. Unlike the best decoder's own score, it changes in constant time when a set
changes outcome. An outcome's slot is the XOR of one key for each positive pool, so any number of
tests fits.

Annealing takes a worse move by chance, less often as it cools (Kirkpatrick, Gelatt and Vecchi, Science 220, 1983).
"""

import time
from typing import NamedTuple

import numpy as np

from ..problem import Array, Incidence, Pools, Problem, to_pools
from .bits import below, generator, holders_of, uniform
from .compiling import kernel, step

SLOT_BITS = 23
STAGES = 60
HEAT = 0.03  # At the start, in units of one atom's share of the mass.
FLOOR = 1e-13
MASS, MERIT, SCORE = range(3)
NO_POOL = -1


class Walk(NamedTuple):
    matrix: Array
    fill: Array  # The atoms in each pool.
    splits: Array  # The pools of each atom.
    counts: Array  # By pool and set: how many of its atoms are there.
    keys: Array  # By pool.
    slots: Array  # By set.
    weights: Array  # By set: MASS and MERIT.
    table: Array  # By slot: the sums of those, and its SCORE.
    rng: Array


@step
def _enter(walk: Walk, s: int, sign: float, gain: float) -> float:
    """Add a set to its slot (sign 1) or take it out (-1). Return `gain` with the change in score."""
    table, slot = walk.table, walk.slots[s]
    table[slot, MASS] += sign * walk.weights[s, MASS]
    table[slot, MERIT] += sign * walk.weights[s, MERIT]
    score = table[slot, MERIT] / table[slot, MASS] if table[slot, MASS] > FLOOR else 0.0
    gain = gain + score - table[slot, SCORE]
    table[slot, SCORE] = score
    return gain


@step
def _toggle(family: Incidence, walk: Walk, a: int, t: int, sign: int) -> float:
    """Put atom a in pool t (sign 1) or take it out (-1). Return the change in score."""
    walk.matrix[t, a] = sign > 0
    walk.fill[t] += sign
    walk.splits[a] += sign
    counts, key = walk.counts[t], walk.keys[t]
    gain = 0.0
    for s in holders_of(family, a):
        counts[s] += sign
        if counts[s] == (sign > 0):
            gain = _enter(walk, s, -1.0, gain)
            walk.slots[s] ^= key
            gain = _enter(walk, s, 1.0, gain)
    return gain


@kernel
def _stage(family: Incidence, walk: Walk, heat: float, even: bool, effort: int) -> None:
    """Random moves at one temperature. In each, an atom leaves a pool, joins one, or both."""
    tests, atoms = walk.matrix.shape
    while effort > 0:
        effort -= 30
        a = below(walk.rng, atoms)
        join = below(walk.rng, tests)
        leave = NO_POOL
        if walk.matrix[join, a]:
            join, leave = NO_POOL, join
        elif walk.fill[join] >= family.caps.pool:
            continue
        elif walk.splits[a] and (walk.splits[a] >= family.caps.splits[a] or below(walk.rng, 4)):
            leave = below(walk.rng, tests)
            while not walk.matrix[leave, a]:
                leave = below(walk.rng, tests)
        if even and min(join, leave) == NO_POOL:
            continue
        gain = 0.0
        for direction in (1, -1):  # The second turn undoes a move that was not accepted.
            for t, sign in ((leave, -direction), (join, direction)):
                if t != NO_POOL:
                    gain += _toggle(family, walk, a, t, sign)
                    effort -= len(holders_of(family, a))
            if gain >= heat * np.log(uniform(walk.rng)):
                break


def _even_start(problem: Problem, tests: int, weight: int, rng: np.random.Generator) -> Array:
    """Columns of one weight, as far as the limits let them be."""
    matrix = np.zeros((tests, problem.atoms), bool)
    fill = np.zeros(tests)
    for a in rng.permutation(problem.atoms):
        rows = np.argsort(rng.random(tests) + (fill >= problem.caps.pool))[: min(weight, problem.caps.splits[a])]
        rows = rows[fill[rows] < problem.caps.pool]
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
    began = time.monotonic()
    rng = np.random.default_rng(seed)
    matrix = _even_start(problem, tests, weight, rng)
    counts = np.stack([np.add.reduceat(row[problem.members], problem.starts[:-1], dtype=np.int32) for row in matrix])
    bits = min(tests, SLOT_BITS)
    keys = 1 << np.arange(tests) if bits == tests else rng.integers(1 << bits, size=tests)
    slots = np.zeros(len(problem), np.int64)
    for key, row in zip(keys, counts):
        slots ^= key * (row > 0)
    table = np.zeros((1 << bits, 3))
    np.add.at(table[:, :SCORE], slots, weights)
    if reserved:
        table[0, MASS] += 1
    used = np.flatnonzero(table[:, MASS] > FLOOR)
    table[used, SCORE] = table[used, MERIT] / table[used, MASS]
    walk = Walk(matrix, matrix.sum(axis=1), matrix.sum(axis=0), counts, keys, slots, weights, table, generator(seed))
    stage = 0
    while stage < STAGES:
        heat = HEAT / problem.atoms * 0.03 ** (stage / STAGES)
        _stage(problem.incidence, walk, heat, even, effort // STAGES)
        late = (time.monotonic() - began) / max(seconds, 1e-3) - 0.3
        stage = max(stage + 1, int(STAGES * late / 0.7))
    return to_pools(matrix)
