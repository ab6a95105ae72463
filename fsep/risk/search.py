"""The fewest expected errors within a budget of tests, and the fewest tests within a risk."""

from __future__ import annotations

import time
from dataclasses import dataclass, replace
from typing import Any

from fsep_solvers.engines.bits import runs_from_cache
from fsep_solvers.problem import Pools
from fsep_solvers.search.loop import COMPILING
from fsep_solvers.workers.jobs import Executor, JobFailed, spread

from ..bounds import mass_bound, short_bound
from ..effort import Effort, log
from ..exact import exact_design, rows_of
from ..levels import Levels
from ..model.instance import Instance
from ..model.question import Question
from ..result import Design
from .quality import Z95, wilson
from .training import JUDGING, Training, touch

TRIALS = 50_000  # Fresh outbreaks behind a design's stated figures.
MOST_CELLS = 100_000_000  # Tests times training sets.
Z99 = 2.575829


@dataclass
class Fitter:
    training: Training
    effort: Effort
    executor: Executor
    tried: int = 0
    interrupted: bool = False

    def cost(self, design: Design) -> float:
        quality = design.quality or {}
        return float(quality["expected_errors"] if design.question.tests else 1 - quality["exact_rate"])

    def fit(self, tests: int, seconds: float, trials: int, start: Pools | None = None) -> Design | None:
        """The best of a few attempts that share `seconds`. None if none ended."""
        count = 1 if start else max(2, self.executor.slots)
        share = min(1, self.executor.slots / count)
        times = share * seconds, share * self.effort.left
        jobs = [(self.training, tests, self.tried + k, *times, trials, start) for k in range(count)]
        self.tried += 2 * count
        designs: list[Design] = []
        if self.interrupted or tests * len(self.training.problem) > MOST_CELLS:
            return None
        try:
            for result in spread(self.executor, "fsep.risk.training:fit", jobs, self.effort.deadline + 1.5):
                designs.append(self.training.design(*result))
        except JobFailed as error:
            log.warning("%s; the best design so far is kept", error)
        except KeyboardInterrupt:
            self.interrupted = True
        return min(designs, key=lambda design: (self.cost(design), design.rows), default=None)

    def judged(self, design: Design, trials: int, round_: int, share: float) -> Design:
        """The design with its figures from outbreaks that played no part in making or choosing it."""
        if not self.training.draws:
            return design
        self.effort.report(f"measuring {design.tests} tests on fresh outbreaks")
        seconds = 1 if self.interrupted else max(0.5, share * self.effort.left)
        try:
            quality = self.training.judge(design.rows, trials, [JUDGING, round_], seconds)
        except KeyboardInterrupt:
            self.interrupted = True
            return self.judged(design, trials, round_, share)
        return self.training.design(design.rows, quality, design.engine)

    def plain(self, tests: int) -> Design:
        """What there is when no attempt ended: the likeliest people, each tested alone."""
        training = self.training
        likeliest = training.problem.degrees.argsort()[::-1][:tests].tolist()
        rows = rows_of([[a] for a in likeliest], training.atoms, training.question)
        return training.design(rows, training.judge(rows, 100, [], 0), "one pool each")


def _warmed(effort: Effort) -> Effort:
    """A first run says why it waits, and gets back the time that compiling took."""
    if runs_from_cache(touch):
        return effort
    log.warning(COMPILING)
    began = time.monotonic()
    touch()
    return replace(effort, began=effort.began + time.monotonic() - began)


def _paper_rival(fitter: Fitter, best: Design) -> Design:
    """The paper's scheme at any level that makes fewer errors within the budget, then improved."""
    training, effort = fitter.training, fitter.effort
    question, errors = replace(training.question, tests=None), fitter.cost(best)
    levels = Levels(training.instance, question, effort.part(effort.left / 2), below=errors - 1e-12)
    rivals = [
        p for p in levels.solve(fitter.executor, training.question.tests) if p.tests <= (training.question.tests or 0)
    ]
    if not rivals:
        return best
    rows = min(rivals, key=lambda point: point.expected_errors).rows
    atom_of = {i: a for a, people in enumerate(training.atoms) for i in people}
    pools = [sorted({atom_of[i] for i in row if i in atom_of}) for row in rows]
    rival = training.design(rows, training.judge(rows, 100, [], 0), "the paper's scheme")
    polished = fitter.fit(training.question.tests or 0, min(effort.time_limit / 10, effort.left / 3), 100, pools)
    return min(best, rival, polished or rival, key=fitter.cost)


def within_budget(instance: Instance, question: Question, effort: Effort, executor: Executor) -> Design:
    tests, interrupted = question.tests or 0, False
    if short_bound(instance, question).tests <= tests:
        flawless = exact_design(instance, question, effort.part(effort.left / 3), executor, tests)
        if flawless.tests <= tests:
            return flawless
        interrupted = flawless.interrupted
    effort = _warmed(effort)
    fitter = Fitter(Training.of(instance, question, effort.seed), effort, executor, interrupted=interrupted)
    effort.report(f"fitting {tests} pools")
    best = fitter.fit(tests, min(0.33 * effort.time_limit, 0.4 * effort.left), 10_000) or fitter.plain(tests)
    if not fitter.training.draws and best.engine != "exhaustive search" and not fitter.interrupted:
        best = _paper_rival(fitter, best)
    reason = "a design for a budget makes no claim that fewer tests would not do"
    return replace(fitter.judged(best, TRIALS, 0, 0.85), reason=reason, interrupted=fitter.interrupted)


def _meets(design: Design | None, risk: float, z: float = Z95) -> bool:
    quality: dict[str, Any] = design.quality or {} if design else {}
    if not quality:
        return False
    rate = (
        wilson(quality["exact_rate"], quality["trials"], z)[0] if quality["trials"] else quality["exact_rate"] + 1e-12
    )
    return bool(rate >= 1 - risk)


def _descend(fitter: Fitter, lower: int, upper: int, trials: int) -> tuple[list[Design], int]:
    """Designs that met the risk, largest first, and a bound from any exhaustive search that failed."""
    effort, risk = fitter.effort, fitter.training.question.risk or 0
    met, low, claimed, brief = list[Design](), max(lower, 1), 0, effort.time_limit / 50
    reserve, tests = (
        0.2 * effort.time_limit * bool(fitter.training.draws),
        max(lower + 2, 3 * fitter.training.large()),
    )
    # Grow until a design meets the risk, then bisect, then try one test fewer with longer runs.
    for seconds in (brief, 5 * brief):
        while low < upper and not fitter.interrupted and effort.left > reserve + 2 * seconds:
            tests = upper - 1 if seconds > brief else (low + upper - 1) // 2 if met else min(tests, upper - 1)
            effort.report(f"best {upper} tests, at least {lower}; trying {tests}")
            design = fitter.fit(tests, seconds, trials)
            if design and _meets(design, risk):
                met, upper = [*met, design], design.tests
            else:
                claimed = max(claimed, tests + 1) if design and design.engine == "exhaustive search" else claimed
                low, tests = tests + 1, tests * 3 // 2 + 1
        low = max(lower, claimed, 1)
    return met, claimed


def within_risk(instance: Instance, question: Question, effort: Effort, executor: Executor) -> Design:
    risk, bound = question.risk or 0, mass_bound(instance, question)
    best = exact_design(instance, question, effort.part(effort.time_limit / 20), executor)
    claimed, interrupted = 0, best.interrupted
    if best.tests > bound.tests and not interrupted:
        effort = _warmed(effort)
        fitter = Fitter(Training.of(instance, question, effort.seed), effort, executor)
        trials = int(min(max(TRIALS, 200 / risk), 5e6))
        # Once a quarter of the people can be infected, nearly any pool is positive.
        if not fitter.training.draws or fitter.training.large() <= fitter.training.problem.atoms / 4:
            met, claimed = _descend(fitter, bound.tests, best.tests, trials // 4)
            # Later tries face a stricter interval, so that all together err less than 5% of the time.
            for round_, design in enumerate(met[:-5:-1]):
                if _meets(judged := fitter.judged(design, trials, round_, 0.6), risk, Z99 if round_ else Z95):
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
