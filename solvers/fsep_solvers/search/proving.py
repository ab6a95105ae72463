"""The lane that raises the certified bound, by refuting the lowest number of tests still open.

Each candidate family gets a short try and a longer one. Then the smallest undecided family is cut
into cubes, and any cube that outlasts its budget is cut again. The budget also bounds each proof's
size, and so the memory needed to check it.
"""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from ..engines.claims import MOST_PAIRS, Claim, Cube, Logic, Verdict
from ..problem import Problem
from .state import Job, Refutation, State

SHORT, LONG = 2_000, 30_000  # Conflicts.
PIECES = 8
MOST_HALVED = 256  # Sets.
PROMISING = 150  # Families of more sets are seldom refuted.


class Prover:
    def __init__(self, problem: Problem, state: State, logic: Logic, quick: bool = False) -> None:
        self.problem = problem
        self.state = state
        self.logic = logic
        self.quick = quick
        self.claims: list[Claim] | None = None  # Those not yet known to be satisfiable.
        self.tries: list[tuple[Claim, int]] = []
        self.tests = -1
        self.few = len(problem) <= MOST_HALVED and not problem.cover_free
        self.halving = -1  # The tests for which the halving rule was last tried.
        self.running: set[object] = set()
        self.stubborn: dict[Cube, int] = {}

    def share(self) -> float:
        """Nearly everything once cubes fall and one test is all that is in doubt; little when hopeless."""
        proving = self.state.proving
        close = len(self.state.pools) - self.state.floor <= 1
        if len(self.problem) > PROMISING:
            return 0.2
        return 12 if close and proving and (proving.done or proving.left != [()]) else 1

    def job(self) -> Job | None:
        state = self.state
        tests = max(state.lower, state.claimed - 1)
        if tests >= len(state.pools):
            return None
        if self.claims is None:
            return self._once(
                "claims", Job("fsep_solvers.engines.claims:claims", (self.problem, tests), 0.05, self._learn)
            )
        if state.proving and state.proving.claim.tests != tests:
            state.proving = None
        if tests != self.tests:
            self.tests = tests
            self.stubborn = {}
            raised = (replace(claim, tests=tests) for claim in self.claims)
            self.claims = [claim for claim in raised if claim.size <= MOST_PAIRS * (0.1 if self.quick else 1.5)]
            budgets = [SHORT] if self.quick else [SHORT, LONG]
            self.tries = [(claim, budget) for budget in budgets for claim in self.claims]
        if not state.proving:
            self.tries = [(claim, budget) for claim, budget in self.tries if claim in self.claims]
            if self.tries and self.tries != [(self.claims[0], LONG)]:
                return self._once("try", self._job(Refutation(self.tries[0][0]), (), self.tries[0][1], 1))
            if self.quick or not self.claims:
                return None
            state.proving = Refutation(self.claims[0])
        # Only once a refutation has proved hard, since other checkers can read that and not this rule.
        if state.proving.left != [()] and self.halving != tests and self.few:
            self.halving = tests
            args = self.logic, self.problem, tests
            return Job("fsep_solvers.engines.cubes:halve", args, 0.3, partial(self._halved, tests))
        for cube in reversed(state.proving.left):
            if (tests, cube) not in self.running:
                return self._once((tests, cube), self._job(state.proving, cube, self.stubborn.get(cube, LONG), PIECES))
        return None

    def _once(self, key: object, job: Job) -> Job | None:
        if key in self.running:
            return None
        self.running.add(key)
        return job._replace(release=partial(self.running.discard, key))

    def _learn(self, claims: list[Claim]) -> None:
        self.claims = claims

    def _halved(self, tests: int, impossible: bool) -> None:
        state = self.state
        if impossible and tests >= state.lower:
            state.lower = state.halved = tests + 1
            state.proved = state.proving = None

    def _job(self, refutation: Refutation, cube: Cube, conflicts: int, pieces: int) -> Job:
        claim = refutation.claim
        # Most cubes end far inside their budget.
        cost = claim.size / 2e5 + conflicts * (1 + claim.size / 1e5) / (60_000 if cube else 15_000)
        finish = partial(self._settle, refutation, cube, conflicts)
        return Job("fsep_solvers.engines.cubes:conquer", (self.logic, claim, cube, conflicts, pieces), cost, finish)

    def _settle(self, refutation: Refutation, cube: Cube, conflicts: int, verdict: Verdict) -> None:
        state, claim = self.state, refutation.claim
        if verdict.pools is not None:
            if claim.whole:
                state.offer(verdict.pools, "SAT")
            # A family that these tests separate is separated by any more.
            self.claims = [other for other in self.claims or [] if other.size > claim.size]
            if state.proving is refutation:
                state.proving = None
        elif (proof := verdict.proof) is not None:
            refutation.done[cube] = lambda: proof
            refutation.left.remove(cube)
            if not refutation.left and claim.tests >= state.lower:
                state.lower = claim.tests + 1
                state.proved = refutation
                state.proving = None
        elif len(verdict.pieces) > 1:
            refutation.left.remove(cube)
            refutation.left += verdict.pieces
        elif verdict.pieces:
            self.stubborn[cube] = 2 * conflicts
        elif (claim, conflicts) in self.tries:
            self.tries.remove((claim, conflicts))
