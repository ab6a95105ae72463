"""Bounds from linear programmes: solve for the prices in floats, round them, and let the checker's rule judge.

One places the sets at weights within the outcomes' capacities. The other is Delsarte's bound on the size of a code
(An algebraic approach to the association schemes of coding theory, 1973).
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from math import comb
from typing import Any, TypeVar

from ...checker import codes, rules, weights
from ...checker.weights import Demand, Setting
from ...model.design import Bound
from ...model.phrases import counted
from ...model.problem import Problem
from .rule import Case

MOST_CELLS = 400_000  # In the programme's tableau.
DEGREES = 40  # The girth capacity is tried for graphs of up to this mean degree.
Found = TypeVar("Found")


def _beyond(floor: int, ceiling: int, refute: Callable[[int], Found | None]) -> tuple[int, Found] | None:
    """A bound between the two, with what refutes one test fewer. Strides double, and then halve."""
    best = None
    stride = 1
    while floor < ceiling:
        tests = min(floor + stride, (floor + ceiling + 1) // 2) - 1
        if (found := refute(tests)) is None:
            ceiling = tests
        else:
            best = tests + 1, found
            floor = tests + 1
            stride *= 2
    return best


def _roundings(prices: list[float]) -> Iterator[list[int]]:
    """In proportion, with ever more digits."""
    for digits in (1, 2, 4, 8, 16) if any(prices) else ():
        yield [round(price / max(prices) * 10**digits) for price in prices]


def _capacities(setting: Setting, sets: int) -> Iterator[tuple[str, int, weights.Capacity]]:
    """Those that so many sets could fill."""
    levels = range(min(setting.tests + 1, weights.HEAVY))
    named = [("packing", level) for level in levels]
    if setting.errors:
        named += [("ball", level) for level in levels]
    if setting.paired:
        named += [("overlap", level) for level in levels if setting.errors]
        named += [("girth", level) for level in range(min(DEGREES, int(setting.tests**0.5) + 2))]
    if setting.max_pool:
        named.append(("load", 0))
    ball = sum(comb(setting.tests, k) for k in range(setting.errors + 1))
    for name, level in named:
        capacity = weights.CAPACITIES[name](setting, level)
        if name in ("girth", "load") or capacity.room < sets * (ball if name == "ball" else 1):
            yield name, level, capacity


def _needed(setting: Setting, demands: Counter[Demand], prices: list[list[Any]]) -> list[list[Any]]:
    for price in list(prices):
        others = [other for other in prices if other is not price]
        if weights.exceeds(setting, demands, others):
            prices = others
    return prices


def _prices(setting: Setting, demands: Counter[Demand]) -> list[list[Any]] | None:
    """Place as many sets as the capacities hold. If some are left over, the shadow prices show it."""
    import numpy as np

    from fsep_solvers.engines.simplex import shadow_prices

    if not all(map(weights.weights_of, demands)):
        return []
    capacities = list(_capacities(setting, demands.total()))
    places = [(k, w, demand.is_disjoint) for k, demand in enumerate(demands) for w in weights.weights_of(demand)]
    if not capacities or len(places) * (len(capacities) + len(demands)) > MOST_CELLS:
        return None
    uses = {
        place: [weights.used(name, capacity, *place) / max(capacity.room, 1) for name, _, capacity in capacities]
        for place in {place[1:] for place in places}
    }
    owners = np.array([k for k, _, _ in places])
    counts = np.array(list(demands.values()), float)[owners]
    matrix = np.vstack([np.array([uses[place[1:]] for place in places]).T * counts, np.eye(len(demands))[:, owners]])
    limits = np.array([min(capacity.room, 1) for _, _, capacity in capacities] + [1] * len(demands), float)
    duals = shadow_prices(counts, matrix, limits).tolist()
    for whole in _roundings([dual / max(capacity.room, 1) for dual, (_, _, capacity) in zip(duals, capacities)]):
        prices = [[name, level, price] for (name, level, _), price in zip(capacities, whole) if price]
        if weights.exceeds(setting, demands, prices):
            return _needed(setting, demands, prices)
    return None


def weights_matter(problem: Problem) -> bool:
    """Otherwise the weights rule says no more than the windows."""
    question = problem.question
    return bool(problem.family and (question.errors or question.max_pool or question.max_splits))


def weights_bound(case: Case) -> Iterator[Bound]:
    problem, question, nesting = case.problem, case.problem.question, case.nesting
    chosen = rules.disjoint(nesting.sets)
    paired = weights.are_paired(problem, chosen)
    apart = set(chosen)
    sizes = map(len, nesting.sets) if question.max_splits else [1] * len(nesting.sets)
    shapes = Counter(zip(sizes, nesting.below, nesting.above, (s in apart for s in range(len(nesting.sets)))))

    def refute(tests: int) -> list[list[Any]] | None:
        demands: Counter[Demand] = Counter()
        for (size, below, above, is_disjoint), count in shapes.items():
            demands[Demand(*rules.weight_range(question, size, below, above, tests), is_disjoint)] += count
        return _prices(Setting(tests, question.errors, question.max_pool, paired), demands)

    if not (found := _beyond(case.floor, case.ceiling, refute)):
        return
    tests, prices = found
    names = " and ".join(dict.fromkeys(name for name, _, _ in prices)) or "range"
    yield case.bound(
        tests,
        {"rule": "weights", "prices": prices, **nesting.evidence()},
        f"with {counted(tests - 1, 'test')}, however many pools each candidate set turns positive, the results "
        f"exceed their {names} limits (weights rule)",
    )


def _polynomial(problem: Problem, tests: int) -> list[int] | None:
    """Delsarte's programme: the most words that a distribution of distances allows."""
    import numpy as np

    from fsep_solvers.engines.simplex import shadow_prices

    length = tests + 1
    distances = codes.distances(tests, problem.question.errors)
    del distances[0]
    if not distances:
        return None
    degrees = range(1, length // 2 + 1)  # At even distances, the higher ones mirror these.
    spectrum = [[-codes.krawtchouk(length, k, far) / comb(length, k) for far in distances] for k in degrees]
    matrix = np.vstack([spectrum, np.eye(len(distances))])
    limits = np.array([1] * len(degrees) + list(distances.values()), float)
    duals = shadow_prices(np.ones(len(distances)), matrix, limits).tolist()
    roundings = _roundings([1, *(dual / comb(length, k) for dual, k in zip(duals, degrees))])
    return next((prices for prices in roundings if codes.delsarte(problem, {"prices": prices}, tests)), None)


def delsarte_bound(case: Case) -> Iterator[Bound]:
    problem, ceiling = case.problem, min(case.ceiling, codes.MOST_TESTS + 1)
    if not (found := _beyond(case.floor, ceiling, lambda tests: _polynomial(problem, tests))):
        return
    tests, prices = found
    yield case.bound(
        tests,
        {"rule": "delsarte", "prices": prices},
        f"no code of length {tests - 1} has {rules.fewest_candidates(problem):,} words that differ in "
        f"{problem.question.distance} places (Delsarte's rule)",
    )
