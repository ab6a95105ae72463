"""`--risk`: the fewest tests that name the whole infected set with a stated probability."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..checker import require
from ..designing.bounds.counting import mass_bound
from ..designing.effort import LONG, Effort
from ..model.design import Bound, Design
from ..model.errors import log
from ..model.people import Group
from ..model.problem import Problem
from .measured import Measured

if TYPE_CHECKING:
    from fsep_solvers.workers.jobs import Executor


class Risk(Measured):
    seconds = LONG

    def design(self, problem: Problem, effort: Effort, executor: Executor) -> Design:
        from ..designing.risk import within_risk

        return within_risk(problem, effort, executor)

    def bound(self, problem: Problem, effort: Effort) -> Bound:
        if effort.checkpoint or effort.scheduler:
            log.warning("a bound for a risk needs no search, so --checkpoint and --scheduler are not used")
        return mass_bound(problem)

    def adopt(self, problem: Problem, pools: list[Group], effort: Effort) -> Design:
        design = super().adopt(problem, pools, effort)
        if design.quality:
            cautious = design.quality["intervals"]["exact_rate"][0]
            needed = 1 - (problem.question.risk or 0) - (0 if design.quality["trials"] else 1e-12)
            short = f"the whole infected set may be named with a probability of only {cautious:.4f}"
            require(cautious >= needed, short)
        bound = mass_bound(problem)
        return Design.above(bound, rows=pools, expected_errors=design.expected_errors, quality=design.quality)
