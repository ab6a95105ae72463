"""The fewest tests that name the whole infected set, but for a stated risk."""

from __future__ import annotations

from dataclasses import replace

from fsep_solvers.workers.jobs import Executor

from ..model.design import Design
from ..model.problem import Problem
from ..model.quality import Z95, wilson
from .bounds import mass_bound
from .effort import Effort
from .fitting import TRIALS, Fitter, warmed
from .training import Training
from .zero_error import zero_error_design

Z99 = 2.575829


def _meets(design: Design, z: float = Z95) -> bool:
    quality = design.quality or {}
    rate, trials = quality["exact_rate"], quality["trials"]
    cautious = wilson(rate, trials, z)[0] if trials else rate + 1e-12
    return bool(cautious >= 1 - (design.question.risk or 0))


def _descend(fitter: Fitter, lower: int, upper: int, trials: int) -> tuple[list[Design], int]:
    """Designs that met the risk, largest first, and a bound from any exhaustive search that failed."""
    effort = fitter.effort
    met: list[Design] = []
    low = max(lower, 1)
    claimed = 0
    brief = effort.time_limit / 50
    reserve = 0.2 * effort.time_limit if fitter.training.draws else 0
    tests = max(lower + 2, 3 * fitter.training.large())
    # Grow until a design meets the risk, then bisect, then try one test fewer with longer runs.
    for seconds in (brief, 5 * brief):
        while low < upper and not fitter.interrupted and effort.left > reserve + 2 * seconds:
            if seconds > brief:
                tests = upper - 1
            elif met:
                tests = (low + upper - 1) // 2
            tests = min(tests, upper - 1)
            effort.report(f"best {upper} tests, at least {lower}; trying {tests}")
            design = fitter.fit(tests, seconds, trials)
            if design and _meets(design):
                met.append(design)
                upper = design.tests
                continue
            if design and design.engine == "exhaustive search":
                claimed = max(claimed, tests + 1)
            low = tests + 1
            tests = tests * 3 // 2 + 1
        low = max(lower, claimed, 1)
    return met, claimed


def within_risk(problem: Problem, effort: Effort, executor: Executor) -> Design:
    bound = mass_bound(problem)
    best = zero_error_design(problem, effort.part(effort.time_limit / 20), executor)
    claimed = 0
    interrupted = best.interrupted
    if best.tests > bound.tests and not interrupted:
        effort = warmed(effort)
        training = Training.of(problem, by_errors=False, seed=effort.seed)
        fitter = Fitter(training, effort, executor)
        trials = int(min(max(TRIALS, 200 / (problem.question.risk or 1)), 5e6))
        # Once a quarter of the people can be infected, nearly any pool is positive.
        if not training.draws or training.large() <= training.packed.atoms / 4:
            met, claimed = _descend(fitter, bound.tests, best.tests, trials // 4)
            # Later tries face a stricter interval, so that all together err less than 5% of the time.
            for round_, design in enumerate(met[:-5:-1]):
                if _meets(judged := fitter.judged(design, trials, round_, 0.6), Z99 if round_ else Z95):
                    best = judged
                    break
        interrupted = fitter.interrupted
    return replace(
        best,
        lower_bound=bound.tests,
        certificate=bound.certificate,
        reason=bound.reason,
        proofs=[],
        unconfirmed_bound=claimed if claimed > bound.tests else None,
        interrupted=interrupted,
    )
