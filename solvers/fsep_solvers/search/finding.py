"""The lanes that look for matrices. Each calls an engine's `attempt` at one number of tests."""

from __future__ import annotations

import random
from functools import partial

from ..problem import Answer, Problem
from .state import Job, State

LOOKUPS = 4e8  # The local search's effort in a nominal second.
LONGEST = 8.0  # No attempt is longer, so a worker never lags far behind a new best design.


def _engines(problem: Problem) -> str:
    """The package whose `greedy` and `local` serve the problem."""
    return "fsep_solvers.engines.cover_free" if problem.cover_free else "fsep_solvers.engines"


class Greedy:
    """One run of the pool-by-pool constructor."""

    def __init__(self, problem: Problem, state: State, seed: int) -> None:
        finish = partial(state.offer, engine="greedy")
        self.jobs = [Job(f"{_engines(problem)}.greedy:greedy", (problem, seed), 0, finish)]

    def share(self) -> float:
        return 1

    def job(self) -> Job | None:
        return self.jobs.pop() if self.jobs else None


class Local:
    """Short probes up from the bound to learn where designs begin, then ever longer runs just below the best.

    With `trees_only` it is the tree constructor alone: layered probes and nothing after them.
    """

    def __init__(self, problem: Problem, state: State, seed: int, goal: int | None, trees_only: bool) -> None:
        self.problem = problem
        self.state = state
        self.goal = goal
        self.trees_only = trees_only
        self.rng = random.Random(seed)
        self.strategies: list[str] | None = None
        self.winner = ""
        self.probing = False
        self.hard = 0  # Probes below this have failed.
        self.stride = 0
        self.target = -1
        self.runs = 0
        lookups = len(problem) * 3000 + len(problem.members) * 300
        if problem.cover_free:
            lookups = 100 * problem.atoms * (len(problem) + len(problem.members))
        self.short = lookups / LOOKUPS + 0.02

    def share(self) -> float:
        return 1

    def job(self) -> Job | None:
        best = len(self.state.pools)
        low = max(self.hard, self.state.floor)
        if self.strategies is None:
            args = self.problem, self.trees_only
            return self._alone(Job(f"{_engines(self.problem)}.local:strategies", args, 0, self._learn))
        if not self.strategies or self.state.floor >= best:
            return None
        if low < best and not self.probing and self.goal is None:
            tests = min(low + self.stride, (low + best - 1) // 2)
            job = self._attempt(tests, self.winner or self.strategies[0], min(self.short, LONGEST))
            cost = job.cost if self.problem.cover_free else 0  # There the probes can be long, and packings must get by.
            return self._alone(job._replace(cost=cost, finish=partial(self._probed, tests, job)))
        if self.trees_only:
            return None
        tests = best - 1 if self.goal is None else self.goal
        if self.probing:
            tests = min(tests, low + self.stride + 2)
        self.runs = self.runs + 1 if tests == self.target else 0
        self.target = tests
        turns = self.strategies[::-1]
        if self.winner:
            turns.append(self.winner)
        seconds = min(LONGEST, self.short * 1.25 ** min(self.runs, 100))
        return self._attempt(tests, turns[self.runs % len(turns)], seconds)

    def _alone(self, job: Job) -> Job | None:
        if self.probing:
            return None
        self.probing = True
        return job._replace(release=partial(setattr, self, "probing", False))

    def _learn(self, strategies: list[str]) -> None:
        self.strategies = strategies

    def _attempt(self, tests: int, strategy: str, seconds: float) -> Job:
        def finish(answer: Answer) -> None:
            if answer.pools is not None and len(answer.pools) < len(self.state.pools):
                self.winner = "" if strategy == "drop" else strategy
            self.state.offer(answer.pools, "layers" if strategy in ("layers", "nested") else "local search")

        start = self.state.pools if strategy == "drop" else []
        args = self.problem, tests, start, int(seconds * LOOKUPS), self.rng.getrandbits(60), strategy
        return Job(f"{_engines(self.problem)}.local:attempt", args, seconds, finish)

    def _probed(self, tests: int, job: Job, answer: Answer) -> None:
        job.finish(answer)
        if answer.pools is None:
            self.hard = tests + 1
            self.stride = 2 * self.stride + (tests > self.state.floor)


class Packings:
    """Symmetric packings at any open number of tests, for as long as one could be cover-free."""

    SECONDS = 0.3

    def __init__(self, problem: Problem, state: State, seed: int) -> None:
        self.problem = problem
        self.state = state
        self.rng = random.Random(seed)
        self.hopeless = False

    def share(self) -> float:
        return 2

    def job(self) -> Job | None:
        if self.hopeless:
            return None
        tests = self.state.floor, len(self.state.pools) - 1
        args = self.problem, *tests, int(self.SECONDS * LOOKUPS), self.rng.getrandbits(60)
        return Job("fsep_solvers.engines.cover_free.packings:attempt", args, self.SECONDS, self._finish)

    def _finish(self, answer: Answer | None) -> None:
        if answer is None:
            self.hopeless = True
        else:
            self.state.offer(answer.pools, "symmetric packing")


class Exact:
    """SAT or CP-SAT just below the best design, with a budget that doubles when it runs out."""

    def __init__(self, problem: Problem, state: State, seed: int, goal: int | None, engine: str, slots: int) -> None:
        self.problem = problem
        self.state = state
        self.goal = goal
        self.engine = engine
        self.slots = slots
        self.rng = random.Random(seed)
        self.seconds = 2.0
        self.running = 0

    def share(self) -> float:
        return 1

    def job(self) -> Job | None:
        tests = len(self.state.pools) - 1 if self.goal is None else self.goal
        if tests < self.state.floor or self.running >= (self.slots if self.engine == "sat" else 1):
            return None

        def finish(answer: Answer) -> None:
            self.state.offer(answer.pools, {"sat": "SAT", "cpsat": "CP-SAT"}[self.engine])
            if answer.impossible:
                self.state.claimed = max(self.state.claimed, tests + 1)
            elif answer.pools is None:
                self.seconds = min(2 * self.seconds, 600)

        def release() -> None:
            self.running -= 1

        self.running += 1
        seed = self.rng.getrandbits(60)
        budget = (int(self.seconds * 10_000), seed) if self.engine == "sat" else (self.seconds, seed, self.slots)
        args = self.problem, tests, self.state.pools, *budget
        return Job(f"fsep_solvers.engines.{self.engine}:attempt", args, 0.1, finish, release)
