"""The short certificates for cover-free pools. docs/certificates.md proves each rule.

In such pools one set's outcome lies inside another's only if the set does. Both rules count the orders
in which the pools can turn positive, one after another: an outcome of weight w lies on a share 1 / C(T, w) of them.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import chain, groupby
from math import comb
from typing import Any

from ..model.people import Group
from ..model.problem import Problem
from ..model.question import Question
from . import require

MOST_TESTS = 64  # For the rule of two layers, whose work grows with their square.


def inclusions(sets: Sequence[Group]) -> Iterator[tuple[Group, Group]]:
    """Every pair (subset, superset) among these distinct sets, none of them empty."""
    holders: defaultdict[int, set[int]] = defaultdict(set)
    largest_first = sorted(sets, key=len, reverse=True)
    for _, alike in groupby(enumerate(largest_first), lambda entry: len(entry[1])):
        layer = list(alike)
        for _, members in layer:
            for s in set.intersection(*(holders[i] for i in members)):
                yield members, largest_first[s]
        for s, members in layer:
            for i in members:
                holders[i].add(s)


def share(tests: int, weight: int, distance: int) -> Fraction:
    """Of the orders, those through an outcome of this weight with any `distance` - 1 of its pools left out."""
    return Fraction(comb(weight, distance - 1), comb(tests, weight - distance + 1))


def too_wide(sets: Sequence[Group], tests: int, question: Question, price: Fraction) -> bool:
    """Whether the sets of an antichain need more than all orders, at any weights.

    `price` is the share that one place in a pool is worth. Above 0 it needs a cap, and disjoint sets.
    """
    heaviest = min(tests, max(map(len, sets)) * (question.max_splits or tests))
    places = tests * (question.max_pool or 0)
    for weight in range(question.distance, heaviest + 1):
        crowding = price * (len(sets) * weight - places)
        if crowding > 1:  # So it is at every greater weight.
            break
        if len(sets) * share(tests, weight, question.distance) + crowding <= 1:
            return False
    return True


def layers_too_wide(unheld: int, uppers: Counter[tuple[int, ...]], tests: int) -> bool:
    """Whether two antichains need more than all orders. An order through both passes a set and a superset of it.

    `unheld` lower sets are in no upper set. Each upper set is given as the number of upper sets that hold each of
    its lower sets, and bears that fraction of their orders.
    """

    def borne(holders: int, upper: int) -> Fraction:
        """The least that a lower set adds, once the orders that it has in common with the upper set are taken off."""
        return min(
            Fraction(1, holders * comb(tests, lower)) - Fraction(1, comb(tests, upper) * comb(upper, lower))
            for lower in range(1, upper)
        )

    total = Fraction(unheld + uppers[()], comb(tests, tests // 2))
    weights = range(2, tests + 1)
    added = {(holders, upper): borne(holders, upper) for holders in set(chain(*uppers)) for upper in weights}
    for held, count in uppers.items():
        if held:
            total += count * min(Fraction(1, comb(tests, u)) + sum(added[h, u] for h in held) for u in weights)
    return total > 1


def layering(lower: Sequence[Group], upper: Sequence[Group]) -> tuple[int, Counter[tuple[int, ...]]]:
    """The first two arguments of `layers_too_wide`."""
    lowers, uppers = set(lower), set(upper)
    require(lowers.isdisjoint(uppers), "the two layers share a set")
    held: dict[Group, list[Group]] = {members: [] for members in upper}
    for small, large in inclusions([*lower, *upper]):
        require(small in lowers and large in uppers, "a set lies inside another of its own layer, or of the lower one")
        held[large].append(small)
    holders = Counter(chain(*held.values()))
    return len(lower) - len(holders), Counter(tuple(sorted(holders[s] for s in sets)) for sets in held.values())


def _layer(problem: Problem, listed: list[list[Any]]) -> list[Group]:
    sets = sorted({problem.instance.group(labels, "the antichain") for labels in listed})
    require(sets and all(sets), "the antichain is empty, or holds the empty set")
    require(all(map(problem.is_candidate, sets)), "the antichain holds a set that is not in the instance")
    return sets


def sperner(problem: Problem, certificate: dict[str, Any], tests: int) -> bool:
    sets = _layer(problem, certificate["sets"])
    require(not any(inclusions(sets)), "the antichain is false: one of its sets lies inside another")
    numerator, denominator = certificate["price"]
    require(numerator >= 0 and denominator > 0, "the price is negative, or no fraction")
    disjoint = sum(map(len, sets)) == len(set(chain(*sets)))
    require(not numerator or (disjoint and problem.question.max_pool), "a price needs disjoint sets and --max-pool")
    return too_wide(sets, tests, problem.question, Fraction(numerator, denominator))


def layers(problem: Problem, certificate: dict[str, Any], tests: int) -> bool:
    require(2 <= tests <= MOST_TESTS, f"the rule of two layers is for 2 to {MOST_TESTS} tests")
    return layers_too_wide(*layering(*(_layer(problem, certificate[key]) for key in ("lower", "upper"))), tests)
