"""The anytime search over the number of tests, between a certified bound and the best design so far."""

from __future__ import annotations

import contextlib
import time
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field
from typing import Any

from ..engines.claims import SMALL, Logic
from ..engines.constructions.starts import for_core
from ..engines.core import core_of
from ..engines.quick import quick
from ..notices import COMPILING_ONCE
from ..problem import Pools, Problem
from ..workers.jobs import Executor, Inline, JobFailed, finished, spread
from . import building, finding
from .proving import Prover
from .state import ONE_EACH, Job, Lane, State

FAILURES = 4  # A lane whose jobs fail so many times in a row is given up.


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
    quick_seconds: float = 0  # About what a quick design takes.
    _quick_designs: list[Pools | None] = field(default_factory=list)  # At most one.

    def run(self) -> State:
        """Improve `state` until the bounds meet, time is up, or the user interrupts."""
        state = self.state
        try:
            self._search()
            state.timed_out = not self._settled() and time.monotonic() >= self.deadline
            self._finish_compiling()
        except KeyboardInterrupt:
            state.interrupted = True
        # A quick design is held back until now, so that the search does not depend on the clock.
        self._prepare_quick_design()
        for pools in self._quick_designs:
            state.offer(pools, "quick construction")
        return state

    def _search(self) -> None:
        problem, state, engine = self.problem, self.state, self.engine
        provers: list[Lane] = [] if engine in ("greedy", "local") else [Prover(problem, state, self.logic)]
        if engine != "bound" and not problem.cover_free and not self._settled() and (core := core_of(problem)).whole:
            state.offer(for_core(problem, core), building.CONSTRUCTION)
        if engine in ("auto", "sat", "bound") and len(problem) <= SMALL and problem.distance == 1:
            self._drive([Prover(problem, state, self.logic, quick=True)], Inline())
        finders: list[Lane] = []
        if engine != "bound":
            trees_only = engine not in ("auto", "local")
            finders.append(finding.Local(problem, state, self.seed, self.goal, trees_only))
            finders.append(finding.Greedy(problem, state, self.seed))
            if problem.cover_free and not trees_only:
                finders.append(finding.Packings(problem, state, self.seed))
            elif not trees_only:
                finders += building.lanes(problem, state, self.seed, self.goal)
        if engine in ("sat", "cpsat"):
            self._drive(finders, self.executor)
            finders = [finding.Exact(problem, state, self.seed, self.goal, engine, self.executor.slots)]
        self._drive([*finders, *provers], self.executor)

    def _settled(self) -> bool:
        tests = len(self.state.pools)
        lower = self.state.lower
        return tests <= lower or (self.goal is not None and not lower <= self.goal < tests)

    def _prepare_quick_design(self) -> None:
        """Make one, if no engine has answered yet. A cover-free search is given its own to start from."""
        if self.problem.cover_free:
            return
        unanswered = self.state.engine in (ONE_EACH, building.CONSTRUCTION)
        if self.engine != "bound" and unanswered and not (self._quick_designs or self._settled()):
            stop = time.monotonic() + self.quick_seconds + 0.5
            self._quick_designs.append(quick(self.problem, self.seed, stop))

    def _finish_compiling(self) -> None:
        """A first run that has time to spare compiles the other kernels too, so that short runs need not."""
        if COMPILING_ONCE in self.executor.notices and not self.problem.cover_free:
            parts = ((part,) for part in range(4))
            with contextlib.suppress(JobFailed):
                list(spread(self.executor, "fsep_solvers.engines.local:warm", parts, self.deadline))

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
            for future in finished(running):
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
            if time.monotonic() > self.deadline - self.quick_seconds:
                self._prepare_quick_design()
