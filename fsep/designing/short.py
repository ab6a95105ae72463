"""A bound with a short certificate."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from ..checker.certificates import refutes
from ..model.design import Bound
from ..model.problem import Problem


class Short(NamedTuple):
    tests: int
    certificate: dict[str, Any]
    reason: str

    def of(self, problem: Problem) -> Bound:
        return Bound(problem=problem, lower_bound=self.tests, certificate=self.certificate, reason=self.reason)


def least(impossible: Callable[[int], bool], start: int = 0) -> int:
    while impossible(start):
        start += 1
    return start


def checked(problem: Problem, short: Short) -> Short:
    if short.tests and not refutes(problem, short.certificate, short.tests - 1):
        raise AssertionError(f"the checker does not accept the {short.certificate['rule']} rule's bound")
    return short
