"""`--risk`: the fewest tests that name the whole infected set with a stated probability."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..designing.bounds import mass_bound
from ..designing.effort import LONG, Effort
from ..model.design import Bound, Design
from ..model.errors import log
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
        return mass_bound(problem).of(problem)
