"""What an engine is to the search: a source of jobs for the workers."""

from __future__ import annotations

import random
from collections.abc import Callable, Sequence
from typing import Any, ClassVar, NamedTuple

from ..engines.exact.claims import Claim, Replay
from ..problem import Problem
from .state import State

LOOKUPS = 4e8  # A kernel's effort in a nominal second.


class Job(NamedTuple):
    """A call for a worker. `cost` is in nominal seconds, never measured ones, so runs repeat exactly."""

    method: str  # As "module:function", within `fsep_solvers.engines`.
    args: tuple[Any, ...]
    cost: float
    finish: Callable[[Any], None]  # Takes the result.
    key: object = None  # While the job runs, this is in its engine's `running`.
    engine: Any = None  # The search fills this in.

    @property
    def function(self) -> str:
        return f"fsep_solvers.engines.{self.method}"


class Checker(NamedTuple):
    """The caller's checker, so that nothing counts as proved that it would reject."""

    replay_for: Callable[[Claim], Replay | None]
    cannot_halve: Callable[[Sequence[tuple[int, ...]], int], bool]  # Tries every choice of even pools, if they are few.


class Engine:
    """The search gives each free worker to the engine that has spent least for its `share`."""

    in_process: ClassVar[bool] = False  # Whether its jobs are too small to pay for a worker.

    def __init__(self, state: State, seed: int, slots: int = 1, checker: Checker | None = None) -> None:
        self.state = state
        self.problem = state.problem
        self.seed = seed
        self.rng = random.Random(seed)
        self.slots = slots
        self.checker = checker
        self.running: list[object] = []

    @classmethod
    def supports(cls, problem: Problem) -> bool:
        return True

    def start(self) -> None:
        """Called once, before any job, however late it is."""

    def share(self) -> float:
        return 1

    def job(self) -> Job | None:
        """The next job, or None if it has none now."""
        return None

    def next_seed(self) -> int:
        return self.rng.getrandbits(60)
