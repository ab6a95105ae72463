"""What a search knows so far."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

from ..engines.exact.claims import Claim, Cube
from ..problem import Pools, Problem

ONE_EACH = "one pool each"


@dataclass
class Refutation:
    """A claim's cubes. `done` gives each one's gzipped proof, from memory or from disk."""

    claim: Claim
    left: list[Cube] = field(default_factory=lambda: [()])
    done: dict[Cube, Callable[[], bytes]] = field(default_factory=dict)


class State:
    """The best design and the best bound. With a `goal`, all that matters is whether so many tests suffice."""

    def __init__(self, problem: Problem, lower: int, goal: int | None = None) -> None:
        self.problem = problem
        self.goal = goal
        self.pools = problem.one_by_one() if len(problem) > 1 or problem.cover_free else []
        self.engine = ONE_EACH
        self.lower = lower  # Certified: by the caller's rule, by the halving rule, or by `proved`.
        self.halved = 0  # A bound by the halving rule.
        self.claimed = 0  # A solver's word, without a proof.
        self.proved: Refutation | None = None
        self.proving: Refutation | None = None
        self.interrupted = self.timed_out = False

    def offer(self, pools: Pools | None, engine: str) -> None:
        """Keep pools that serve the family, if they are fewer and the constraints hold."""
        if pools is None or len(pools) >= len(self.pools):
            return
        if all(constraint.holds(pools) for constraint in self.problem.constraints):
            self.pools = pools
            self.engine = engine

    @property
    def floor(self) -> int:
        """Fewer tests than this are not worth looking for."""
        return max(self.lower, self.claimed)

    @property
    def target(self) -> int:
        """The number of tests to try for next."""
        return len(self.pools) - 1 if self.goal is None else self.goal
