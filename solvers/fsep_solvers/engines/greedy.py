"""A quick design for any family: one pool at a time, each splitting as many confused pairs as it can.

This is the greedy rule for the minimum test set (Moret and Shapiro, SIAM J. Sci. Stat. Comput. 6, 1985).
"""

from typing import NamedTuple

import numpy as np

from ..problem import Array, Incidence, Pools, Problem
from .bits import holders_of
from .compiling import kernel, step


class Draft(NamedTuple):
    """The pool being built. A class is the sets that the earlier pools do not tell apart."""

    class_of: Array  # By set.
    size: Array  # By class.
    positive: Array  # By class: its sets that turn this pool positive.
    hits: Array  # By set: its atoms in this pool.
    pool: Array  # By atom.
    gains: Array  # By atom: the pairs that its change would have split when last offered.


@step
def _toggle(family: Incidence, draft: Draft, a: int, sign: int) -> int:
    """Put atom a in the pool (sign 1) or take it out (-1). Return the change in pairs split."""
    gain = 0
    for s in holders_of(family, a):
        draft.hits[s] += sign
        if draft.hits[s] == (sign > 0):
            c = draft.class_of[s]
            gain += sign * (draft.size[c] - 2 * draft.positive[c]) - 1
            draft.positive[c] += sign
    return gain


@kernel
def _offer(family: Incidence, draft: Draft, order: Array, room: int) -> None:
    """Offer each atom in turn the change that the pool lacks. With no room, only note the gains."""
    for a in order:
        sign = -1 if draft.pool[a] else 1
        draft.gains[a] = _toggle(family, draft, a, sign)
        if draft.gains[a] > 0 and room >= sign:
            draft.pool[a] = sign > 0
            room -= sign
        else:
            _toggle(family, draft, a, -sign)


def _next_pool(problem: Problem, class_of: Array, size: Array, spare: Array, rng: np.random.Generator) -> Draft:
    draft = Draft(
        class_of=class_of,
        size=size,
        positive=np.zeros_like(size),
        hits=np.zeros(len(problem), np.int64),
        pool=np.zeros(problem.atoms, bool),
        gains=np.zeros(problem.atoms, np.int64),
    )
    _offer(problem.incidence, draft, np.arange(problem.atoms), 0)
    order = np.argsort(-draft.gains * rng.uniform(1, 1.2, problem.atoms))
    # An atom keeps its last aliquot for a pool of its own, which settles all that it can settle.
    sharing = order[spare[order] > 1]
    alone = order[(spare[order] > 0) & (draft.gains[order] > 0)][:1]
    for _ in range(2):
        _offer(problem.incidence, draft, sharing, problem.caps.pool - int(draft.pool.sum()))
    if not draft.pool.any():
        _offer(problem.incidence, draft, alone, problem.caps.pool)
    return draft


def _separate(problem: Problem, seed: int) -> Pools | None:
    rng = np.random.default_rng(seed)
    pools: Pools = []
    spare = problem.caps.splits.copy()
    class_of = np.zeros(len(problem), np.int64)
    while (size := np.bincount(class_of)).max() > 1:
        draft = _next_pool(problem, class_of, size, spare, rng)
        if not draft.pool.any() or len(pools) >= problem.atoms:
            return None
        spare -= draft.pool
        pools.append(np.flatnonzero(draft.pool).tolist())
        half = 2 * class_of + (draft.hits > 0)
        class_of = (np.cumsum(np.bincount(half) > 0) - 1)[half]
    return pools


def greedy(problem: Problem, seed: int) -> Pools | None:
    """Pools that separate the family, or None where this does no better than one pool each."""
    pools = _separate(problem.without_errors(), seed)
    return None if pools is None else problem.repeated(pools)
