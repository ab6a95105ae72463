"""The halving rule: where the sets fill nearly all outcomes, so few pools are even enough that all can be tried.

A pool is written as the sets that turn it positive, one bit each. So is a class of sets that are still confused.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from ..model.people import Group
from ..model.problem import Problem
from .rules import listed

MOST_SETS = 256
MOST_POOLS = 1000
MOST_STEPS = 1_000_000


def _even(pool: int, classes: list[int], tests: int) -> bool:
    """Whether the other tests have enough outcomes for both parts of every class."""
    return all(2 * max((sets & pool).bit_count(), (sets & ~pool).bit_count()) <= 1 << tests for sets in classes)


def _even_pools(sets: Sequence[Group], tests: int) -> list[int] | None:
    """None if they are too many."""
    holders: defaultdict[int, int] = defaultdict(int)
    for s, members in enumerate(sets):
        for i in members:
            holders[i] |= 1 << s
    pools = {0}
    for held in set(holders.values()):
        pools |= {pool | held for pool in pools if 2 * (pool | held).bit_count() <= 1 << tests}
        if len(pools) > 10 * MOST_POOLS:
            return None
    even = sorted(pool for pool in pools if _even(pool, [(1 << len(sets)) - 1], tests))
    return even if len(even) <= MOST_POOLS else None


def cannot_halve(sets: Sequence[Group], tests: int) -> bool:
    """Whether every choice of so many pools fails. False also where there are too many choices to try."""
    if len(sets) > MOST_SETS or (pools := _even_pools(sets, tests)) is None:
        return False
    stack = [([(1 << len(sets)) - 1], pools, tests)]
    steps = 0
    while stack:
        classes, pools, left = stack.pop()
        classes = [members for members in classes if members.bit_count() > 1]
        steps += len(pools)
        if not classes or steps > MOST_STEPS:
            return False
        pools = [pool for pool in pools if _even(pool, classes, left)]
        for k, pool in enumerate(pools):
            stack.append(([part for sets in classes for part in (sets & pool, sets & ~pool)], pools[:k], left - 1))
    return True


def halving(problem: Problem, certificate: dict[str, Any], tests: int) -> bool:
    return cannot_halve(listed(problem).sets, tests)
