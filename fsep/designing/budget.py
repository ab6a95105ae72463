"""The fewest expected errors within a budget of tests."""

from __future__ import annotations

from dataclasses import replace

from fsep_solvers.workers.jobs import Executor

from ..model.design import Design
from ..model.problem import Problem
from .bounds import short_bound
from .effort import Effort
from .fitting import TRIALS, Fitter, warmed
from .levels import Levels
from .training import Training
from .zero_error import zero_error_design


def _against_the_paper(fitter: Fitter, tests: int, best: Design) -> Design:
    """The better of `best` and the paper's scheme at any level that fits the budget, then improved."""
    training, effort = fitter.training, fitter.effort
    problem = training.problem.asking(tests=None)
    levels = Levels(problem, effort.part(effort.left / 2), below=fitter.cost(best) - 1e-12)
    fitting = [level for level in levels.solve(fitter.executor, tests) if level.tests <= tests]
    if not fitting:
        return best
    rows = min(fitting, key=lambda level: level.expected_errors).rows
    atom_of = {i: a for a, people in enumerate(training.atoms) for i in people}
    pools = [sorted({atom_of[i] for i in row if i in atom_of}) for row in rows]
    scheme = training.design(rows, training.judge(rows, 100, [], 0), "the paper's scheme")
    polished = fitter.fit(tests, min(effort.time_limit / 10, effort.left / 3), 100, pools)
    return min(best, scheme, polished or scheme, key=fitter.cost)


def within_budget(problem: Problem, effort: Effort, executor: Executor) -> Design:
    tests = problem.question.tests or 0
    interrupted = False
    if short_bound(problem).tests <= tests:
        separating = zero_error_design(problem, effort.part(effort.left / 3), executor, tests)
        if separating.tests <= tests:
            return separating
        interrupted = separating.interrupted
    effort = warmed(effort)
    training = Training.of(problem, by_errors=True, seed=effort.seed)
    fitter = Fitter(training, effort, executor, interrupted=interrupted)
    effort.report(f"fitting {tests} pools")
    best = fitter.fit(tests, min(0.33 * effort.time_limit, 0.4 * effort.left), 10_000) or fitter.plain(tests)
    if not training.draws and best.engine != "exhaustive search" and not fitter.interrupted:
        best = _against_the_paper(fitter, tests, best)
    reason = "a design for a budget makes no claim that fewer tests would not do"
    return replace(fitter.judged(best, TRIALS, 0, 0.85), reason=reason, interrupted=fitter.interrupted)
