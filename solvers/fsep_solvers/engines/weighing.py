"""Pools for a few weighted sets, scored exactly under the best decoder.

Where the designs are few, all are tried. Otherwise simulated annealing goes on from where `anneal` stopped.
"""

from math import comb
from typing import NamedTuple

import numpy as np

from ..problem import Array, Incidence, Pools, Problem, pack, to_matrix, to_pools, unpack
from .bits import below, generator, members_of, pools_are_capped, popcount, uniform
from .compiling import kernel, step

MOST_TESTS = 20


class Loss(NamedTuple):
    """What a design is scored by."""

    mass: Array  # Each set's probability.
    people: Array  # How many people each atom stands for.
    by_errors: bool  # Misclassified people under majority decoding, or else the mass that the likeliest set misses.
    reserved: bool  # The zero outcome names nobody.


class Classes(NamedTuple):
    """The sets, chained by outcome. `first` is all -1 and `share` all 0 between two scorings."""

    outcomes: Array
    first: Array
    after: Array
    share: Array  # By atom: its mass within one class.


@step
def _missed(loss: Loss, classes: Classes, head: int, nobody: bool) -> float:
    """The mass of one class that is not named."""
    total = top = 0.0
    s = head
    while s >= 0:
        total += loss.mass[s]
        top = max(top, loss.mass[s])
        s = classes.after[s]
    return total if nobody else total - top


@step
def _add_errors(family: Incidence, loss: Loss, classes: Classes, head: int, nobody: bool, cost: float) -> float:
    """Add to `cost` the people whom one class misclassifies."""
    share = classes.share
    total = 0.0
    s = head
    while s >= 0:
        total += loss.mass[s]
        for a in members_of(family, s):
            share[a] += loss.mass[s]
        s = classes.after[s]
    s = head
    while s >= 0:
        for a in members_of(family, s):
            cost += loss.people[a] * (share[a] if nobody else min(share[a], total - share[a]))
            share[a] = 0.0
        s = classes.after[s]
    return cost


@step
def _cost(family: Incidence, loss: Loss, classes: Classes, columns: Array) -> float:
    for s in range(len(loss.mass)):
        outcome = 0
        for a in members_of(family, s):
            outcome |= columns[a]
        classes.outcomes[s] = outcome
        classes.after[s] = classes.first[outcome]
        classes.first[outcome] = s
    cost = 0.0
    for head in range(len(loss.mass)):
        outcome = classes.outcomes[head]
        if classes.first[outcome] != head:
            continue
        classes.first[outcome] = -1
        nobody = loss.reserved and outcome == 0
        if classes.after[head] < 0 and not nobody:
            continue
        if loss.by_errors:
            cost = _add_errors(family, loss, classes, head, nobody, cost)
        else:
            cost += _missed(loss, classes, head, nobody)
    return cost


@step
def _within_limits(family: Incidence, columns: Array, tests: int) -> bool:
    fits = True
    for a in range(len(columns)):
        fits &= popcount(columns[a]) <= family.caps.splits[a]
    if pools_are_capped(family):
        for t in range(tests):
            fill = 0
            for column in columns:
                fill += column >> t & 1
            fits &= fill <= family.caps.pool
    return fits


@step
def _next_design(rows: Array, columns: Array) -> None:
    """Go on to the next ascending choice of rows, each a set of atoms as bits."""
    t = 0
    while t + 1 < len(rows) and rows[t] == rows[t + 1]:
        rows[t] = 0
        t += 1
    rows[t] += 1
    for a in range(len(columns)):
        column = 0
        for t in range(len(rows)):
            column |= (rows[t] >> a & 1) << t
        columns[a] = column


@step
def _keep_if_best(columns: Array, cost: float, best: Array, least: float) -> float:
    if cost < least - 1e-13:
        for a in range(len(columns)):
            best[a] = columns[a]
        return cost
    return least


@kernel
def _try_all(family: Incidence, loss: Loss, classes: Classes, best: Array, rows: Array, designs: int) -> None:
    """Leave in `best` the cheapest of itself and all designs."""
    columns = best.copy()
    least = _cost(family, loss, classes, columns)
    for _ in range(designs - 1):
        _next_design(rows, columns)
        if _within_limits(family, columns, len(rows)):
            least = _keep_if_best(columns, _cost(family, loss, classes, columns), best, least)


@kernel
def _anneal(family: Incidence, loss: Loss, classes: Classes, best: Array, tests: int, steps: int, rng: Array) -> None:
    """Leave in `best` the cheapest columns met on a walk from it."""
    columns = best.copy()
    least = now = _cost(family, loss, classes, columns)
    for k in range(steps):
        a = below(rng, len(columns))
        old = columns[a]
        columns[a] ^= 1 << below(rng, tests) | below(rng, 2) << below(rng, tests)
        cost = _cost(family, loss, classes, columns) if _within_limits(family, columns, tests) else np.inf
        least = _keep_if_best(columns, cost, best, least)
        heat = least / len(columns) * 0.4 * 0.02 ** (k / steps)
        if cost <= now - heat * np.log(uniform(rng)):
            now = cost
        else:
            columns[a] = old


def choices(problem: Problem, tests: int) -> int:
    """How many designs there are, up to the order of their pools."""
    return comb((1 << min(problem.atoms, 40)) + tests - 1, tests)


def step_cost(problem: Problem, tests: int) -> int:
    return 3 * len(problem.members) + 4 * len(problem) + problem.atoms * tests


def weigh(problem: Problem, loss: Loss, tests: int, start: Pools, effort: int, seed: int) -> tuple[Pools, bool]:
    """Pools at least as good as `start`, and whether every design was tried."""
    steps = effort // step_cost(problem, tests)
    designs = choices(problem, tests)
    best = pack(to_matrix(start, problem.atoms))
    classes = Classes(
        outcomes=np.zeros(len(problem), np.int64),
        first=np.full(1 << tests, -1, np.int64),
        after=np.zeros(len(problem), np.int64),
        share=np.zeros(problem.atoms),
    )
    if designs <= steps:
        _try_all(problem.incidence, loss, classes, best, np.zeros(tests, np.int64), designs)
    else:
        _anneal(problem.incidence, loss, classes, best, tests, steps, generator(seed))
    return to_pools(unpack(best, tests)), designs <= steps
