"""Bounds for cover-free pools.

Where no set lies inside another, neither may their outcomes, and T tests have only so many outcomes of which that is
true (Sperner, Mathematische Zeitschrift 27, 1928).
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import chain, islice

from ...checker import antichains as rules
from ...model.design import Bound
from ...model.people import Group
from ...model.phrases import counted
from ...model.problem import Problem
from .rule import Case, least

MOST_SETS = 50_000  # In a certificate. Any part of an antichain is one too.
MOST_INCLUSIONS = 300_000


def _antichains(sets: Sequence[Group]) -> list[list[Group]]:
    """The least sets, the greatest, and those of the commonest size."""
    by_size = defaultdict(list)
    for members in sets:
        by_size[len(members)].append(members)
    commonest = max(by_size.values(), key=len)
    inclusions = list(islice(rules.inclusions(sets), MOST_INCLUSIONS))
    if len(inclusions) == MOST_INCLUSIONS:
        return [by_size[min(by_size)], by_size[max(by_size)], commonest]
    inner = {small for small, _ in inclusions}
    outer = {large for _, large in inclusions}
    return [[s for s in sets if s not in outer], [s for s in sets if s not in inner], commonest]


def _price(sets: list[Group], tests: int, problem: Problem) -> Fraction:
    """What a place in a pool is worth at the mean weight that the pools have room for; 0 if room does not count."""
    distance, max_pool = problem.question.distance, problem.question.max_pool
    if not max_pool or sum(map(len, sets)) > len(set(chain(*sets))):
        return Fraction(0)
    weight = max(distance, tests * max_pool // len(sets))
    if weight >= tests:
        return Fraction(0)
    return max(Fraction(0), rules.share(tests, weight, distance) - rules.share(tests, weight + 1, distance))


def _one_layer(case: Case, sets: list[Group]) -> Iterator[Bound]:
    problem, floor = case.problem, case.floor

    def impossible(tests: int) -> bool:
        return rules.too_wide(sets, tests, problem.question, _price(sets, tests, problem))

    tests = least(impossible, floor)
    if tests == floor:
        return
    price = _price(sets, tests - 1, problem)
    certificate = {
        "rule": "sperner",
        "sets": list(map(problem.instance.plain, sets)),
        "price": [*price.as_integer_ratio()],
    }
    room = f" within pools of {problem.question.max_pool}" if price else ""
    reason = (
        f"none of {counted(len(sets), 'candidate set')} lies inside another, so neither may their results, "
        f"and fewer pools have too few such results{room} (Sperner's bound)"
    )
    yield case.bound(tests, certificate, reason)


def _two_layers(case: Case, lower: list[Group], upper: list[Group]) -> Iterator[Bound]:
    floor, plain = case.floor, case.problem.instance.plain
    upper = sorted(set(upper).difference(lower))
    if not upper or floor < 2 or sum(map(len, upper)) > MOST_INCLUSIONS:
        return
    too_wide = partial(rules.layers_too_wide, *rules.layering(lower, upper))
    tests = least(lambda tests: tests <= rules.MOST_TESTS and too_wide(tests), floor)
    if tests == floor:
        return
    reason = (
        f"the results of {counted(len(lower), 'small candidate set')} and {len(upper):,} large ones may lie inside "
        "each other only where the sets do, and fewer pools have too few such results (rule of two layers)"
    )
    yield case.bound(
        tests, {"rule": "layers", "lower": list(map(plain, lower)), "upper": list(map(plain, upper))}, reason
    )


def sperner(case: Case) -> Iterator[Bound]:
    if sets := [members for members in case.problem.extreme_sets if members]:
        lower, upper, commonest = (layer[:MOST_SETS] for layer in _antichains(sets))
        for layer in (lower, upper, commonest):
            yield from _one_layer(case, layer)
        yield from _two_layers(case, lower, upper)
