"""Local search on distances: for designs that correct errors, and for more tests than a word holds.

Each step takes a set that lies too close to another and changes one or two bits of an atom's
column. Two bits move a distance by at most two, so a change is priced on the near pairs alone.
"""

from typing import Any, NamedTuple

import numpy as np

from ...problem import Array, Incidence, Problem
from ..bits import below, counters, generator, holders_of, members_of, pools_are_capped, popcount
from ..compiling import kernel, step

MOST_PLANNED = 400
NO_POOL = -1


class Walk(NamedTuple):
    distance: int
    matrix: Array
    allowed: Array
    fill: Array  # The atoms in each pool.
    counts: Array  # By set and pool: how many of its atoms are there.
    outcomes: Array  # By set, in words of 64 pools.
    close: Array  # By set: how many others lie too close to it.
    penalty: Array  # By set: the extra weight of its shortfalls.
    at: Any  # The counters that `space` names.
    rng: Array


class Trial(NamedTuple):
    """What is worked out about the atom on trial."""

    holds: Array  # By set: whether it holds the atom.
    near: Array  # Rows of (a set that holds it, a set nearby, their distance).
    joinable: Array  # NO_POOL, then pools that it can join.
    joined: Array  # NO_POOL, then the pools that it is in.


class Move(NamedTuple):
    change: int  # In the total cost.
    atom: int
    leave: int
    join: int
    ties: int  # Moves as good as this one, among which it was drawn.


@step
def _distance(walk: Walk, s: int, u: int) -> int:
    total = 0
    for w in range(walk.outcomes.shape[1]):
        total += popcount(walk.outcomes[s, w] ^ walk.outcomes[u, w])
    return total


@step
def _count_close(walk: Walk, s: int, sign: int) -> None:
    for u in range(len(walk.close)):
        if u != s and _distance(walk, s, u) < walk.distance:
            walk.close[s] += sign
            walk.close[u] += sign


@step
def _close_pair(walk: Walk) -> tuple[int, int]:
    """Two sets that lie too close, at random; (-1, -1) if there are none."""
    sets = len(walk.close)
    s = below(walk.rng, sets)
    for _ in range(sets):
        if walk.close[s]:
            other = below(walk.rng, sets)
            while other == s or _distance(walk, s, other) >= walk.distance:
                other = (other + 1) % sets
            return s, other
        s = (s + 1) % sets
    return -1, -1


@step
def _list_near(walk: Walk, trial: Trial, holders: Array) -> int:
    """Fill `trial.near` with the pairs whose shortfall a move can change, and return how many there are."""
    pairs = 0
    for s in holders:
        for u in range(len(walk.close)):
            gap = _distance(walk, s, u)
            if gap <= walk.distance + 1 and not (trial.holds[u] and u <= s) and pairs < len(trial.near):
                trial.near[pairs, 0] = s
                trial.near[pairs, 1] = u
                trial.near[pairs, 2] = gap
                pairs += 1
    return pairs


@step
def _list_pools(family: Incidence, walk: Walk, trial: Trial, a: int) -> tuple[int, int]:
    """Fill `trial.joinable` and `trial.joined`, and return their lengths."""
    tests = len(walk.fill)
    joinable = joined = 1
    first = below(walk.rng, tests)
    for k in range(tests):
        t = (first + k) % tests
        if walk.matrix[t, a]:
            trial.joined[joined] = t
            joined += 1
        elif walk.allowed[t, a] and walk.fill[t] < family.caps.pool and joinable < 20:
            trial.joinable[joinable] = t
            joinable += 1
    return joinable, joined


@step
def _change(walk: Walk, trial: Trial, pairs: int, leave: int, join: int) -> int:
    """How a move changes the near pairs' weighted shortfall from the distance."""
    counts = walk.counts
    change = 0
    for k in range(pairs):
        s, u, gap = trial.near[k, 0], trial.near[k, 1], trial.near[k, 2]
        after = gap
        if join != NO_POOL:
            after += not trial.holds[u] and counts[u, join] == 0
            after -= (counts[s, join] > 0) != (counts[u, join] > 0)
        if leave != NO_POOL:
            after += (counts[s, leave] > 1) != (counts[u, leave] > trial.holds[u])
            after -= counts[u, leave] == 0
        shortfall = max(walk.distance - after, 0) - max(walk.distance - gap, 0)
        change += (1 + walk.penalty[s] + walk.penalty[u]) * shortfall
    return change


@step
def _try_atom(family: Incidence, walk: Walk, trial: Trial, a: int, best: Move) -> Move:
    """The better of `best` and the moves of atom a."""
    holders = holders_of(family, a)
    for s in holders:
        trial.holds[s] = 1
    pairs = _list_near(walk, trial, holders)
    joinable, joined = _list_pools(family, walk, trial, a)
    for k in range(1, joinable * joined):
        join = trial.joinable[k % joinable]
        leave = trial.joined[k // joinable]
        if leave == NO_POOL and joined > family.caps.splits[a]:
            continue
        change = _change(walk, trial, pairs, leave, join)
        if pools_are_capped(family):  # Then an aliquot has a small cost too.
            change = 4 * change + (join != NO_POOL) - (leave != NO_POOL)
        if change <= best.change:
            ties = best.ties + 1 if change == best.change else 1
            if below(walk.rng, ties) == 0:
                best = Move(change, a, leave, join, ties)
            else:
                best = Move(best.change, best.atom, best.leave, best.join, ties)
    for s in holders:
        trial.holds[s] = 0
    walk.at.effort -= len(holders) * walk.outcomes.size + 2 * pairs * joinable * joined
    return best


@step
def _penalise(walk: Walk, s: int, other: int) -> None:
    walk.penalty[s] += 1
    walk.penalty[other] += 1
    walk.at.rises += 1
    if walk.at.rises % 16 == 0:
        for u in range(len(walk.penalty)):
            walk.penalty[u] //= 2


@step
def _toggle(family: Incidence, walk: Walk, a: int, t: int, sign: int) -> None:
    """Put atom a in pool t (sign 1) or take it out (-1)."""
    walk.matrix[t, a] = sign > 0
    walk.fill[t] += sign
    for s in holders_of(family, a):
        walk.counts[s, t] += sign
        if walk.counts[s, t] == (sign > 0):
            _count_close(walk, s, -1)
            walk.outcomes[s, t >> 6] ^= 1 << (t & 63)
            _count_close(walk, s, 1)
            walk.at.effort -= 2 * walk.outcomes.size


@kernel
def _space(family: Incidence, walk: Walk, trial: Trial) -> bool:
    sets = len(walk.close)
    for s in range(sets):
        _count_close(walk, s, 1)
    for s in range(sets):
        walk.close[s] //= 2  # Each pair was met from both ends.
    while walk.at.effort > 0:
        s, other = _close_pair(walk)
        if s < 0:
            return True
        walk.at.effort -= 3 * sets
        best = Move(1, -1, NO_POOL, NO_POOL, 0)
        for target in (other, s, other):
            members = members_of(family, target)
            if len(members):
                best = _try_atom(family, walk, trial, members[below(walk.rng, len(members))], best)
        if best.change >= 0:
            _penalise(walk, s, other)
        for t, sign in ((best.leave, -1), (best.join, 1)):
            if t != NO_POOL:
                _toggle(family, walk, best.atom, t, sign)
    return False


def plan_apart(problem: Problem, tests: int, large: int, rng: np.random.Generator) -> Array:
    """The cells that atoms may use once the largest sets have heavy codes far enough apart (see `layers`)."""
    allowed = np.ones((tests, problem.atoms), bool)
    codes = np.zeros((0, tests), bool)
    for s in np.flatnonzero(problem.sizes >= large)[: -MOST_PLANNED - 1 : -1]:
        atoms = problem.members[problem.starts[s] : problem.starts[s + 1]]
        cap = allowed[:, atoms].any(axis=1)
        ranks = np.argsort(np.argsort(rng.random((48, tests)) + ~cap, axis=1), axis=1)
        for drops in range(cap.sum()):
            options = cap & (ranks >= drops)
            apart = ((options[:, None] != codes).sum(axis=2) >= problem.distance).all(axis=1)
            if apart.any():
                codes = np.vstack([codes, options[apart.argmax()]])
                allowed[:, atoms] &= codes[-1][:, None]
                break
    return allowed


def space(problem: Problem, matrix: Array, allowed: Array, effort: int, seed: int) -> bool:
    """Change `matrix`, within the `allowed` cells, until all outcomes lie far enough apart or the effort is spent."""
    sets = len(problem)
    tests = len(matrix)
    filled = problem.sizes > 0
    counts = np.zeros((sets, tests), np.int32)
    counts[filled] = np.add.reduceat(matrix.T[problem.members], problem.starts[:-1][filled], dtype=np.int32)
    padded = np.pad(counts > 0, ((0, 0), (0, -tests % 64)))
    walk = Walk(
        distance=problem.distance,
        matrix=matrix,
        allowed=allowed,
        fill=matrix.sum(axis=1),
        counts=counts,
        outcomes=np.packbits(padded, axis=1, bitorder="little").view(np.int64),
        close=np.zeros(sets, np.int64),
        penalty=np.zeros(sets, np.int64),
        at=counters("effort", "rises"),
        rng=generator(seed),
    )
    walk.at["effort"] = effort
    trial = Trial(
        holds=np.zeros(sets, np.int64),
        near=np.zeros((20 * sets + 4096, 3), np.int64),
        joinable=np.full(tests + 1, NO_POOL, np.int64),
        joined=np.full(tests + 1, NO_POOL, np.int64),
    )
    return _space(problem.incidence, walk, trial)
