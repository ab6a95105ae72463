"""Local search for cover-free pools.

A set covers an atom outside it when fewer than `distance` pools hold the atom and nobody of the set.
Each step takes such a pair, and moves that atom or one of the set's: into a pool, out of one, or both.
A move takes at most one such pool from any pair, so it is priced on the pairs with none to spare.
"""

from typing import Any, NamedTuple

import numpy as np

from ...problem import Array, Incidence, Problem
from ..bits import below, counters, generator, holders_of, members_of, popcount
from ..compiling import kernel, step

PENALTIES = 1 << 20  # Pairs share a penalty only where there are more of them than this.
NO_POOL = -1


class Walk(NamedTuple):
    distance: int
    patience: int  # After so many penalties, all are halved.
    joined: Array  # By atom and pool.
    columns: Array  # The same, in words of 64 pools.
    counts: Array  # By set and pool: how many of its atoms are there.
    outcomes: Array  # By set, in words.
    fill: Array  # By pool.
    covers: Array  # By atom: how many sets cover it.
    penalty: Array  # By pair.
    crowding: Array  # By pool: the penalty for each atom too many.
    inside: Array  # By atom: whether the set in hand holds it.
    holds: Array  # By set: whether it holds the atom in hand.
    at: Any  # The counters that `uncover` names.
    rng: Array


class Prices(NamedTuple):
    """What the moves of one atom do to the total cost."""

    pools: Array  # Those that it is in.
    toggle: Array  # By pool: for joining it, or for leaving it.
    rebate: Array  # By its k-th pool and another: what moving between them costs less than the two toggles.


class Move(NamedTuple):
    change: int
    atom: int
    leave: int
    join: int
    ties: int  # Moves as good as this one, among which it was drawn.


@step
def _clearing(walk: Walk, s: int, a: int) -> int:
    """The pools that hold atom a and nobody of set s."""
    total = popcount(walk.columns[a, 0] & ~walk.outcomes[s, 0])
    for w in range(1, walk.columns.shape[1]):
        total += popcount(walk.columns[a, w] & ~walk.outcomes[s, w])
    return total


@step
def _pair(walk: Walk, s: int, a: int) -> int:
    return (s * len(walk.covers) + a) % len(walk.penalty)


@step
def _mark(marks: Array, places: Array, value: bool) -> None:
    for k in places:
        marks[k] = value


@step
def _count_covered(family: Incidence, walk: Walk, s: int, sign: int) -> None:
    for a in range(len(walk.covers)):
        walk.covers[a] += sign * (_clearing(walk, s, a) < walk.distance)
    for a in members_of(family, s):  # No pool clears a set's own atoms, and none should.
        walk.covers[a] -= sign


@step
def _toggle(family: Incidence, walk: Walk, a: int, t: int) -> None:
    sign = -1 if walk.joined[a, t] else 1
    walk.fill[t] += sign
    for s in holders_of(family, a):
        walk.counts[s, t] += sign
        if walk.counts[s, t] == (sign > 0):
            _count_covered(family, walk, s, -1)
            walk.outcomes[s, t >> 6] ^= 1 << (t & 63)
            _count_covered(family, walk, s, 1)
            walk.at.effort -= 2 * walk.columns.size
    walk.columns[a, t >> 6] ^= 1 << (t & 63)
    walk.joined[a, t] = sign > 0
    walk.covers[a] = -len(holders_of(family, a))
    for s in range(len(walk.outcomes)):
        walk.covers[a] += _clearing(walk, s, a) < walk.distance
    walk.at.effort -= walk.outcomes.size


@step
def _price_outside(walk: Walk, prices: Prices, weight: int, s: int, a: int, short: bool) -> None:
    """Atom a moves, and set s does not hold it."""
    cost = 1 + walk.penalty[_pair(walk, s, a)]
    tests = len(walk.fill)
    for k in range(weight):
        if walk.counts[s, prices.pools[k]] == 0:
            prices.toggle[prices.pools[k]] += cost
            if not short:
                for t in range(tests):
                    prices.rebate[k, t] += cost * (walk.counts[s, t] == 0)
    if short:
        for t in range(tests):
            prices.toggle[t] -= cost * (walk.counts[s, t] == 0 and not walk.joined[a, t])


@step
def _price_inside(walk: Walk, prices: Prices, weight: int, s: int, other: int, short: bool) -> None:
    """An atom of set s moves, and the `other` is outside the set."""
    cost = 1 + walk.penalty[_pair(walk, s, other)]
    tests = len(walk.fill)
    for t in range(tests):
        prices.toggle[t] += cost * (walk.counts[s, t] == 0 and walk.joined[other, t])
    for k in range(weight):
        if walk.counts[s, prices.pools[k]] == 1 and walk.joined[other, prices.pools[k]]:
            if short:
                prices.toggle[prices.pools[k]] -= cost
            else:
                for t in range(tests):
                    prices.rebate[k, t] += cost * (walk.counts[s, t] == 0 and walk.joined[other, t])


@step
def _price(family: Incidence, walk: Walk, prices: Prices, a: int) -> int:
    """Fill in the prices of atom a's moves, and return how many pools it is in."""
    tests = len(walk.fill)
    weight = 0
    for t in range(tests):
        if walk.joined[a, t]:
            prices.toggle[t] = -walk.crowding[t] * (walk.fill[t] > family.caps.pool)
            prices.pools[weight] = t
            for u in range(tests):
                prices.rebate[weight, u] = 0
            weight += 1
        else:
            prices.toggle[t] = walk.crowding[t] * (walk.fill[t] >= family.caps.pool)
    tight = 1
    holders = holders_of(family, a)
    _mark(walk.holds, holders, True)
    for s in range(len(walk.outcomes)):
        clearing = _clearing(walk, s, a)
        if clearing <= walk.distance and not walk.holds[s]:
            _price_outside(walk, prices, weight, s, a, clearing < walk.distance)
            tight += 1
    _mark(walk.holds, holders, False)
    for s in holders:
        _mark(walk.inside, members_of(family, s), True)
        for other in range(len(walk.covers)):
            clearing = _clearing(walk, s, other)
            if clearing <= walk.distance and not walk.inside[other]:
                _price_inside(walk, prices, weight, s, other, clearing < walk.distance)
                tight += 1
        _mark(walk.inside, members_of(family, s), False)
    walk.at.effort -= walk.outcomes.size + len(holders) * walk.columns.size + (tight + weight) * tests
    return weight


@step
def _better(walk: Walk, best: Move, change: int, a: int, leave: int, join: int) -> Move:
    if change > best.change:
        return best
    ties = best.ties + 1 if change == best.change else 1
    if below(walk.rng, ties) == 0:
        return Move(change, a, leave, join, ties)
    return Move(best.change, best.atom, best.leave, best.join, ties)


@step
def _try_atom(family: Incidence, walk: Walk, prices: Prices, a: int, best: Move) -> Move:
    """The better of `best` and the moves of atom a."""
    weight = _price(family, walk, prices, a)
    for t in range(len(walk.fill)):
        if walk.joined[a, t]:
            best = _better(walk, best, prices.toggle[t], a, t, NO_POOL)
            continue
        if weight < family.caps.splits[a]:
            best = _better(walk, best, prices.toggle[t], a, NO_POOL, t)
        for k in range(weight):
            change = prices.toggle[prices.pools[k]] + prices.toggle[t] - prices.rebate[k, t]
            best = _better(walk, best, change, a, prices.pools[k], t)
    return best


@step
def _any_above(walk: Walk, values: Array, most: int) -> int:
    """A random place whose value is above `most`, or -1."""
    found = -1
    seen = 0
    for k in range(len(values)):
        if values[k] > most:
            seen += 1
            if below(walk.rng, seen) == 0:
                found = k
    return found


@step
def _covering_set(family: Incidence, walk: Walk, a: int) -> int:
    """One of those that cover atom a, at random."""
    _mark(walk.holds, holders_of(family, a), True)
    skipped = below(walk.rng, walk.covers[a])
    s = -1
    while skipped >= 0:
        s += 1
        skipped -= _clearing(walk, s, a) < walk.distance and not walk.holds[s]
    _mark(walk.holds, holders_of(family, a), False)
    return s


@step
def _any_member(walk: Walk, t: int) -> int:
    skipped = below(walk.rng, walk.fill[t])
    a = -1
    while skipped >= 0:
        a += 1
        skipped -= walk.joined[a, t]
    return a


@step
def _age(walk: Walk) -> None:
    walk.at.rises += 1
    if walk.at.rises % walk.patience == 0:
        for k in range(len(walk.penalty)):
            walk.penalty[k] >>= 1
        for t in range(len(walk.crowding)):
            walk.crowding[t] -= walk.crowding[t] >> 1
        walk.at.effort -= len(walk.penalty) // 8


@kernel
def _uncover(family: Incidence, walk: Walk, prices: Prices) -> bool:
    for s in range(len(walk.outcomes)):
        _count_covered(family, walk, s, 1)
    while walk.at.effort > 0:
        covered = _any_above(walk, walk.covers, 0)
        crowded = _any_above(walk, walk.fill, family.caps.pool)
        if covered < 0 and crowded < 0:
            return True
        walk.at.effort -= 50 + len(walk.covers) + len(walk.outcomes) // 2
        if covered < 0 or (crowded >= 0 and below(walk.rng, 2)):
            first = _any_member(walk, crowded)
            second = _any_member(walk, crowded)
            penalties, place = walk.crowding, crowded
        else:
            s = _covering_set(family, walk, covered)
            members = members_of(family, s)
            first = covered
            second = members[below(walk.rng, len(members))] if len(members) else covered
            penalties, place = walk.penalty, _pair(walk, s, covered)
        best = Move(0, -1, NO_POOL, NO_POOL, 0)
        for a in (first, second):
            best = _try_atom(family, walk, prices, a, best)
        if best.change >= 0:
            penalties[place] += 1
            _age(walk)
        for t in (best.leave, best.join):
            if t != NO_POOL:
                _toggle(family, walk, best.atom, t)
    return False


def _words(rows: Array) -> Array:
    padded = np.pad(rows, ((0, 0), (0, -rows.shape[1] % 64)))
    return np.ascontiguousarray(np.packbits(padded, axis=1, bitorder="little")).view(np.int64)


def uncover(problem: Problem, matrix: Array, patience: int, effort: int, seed: int) -> Array | None:
    """A cover-free matrix within the limits, reached from this one; None once the effort is spent.

    The start may crowd its pools, but no atom may be in more of them than its capacity.
    """
    tests, sets, atoms = len(matrix), len(problem), problem.atoms
    joined = matrix.T.copy()
    filled = problem.sizes > 0
    counts = np.zeros((sets, tests), np.int32)
    if filled.any():
        counts[filled] = np.add.reduceat(joined[problem.members], problem.starts[:-1][filled], dtype=np.int32)
    walk = Walk(
        distance=problem.distance,
        patience=patience,
        joined=joined,
        columns=_words(joined),
        counts=counts,
        outcomes=_words(counts > 0),
        fill=matrix.sum(axis=1),
        covers=np.zeros(atoms, np.int64),
        penalty=np.zeros(min(sets * atoms, PENALTIES), np.int32),
        crowding=np.ones(tests, np.int32),
        inside=np.zeros(atoms, bool),
        holds=np.zeros(sets, bool),
        at=counters("effort", "rises"),
        rng=generator(seed),
    )
    walk.at["effort"] = effort
    prices = Prices(np.zeros(tests, np.int64), np.zeros(tests, np.int64), np.zeros((tests, tests), np.int64))
    return joined.T if _uncover(problem.incidence, walk, prices) else None
