"""The methods that labs know: a test each, Dorfman's groups, and the square array."""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ..model.people import Group
from ..model.question import Question
from ..model.retesting import RetestRule
from .batches import Batches, Method
from .procedure import NEGATIVE, POSITIVE, Procedure, Setting
from .propagation import Propagation
from .segments import Array, Segments
from .units import unit_choices

NO_NEGATIVE = RetestRule(negatives=0)
UNEQUAL = 1.5  # Risks that differ by less than this factor are not worth sorting.
MOST_UNITS = 1000  # In one pool by risk.


class Plain:
    """Everyone in no negative pool is retested. With no pools that is a test each; with disjoint ones, Dorfman's."""

    def __init__(self, setting: Setting, pools: Sequence[Group]) -> None:
        self.procedure = Procedure(setting, pools, NO_NEGATIVE)
        self.pools = self.procedure.pools

    def lists(self, batches: Batches, alone: Array) -> tuple[Array, Array]:
        listed = self.procedure.first_list(batches.results(self.procedure))
        return listed, listed


class SquareArrays:
    """People fill square grids in order, and each row and column is a pool. Those where a positive row meets a
    positive column are retested; if a grid has only rows or only columns positive, all of those.
    """

    def __init__(self, setting: Setting, side: int) -> None:
        self.pools: list[Group] = []
        directions = []  # For each pool: twice the number of its grid, plus one for a column.
        for grid, start in enumerate(range(0, setting.people, side * side)):
            members = range(start, min(start + side * side, setting.people))
            width = min(side, math.isqrt(len(members) - 1) + 1)  # The last grid may be smaller.
            rows = [tuple(members[k : k + width]) for k in range(0, len(members), width)]
            self.pools += rows + [tuple(members[k::width]) for k in range(width)]
            directions += [2 * grid] * len(rows) + [2 * grid + 1] * width
        self.directions = np.array(directions)
        self.by_direction = Segments(self.directions, max(directions) + 1)
        self.procedure = Procedure(setting, self.pools, NO_NEGATIVE)

    def lists(self, batches: Batches, alone: Array) -> tuple[Array, Array]:
        results = batches.results(self.procedure)
        silent = ~self.by_direction.reduce(np.logical_or, results == POSITIVE)[self.directions]
        cleared = self.procedure.count((results == NEGATIVE) & ~silent) > 0
        listed = (self.procedure.count(results == POSITIVE) > 0) & ~cleared
        return listed, listed


def _dealt(units: list[Group], count: int) -> list[Group]:
    """Disjoint pools of even size. A pool of one is left out: that person is simply tested alone."""
    pools: list[list[int]] = [[] for _ in range(count)]
    emptiest = [(0, t) for t in range(count)]
    for unit in units:
        t = emptiest[0][1]
        pools[t] += unit
        heapq.heapreplace(emptiest, (len(pools[t]), t))
    return [tuple(sorted(pool)) for pool in pools if len(pool) > 1]


def dorfman_tests(setting: Setting, pools: list[Group]) -> float:
    """The mean tests in all, for disjoint pools.

    Pools that beat a test each only when they are wrongly negative are a lottery, and get no credit for that.
    """
    holds_case = Propagation(setting.groups, pools, setting.people).pools_holding_a_case()
    sizes = np.array([len(pool) for pool in pools])
    detects = np.array([setting.assay.detects(size) for size in sizes])
    positive = holds_case + (1 - holds_case) * (1 - setting.assay.specificity)
    if_none_is_missed = len(pools) + sizes @ positive + setting.people - sizes.sum()
    saved_by_misses = sizes @ (holds_case * (1 - detects)) if if_none_is_missed < setting.people else 0
    return float(if_none_is_missed - saved_by_misses)


def _series(low: int, high: int, steps: int) -> list[int]:
    return sorted(set(np.geomspace(low, max(low, high), steps).round().astype(int).tolist()))


def best_even_pools(choices: list[list[Group]], largest: int, cost: Callable[[list[Group]], float]) -> list[Group]:
    """The pools of even size that cost the fewest tests, for any choice of units to keep whole; none if none gain."""
    people = sum(map(len, choices[0]))
    best: tuple[float, list[Group]] = people, []
    for units in choices:
        units = sorted(units, key=len, reverse=True)
        low, high = -(-people // largest), min(len(units), -(-people // 2))
        tests: dict[int, float] = {}
        while fresh := [count for count in _series(low, high, 7) if count not in tests]:
            for count in fresh:
                pools = _dealt(units, count)
                fits = all(len(pool) <= largest for pool in pools)
                tests[count] = cost(pools) if fits else 2 * people - count
                best = min(best, (tests[count], pools))
            centre = min(tests, key=tests.__getitem__)
            low = max((count for count in tests if count < centre), default=centre)
            high = min((count for count in tests if count > centre), default=centre)
    return best[1]


def even_pools(setting: Setting, largest: int) -> list[Group]:
    return best_even_pools(unit_choices(setting, largest), largest, partial(dorfman_tests, setting))


def _by_risk(setting: Setting, units: list[Group], largest: int) -> list[Group]:
    """The best cut of the units, in order of risk, into pools and people tested alone; none if all are much alike.

    That the best pools are runs of this order is Hwang's (Journal of the American Statistical Association 70, 1975).
    """
    risks = -np.log1p(-np.minimum(Propagation(setting.groups, units, setting.people).pools_holding_a_case(), 1 - 1e-12))
    sizes = np.array([len(unit) for unit in units])
    if (risks / sizes).max() < UNEQUAL * (risks / sizes).min():
        return []
    order = np.argsort(risks / sizes, kind="stable")
    people, risk = (np.append(0, np.cumsum(values[order])) for values in (sizes, risks))
    tests = np.zeros(len(people))  # The fewest for the first so many units,
    last_cut = [0] * len(people)  # and where their last pool begins.
    for end in range(1, len(people)):
        starts = np.arange(max(np.searchsorted(people, people[end] - largest), end - MOST_UNITS), end)
        size = people[end] - people[starts]
        pooled = 1 + size * (1 - np.exp(risk[starts] - risk[end]) * setting.assay.specificity)
        totals = tests[starts] + np.where(size > 1, pooled, 1)
        tests[end], last_cut[end] = totals.min(), starts[totals.argmin()]
    pools, end = [], len(units)
    while end:
        pools.append(tuple(sorted(i for u in order[last_cut[end] : end] for i in units[u])))
        end = last_cut[end]
    return sorted(pool for pool in pools if len(pool) > 1)


def dorfman_pools(setting: Setting, largest: int) -> list[Group]:
    """Even pools, unless pools by risk do clearly better."""
    best = even_pools(setting, largest)
    for units in unit_choices(setting, largest):
        pools = _by_risk(setting, units, largest)
        if pools and dorfman_tests(setting, pools) < 0.995 * dorfman_tests(setting, best):
            best = pools
    return best


def array_side(setting: Setting, largest: int) -> int:
    """The side with the fewest expected tests, reckoned as if people were unrelated."""
    healthy = 1 - setting.infection.prevalence

    def tests(side: int) -> float:
        whole, rest = divmod(setting.people, side * side)
        total = 0.0
        for count, width in ((whole, float(side)), (1, math.sqrt(rest))):
            retested = 1 - healthy + healthy * (1 - healthy ** max(width - 1, 0)) ** 2
            total += count * (2 * math.ceil(width) + width**2 * retested)
        return total

    return min(range(2, min(largest, math.isqrt(setting.people - 1) + 1) + 1), key=tests)


def rivals(setting: Setting, question: Question) -> dict[str, Method]:
    """Each at its best within the lab's limits. One that these rule out is left out."""
    largest = question.largest_pool or setting.people
    found: dict[str, Method] = {"individual": Plain(setting, [])}
    if pools := dorfman_pools(setting, largest):
        found["dorfman"] = Plain(setting, pools)
    if largest > 1 and setting.people > 3 and question.max_splits != 1:
        found["square_array"] = SquareArrays(setting, array_side(setting, largest))
    return found
