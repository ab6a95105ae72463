"""Local search by constraint weighting, for any problem: errors, cover-free pools, any number of tests.

Two outcomes that must differ in d pools, and differ in fewer, fall short. Each step takes such a pair, and makes the
best move for a few of its atoms: into a pool, out of one, or both. If no move lowers the weighted sum of shortfalls,
the pair's weight rises, until one does. This is the breakout method (Morris, AAAI 1993). Weights halve now and then.

For cover-free pools each atom's column counts as one more outcome. It is paired with the sets that lack the atom, and
only its own pools count.
"""

from typing import Any, NamedTuple

import numpy as np

from ...problem import Array, Incidence, Problem, to_pools
from ..bits import below, counters, generator, holders_of, members_of, pools_are_capped, popcount
from ..compiling import kernel, step

WEIGHT_BITS = 20  # Pairs share a weight only where there are more of them than this numbers.
JOINS = 40  # The most pools that an atom is offered in one step.
UNIT = 4  # A shortfall costs so much, and a place in a capped pool 1.
NONE = -1
FAR = 1 << 30


class Walk(NamedTuple):
    distance: int
    first_column: int  # The outcomes from here on are the atoms' own columns. 0 if there are none.
    patience: int  # After so many rises, all weights are halved.
    matrix: Array
    allowed: Array  # By cell: whether a move may fill it.
    tolls: Array  # By cell: what the priced constraints charge for flipping it.
    fill: Array  # The atoms in each pool.
    counts: Array  # By set and pool: how many of its atoms are there.
    outcomes: Array  # By word of 64 pools, and set.
    close: Array  # By set: how many others lie too close to it.
    gaps: Array  # By set: its distance from the one that was last measured.
    weights: Array  # By pair, less 1.
    at: Any  # The counters that `repair` names.
    rng: Array


class Trial(NamedTuple):
    """The moves of the atom on trial."""

    holds: Array  # By set: whether it holds the atom.
    leaves: Array  # NONE, then the pools that it is in.
    joins: Array  # NONE, then pools that it can join.
    effects: Array  # By join: what it does to the distance of the pair in hand.
    costs: Array  # By leave and join: the weighted shortfalls afterwards.


class Move(NamedTuple):
    change: int  # In the total cost.
    atom: int
    leave: int
    join: int
    ties: int  # Moves as good as this one, among which it was drawn.


@step
def _measure(family: Incidence, walk: Walk, s: int) -> tuple[int, int]:
    """Return the range of the sets that s is paired with, and fill in their `gaps`."""
    split, sets = walk.first_column, len(walk.gaps)
    low, high = (split, sets) if s < split or not split else (0, split)
    gaps = walk.gaps[low:high]
    for u in range(len(gaps)):
        gaps[u] = 0
    for w in range(len(walk.outcomes)):
        own, others = walk.outcomes[w, s], walk.outcomes[w, low:high]
        counted = -1 if not split else ~own if s < split else own
        for u in range(len(gaps)):
            gaps[u] += popcount((own ^ others[u]) & counted)
    walk.gaps[s] = FAR
    if s < split:
        for a in members_of(family, s):
            walk.gaps[split + a] = FAR
    elif split:
        for u in holders_of(family, s - split):
            walk.gaps[u] = FAR
    walk.at.effort -= 10 + len(gaps) * len(walk.outcomes)
    return low, high


@step
def _count_close(family: Incidence, walk: Walk, s: int, sign: int) -> None:
    low, high = _measure(family, walk, s)
    gaps, close = walk.gaps[low:high], walk.close[low:high]
    total = 0
    for u in range(len(gaps)):
        close[u] += sign * (gaps[u] < walk.distance)
        total += gaps[u] < walk.distance
    walk.close[s] += sign * total


@step
def _toggle(family: Incidence, walk: Walk, a: int, t: int, sign: int) -> None:
    """Put atom a in pool t (sign 1) or take it out (-1)."""
    walk.matrix[t, a] = sign > 0
    walk.fill[t] += sign
    for s in holders_of(family, a):
        walk.counts[s, t] += sign
        if walk.counts[s, t] == (sign > 0):
            _count_close(family, walk, s, -1)
            walk.outcomes[t >> 6, s] ^= 1 << (t & 63)
            _count_close(family, walk, s, 1)


@step
def _pair(walk: Walk, s: int, u: int) -> int:
    return (min(s, u) * (len(walk.gaps) - walk.first_column) + max(s, u)) & (len(walk.weights) - 1)


@step
def _effect(walk: Walk, trial: Trial, s: int, u: int, t: int, sign: int) -> int:
    """How the distance of two sets changes when the atom on trial joins pool t (sign 1) or leaves it (-1)."""
    if t == NONE:
        return 0
    first, second = min(s, u), max(s, u)
    x, y = walk.counts[first, t], walk.counts[second, t]
    x_after, y_after = x + sign * trial.holds[first], y + sign * trial.holds[second]
    if walk.first_column:
        return int((x_after == 0) & (y_after > 0)) - int((x == 0) & (y > 0))
    return int((x_after > 0) != (y_after > 0)) - int((x > 0) != (y > 0))


@step
def _list_moves(family: Incidence, walk: Walk, trial: Trial, a: int) -> tuple[int, int]:
    """Fill in the trial's `leaves` and `joins`, and return how many there are of each."""
    tests = len(walk.fill)
    leaves = joins = 1
    first = below(walk.rng, tests)
    for k in range(first, first + tests):
        t = k - tests if k >= tests else k
        if walk.matrix[t, a]:
            trial.leaves[leaves] = t
            leaves += 1
        elif walk.allowed[t, a] and walk.fill[t] < family.caps.pool and joins < JOINS:
            trial.joins[joins] = t
            joins += 1
    for k in range(leaves):
        for j in range(joins):
            trial.costs[k, j] = 0
    walk.at.effort -= tests + 2 * leaves * joins
    return leaves, joins


@step
def _add_costs(walk: Walk, trial: Trial, s: int, u: int, leaves: int, joins: int) -> None:
    """Add one pair's weighted shortfall after each move."""
    weight = UNIT * (1 + walk.weights[_pair(walk, s, u)])
    for j in range(joins):
        trial.effects[j] = _effect(walk, trial, s, u, trial.joins[j], 1)
    for k in range(leaves):
        lacking = walk.distance - walk.gaps[u] - _effect(walk, trial, s, u, trial.leaves[k], -1)
        for j in range(joins if lacking >= 0 else 0):
            trial.costs[k, j] += weight * max(lacking - trial.effects[j], 0)
    walk.at.effort -= 4 * (leaves + joins)


@step
def _try_atom(family: Incidence, walk: Walk, trial: Trial, a: int, best: Move) -> Move:
    """The better of `best` and the moves of atom a."""
    leaves, joins = _list_moves(family, walk, trial, a)
    # A move takes at most two pools from a distance, and at most one of those that clear an atom.
    reach = walk.distance + (0 if walk.first_column else 1)
    holders = holders_of(family, a)
    for s in holders:
        trial.holds[s] = 1
    for s in holders:
        low, high = _measure(family, walk, s)
        for u in range(low, high):
            if walk.gaps[u] <= reach and not (trial.holds[u] and u < s):
                _add_costs(walk, trial, s, u, leaves, joins)
    for s in holders:
        trial.holds[s] = 0
    place = 1 if pools_are_capped(family) else 0
    for k in range(leaves):
        for j in range(joins):
            leave, join = trial.leaves[k], trial.joins[j]
            change = trial.costs[k, j] - trial.costs[0, 0]
            change += (walk.tolls[leave, a] - place if k else 0) + (walk.tolls[join, a] + place if j else 0)
            if change <= best.change and (k or (j and leaves <= family.caps.splits[a])):
                ties = best.ties + 1 if change == best.change else 1
                if below(walk.rng, ties) == 0:
                    best = Move(change, a, leave, join, ties)
                else:
                    best = Move(best.change, best.atom, best.leave, best.join, ties)
    return best


@step
def _any_within(walk: Walk, values: Array, least: int, most: int) -> int:
    """The first place, from a random one on, whose value lies in this range; or NONE."""
    first = below(walk.rng, len(values))
    for k in range(first, first + len(values)):
        place = k - len(values) if k >= len(values) else k
        if least <= values[place] <= most:
            return place
    return NONE


@step
def _raise_weight(walk: Walk, s: int, u: int) -> None:
    walk.weights[_pair(walk, s, u)] += 1
    walk.at.rises += 1
    if walk.at.rises % walk.patience == 0:
        for k in range(len(walk.weights)):
            walk.weights[k] >>= 1
        walk.at.effort -= len(walk.weights) // 8


@kernel
def _set_up(family: Incidence, walk: Walk) -> None:
    for s in range(len(walk.close)):
        _count_close(family, walk, s, 1)
    for s in range(len(walk.close)):
        walk.close[s] //= 2  # Each pair was met from both ends.


@kernel
def _walk(family: Incidence, walk: Walk, trial: Trial, blamed: int, until: int) -> bool:
    """Take steps until only so much effort is left. Return whether no pair is short and no atom `blamed`."""
    while walk.at.effort > until:
        best = Move(0, NONE, NONE, NONE, 0)
        s = u = _any_within(walk, walk.close, 1, FAR)
        if s == NONE and blamed == NONE:
            return True
        if s != NONE:
            low, high = _measure(family, walk, s)
            u = low + _any_within(walk, walk.gaps[low:high], 0, walk.distance - 1)
        for turn in range(3):  # An atom of each set; then the blamed one, or another of the second set.
            members = members_of(family, u if turn else s)
            if turn == 2 and blamed != NONE:
                best = _try_atom(family, walk, trial, blamed, best)
            elif s != NONE and len(members) > (turn == 2):
                best = _try_atom(family, walk, trial, members[below(walk.rng, len(members))], best)
        if best.change >= 0 and s != NONE:
            _raise_weight(walk, s, u)
        for t, sign in ((best.leave, -1), (best.join, 1)):
            if t != NONE:
                _toggle(family, walk, best.atom, t, sign)
    return False


def _start(problem: Problem, matrix: Array, allowed: Array, rng: np.random.Generator) -> tuple[Incidence, Walk]:
    first_column = len(problem) if problem.cover_free else 0
    if problem.cover_free:
        singles = [(a,) for a in range(problem.atoms)]
        problem = Problem.of(problem.atoms, problem.sets + singles, problem.distance, problem.constraints)
    sets = len(problem)
    counts = problem.counts(matrix)
    padded = np.pad(counts > 0, ((0, 0), (0, -len(matrix) % 64)))
    pairs = (first_column or sets) * (sets - first_column)
    return problem.incidence, Walk(
        distance=problem.distance,
        first_column=first_column,
        patience=int(problem.atoms * 10 ** rng.uniform(-0.3, 1.5)) + 1,
        matrix=matrix,
        allowed=allowed,
        tolls=np.zeros(matrix.shape, np.int32),
        fill=matrix.sum(axis=1),
        counts=counts,
        outcomes=np.packbits(padded, axis=1, bitorder="little").view(np.int64).T.copy(),
        close=np.zeros(sets, np.int32),
        gaps=np.zeros(sets, np.int32),
        weights=np.zeros(1 << min(pairs.bit_length(), WEIGHT_BITS), np.int32),
        at=counters("effort", "rises"),
        rng=generator(int(rng.integers(1 << 62))),
    )


def repair(problem: Problem, matrix: Array, allowed: Array, effort: int, rng: np.random.Generator) -> bool:
    """Change `matrix`, within the caps and the `allowed` cells, until it serves the problem or the effort is spent."""
    family, walk = _start(problem, matrix, allowed, rng)
    trial = Trial(
        holds=np.zeros(len(walk.gaps), np.int32),
        leaves=np.full(len(matrix) + 1, NONE),
        joins=np.full(JOINS, NONE),
        effects=np.zeros(JOINS, np.int32),
        costs=np.zeros((len(matrix) + 1, JOINS), np.int32),
    )
    _set_up(family, walk)
    walk.at["effort"] = effort
    if not problem.priced:
        return bool(_walk(family, walk, trial, NONE, 0))
    # The constraints are priced afresh for each step. Their weight rises while they are broken, and else falls.
    weight = 1
    while walk.at["effort"] > 0:
        prices = np.sum([constraint.price(matrix) for constraint in problem.priced], axis=0)
        blamed = np.flatnonzero(prices.min(axis=0) < 0)
        weight = weight + 1 if len(blamed) else max(1, weight - 1)
        walk.tolls[:] = UNIT * weight * prices
        walk.at["effort"] -= 20_000 + matrix.size
        if _walk(family, walk, trial, rng.choice(blamed) if len(blamed) else NONE, walk.at["effort"] - 1):
            return all(constraint.holds(to_pools(matrix)) for constraint in problem.priced)
    return False
