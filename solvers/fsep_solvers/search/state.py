"""What a search knows so far, and the shapes of the jobs that add to it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

from ..engines.claims import Claim, Cube
from ..problem import Pools

ONE_EACH = "one pool each"


@dataclass
class Refutation:
    """A claim's cubes. `done` gives each one's gzipped proof, from memory or from disk."""

    claim: Claim
    left: list[Cube] = field(default_factory=lambda: [()])
    done: dict[Cube, Callable[[], bytes]] = field(default_factory=dict)


@dataclass
class State:
    pools: Pools
    lower: int  # Certified: by the caller's rule, or by `proved`.
    engine: str = ONE_EACH
    proved: Refutation | None = None
    proving: Refutation | None = None
    halved: int = 0  # A bound by the halving rule.
    claimed: int = 0  # A solver's word, without a proof.
    interrupted: bool = False
    timed_out: bool = False

    def offer(self, pools: Pools | None, engine: str) -> None:
        if pools is not None and len(pools) < len(self.pools):
            self.pools = pools
            self.engine = engine

    @property
    def floor(self) -> int:
        """Fewer tests than this are not worth looking for."""
        return max(self.lower, self.claimed)


class Job(NamedTuple):
    """A call for a worker. `cost` is in nominal seconds, never measured ones, so runs repeat exactly."""

    function: str
    args: tuple[Any, ...]
    cost: float
    finish: Callable[[Any], None]
    release: Callable[[], None] = lambda: None  # Called when the job ends, well or not.


class Lane(Protocol):
    """A source of jobs. The search gives each free worker to the lane that has spent least."""

    def job(self) -> Job | None: ...

    def share(self) -> float: ...
