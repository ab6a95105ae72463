"""Attempts at fitting pools to weighted outbreaks, on the workers: what a risk and a budget share."""

from __future__ import annotations

import time
from dataclasses import dataclass, replace

from fsep_solvers.engines.bits import runs_from_cache
from fsep_solvers.problem import Pools
from fsep_solvers.search.loop import COMPILING
from fsep_solvers.workers.jobs import Executor, JobFailed, spread

from ..model.design import Design
from ..model.errors import log
from .atoms import rows_of
from .effort import Effort
from .training import JUDGING, Training, touch

TRIALS = 50_000  # Fresh outbreaks behind a design's stated figures.
MOST_CELLS = 100_000_000  # Tests times training sets.


@dataclass
class Fitter:
    training: Training
    effort: Effort
    executor: Executor
    tried: int = 0
    interrupted: bool = False

    def cost(self, design: Design) -> float:
        quality = design.quality or {}
        return float(quality["expected_errors"] if self.training.by_errors else 1 - quality["exact_rate"])

    def fit(self, tests: int, seconds: float, trials: int, start: Pools | None = None) -> Design | None:
        """The best of a few attempts that share `seconds`. None if none ended."""
        count = 1 if start else max(2, self.executor.slots)
        share = min(1, self.executor.slots / count)
        times = share * seconds, share * self.effort.left
        jobs = [(self.training, tests, self.tried + k, *times, trials, start) for k in range(count)]
        self.tried += 2 * count
        designs: list[Design] = []
        if self.interrupted or tests * len(self.training.packed) > MOST_CELLS:
            return None
        try:
            for result in spread(self.executor, "fsep.designing.training:fit", jobs, self.effort.deadline + 1.5):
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
        likeliest = training.packed.degrees.argsort()[::-1][:tests].tolist()
        rows = rows_of([[a] for a in likeliest], training.atoms, training.problem.question)
        return training.design(rows, training.judge(rows, 100, [], 0), "one pool each")


def warmed(effort: Effort) -> Effort:
    """A first run says why it waits, and gets back the time that compiling took."""
    if runs_from_cache(touch):
        return effort
    log.warning(COMPILING)
    began = time.monotonic()
    touch()
    return replace(effort, began=effort.began + time.monotonic() - began)
