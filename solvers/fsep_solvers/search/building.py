"""The lanes that use a family's structure: its classical core, or a design for it that corrects no errors."""

from __future__ import annotations

import random
from functools import partial
from math import comb

from ..engines import codewords
from ..engines.constructions.codes import length_of
from ..engines.core import Core, core_of
from ..problem import MOST_SPACED, WORD, Answer, Pools, Problem
from .finding import LOOKUPS, Greedy, Local
from .proving import PROMISING
from .state import ONE_EACH, Job, Lane, State

CONSTRUCTION = "construction"


class Symmetric:
    """Symmetric codes for the core. Strides grow while they succeed; after that, the runs do."""

    LONGEST = 4.0

    def __init__(self, problem: Problem, state: State, seed: int, goal: int | None, core: Core) -> None:
        self.problem = problem
        self.state = state
        self.goal = goal
        self.rng = random.Random(seed)
        self.stride = 1
        self.seconds = 0.05 + 500 * comb(problem.atoms, max(core.sizes)) / LOOKUPS

    def share(self) -> float:
        return 3 if len(self.problem) > PROMISING else 0.3

    def job(self) -> Job | None:
        best = len(self.state.pools)
        # Good groups are rare, and one test fewer may have one where this number has none.
        tests = max(best - self.stride - (self.rng.random() < 0.25), self.state.floor)
        tests = min(tests if self.goal is None else self.goal, WORD)
        if not max(self.state.floor, 2) <= tests < best <= 2 * WORD:
            return None
        args = self.problem, tests, self.state.pools, int(self.seconds * LOOKUPS), self.rng.getrandbits(60), "symmetric"
        return Job("fsep_solvers.engines.local:attempt", args, self.seconds, self._finish)

    def _finish(self, answer: Answer) -> None:
        self.state.offer(answer.pools, "symmetric search")
        if answer.pools is not None:
            self.stride = min(2 * self.stride, 1 + (len(self.state.pools) - self.state.floor) // 6)
        elif self.stride > 1:
            self.stride //= 2
        else:
            self.seconds = min(1.25 * self.seconds, max(self.seconds, self.LONGEST))


class Codewords:
    """A few tries at the length of the shortest code."""

    def __init__(self, problem: Problem, state: State, seed: int, tests: int) -> None:
        self.problem = problem
        self.state = state
        self.tests = tests
        self.rng = random.Random(seed)
        self.efforts = [4.0, 2.0, 1.0]

    def share(self) -> float:
        return 0.5

    def job(self) -> Job | None:
        # Only once the other lanes are near, since loading CP-SAT takes longer than most of their runs.
        if not self.efforts or not self.state.floor <= self.tests < len(self.state.pools) <= self.tests + 2:
            return None
        args = self.problem, self.efforts.pop(), self.rng.getrandbits(60)
        return Job("fsep_solvers.engines.codewords:attempt", args, args[1], partial(self.state.offer, engine="CP-SAT"))


class Parity:
    """Adds pools to a start until the outcomes lie far enough apart. This works at any size.

    The starts are a construction for the core; each better design that corrects no errors, which lanes of its own
    look for; and the best design so far, less some of its pools.
    """

    def __init__(self, problem: Problem, state: State, seed: int, core: Core) -> None:
        self.problem = problem
        self.state = state
        self.rng = random.Random(seed)
        self.seconds = 0.1 + 2e-5 * len(problem)
        self.core_untried = bool(core.sizes) and not core.whole
        self.turn = 0
        self.lanes: list[Lane] = []
        self.plain = State([], 0)
        if problem.distance > 1 and problem.capacity.min() >= problem.distance:
            plain = problem.without_errors()
            self.plain = State(plain.one_by_one(), (len(problem) - 1).bit_length())
            self.lanes = [Greedy(plain, self.plain, seed), Local(plain, self.plain, seed, None, False)]
        self.extended = len(self.plain.pools)

    def _alone(self) -> bool:
        """Whether the family is too large for local search."""
        return len(self.problem) > MOST_SPACED and (self.problem.distance > 1 or len(self.state.pools) > WORD + 1)

    def share(self) -> float:
        return 1.5 if self._alone() else 0.2

    def job(self) -> Job | None:
        if self.problem.distance == 1 and not self._alone():
            return None
        self.turn += 1
        if self.core_untried:
            self.core_untried = False
            return self._job("from_core")
        if len(self.plain.pools) < self.extended:
            self.extended = len(self.plain.pools)
            self.state.offer(self.problem.repeated(self.plain.pools), "repetition")
            return self._job("extended", self.plain.pools)
        if self.turn % 3 and (job := next(filter(None, (lane.job() for lane in self.lanes)), None)):
            return job
        if self.state.engine == ONE_EACH:
            return None
        best = self.state.pools
        dropped = set(self.rng.sample(range(len(best)), self.rng.randint(1, min(40, 1 + len(best) // 4))))
        return self._job("extended", [pool for t, pool in enumerate(best) if t not in dropped])

    def _job(self, function: str, *start: Pools) -> Job:
        args = self.problem, *start, len(self.state.pools) - 1, self.rng.getrandbits(60)
        finish = partial(self.state.offer, engine="parity pools")
        return Job(f"fsep_solvers.engines.parity:{function}", args, self.seconds, finish)


def lanes(problem: Problem, state: State, seed: int, goal: int | None) -> list[Lane]:
    core = core_of(problem)
    found: list[Lane] = [Parity(problem, state, seed, core)]
    # Without a cap the best columns are heavy, and then the unions of larger sets collide.
    if max(core.sizes, default=0) > 1 and (core.whole or problem.limited):
        found.append(Symmetric(problem, state, seed, goal, core))
    if problem.distance > 1 and (words := codewords.code_for(problem)) is not None:
        found.append(Codewords(problem, state, seed, length_of(words)))
    return found
