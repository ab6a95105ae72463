"""The anytime search over the number of tests, between a certified bound and the best design so far."""

from __future__ import annotations

import time
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass
from typing import Any

from ..engines.claims import SMALL, Logic
from ..problem import Problem
from ..workers.jobs import Executor, Inline
from . import finding
from .proving import Prover
from .state import Job, Lane, State

FAILURES = 4  # A lane whose jobs fail so many times in a row is given up.
COMPILING = "compiling the search kernels, which takes some seconds and happens only once"


@dataclass
class Search:
    """One run. `engine` is "auto", "greedy", "local", "sat", "cpsat", or "bound" for proofs alone.

    With a `goal`, the run stops once it is known whether that many tests suffice.
    """

    problem: Problem
    state: State
    logic: Logic
    executor: Executor
    deadline: float
    engine: str = "auto"
    seed: int = 0
    goal: int | None = None
    watch: Callable[[State], None] = lambda state: None
    warn: Callable[[str], None] = lambda message: None

    def run(self) -> State:
        """Improve `state` until the bounds meet, time is up, or the user interrupts."""
        problem, state, engine = self.problem, self.state, self.engine
        try:
            prover = [Prover(problem, state, self.logic)] if engine not in ("greedy", "local") else []
            if engine in ("auto", "sat", "bound") and len(problem) <= SMALL and problem.distance == 1:
                self._drive([Prover(problem, state, self.logic, quick=True)], Inline())
            if engine == "bound":
                self._drive([*prover], self.executor)
            elif not self._settled():
                self._warm()
                lanes: list[Lane] = [
                    finding.Local(problem, state, self.seed, self.goal, engine not in ("auto", "local")),
                    finding.Greedy(problem, state, self.seed),
                ]
                if engine in ("sat", "cpsat"):
                    self._drive(lanes, self.executor)
                    lanes = [finding.Exact(problem, state, self.seed, self.goal, engine, self.executor.slots)]
                self._drive([*lanes, *prover], self.executor)
        except KeyboardInterrupt:
            state.interrupted = True
        return state

    def _settled(self) -> bool:
        tests = len(self.state.pools)
        lower = self.state.lower
        return tests <= lower or (self.goal is not None and not lower <= self.goal < tests)

    def _warm(self) -> None:
        """Load the compiled kernels. A first run says why it waits, and searches briefly even if late."""
        limit = self.deadline - time.monotonic()
        cached = self.executor.submit("fsep_solvers.engines.local:warm", False)
        if self.executor.slots > 1:  # Let a second worker load meanwhile.
            self.executor.submit("fsep_solvers.engines.local:warm", False)
        if wait([cached], max(limit, 1)).done and not cached.exception() and not cached.result():
            self.warn(COMPILING)
            wait([self.executor.submit("fsep_solvers.engines.local:warm", True)], 120)
            self.deadline = max(self.deadline, time.monotonic() + min(limit, 1.5))

    def _drive(self, lanes: list[Lane], executor: Executor) -> None:
        spent = dict.fromkeys(lanes, 0.0)
        failures = dict.fromkeys(lanes, 0)
        running: dict[Future[Any], tuple[Lane, Job]] = {}
        while not self._settled() and time.monotonic() < self.deadline:
            while len(running) < executor.slots:
                offers = ((lane, lane.job()) for lane in sorted(spent, key=spent.__getitem__))
                lane, job = next((offer for offer in offers if offer[1]), (lanes[0], None))
                if job is None:
                    break
                spent[lane] += job.cost / lane.share() + 1e-6
                running[executor.submit(job.function, *job.args)] = lane, job
            if not running:
                return
            for future in wait(running, 0.1, FIRST_COMPLETED).done:
                lane, job = running.pop(future)
                job.release()
                error = "a job was cancelled" if future.cancelled() else future.exception()
                failures[lane] = failures[lane] + 1 if error else 0
                if error:
                    self.warn(f"{error}; the best design so far is kept")
                    if failures[lane] >= FAILURES:
                        spent.pop(lane, None)
                else:
                    job.finish(future.result())
            self.watch(self.state)
