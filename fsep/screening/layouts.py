"""Pools of even size in which any two units meet seldom."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..model.people import Group
from .procedure import Setting
from .propagation import Propagation
from .segments import Array

CROWDING = 3  # A person shared with one of a unit's other pools counts as so many more people in a pool.


class Shape(NamedTuple):
    """So many `pools` of up to `size` people, filled with one choice of `units`.

    A unit that is e times likelier to hold a case gets `tilt` more pools.
    """

    units: int
    pools: int
    size: int
    tilt: float


def _turns(sizes: Array, rates: Array, shape: Shape, most: int) -> list[int]:
    """The units in the order in which they choose a pool, each up to `most` times.

    Those whom the places allow go first, round by round and largest first, since that packs best. So any pool that
    finds no room is a unit's last. A further round may then use what room is left.
    """
    most = min(most, shape.pools)
    claims = np.arange(most)[:, None] - shape.tilt * np.log(rates).round(6)
    rounds, units = np.divmod(np.argsort(claims.ravel(), kind="stable"), len(sizes))
    allowed = np.count_nonzero(np.cumsum(sizes[units]) <= shape.pools * shape.size)
    order = np.lexsort((-sizes[units[:allowed]], rounds[:allowed]))
    return [*units[order].tolist(), *units[allowed : allowed + len(sizes)].tolist()]


def lay_out(setting: Setting, units: list[Group], shape: Shape, most_splits: int, seed: int) -> list[Group]:
    """Each unit in its turn takes the pool that is emptiest, and has least in common with its others."""
    sizes = np.array([len(unit) for unit in units])
    rates = Propagation(setting.groups, units, setting.people).pools_holding_a_case()
    rng = np.random.default_rng(seed)
    pools: list[list[int]] = [[] for _ in range(shape.pools)]
    columns: list[list[int]] = [[] for _ in units]
    load = np.zeros(shape.pools)
    shared = np.zeros((shape.pools, shape.pools), np.float32)  # The people whom two pools have in common.
    for u in _turns(sizes, rates, shape, most_splits):
        column = columns[u]
        cost = load + CROWDING * shared[column].sum(axis=0) + rng.random(shape.pools)
        cost[load + sizes[u] > shape.size] = np.inf
        cost[column] = np.inf
        t = int(cost.argmin())
        if cost[t] < np.inf:
            shared[t, column] += sizes[u]
            shared[column, t] += sizes[u]
            load[t] += sizes[u]
            column.append(t)
            pools[t] += units[u]
    return [tuple(sorted(pool)) for pool in pools if pool]
