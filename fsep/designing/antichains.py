"""Find the strongest short certificate for cover-free pools. The checker's rules say whether it holds."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import chain, islice

from ..checker import antichains as rules
from ..model.people import Group
from ..model.phrases import counted
from ..model.problem import Problem
from .bounds import short_bound
from .short import Short, checked, least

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


def _sperner(problem: Problem, sets: list[Group], floor: int) -> Short | None:
    def impossible(tests: int) -> bool:
        return rules.too_wide(sets, tests, problem.question, _price(sets, tests, problem))

    tests = least(impossible, floor)
    if tests == floor:
        return None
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
    return Short(tests, certificate, reason)


def _layers(problem: Problem, lower: list[Group], upper: list[Group], floor: int) -> Short | None:
    upper = sorted(set(upper).difference(lower))
    if not upper or floor < 2 or sum(map(len, upper)) > MOST_INCLUSIONS:
        return None
    too_wide = partial(rules.layers_too_wide, *rules.layering(lower, upper))
    tests = least(lambda tests: tests <= rules.MOST_TESTS and too_wide(tests), floor)
    if tests == floor:
        return None
    plain = problem.instance.plain
    reason = (
        f"the results of {counted(len(lower), 'small candidate set')} and {len(upper):,} large ones may lie inside "
        "each other only where the sets do, and fewer pools have too few such results (rule of two layers)"
    )
    return Short(tests, {"rule": "layers", "lower": list(map(plain, lower)), "upper": list(map(plain, upper))}, reason)


def _stronger(problem: Problem, floor: int) -> Iterator[Short]:
    sets = [members for members in problem.landmarks if members]
    if not sets:
        return
    lower, upper, commonest = (layer[:MOST_SETS] for layer in _antichains(sets))
    for layer in (lower, upper, commonest):
        if found := _sperner(problem, layer, floor):
            floor = found.tests
            yield found
    if found := _layers(problem, lower, upper, floor):
        yield found


def cover_free_bound(problem: Problem) -> Short:
    """Cover-free pools tell the sets apart, so start from the bound on that."""
    best = short_bound(problem)
    for stronger in _stronger(problem, best.tests):
        best = checked(problem, stronger)
    return best
