"""A verifier's finding, and the lab's limits, which all pools must keep."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from ..model.people import Group
from ..model.problem import Problem


class Finding(NamedTuple):
    """`separates` is None when it could not be decided."""

    separates: bool | None
    reason: str = ""
    collision: tuple[Group, Group] | None = None


def broken_limit(problem: Problem, pools: Sequence[Group]) -> str:
    instance, question = problem.instance, problem.question
    for t, pool in enumerate(pools, 1):
        if question.max_pool and len(pool) > question.max_pool:
            return f"pool {t} holds {len(pool)} samples, past --max-pool {question.max_pool}"
    if question.max_splits:
        for i, splits in Counter(chain(*pools)).items():
            if splits > question.max_splits:
                return f"{instance.people[i]} is in {splits} pools, past --max-splits {question.max_splits}"
    return ""
