"""Local search on distances: for designs that correct errors, and for more tests than a word holds.

Each step takes a set that lies too close to another and changes one or two bits of an atom's
column. Two bits move a distance by at most two, so a change is priced on the near pairs alone.
"""

import numpy as np

from ..problem import Array, Problem
from .bits import below, generator, kernel, popcount

MOST_SETS = 30_000  # The work to start is quadratic.
MOST_PLANNED = 400


@kernel
def _distance(outcomes: Array, s: int, u: int) -> int:
    total = 0
    for w in range(outcomes.shape[1]):
        total += popcount(outcomes[s, w] ^ outcomes[u, w])
    return total


@kernel
def _count(outcomes: Array, s: int, distance: int, step: int, close: Array) -> None:
    for u in range(len(outcomes)):
        if u != s and _distance(outcomes, s, u) < distance:
            close[s] += step
            close[u] += step


@kernel
def _space(
    starts: Array, members: Array, holder_starts: Array, holders: Array, capacity: Array, max_pool: int,
    distance: int, matrix: Array, allowed: Array, fill: Array, counts: Array, outcomes: Array, notes: Array,
    near: Array, effort: int, rng: Array,
) -> bool:  # fmt: skip
    sets, tests = counts.shape
    close, price, holds, ons, offs = notes[0], notes[1], notes[2], notes[3], notes[4]
    for s in range(sets):
        _count(outcomes, s, distance, np.int64(1), close)
    for s in range(sets):
        close[s] //= 2
    rises = 0
    while effort > 0:
        s, seen = below(rng, sets), 0
        while seen < sets and close[s] == 0:
            s, seen = (s + 1) % sets, seen + 1
        if seen == sets:
            return True
        other = below(rng, sets)
        while other == s or _distance(outcomes, s, other) >= distance:
            other = (other + 1) % sets
        effort -= 3 * sets

        best, best_atom, best_off, best_on, ties = 1, -1, -1, -1, 0
        for attempt in range(3):
            target = s if attempt & 1 else other
            if starts[target] == starts[target + 1]:
                continue
            a = members[starts[target] + below(rng, starts[target + 1] - starts[target])]
            mine = holders[holder_starts[a] : holder_starts[a + 1]]
            for held in mine:
                holds[held] = 1
            pairs = 0
            for held in mine:
                for u in range(sets):
                    gap = _distance(outcomes, held, u)
                    if gap <= distance + 1 and not (holds[u] and u <= held) and pairs < len(near):
                        near[pairs, 0], near[pairs, 1], near[pairs, 2] = held, u, gap
                        pairs += 1
            # Entry 0 of each list is "no bit".
            on_count, off_count, first = 1, 1, below(rng, tests)
            ons[0], offs[0] = -1, -1
            for k in range(tests):
                t = (first + k) % tests
                if matrix[t, a]:
                    offs[off_count] = t
                    off_count += 1
                elif allowed[t, a] and fill[t] < max_pool and on_count < 20:
                    ons[on_count] = t
                    on_count += 1
            for move in range(1, on_count * off_count):
                on, off = ons[move % on_count], offs[move // on_count]
                if off < 0 and off_count > capacity[a]:
                    continue
                cost = 0
                for k in range(pairs):
                    held, u, gap = near[k, 0], near[k, 1], near[k, 2]
                    after = gap
                    if on >= 0:
                        after += (not holds[u] and counts[u, on] == 0) - ((counts[held, on] > 0) != (counts[u, on] > 0))
                    if off >= 0:
                        after += (counts[held, off] > 1) != (counts[u, off] > holds[u])
                        after -= counts[u, off] == 0
                    cost += (1 + price[held] + price[u]) * (max(distance - after, 0) - max(distance - gap, 0))
                if max_pool < len(capacity):
                    cost = 4 * cost + (on >= 0) - (off >= 0)
                if cost <= best:
                    ties = ties + 1 if cost == best else 1
                    if below(rng, ties) == 0:
                        best, best_atom, best_off, best_on = cost, a, off, on
            for held in mine:
                holds[held] = 0
            effort -= len(mine) * sets * outcomes.shape[1] + 2 * pairs * on_count * off_count

        if best >= 0:
            price[s] += 1
            price[other] += 1
            rises += 1
            if rises % 16 == 0:
                for u in range(sets):
                    price[u] //= 2
        for t, step in ((best_off, -1), (best_on, 1)):
            if best_atom < 0 or t < 0:
                continue
            matrix[t, best_atom] = step > 0
            fill[t] += step
            for held in holders[holder_starts[best_atom] : holder_starts[best_atom + 1]]:
                counts[held, t] += step
                if counts[held, t] == (step > 0):
                    _count(outcomes, held, distance, np.int64(-1), close)
                    outcomes[held, t >> 6] ^= 1 << (t & 63)
                    _count(outcomes, held, distance, np.int64(1), close)
                    effort -= 2 * sets * outcomes.shape[1]
    return False


def plan_apart(problem: Problem, tests: int, large: int, rng: np.random.Generator) -> Array:
    """The cells that atoms may use once the largest sets have heavy codes far enough apart (see `layers`)."""
    allowed, codes = np.ones((tests, problem.atoms), bool), np.zeros((0, tests), bool)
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
    sets, tests = len(problem), len(matrix)
    counts, filled = np.zeros((sets, tests), np.int32), problem.sizes > 0
    counts[filled] = np.add.reduceat(matrix.T[problem.members], problem.starts[:-1][filled], dtype=np.int32)
    padded = np.pad(counts > 0, ((0, 0), (0, -tests % 64)))
    outcomes = np.packbits(padded, axis=1, bitorder="little").view(np.int64)
    return _space(
        problem.starts, problem.members, *problem.holders, problem.capacity, problem.max_pool,
        problem.distance, matrix, allowed, matrix.sum(axis=1), counts, outcomes,
        np.zeros((5, max(sets, tests + 1)), np.int64), np.zeros((20 * sets + 4096, 3), np.int64),
        effort, generator(seed),
    )  # fmt: skip
