"""Error-correcting pools for nested sets, grown from the largest set down.

Everyone starts in every pool. Each set in turn joins those that must lie apart, and moves that act on a whole set
make room for it: its people leave a pool together, or swap two pools. A swap keeps all distances within the set, which
no change to one column could. A move never changes the outcome of a larger set, and weight is given up only when swaps
have failed for a while, since the sets further down will need it.
"""

from typing import Any, NamedTuple

import numpy as np

from ...problem import Array, Incidence, Problem
from ..bits import below, counters, generator, holders_of, lowest, members_of, popcount, uniform
from ..compiling import kernel, step

MOST_SETS = 20_000


class Growth(NamedTuple):
    distance: int
    lightest: int  # No outcome may weigh less.
    columns: Array
    counts: Array  # By set and pool: how many of its atoms are there.
    outcomes: Array  # By set, as last accepted.
    proposed: Array  # By set, under the move on trial.
    changed: Array  # The sets that this move touches.
    suspects: Array  # Of any two sets that lie too close, one is here.
    listed: Array  # By set: whether it is.
    before: Array  # The columns that the move replaced.
    at: Any  # The counters that `grow` names. The sets from `first` on must lie apart.
    rng: Array


@step
def _random_bit(word: int, rng: Array) -> int:
    for _ in range(below(rng, popcount(word))):
        word &= word - 1
    return word & -word


@step
def _set_column(family: Incidence, growth: Growth, a: int, column: int) -> None:
    bits = growth.columns[a] ^ column
    growth.columns[a] = column
    while bits:
        t = lowest(bits)
        bits &= bits - 1
        for s in holders_of(family, a):
            growth.counts[s, t] += 1 if column >> t & 1 else -1
            if growth.counts[s, t] == column >> t & 1:
                growth.proposed[s] ^= 1 << t
            growth.at.effort -= 3


@step
def _shortfall(growth: Growth, outcome: int) -> int:
    total = 0
    placed = growth.outcomes[growth.at.first :]
    for u in range(len(placed)):
        total += max(0, growth.distance - popcount(outcome ^ placed[u]))
    growth.at.effort -= len(placed) // 4
    return total


@step
def _list_changed(family: Incidence, growth: Growth, block: int) -> int:
    """How many placed sets the move changes; -1 if it changes one that it must not."""
    count = 0
    for a in members_of(family, block):
        for s in holders_of(family, a):
            if s >= growth.at.first and growth.proposed[s] != growth.outcomes[s]:
                if s > block or popcount(growth.proposed[s]) < growth.lightest:
                    return -1
                if not _among(growth.changed, count, s):
                    growth.changed[count] = s
                    count += 1
    return count


@step
def _among(sets: Array, count: int, s: int) -> bool:
    found = False
    for k in range(count):
        found |= sets[k] == s
    return found


@step
def _exchange(growth: Growth, count: int) -> int:
    """Swap the changed sets' accepted and proposed outcomes. Return the change in the total shortfall."""
    change = 0
    for s in growth.changed[:count]:
        change -= _shortfall(growth, growth.outcomes[s])
        growth.outcomes[s], growth.proposed[s] = growth.proposed[s], growth.outcomes[s]
        change += _shortfall(growth, growth.outcomes[s])
    return change


@step
def _suspect(growth: Growth, s: int) -> None:
    if not growth.listed[s]:
        growth.listed[s] = True
        growth.suspects[growth.at.suspects] = s
        growth.at.suspects += 1


@step
def _try_move(family: Incidence, growth: Growth, block: int, leave: int, join: int, heat: float) -> None:
    """The block's atoms swap the pools with these bits. With one of them 0, they all leave or join the other."""
    atoms = members_of(family, block)
    for k in range(len(atoms)):
        column = growth.before[k] = growth.columns[atoms[k]]
        if leave and join:
            column ^= (leave | join) * (popcount(column & (leave | join)) == 1)
        else:
            column = column & ~leave | join
        _set_column(family, growth, atoms[k], column)
    count = _list_changed(family, growth, block)
    accepted = count >= 0 and _exchange(growth, count) <= -heat * np.log(uniform(growth.rng))
    for s in growth.changed[: max(count, 0)]:
        if accepted:
            growth.proposed[s] = growth.outcomes[s]
            _suspect(growth, s)
        else:
            growth.outcomes[s], growth.proposed[s] = growth.proposed[s], growth.outcomes[s]
    for k in range(0 if accepted else len(atoms)):
        _set_column(family, growth, atoms[k], growth.before[k])


@step
def _partner(growth: Growth, s: int) -> int:
    """A placed set that lies too close to s, at random; -1 if there is none."""
    if _shortfall(growth, growth.outcomes[s]) == growth.distance:  # It falls short of itself by so much.
        return -1
    partner = -1
    seen = 0
    for u in range(growth.at.first, len(growth.outcomes)):
        if popcount(growth.outcomes[s] ^ growth.outcomes[u]) < growth.distance and u != s:
            seen += 1
            partner = u if below(growth.rng, seen) == 0 else partner
    growth.at.effort -= (len(growth.outcomes) - growth.at.first) // 2
    return partner


@step
def _around(family: Incidence, growth: Growth, s: int) -> int:
    """The next larger set that holds a random member of s; s itself if there is none."""
    members = members_of(family, s)
    for u in holders_of(family, members[below(growth.rng, len(members))]):
        if u > s:
            return u
    return s


@step
def _step(family: Incidence, growth: Growth, s: int, partner: int, patient: bool, heat: float) -> None:
    rng = growth.rng
    inner, outer = min(s, partner), max(s, partner)
    block = inner if below(rng, 2) else outer
    if _around(family, growth, inner) == outer:
        _try_move(family, growth, inner, _random_bit(growth.outcomes[inner], rng), 0, heat)
        return
    while below(rng, 3) == 0:
        block = _around(family, growth, block)
    parent = _around(family, growth, block)
    room = growth.outcomes[parent] if parent != block else (1 << growth.counts.shape[1]) - 1
    leave = _random_bit(growth.outcomes[block] & growth.outcomes[s], rng)
    join = _random_bit(room & ~leave & ~growth.outcomes[s], rng)
    kind = 2 if patient and join else below(rng, 6)
    _try_move(family, growth, block, 0 if kind == 0 else leave, 0 if kind == 1 else join, heat)


@kernel
def _grow(family: Incidence, growth: Growth, last: int, patience: int, heat: float) -> bool:
    at = growth.at
    waited = 0
    while at.effort > 0 and (at.suspects or at.first > last):
        at.effort -= 20
        if not at.suspects:
            at.first -= 1
            growth.outcomes[at.first] = growth.proposed[at.first]
            _suspect(growth, at.first)
            waited = 0
        pick = below(growth.rng, at.suspects)
        s = growth.suspects[pick]
        partner = _partner(growth, s)
        if partner < 0:
            at.suspects -= 1
            growth.suspects[pick] = growth.suspects[at.suspects]
            growth.listed[s] = False
        else:
            waited += 1
            _step(family, growth, s, partner, waited < patience, heat)
    return at.suspects == 0 and at.first == last


def grow(problem: Problem, tests: int, effort: int, seed: int) -> Array | None:
    """Columns whose outcomes lie far enough apart, if the effort suffices. The problem must have no limits."""
    rng = np.random.default_rng(seed)
    sets = len(problem)
    nobody = int(problem.sizes[0] == 0)
    everywhere = (1 << tests) - 1
    growth = Growth(
        distance=problem.distance,
        lightest=nobody * problem.distance,
        columns=np.full(problem.atoms, everywhere),
        counts=np.repeat(problem.sizes[:, None], tests, axis=1).astype(np.int32),
        outcomes=np.full(sets, everywhere),
        proposed=np.full(sets, everywhere),
        changed=np.zeros(sets, np.int64),
        suspects=np.zeros(sets, np.int64),
        listed=np.zeros(sets, bool),
        before=np.zeros(problem.atoms, np.int64),
        at=counters("effort", "first", "suspects"),
        rng=generator(seed),
    )
    growth.at["effort"] = effort
    growth.at["first"] = sets
    grown = _grow(problem.incidence, growth, nobody, int(rng.choice([30, 1000, 100_000])), rng.uniform(0.22, 0.33))
    return growth.columns if grown and tests >= growth.lightest else None
