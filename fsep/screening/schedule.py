"""How the search's work and time are shared among its stages.

Work is budgeted in steps, so a run repeats unless the clock cuts it short. Times are shares of the time limit.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import reduce
from operator import add
from typing import Any, NamedTuple

from fsep_solvers.workers.runner import Result, Runner

from ..designing.effort import Effort
from ..model.retesting import FEWEST_BATCHES

PACE = 4_000_000  # The work that one core is expected to do in a second. See `Procedure.work`.
LEAST_WORK = 1_500_000  # A sample gets so much, however late it is.
AFTER_A_STOP = 2 * PACE  # And so much after Ctrl-C, so that the best pools still get a threshold.
MOST_CORES = 8  # More workers make a run shorter, and no longer better.


class Schedule(NamedTuple):
    effort: Effort
    runner: Runner

    def budget(self, share: float) -> float:
        return share * self.effort.time_limit * PACE * min(self.runner.executor.slots, MOST_CORES)

    def run(self, function: Callable[..., Result], jobs: Iterable[tuple[Any, ...]], until: float) -> dict[int, Result]:
        if self.runner.failure:
            return {}
        return self.runner.map(function, jobs, self.effort.deadline - (1 - until) * self.effort.time_limit)

    def sample(
        self, function: Callable[..., Result], args: tuple[Any, ...], work: int, most: int, span: tuple[float, float]
    ) -> Result:
        """The sum of the results on up to `most` batches of this `work`, within a span of the time limit.

        The function's last two arguments are a number of batches and a seed, which no other span shares.
        """
        start, end = span
        stream = [self.effort.seed, round(1000 * start)]
        each = min(max(FEWEST_BATCHES, LEAST_WORK // work), most)
        parts = int(min(most, self.budget(end - start) / work) // each)
        results = list(self.run(function, ((*args, each, [*stream, part]) for part in range(parts)), end).values())
        least = max(1, min(parts, AFTER_A_STOP // (each * work))) if self.runner.interrupted else 1
        results += [function(*args, each, [*stream, parts + k]) for k in range(len(results), least)]
        return reduce(add, results)
