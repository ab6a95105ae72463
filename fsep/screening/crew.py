"""Jobs on the workers, within a share of the time limit."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, TypeVar

from fsep_solvers.workers.jobs import Executor, JobFailed, call, spread

from ..designing.effort import Effort
from ..model.errors import log
from ..model.retesting import FEWEST_BATCHES

Result = TypeVar("Result")

PACE = 4_000_000  # The work that one core is expected to do in a second. See `Procedure.work`.
LEAST_WORK = 1_500_000  # A sample gets so much, however late it is.
MOST_CORES = 8  # More workers make a run shorter, and no longer better.


def numbered_job(number: int, function: str, *args: Any) -> tuple[int, Any]:
    return number, call(function, args)


@dataclass
class Crew:
    """Work is budgeted in steps, so a run repeats unless the clock cuts it short."""

    effort: Effort
    executor: Executor
    interrupted: bool = False
    timed_out: bool = False
    failed: bool = False

    def budget(self, share: float) -> float:
        return share * self.effort.time_limit * PACE * min(self.executor.slots, MOST_CORES)

    def run(self, function: Callable[..., Result], jobs: Iterable[tuple[Any, ...]], until: float) -> dict[int, Result]:
        """The results by the jobs' numbers, of those that end before this share of the time limit has passed."""
        name = f"{function.__module__}:{function.__name__}"
        numbered = [(k, name, *job) for k, job in enumerate(jobs)]
        done: dict[int, Result] = {}
        if self.interrupted or self.failed:
            return done
        deadline = self.effort.deadline - (1 - until) * self.effort.time_limit
        try:
            for number, result in spread(self.executor, f"{__name__}:numbered_job", numbered, deadline):
                done[number] = result
        except KeyboardInterrupt:
            self.interrupted = True
        except JobFailed as error:
            log.warning("a job failed, so the search ends early: %s", error)
            self.failed = True
        self.timed_out |= len(done) < len(numbered) and time.monotonic() >= deadline
        return dict(sorted(done.items()))

    def sample(
        self, function: Callable[..., Result], args: tuple[Any, ...], work: int, most: int, span: tuple[float, float]
    ) -> list[Result]:
        """Results on up to `most` batches of this `work`, within a span of the time limit.

        The function's last two arguments are a number of batches and a seed, which no other span shares.
        """
        start, end = span
        stream = [self.effort.seed, round(1000 * start)]
        each = min(max(FEWEST_BATCHES, LEAST_WORK // work), most)
        parts = int(min(most, self.budget(end - start) / work) // each)
        results = self.run(function, ((*args, each, [*stream, part]) for part in range(parts)), end)
        return list(results.values()) or [function(*args, each, [*stream, parts])]
