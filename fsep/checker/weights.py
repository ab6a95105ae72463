"""The weights rule: a linear programme over how many sets have each outcome weight, judged by its dual.

Each capacity limits the outcomes in a linear way. A certificate puts a price on some of them. If the sets cost more
than the capacities are worth even when each takes its cheapest weight, there is no design.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import combinations, product
from math import comb
from typing import Any, NamedTuple

from ..model.problem import Problem
from . import require
from .codes import johnson
from .rules import disjoint, listed, weight_ranges

HEAVY = 100  # All weights from here up are taken as one, which uses no capacity but the load.
MOST_PRICES = 500


class Setting(NamedTuple):
    tests: int
    errors: int
    max_pool: int | None
    paired: bool  # Whether the union of any two of the disjoint sets is a candidate.


class Capacity(NamedTuple):
    room: int
    use: Callable[[int], int]  # By one set, given its weight.
    disjoint_only: bool = False  # Whether all other sets use none of it.


class Demand(NamedTuple):
    """All that the rule knows of a set."""

    lightest: int
    heaviest: int
    is_disjoint: bool


def _ball(setting: Setting, level: int) -> Capacity:
    """The results of `level` positive pools, each of which is within the errors of one outcome at most."""

    def use(weight: int) -> int:
        flips = ((off, level - weight + off) for off in range(setting.errors + 1))
        near = ((off, on) for off, on in flips if 0 <= on <= setting.errors - off)
        return sum(comb(weight, off) * comb(setting.tests - weight, on) for off, on in near)

    return Capacity(comb(setting.tests, level), use)


def _packing(setting: Setting, level: int) -> Capacity:
    """The outcomes of one weight."""
    return Capacity(johnson(setting.tests, setting.errors + 1, level), lambda weight: weight == level)


def _overlap(setting: Setting, level: int) -> Capacity:
    """The same for paired sets, each of which adds the whole distance to any other."""
    require(setting.paired, "the overlap capacity needs every two of the disjoint sets to be a candidate")
    return Capacity(johnson(setting.tests, 2 * setting.errors + 1, level), lambda weight: weight == level, True)


def _girth(setting: Setting, level: int) -> Capacity:
    """The pairs of pools. Each lies inside light outcomes, or is the difference of two, and never both."""
    require(setting.paired, "the girth capacity needs every two of the disjoint sets to be a candidate")
    slack = comb(level + 1, 2)
    uses = {1: (setting.tests - 1) // 2 + slack, 2: 2 * level + 1, 3: 3}
    return Capacity(comb(setting.tests, 2) + setting.tests * slack, lambda weight: uses.get(weight, 0), True)


def _load(setting: Setting, level: int) -> Capacity:
    """The places in the pools. A paired set of the least weight has its pools to itself."""
    places = setting.max_pool or 0
    require(places, "the load capacity needs --max-pool")
    private = 2 * setting.errors + 1 if setting.paired else 0
    return Capacity(setting.tests * places, lambda weight: weight * (places if weight == private else 1), True)


CAPACITIES = {"ball": _ball, "packing": _packing, "overlap": _overlap, "girth": _girth, "load": _load}


def used(name: str, capacity: Capacity, weight: int, is_disjoint: bool) -> int:
    exempt = (capacity.disjoint_only and not is_disjoint) or (weight == HEAVY and name != "load")
    return 0 if exempt else capacity.use(weight)


def are_paired(problem: Problem, chosen: Sequence[int]) -> bool:
    sets = listed(problem).sets
    return all(problem.is_candidate(tuple(sorted(sets[a] + sets[b]))) for a, b in combinations(chosen, 2))


def weights_of(demand: Demand) -> range:
    """Empty if no weight will do."""
    if demand.lightest > demand.heaviest:
        return range(0)
    return range(min(demand.lightest, HEAVY), min(demand.heaviest, HEAVY) + 1)


def exceeds(setting: Setting, demands: Counter[Demand], prices: Sequence[Sequence[Any]]) -> bool:
    """Whether the sets, each at its cheapest weight, cost more than the capacities are worth."""
    require(len(prices) <= MOST_PRICES, "there are more prices than can be of use")
    priced = []
    for name, level, price in prices:
        require(name in CAPACITIES and 0 <= level < HEAVY and price >= 0, "a price is out of range")
        priced.append((name, CAPACITIES[name](setting, level), price))
    cost = {
        place: sum(price * used(name, capacity, *place) for name, capacity, price in priced)
        for place in product(range(min(setting.tests, HEAVY) + 1), (False, True))
    }
    if not all(map(weights_of, demands)):
        return True
    least = (count * min(cost[w, demand.is_disjoint] for w in weights_of(demand)) for demand, count in demands.items())
    return sum(least) > sum(price * capacity.room for _, capacity, price in priced)


def weights(problem: Problem, certificate: dict[str, Any], tests: int) -> bool:
    question = problem.question
    chosen = disjoint(listed(problem).sets)
    apart = set(chosen)
    ranges = weight_ranges(problem, certificate, tests)
    demands = Counter(Demand(*ends, s in apart) for s, ends in enumerate(ranges))
    setting = Setting(tests, question.errors, question.max_pool, are_paired(problem, chosen))
    return exceeds(setting, demands, certificate["prices"])
